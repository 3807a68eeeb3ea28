/** Intervals of integers. A boolean is 0 or 1. */
import { log2, max, min } from "../../runtime/values/integer.js";
import type { Operator } from "../mir/mir.js";

export interface Range {
  readonly low: bigint;
  readonly high: bigint;
}

/** A bound of this magnitude is no bound. */
const FAR_BITS = 200n;
const FAR = 1n << FAR_BITS;
const [FAR_BELOW, LEAST, GREATEST] = [-FAR, 1n - FAR, FAR - 1n];

export const UNBOUNDED: Range = { low: FAR_BELOW, high: FAR };
export const EITHER: Range = { low: 0n, high: 1n };

export function range(low: bigint, high: bigint = low): Range {
  return { low: max(FAR_BELOW, min(low, GREATEST)), high: min(FAR, max(high, LEAST)) };
}

export const unsignedRange = (width: number): Range => range(0n, (1n << min(BigInt(width), FAR_BITS + 1n)) - 1n);

export function signedRange(width: number): Range {
  const half = 1n << min(BigInt(Math.max(width - 1, 0)), FAR_BITS + 1n);
  return range(-half, half - 1n);
}

export const INT32: Range = signedRange(32);
export const UINT32: Range = unsignedRange(32);
/** A double holds these exactly, and the rounded quotient of two of them has the right floor. */
export const SAFE: Range = range(1n - (1n << 53n), (1n << 53n) - 1n);

export const isBounded = ({ low, high }: Range): boolean => low > FAR_BELOW && high < FAR;
export const within = (inner: Range, outer: Range): boolean => inner.low >= outer.low && inner.high <= outer.high;

export function union(a: Range, b: Range): Range {
  return within(b, a) ? a : { low: min(a.low, b.low), high: max(a.high, b.high) };
}

export function intersection(a: Range, b: Range): Range | undefined {
  const [low, high] = [max(a.low, b.low), min(a.high, b.high)];
  return low <= high ? { low, high } : undefined;
}

const STEPS = [INT32, UINT32, SAFE, signedRange(64), unsignedRange(64), UNBOUNDED];

/** Moves each bound that has grown out to the next at which the representation changes. */
export function widen(old: Range, grown: Range): Range {
  const low = grown.low < old.low ? STEPS.find((step) => step.low <= grown.low)?.low : old.low;
  const high = grown.high > old.high ? STEPS.find((step) => step.high >= grown.high)?.high : old.high;
  return { low: low ?? FAR_BELOW, high: high ?? FAR };
}

function corners(a: Range, b: Range, apply: (a: bigint, b: bigint) => bigint): Range {
  const values = [apply(a.low, b.low), apply(a.low, b.high), apply(a.high, b.low), apply(a.high, b.high)];
  return range(values.reduce(min), values.reduce(max));
}

export function sum(a: Range, b: Range): Range {
  return range(
    a.low === FAR_BELOW || b.low === FAR_BELOW ? FAR_BELOW : a.low + b.low,
    a.high === FAR || b.high === FAR ? FAR : a.high + b.high,
  );
}

export const negated = ({ low, high }: Range): Range => ({ low: -high, high: -low });

/** What is left when an operand has no bound: the sign. */
const signOf = (...operands: Range[]): Range => (operands.every(({ low }) => low >= 0n) ? range(0n, FAR) : UNBOUNDED);

const floorDivide = (a: bigint, b: bigint): bigint => (a < 0n ? (a - b + 1n) / b : a / b);

function bitwise(operator: Operator, a: Range, b: Range): Range {
  if (operator === "and" && (a.low >= 0n || b.low >= 0n)) {
    return range(0n, min(a.low >= 0n ? a.high : FAR, b.low >= 0n ? b.high : FAR));
  }
  const { low, high } = union(a, b);
  const limit = 1n << (log2(max(max(high, 0n), -low - 1n)) + 1n);
  return range(low >= 0n ? 0n : -limit, limit - 1n);
}

function truth(isAlways: boolean, isNever: boolean): Range {
  return isAlways ? range(1n) : isNever ? range(0n) : EITHER;
}

/** The range of an operation on integers or booleans, given that its checks have passed. */
export function rangeOfOperation(operator: Operator, a: Range, b: Range): Range {
  const bounded = isBounded(a) && isBounded(b);
  const places = b.low >= 0n ? b : range(0n, max(b.high, 0n));
  switch (operator) {
    case "add":
      return sum(a, b);
    case "subtract":
      return sum(a, negated(b));
    case "multiply":
      return bounded ? corners(a, b, (x, y) => x * y) : signOf(a, b);
    case "floorDivide":
    case "quotient":
      if (b.low <= 0n) return union(a, negated(a));
      return bounded ? corners(a, b, operator === "quotient" ? (x, y) => x / y : floorDivide) : union(a, range(0n));
    case "modulo":
      if (b.low <= 0n) return union(b, range(0n));
      return a.low >= 0n && a.high < b.low
        ? a
        : range(0n, min(b.high === FAR ? FAR : b.high - 1n, a.low >= 0n ? a.high : FAR));
    case "shiftLeft":
      return bounded && b.high <= FAR_BITS ? corners(a, places, (x, y) => x << y) : signOf(a);
    case "shiftRight":
      return bounded ? corners(a, places, (x, y) => x >> y) : union(a, range(0n));
    case "power":
      return bounded && a.low > 0n && b.high <= FAR_BITS ? corners(a, places, (x, y) => x ** y) : signOf(a);
    case "min":
      return { low: min(a.low, b.low), high: min(a.high, b.high) };
    case "max":
      return { low: max(a.low, b.low), high: max(a.high, b.high) };
    case "log2":
      return range(log2(max(a.low, 0n)), a.high === FAR ? INT32.high : log2(max(a.high, 0n)));
    case "bitCount":
      return range(0n, a.high === FAR ? INT32.high : log2(max(a.high, 0n)) + 1n);
    case "and":
    case "or":
    case "xor":
      return bitwise(operator, a, b);
    case "unsigned":
    case "signed": {
      const ofWidth = operator === "signed" ? signedRange : unsignedRange;
      const fits = isBounded(a) && places.low > 0n && within(a, ofWidth(Number(places.low)));
      return fits ? a : ofWidth(Number(places.high));
    }
    case "equal":
      return truth(bounded && a.low === a.high && within(b, a), !intersection(a, b));
    case "less":
      return truth(a.high < b.low, a.low >= b.high);
    case "lessOrEqual":
      return truth(a.high <= b.low, a.low > b.high);
    case "not":
      return range(1n - a.high, 1n - a.low);
    case "hostEqual":
    case "hostLess":
    case "hostLessOrEqual":
      return EITHER;
    case "bitsOfSingle":
      return UINT32;
    case "bitsOfDouble":
      return unsignedRange(64);
    default:
      return UNBOUNDED;
  }
}
