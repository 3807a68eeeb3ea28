/** The types that a person can give a lane, and floating-point lanes as numbers. */

export type LaneSize = 8 | 16 | 32 | 64 | 128;

export interface FloatFormat {
  readonly exponentBits: number;
  readonly fractionBits: number;
  /** As in E4M3: the top exponent holds numbers, and only the pattern with every bit set is a NaN. */
  readonly noInfinity?: true;
}

export interface LaneType {
  readonly size: LaneSize;
  /** Absent where the suffix gives only the size. */
  readonly kind?: "integer" | "float" | "bfloat";
  readonly unsigned?: boolean;
  readonly float?: FloatFormat;
}

export const LANE_TYPES: Readonly<Record<string, LaneType>> = {
  b: { size: 8 },
  h: { size: 16 },
  s: { size: 32 },
  d: { size: 64 },
  q: { size: 128 },
  i8: { size: 8, kind: "integer" },
  i16: { size: 16, kind: "integer" },
  i32: { size: 32, kind: "integer" },
  i64: { size: 64, kind: "integer" },
  u8: { size: 8, kind: "integer", unsigned: true },
  u16: { size: 16, kind: "integer", unsigned: true },
  u32: { size: 32, kind: "integer", unsigned: true },
  u64: { size: 64, kind: "integer", unsigned: true },
  f16: { size: 16, kind: "float", float: { exponentBits: 5, fractionBits: 10 } },
  bf16: { size: 16, kind: "bfloat", float: { exponentBits: 8, fractionBits: 7 } },
  f32: { size: 32, kind: "float", float: { exponentBits: 8, fractionBits: 23 } },
  f64: { size: 64, kind: "float", float: { exponentBits: 11, fractionBits: 52 } },
  e5m2: { size: 8, kind: "float", float: { exponentBits: 5, fractionBits: 2 } },
  e4m3: { size: 8, kind: "float", float: { exponentBits: 4, fractionBits: 3, noInfinity: true } },
};

/** A magnitude: a ratio of integers, or one of the special values. */
export type Magnitude = readonly [numerator: bigint, denominator: bigint] | "inf" | "nan" | "snan";

/** The bits of the nearest float, with ties to even, or `undefined` if the value would become zero or infinite. */
export function encodeFloat(negative: boolean, value: Magnitude, format: FloatFormat): bigint | undefined {
  const fractionBits = BigInt(format.fractionBits);
  const signBit = 1n << (BigInt(format.exponentBits) + fractionBits);
  const sign = negative ? signBit : 0n;
  const infinity = signBit - (1n << fractionBits);
  if (value === "nan") return sign | (format.noInfinity ? signBit - 1n : infinity | (1n << (fractionBits - 1n)));
  if (typeof value === "string") return format.noInfinity ? undefined : sign | infinity | (value === "snan" ? 1n : 0n);
  if (value[0] === 0n) return sign;
  const magnitude = nearest(...value, format);
  return magnitude === 0n || magnitude >= (format.noInfinity ? signBit - 1n : infinity) ? undefined : sign | magnitude;
}

/** The exponent and fraction fields for a positive ratio, as if the exponent had no upper limit. */
function nearest(numerator: bigint, denominator: bigint, { exponentBits, fractionBits }: FloatFormat): bigint {
  const over = (power: number): [bigint, bigint] =>
    power < 0 ? [numerator << BigInt(-power), denominator] : [numerator, denominator << BigInt(power)];
  const estimate = numerator.toString(2).length - denominator.toString(2).length;
  const [high, low] = over(estimate);
  const minimum = 2 - 2 ** (exponentBits - 1);
  const exponent = Math.max(high < low ? estimate - 1 : estimate, minimum);
  const [top, bottom] = over(exponent - fractionBits);
  const units = top / bottom;
  const twiceRest = (top % bottom) * 2n;
  const up = twiceRest > bottom || (twiceRest === bottom && units % 2n === 1n);
  return (BigInt(exponent - minimum) << BigInt(fractionBits)) + units + (up ? 1n : 0n);
}

/** As `encodeFloat`, for a JavaScript number. */
export function encodeNumber(value: number, format: FloatFormat): bigint | undefined {
  if (!Number.isFinite(value)) return encodeFloat(value < 0, Number.isNaN(value) ? "nan" : "inf", format);
  let numerator = Math.abs(value);
  let denominator = 1n;
  for (; !Number.isInteger(numerator); denominator <<= 16n) numerator *= 65536;
  return encodeFloat(value < 0 || Object.is(value, -0), [BigInt(numerator), denominator], format);
}

/** A floating-point lane's value, which a double holds exactly. */
export function decodeNumber(lane: bigint, { exponentBits, fractionBits, noInfinity }: FloatFormat): number {
  const sign = lane >> BigInt(exponentBits + fractionBits) ? -1 : 1;
  const exponent = Number(BigInt.asUintN(exponentBits, lane >> BigInt(fractionBits)));
  const fraction = Number(BigInt.asUintN(fractionBits, lane));
  if (exponent === 2 ** exponentBits - 1 && (!noInfinity || fraction === 2 ** fractionBits - 1)) {
    return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  }
  const unit = 2 ** (Math.max(exponent, 1) - (2 ** (exponentBits - 1) - 1) - fractionBits);
  return sign * (exponent === 0 ? fraction : fraction + 2 ** fractionBits) * unit;
}
