/** Floating-point formats, and their lanes as fields and as numbers. Lanes are little-endian. */

export interface FloatFormat {
  readonly bytes: 1 | 2 | 4 | 8;
  readonly fractionBits: number;
  /** The exponent field with every bit set. */
  readonly topExponent: number;
  readonly bias: number;
}

function format(exponentBits: number, fractionBits: number): FloatFormat {
  const bytes = ((1 + exponentBits + fractionBits) / 8) as FloatFormat["bytes"];
  return { bytes, fractionBits, topExponent: 2 ** exponentBits - 1, bias: 2 ** (exponentBits - 1) - 1 };
}

export const E5M2: FloatFormat = format(5, 2);
/** Its top exponent holds finite numbers too. Reading them as infinities and NaNs only makes them edges. */
export const E4M3: FloatFormat = format(4, 3);
export const HALF: FloatFormat = format(5, 10);
export const BFLOAT16: FloatFormat = format(8, 7);
export const SINGLE: FloatFormat = format(8, 23);
export const DOUBLE: FloatFormat = format(11, 52);

const scratch = new DataView(new ArrayBuffer(8));
const scratchBytes = new Uint8Array(scratch.buffer);

/** 2 to the power of each integer that a double's exponent can be: a table, since `**` need not be exact. */
const POWERS = new Float64Array(2100);
POWERS[0] = Number.MIN_VALUE;
for (let index = 1; index < POWERS.length; index++) POWERS[index] = POWERS[index - 1] * 2;

export function power(exponent: number): number {
  return exponent < -1074 ? 0 : POWERS[Math.min(exponent + 1074, POWERS.length - 1)];
}

/** Writes the low `size` bytes, at most four, of an integer. */
export function putInteger(bytes: Uint8Array, at: number, size: number, value: number): void {
  for (let index = 0; index < size; index++) bytes[at + index] = value >> (index * 8);
}

export function putFields(
  bytes: Uint8Array,
  at: number,
  { bytes: size, fractionBits }: FloatFormat,
  sign: number,
  exponent: number,
  fraction: number,
): void {
  if (size === 8) {
    putInteger(bytes, at, 4, fraction >>> 0);
    putInteger(bytes, at + 4, 4, (sign << 31) | (exponent << 20) | Math.floor(fraction / 2 ** 32));
  } else putInteger(bytes, at, size, (sign << (size * 8 - 1)) | (exponent << fractionBits) | fraction);
}

export function getNumber(bytes: Uint8Array, at: number, lane: FloatFormat): number {
  const { bytes: size, fractionBits, topExponent, bias } = lane;
  if (size === 8) {
    for (let index = 0; index < 8; index++) scratchBytes[index] = bytes[at + index];
    return scratch.getFloat64(0, true);
  }
  let bits = 0;
  for (let index = 0; index < size; index++) bits |= bytes[at + index] << (index * 8);
  const sign = bits >>> (size * 8 - 1) ? -1 : 1;
  const exponent = (bits >>> fractionBits) & topExponent;
  const fraction = bits & ((1 << fractionBits) - 1);
  if (exponent === topExponent) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  const significand = exponent === 0 ? fraction * 2 : fraction + (1 << fractionBits);
  return sign * significand * power(exponent - bias - fractionBits);
}

/** Writes a number that is not a NaN, rounded toward zero. One that is too large becomes the largest finite one. */
export function putNumber(bytes: Uint8Array, at: number, lane: FloatFormat, value: number): void {
  const { bytes: size, fractionBits, topExponent, bias } = lane;
  if (size === 8) {
    scratch.setFloat64(0, Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE)), true);
    bytes.set(scratchBytes, at);
    return;
  }
  const sign = value < 0 || Object.is(value, -0) ? 1 : 0;
  const exponent = Math.max(exponentOf(value) + bias, 0);
  const unit = 1 << fractionBits;
  if (exponent >= topExponent) putFields(bytes, at, lane, sign, topExponent - 1, unit - 1);
  else putFields(bytes, at, lane, sign, exponent, Math.floor(Math.abs(value) / ulp(value, lane)) & (unit - 1));
}

/** The floor of the base-2 logarithm of a magnitude, and -1023 for all that are below a double's normal range. */
export function exponentOf(value: number): number {
  scratch.setFloat64(0, value);
  return ((scratch.getUint16(0) >> 4) & 0x7ff) - 1023;
}

/** The distance between the format's numbers around `value`. */
export function ulp(value: number, { fractionBits, bias }: FloatFormat): number {
  return power(Math.max(exponentOf(value), 1 - bias) - fractionBits);
}

/** Adds a small integer to the bits of a lane, wrapping. */
export function nudge(bytes: Uint8Array, at: number, size: number, step: number): void {
  for (let index = 0, carry = step; index < size && carry !== 0; index++) {
    const sum = bytes[at + index] + carry;
    bytes[at + index] = sum;
    carry = sum >> 8;
  }
}
