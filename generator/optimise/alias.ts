/** A buffer that only holds a copy becomes a name for the original, where nothing changes that while it is read. */
import { read } from "../mir/make.js";
import type { Region, Stmt, Variable } from "../mir/mir.js";
import type { Block } from "../mir/walk.js";
import * as walk from "../mir/walk.js";

export function aliasCopies(body: Block): Block {
  const writers = new Map<Region, number>();
  walk.eachStatement(body, (stmt) => {
    const region = walk.placeWritten(stmt)?.region;
    if (region) writers.set(region, (writers.get(region) ?? 0) + 1);
  });
  const readers = (block: Block, region: Region): number => {
    let count = 0;
    walk.eachStatement(block, (stmt) => walk.regionsRead(stmt).includes(region) && count++);
    return count;
  };

  // The specialiser gives a buffer its first value where it is declared, so the only write comes before every read.
  const visit = (block: Block): Block => {
    const at = block.findIndex((stmt, index) => {
      if (stmt.kind !== "copy" || stmt.to.address.kind !== "buffer" || writers.get(stmt.to.region) !== 1) return false;
      const rest = block.slice(index + 1);
      const last = rest.findLastIndex((each) => readers([each], stmt.to.region) > 0);
      if (last < 0 || readers(rest, stmt.to.region) < readers(body, stmt.to.region)) return false;
      const source = stmt.from.region;
      // One register can be copied onto another, or onto itself.
      const end = rest[last].kind === "copy" && typeof source === "string" ? last : last + 1;
      return !walk.writes(rest.slice(0, end), source);
    });
    const copy = block[at];
    if (copy?.kind !== "copy" || typeof copy.to.region === "string")
      return block.map((stmt) => walk.withBlocks(stmt, visit));
    const buffer = copy.to.region;
    const variable: Variable = {
      name: buffer.name,
      sort: "integer",
      mutable: false,
      temporary: buffer.name === "vector",
    };
    const declaration: Stmt = { kind: "let", variable, value: copy.from.address, span: copy.span };
    const rest = walk.rewriteAll(block.slice(at + 1), {
      expr: (expr) => (expr.kind === "buffer" && expr.buffer === buffer ? read(variable) : expr),
      place: (place) => (place.region === buffer ? { ...place, region: copy.from.region } : place),
    });
    return [...block.slice(0, at).map((stmt) => walk.withBlocks(stmt, visit)), declaration, ...visit(rest)];
  };
  return visit(body);
}
