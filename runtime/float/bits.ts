/** The bits of host numbers, and the words of 64-bit integers, without the allocation that each `bigint` step costs. */
const DOUBLE = new Float64Array(1);
const SINGLE = new Float32Array(DOUBLE.buffer);
const WORDS = new Int32Array(DOUBLE.buffer);
const BITS = new BigUint64Array(DOUBLE.buffer);

export function singleOfBits(word: number): number {
  WORDS[0] = word;
  return SINGLE[0];
}

export function bitsOfSingle(value: number): number {
  SINGLE[0] = value;
  return WORDS[0];
}

export function doubleOfBits(bits: bigint): number {
  BITS[0] = bits;
  return DOUBLE[0];
}

export function bitsOfDouble(value: number): bigint {
  DOUBLE[0] = value;
  return BITS[0];
}

export function lowWordOfDouble(value: number): number {
  DOUBLE[0] = value;
  return WORDS[0];
}

/** Bits 0 to 31 or 32 to 63, as a signed number. */
export function wordOf(value: bigint, index: 0 | 1): number {
  BITS[0] = value;
  return WORDS[index];
}

/** `(high << 32) | low`, where `high` is a word and `low` is not negative. */
export function ofWords(high: number, low: number): bigint {
  WORDS[0] = low;
  WORDS[1] = high | (low / 4294967296);
  return BITS[0];
}

/** The low `width` bits of an integer, from 33 to 53 of them. */
export function lowBitsOf(value: bigint, width: number): number {
  BITS[0] = value;
  return (WORDS[1] & ((1 << (width - 32)) - 1)) * 4294967296 + (WORDS[0] >>> 0);
}

/** `value` modulo a power of two. */
export function remainderOf(value: number, power: number): number {
  return value - Math.floor(value / power) * power;
}
