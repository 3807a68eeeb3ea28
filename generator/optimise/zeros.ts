/** A buffer is not cleared if the first statement to use it sets every byte, and reads none. */
import { always, possibleValues } from "../mir/lengths.js";
import { add, bytesIn, is, multiply, ONE, same, ZERO } from "../mir/make.js";
import type { Expr, Label, Region, Stmt } from "../mir/mir.js";
import * as walk from "../mir/walk.js";
import { difference, type Linear, sum } from "./strides.js";

/** Bytes of a buffer that are set for certain. Their start depends on the counters of the loops around. */
interface Filled {
  readonly start: Linear;
  readonly bytes: Expr;
}

const NOTHING: Linear = { constant: ZERO, terms: new Map() };
const isNothing = ({ constant, terms }: Linear): boolean => is(constant, 0n) && terms.size === 0;

/** An address is counted from its buffer's. */
function linear(expr: Expr): Linear | undefined {
  if (possibleValues(expr)) return { ...NOTHING, constant: expr };
  if (expr.kind === "buffer") return NOTHING;
  if (expr.kind === "variable") return { constant: ZERO, terms: new Map([[expr.variable, ONE]]) };
  if (expr.kind !== "operation" || (expr.operator !== "add" && expr.operator !== "multiply")) return undefined;
  const [a, b] = expr.args.map(linear);
  if (!a || !b || expr.operator === "add") return a && b && sum(a, b);
  return b.terms.size === 0
    ? sum(NOTHING, a, b.constant)
    : a.terms.size === 0
      ? sum(NOTHING, b, a.constant)
      : undefined;
}

function filledBy(block: walk.Block, region: Region): Filled | undefined {
  const stmt = block.find((each) => walk.writes([each], region));
  switch (stmt?.kind) {
    case "store": {
      if (!stmt.isElement || !always(stmt.width, (width) => width % 8n === 0n)) return undefined;
      const bytes = bytesIn(stmt.width);
      const start = linear(add(stmt.place.address, multiply(stmt.index, bytes)));
      return start && { start, bytes };
    }
    case "copy": {
      const start = linear(stmt.to.address);
      return start && possibleValues(stmt.bytes) && { start, bytes: stmt.bytes };
    }
    case "if": {
      const [a, b] = [stmt.body, stmt.otherwise].map((arm) => filledBy(arm, region));
      return a && b && same(a.bytes, b.bytes) && isNothing(difference(a.start, b.start)) ? a : undefined;
    }
    case "for": {
      const turn =
        !stmt.down && is(stmt.from, 0n) && always(stmt.to, (last) => last >= 0n) && filledBy(stmt.body, region);
      if (!turn || !same(turn.start.terms.get(stmt.variable) ?? ZERO, turn.bytes)) return undefined;
      const terms = new Map([...turn.start.terms].filter(([item]) => item !== stmt.variable));
      return { start: { ...turn.start, terms }, bytes: multiply(turn.bytes, add(stmt.to, ONE)) };
    }
    default:
      return undefined;
  }
}

/** Whether control may get out of some statements other than by their end, or by ending the instruction. */
function escapes(block: walk.Block): boolean {
  const labels = new Set<Label>();
  return walk.someStatement(block, (stmt) => {
    if (stmt.kind === "block" || stmt.kind === "loop") labels.add(stmt.label);
    return stmt.kind === "break" && !labels.has(stmt.label);
  });
}

export function dropZeros(body: walk.Block): walk.Block {
  const isNeedless = (stmt: Stmt, rest: walk.Block): boolean => {
    if (stmt.kind !== "zero" || stmt.to.address.kind !== "buffer") return false;
    const { region } = stmt.to;
    const upToFirst = rest.slice(0, 1 + rest.findIndex((each) => walk.writes([each], region)));
    const filled = filledBy(upToFirst, region);
    if (!filled || !isNothing(filled.start) || !same(filled.bytes, stmt.bytes) || escapes(upToFirst)) return false;
    return !walk.someStatement(upToFirst, (each) => walk.regionsRead(each).includes(region));
  };
  const visit = (block: walk.Block): walk.Block =>
    block.flatMap((stmt, at) =>
      isNeedless(stmt, stmt.kind === "zero" ? block.slice(at + 1) : []) ? [] : walk.withBlocks(stmt, visit),
    );
  // A handler may read a buffer that is half filled.
  return walk.someStatement(body, ({ kind }) => kind === "try") ? body : visit(body);
}
