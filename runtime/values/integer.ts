/** ASL's unbounded integers, where JavaScript has no operator that means the same. */
import { failed } from "../outcome.js";

/** The most bits that an integer may have. */
export const MAX_INTEGER_BITS: number = 1 << 22;

const MAX_SHIFT = BigInt(MAX_INTEGER_BITS);

function tooLarge(): never {
  return failed(`an integer passed the limit of ${MAX_INTEGER_BITS} bits`);
}

function limited(value: bigint): bigint {
  return BigInt.asIntN(MAX_INTEGER_BITS, value) === value ? value : tooLarge();
}

export function multiply(a: bigint, b: bigint): bigint {
  return limited(a * b);
}

export function shiftLeft(value: bigint, places: bigint): bigint {
  return places > MAX_SHIFT && value !== 0n ? tooLarge() : limited(value << places);
}

export function power(base: bigint, exponent: bigint): bigint {
  if (base >= -1n && base <= 1n) return base ** (exponent > 2n ? 2n - (exponent & 1n) : exponent);
  return log2(base < 0n ? -base : base) * exponent > MAX_SHIFT ? tooLarge() : limited(base ** exponent);
}

export function floorDivide(a: bigint, b: bigint): bigint {
  return (a - modulo(a, b)) / b;
}

/** The result has the sign of `b`. */
export function modulo(a: bigint, b: bigint): bigint {
  const remainder = a % b;
  return remainder !== 0n && remainder < 0n !== b < 0n ? remainder + b : remainder;
}

export function min(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

export function max(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}

/** The position of the highest set bit of a value that is not negative; -1 for zero. */
export function log2(value: bigint): bigint {
  const digits = value.toString(16);
  return BigInt(digits.length * 4 + 27 - Math.clz32(Number.parseInt(digits[0], 16)));
}

export function bitCount(value: bigint): bigint {
  return BigInt(value.toString(2).replaceAll("0", "").length);
}

export function wordBitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
