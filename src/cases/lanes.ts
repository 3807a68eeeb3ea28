/** Shows the lanes of a vector as bits and as numbers. */

export type LaneSize = 8 | 16 | 32 | 64 | 128;

export interface LaneFormat {
  readonly size: LaneSize;
  /** `bits` where it is not known how the instruction reads the lane. */
  readonly kind: "integer" | "float" | "bfloat" | "bits";
}

export const LANE_SUFFIXES: Readonly<Record<LaneSize, string>> = { 8: "b", 16: "h", 32: "s", 64: "d", 128: "q" };

export interface FloatFormat {
  readonly exponentBits: number;
  readonly fractionBits: number;
}

/** The floating-point format of such a lane, if it has one. */
export function floatFormatOf({ size, kind }: LaneFormat): FloatFormat | undefined {
  if (kind === "integer" || size === 8 || size === 128) return undefined;
  const exponentBits = size === 64 ? 11 : size === 32 || kind === "bfloat" ? 8 : 5;
  return { exponentBits, fractionBits: size - 1 - exponentBits };
}

/** The lanes of a `0x` value that is `width` bits wide, from lane 0. */
export function lanesOf(value: string, width: number, size: number): bigint[] {
  const digits = value.slice(2).padStart(width / 4, "0");
  return Array.from({ length: Math.ceil(width / size) }, (_, lane) => {
    const end = digits.length - (lane * size) / 4;
    return BigInt(`0x${digits.slice(Math.max(0, end - size / 4), end)}`);
  });
}

export function laneBits(lane: bigint, size: number): string {
  return `0x${lane.toString(16).padStart(size / 4, "0")}`;
}

/** A lane as a number: a signed integer, or the shortest decimal that reads back as the same float. */
export function laneNumber(lane: bigint, format: LaneFormat): string {
  const integer = BigInt.asIntN(format.size, lane).toString();
  const float = floatFormatOf(format);
  if (!float) return integer;
  return format.kind === "bits" ? `${integer} or ${floatText(lane, float)}` : floatText(lane, float);
}

/** `0x3fc00000 (1.5)` */
export function laneText(lane: bigint, format: LaneFormat): string {
  return `${laneBits(lane, format.size)} (${laneNumber(lane, format)})`;
}

function floatText(lane: bigint, { exponentBits, fractionBits }: FloatFormat): string {
  const sign = lane >> BigInt(exponentBits + fractionBits) ? "-" : "";
  const exponent = Number(BigInt.asUintN(exponentBits, lane >> BigInt(fractionBits)));
  const fraction = Number(BigInt.asUintN(fractionBits, lane));
  if (exponent === 2 ** exponentBits - 1) {
    return sign + (fraction === 0 ? "inf" : fraction >= 2 ** (fractionBits - 1) ? "nan" : "snan");
  }
  const unit = 2 ** (Math.max(exponent, 1) - (2 ** (exponentBits - 1) - 1) - fractionBits);
  const value = (exponent === 0 ? fraction : fraction + 2 ** fractionBits) * unit;
  const unitBelow = fraction === 0 && exponent > 1 ? unit / 2 : unit;
  let shortest = value;
  // A double prints at its shortest already, and a small whole number reads best in full.
  if (fractionBits < 52 && !(Number.isInteger(value) && value < 1e9)) {
    for (let digits = 9; digits > 0; digits--) {
      const rounded = Number(value.toPrecision(digits));
      if (rounded > value - unitBelow / 2 && rounded < value + unit / 2) shortest = rounded;
    }
  }
  const text = shortest >= 1e9 ? shortest.toExponential() : String(shortest);
  return sign + (/[.e]/.test(text) ? text : `${text}.0`);
}
