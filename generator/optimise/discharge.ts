/** Drops what the ranges show to be needless: checks that pass, arms that are never taken, and truncations. */

import { log2 } from "../../runtime/values/integer.js";
import { isBounded, signedRange, unsignedRange, within } from "../analyse/range.js";
import type { Ranges } from "../analyse/ranges.js";
import { always, isPowerOfTwo } from "../mir/lengths.js";
import { constant, int, integerIn, is, ONE, operate, subtract } from "../mir/make.js";
import type { Expr, Stmt } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import { type Block, rewriteAll, transform, withBlocks } from "../mir/walk.js";

export function discharge(body: Block, ranges: Ranges, isProcedure: boolean): Block {
  const counted = uncounted(body, ranges, isProcedure ? UNKNOWN_TURNS : 1n);
  const simplified = rewriteAll(counted, { expr: (expr, original) => simplify(expr, original, ranges) });
  return transform(simplified, (stmt) => {
    if (stmt.kind === "check" && is(stmt.condition, true)) return [];
    if (stmt.kind !== "if" || stmt.condition.kind !== "constant") return stmt;
    return stmt.condition.value ? stmt.body : stmt.otherwise;
  });
}

/** Loops that together make no more turns than this are not counted against the limit on steps. */
const FREE_TURNS = 1n << 22n;
const UNKNOWN_TURNS = 1n << 14n;

function uncounted(block: Block, ranges: Ranges, outerTurns: bigint): Block {
  const turnsOf = (stmt: Stmt | undefined): bigint => {
    if (stmt?.kind !== "for") return stmt?.kind === "loop" ? UNKNOWN_TURNS : 1n;
    const { low, high } = ranges.of(stmt.variable);
    return high - low + 1n;
  };
  const isFree = (stmt: Stmt, next: Stmt | undefined): boolean =>
    stmt.kind === "call" &&
    stmt.callee === PRIMITIVES.spend &&
    next?.kind === "for" &&
    next.span === stmt.span &&
    outerTurns * turnsOf(next) <= FREE_TURNS;
  return block
    .filter((stmt, index) => !isFree(stmt, block[index + 1]))
    .map((stmt) => withBlocks(stmt, (inner) => uncounted(inner, ranges, outerTurns * turnsOf(stmt))));
}

function simplify(expr: Expr, original: Expr, ranges: Ranges): Expr {
  if (expr.kind === "constant") return expr;
  const found = ranges.of(original);
  if (found.low === found.high) return constant(expr.sort === "boolean" ? found.low === 1n : found.low);
  if (expr.kind !== "operation" || original.kind !== "operation" || expr.operator !== original.operator) return expr;
  const [a, b] = expr.args;
  const right = b && integerIn(b);
  switch (expr.operator) {
    case "unsigned":
    case "signed": {
      if (right === undefined) return expr;
      const operand = ranges.of(original.args[0]);
      const ofWidth = expr.operator === "signed" ? signedRange : unsignedRange;
      if (isBounded(operand) && within(operand, ofWidth(Number(right)))) return a;
      const isTruncated = a.kind === "operation" && (a.operator === "unsigned" || a.operator === "signed");
      return isTruncated && always(a.args[1], (width) => width >= right) ? operate(expr.operator, a.args[0], b) : expr;
    }
    case "modulo":
      if (within(ranges.of(original.args[0]), { low: 0n, high: ranges.of(original.args[1]).low - 1n })) return a;
      return always(b, isPowerOfTwo) ? operate("and", a, subtract(b, ONE)) : expr;
    case "floorDivide":
      return right !== undefined && isPowerOfTwo(right) ? operate("shiftRight", a, int(log2(right))) : expr;
    case "power":
      return is(a, 2n) ? operate("shiftLeft", ONE, b) : expr;
    default:
      return expr;
  }
}
