import { BANKS } from "../../runtime/state/layout.js";
import { type Block, blocksOf, ownEffects } from "../mir/walk.js";

/** Whether an instruction can stop after it has written a register. */
export function stopsLate(body: Block): boolean {
  let late = false;
  const visit = (block: Block, before: boolean): boolean => {
    let written = before;
    for (const stmt of block) {
      const effects = ownEffects(stmt);
      written ||= effects.some((effect) => Object.hasOwn(BANKS, effect));
      late ||= written && effects.includes("stop");
      const entry = written;
      for (const inner of blocksOf(stmt)) written = visit(inner, stmt.kind === "if" ? entry : written) || written;
      if (stmt.kind === "operation") return false;
      if (written && !entry && (stmt.kind === "for" || stmt.kind === "loop")) visit(stmt.body, true);
    }
    return written;
  };
  visit(body, false);
  return late;
}
