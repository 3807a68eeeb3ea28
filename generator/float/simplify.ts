/** The rules by which an operation on terms becomes a simpler term. Each holds for all values of its operands. */
import { Real } from "../../runtime/values/real.js";
import { isBounded, signedRange, within } from "../analyse/range.js";
import { isPowerOfTwo } from "../mir/lengths.js";
import { integerIn, is, isHost } from "../mir/make.js";
import type { Expr, Operator } from "../mir/mir.js";
import type { Terms } from "./terms.js";

const COMMUTING: readonly Operator[] = ["add", "multiply", "and", "or", "xor", "equal", "min", "max"];
const [ZERO, ONE, TWO, MINUS_ONE] = [0n, 1n, 2n, -1n].map((value) => Real.of(value));
const LONGEST_FIELD = 4096n;

export const realIn = (term: Expr): Real | undefined =>
  term.kind === "constant" && term.value instanceof Real ? term.value : undefined;

/** Whether a real is plus or minus a power of two. */
export const isScale = ({ numerator, denominator }: Real): boolean => numerator * numerator === denominator;

const operands = (term: Expr, operator: Operator): readonly Expr[] | undefined =>
  term.kind === "operation" && term.operator === operator ? term.args : undefined;

/** Whether a term only chooses among a few constants. */
function isChoice(term: Expr, depth = 6): boolean {
  if (term.kind !== "select") return term.kind === "constant";
  return depth > 0 && isChoice(term.consequent, depth - 1) && isChoice(term.otherwise, depth - 1);
}

/** An operator with one operand is given it twice. */
export function simplified(t: Terms, operator: Operator, a: Expr, b: Expr): Expr | undefined {
  if (isHost(a.sort) || (a.kind === "constant" && b.kind === "constant" && operator !== "power")) return undefined;
  if (operator === "not") return operands(a, "not")?.[0];
  if (a.sort === "real") return onReals(t, operator, a, b);
  if (COMMUTING.includes(operator) && a.kind === "constant" && a.sort !== "string") return t.op(operator, b, a);
  if (operator === "equal" && a.kind === "constant") return t.op(operator, b, a);
  if (a.kind === "select" && b.kind === "constant" && (a.sort === "string" || isChoice(a))) {
    return t.select(a.condition, t.op(operator, a.consequent, b), t.op(operator, a.otherwise, b));
  }
  if (operator === "equal" && a === b) return t.true;
  if (operator === "equal" && a.sort === "boolean") return t.select(b, a, t.not(a));
  return a.sort === "integer" ? onIntegers(t, operator, a, b) : undefined;
}

/** Subtraction and division by a power of two become products, and every power that can be is one of two. */
function onReals(t: Terms, operator: Operator, a: Expr, b: Expr): Expr | undefined {
  const [left, right] = [realIn(a), realIn(b)];
  switch (operator) {
    case "subtract":
      return t.op("add", a, t.op("multiply", b, t.constant(MINUS_ONE)));
    case "add":
      return left ? t.op(operator, b, a) : right?.compare(ZERO) === 0 ? a : undefined;
    case "multiply": {
      if (left) return t.op(operator, b, a);
      const [inner, factor] = operands(a, "multiply") ?? [];
      if (right && factor?.kind === "constant") return t.op(operator, inner, t.op(operator, factor, b));
      return right?.compare(ONE) === 0 ? a : undefined;
    }
    case "divide": {
      if (right && right.numerator !== 0n) return t.op("multiply", a, t.constant(ONE.div(right)));
      const [base, exponent] = operands(b, "power") ?? [];
      return base && isTwo(base)
        ? t.op("multiply", a, t.op("power", base, t.op("subtract", t.int(0), exponent)))
        : undefined;
    }
    case "power":
      if (left?.numerator !== 1n || !isScale(left) || isTwo(a)) return undefined;
      return t.op(operator, t.constant(TWO), t.by("multiply", b, left.exponent));
    case "equal":
      if (left) return t.op(operator, b, a);
      return right?.numerator === 0n && isTwo(operands(a, "power")?.[0] ?? b) ? t.false : undefined;
    default:
      return undefined;
  }
}

export const isTwo = (term: Expr): boolean => realIn(term)?.compare(TWO) === 0;

function onIntegers(t: Terms, operator: Operator, a: Expr, b: Expr): Expr | undefined {
  const [first, second] = [t.range(a), t.range(b)];
  const size = integerIn(b);
  const places = size !== undefined && isPowerOfTwo(size) ? t.width(b) - 1 : undefined;
  const isShort = size !== undefined && size >= 0n && size <= LONGEST_FIELD;
  switch (operator) {
    case "add":
    case "or":
    case "xor":
    case "subtract":
    case "shiftLeft":
      return size === 0n ? a : undefined;
    case "multiply":
      return size === 1n ? a : size === 0n ? b : undefined;
    case "and":
      return size === -1n ? a : size !== undefined && isPowerOfTwo(size + 1n) ? field(t, a, 0, t.width(b)) : undefined;
    case "floorDivide":
      return places === undefined ? undefined : t.by("shiftRight", a, places);
    case "modulo":
      return places === undefined ? undefined : field(t, a, 0, places);
    case "shiftRight":
      if (size === 0n) return a;
      return isShort && Number.isFinite(t.width(a)) ? field(t, a, Number(size), t.width(a)) : undefined;
    case "unsigned":
      return isShort ? field(t, a, 0, Number(size)) : undefined;
    case "signed":
      return isShort && size > 0n && isBounded(first) && within(first, signedRange(Number(size))) ? a : undefined;
    case "min":
    case "max":
      if (first.high < second.low) return operator === "min" ? a : b;
      return second.high < first.low ? (operator === "min" ? b : a) : undefined;
    case "equal":
      return is(b, 0n) && t.width(a) === 1 ? t.not(t.by("equal", a, 1)) : undefined;
    default:
      return undefined;
  }
}

/** Some bits of an integer, taken from the part of it that has them. */
function field(t: Terms, term: Expr, low: number, wanted: number): Expr {
  const width = Math.min(wanted, t.width(term) - low);
  if (width <= 0) return t.int(0);
  if (low === 0 && width === t.width(term)) return term;
  const ones = (1n << BigInt(width)) - 1n;
  const whole = integerIn(term);
  if (whole !== undefined) return t.int((whole >> BigInt(low)) & ones);
  const partOf = (inner: Expr): Expr => field(t, inner, low, width);
  if (term.kind === "select" && width <= 2 && t.width(term) > 8) {
    const [a, b] = [term.consequent, term.otherwise].map((arm) => t.field(arm, low, width));
    if (a === b || a.kind === "constant" || b.kind === "constant") return t.select(term.condition, a, b);
  } else if (term.kind === "operation") {
    const { operator, args } = term;
    const size = Number(integerIn(args[1] ?? term) ?? Number.NaN);
    if (operator === "and" || operator === "or" || operator === "xor") {
      const [a, b] = args.map(partOf).sort((x, y) => +(x.kind === "constant") - +(y.kind === "constant"));
      if (is(b, ones) && operator !== "xor") return operator === "or" ? b : a;
      if (b.kind === "constant") return t.op(operator, a, b);
    } else if (size >= 0 && size <= LONGEST_FIELD) {
      if (operator === "shiftRight") return field(t, args[0], low + size, width);
      if (operator === "unsigned") return field(t, args[0], low, Math.min(width, size - low));
      if (operator === "shiftLeft" && low >= size) return field(t, args[0], low - size, width);
      if (operator === "shiftLeft") return t.by(operator, field(t, args[0], 0, low + width - size), size - low);
    }
  }
  const shifted = low === 0 ? term : t.plain("shiftRight", term, t.int(low));
  return t.width(shifted) <= width ? shifted : t.plain("unsigned", shifted, t.int(width));
}
