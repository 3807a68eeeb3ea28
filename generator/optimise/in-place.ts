/** A register that is copied to a buffer, changed there and copied back is changed where it lies. */
import { read, same } from "../mir/make.js";
import type { Region, Stmt, Variable } from "../mir/mir.js";
import type { Block } from "../mir/walk.js";
import * as walk from "../mir/walk.js";

const PLAIN = ["let", "assign", "store", "check", "if", "for"];

function count(block: Block, test: (stmt: Stmt) => boolean): number {
  let found = 0;
  walk.eachStatement(block, (stmt) => test(stmt) && found++);
  return found;
}

const readsOf = (block: Block, region: Region): number =>
  count(block, (stmt) => walk.regionsRead(stmt).includes(region));
const writesOf = (block: Block, region: Region): number =>
  count(block, (stmt) => walk.placeWritten(stmt)?.region === region);

export function editInPlace(body: Block): Block {
  /** What can stand for the statements from `start` to the copy back, and where that is. */
  const edited = (block: Block, start: number): [Block, number] | undefined => {
    const out = block[start];
    if (out.kind !== "copy" || out.to.address.kind !== "buffer" || typeof out.from.region !== "string")
      return undefined;
    const end = block.findIndex((stmt, at) => at > start && stmt.kind === "copy");
    const back = block[end];
    if (back?.kind !== "copy" || !same(back.from.address, out.to.address)) return undefined;
    if (!same(back.to.address, out.from.address) || !same(back.bytes, out.bytes)) return undefined;

    const { buffer } = out.to.address;
    const { region, address } = out.from;
    const between = block.slice(start + 1, end);
    const assigned = walk.assignedIn(between);
    const moves = [address, out.bytes].some((expr) =>
      walk.somePart(expr, (part) => part.kind === "load" || (part.kind === "variable" && assigned.has(part.variable))),
    );
    if (moves || walk.someStatement(between, ({ kind }) => !PLAIN.includes(kind))) return undefined;
    if (walk.writes(between, region) || readsOf(between, region) > 0) return undefined;
    if (readsOf(body, buffer) !== readsOf(between, buffer) + 1) return undefined;
    // With no other write, the copy is the buffer's first value, and so fills it.
    if (writesOf(body, buffer) !== writesOf(between, buffer) + 1) return undefined;

    const variable: Variable = { name: buffer.name, sort: "integer", mutable: false, temporary: false };
    const direct = walk.rewriteAll(between, {
      expr: (expr) => (expr.kind === "buffer" && expr.buffer === buffer ? read(variable) : expr),
      place: (place) => (place.region === buffer ? { ...place, region } : place),
    });
    return [[{ kind: "let", variable, value: address, span: out.span }, ...direct], end];
  };

  const visit = (block: Block): Block => {
    const result: Stmt[] = [];
    for (let at = 0; at < block.length; at++) {
      const [statements, end] = edited(block, at) ?? [[walk.withBlocks(block[at], visit)], at];
      result.push(...statements);
      at = end;
    }
    return result;
  };
  return visit(body);
}
