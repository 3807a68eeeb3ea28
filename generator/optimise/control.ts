/** Turns the early returns of an inlined function back into plain branches. */
import type { Label } from "../mir/mir.js";
import { type Block, ends, someStatement, transform } from "../mir/walk.js";

export function straighten(body: Block): Block {
  return transform(body, (stmt) => {
    if (stmt.kind !== "block") return stmt;
    const nested = withoutLastBreaks(stmt.body, stmt.label);
    return breaksTo(nested, stmt.label) ? stmt : nested;
  });
}

function breaksTo(block: Block, label: Label): boolean {
  return someStatement(block, (stmt) => stmt.kind === "break" && stmt.label === label);
}

/** The deepest that this nests the rest of a block. */
const MAX_DEPTH = 8;

function withoutLastBreaks(block: Block, label: Label, depth = 0): Block {
  const at = block.findIndex((stmt) => breaksTo([stmt], label));
  if (at < 0 || depth > MAX_DEPTH) return block;
  const [before, stmt, rest] = [block.slice(0, at), block[at], block.slice(at + 1)];
  if (stmt.kind === "break") return before;
  if (stmt.kind !== "if") return block;
  const open = [stmt.body, stmt.otherwise].filter((arm) => !ends(arm.at(-1)));
  if (open.length > 1 && rest.length > 0) return block;
  const completed = (arm: Block): Block =>
    withoutLastBreaks(ends(arm.at(-1)) ? arm : [...arm, ...rest], label, depth + 1);
  return [...before, { ...stmt, body: completed(stmt.body), otherwise: completed(stmt.otherwise) }];
}
