/** Shows the lanes of a vector as bits and as numbers. */
import { decodeNumber, type FloatFormat, type LaneSize } from "../../runtime/state/lane-types.js";

export type { FloatFormat, LaneSize };

export interface LaneFormat {
  readonly size: LaneSize;
  /** `bits` where it is not known how the instruction reads the lane. */
  readonly kind: "integer" | "float" | "bfloat" | "bits";
  /** An integer is signed unless this says otherwise. */
  readonly unsigned?: boolean;
  /** Which 8-bit floating-point format it is, where that is known. */
  readonly float?: FloatFormat;
}

export const LANE_SUFFIXES: Readonly<Record<LaneSize, string>> = { 8: "b", 16: "h", 32: "s", 64: "d", 128: "q" };

/** The floating-point format of such a lane, if it has one. */
export function floatFormatOf({ size, kind, float }: LaneFormat): FloatFormat | undefined {
  if (float) return float;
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

/** A lane as a number: an integer, or the shortest decimal that reads back as the same float. */
export function laneNumber(lane: bigint, format: LaneFormat): string {
  const signed = BigInt.asIntN(format.size, lane);
  const integer = (signed < 0n && format.unsigned ? lane : signed).toString();
  const float = floatFormatOf(format);
  if (!float) return integer;
  return format.kind === "bits" ? `${integer} or ${floatText(lane, float)}` : floatText(lane, float);
}

/** `0x3fc00000 (1.5)` */
export function laneText(lane: bigint, format: LaneFormat): string {
  return `${laneBits(lane, format.size)} (${laneNumber(lane, format)})`;
}

function floatText(lane: bigint, format: FloatFormat): string {
  const { exponentBits, fractionBits } = format;
  const sign = lane >> BigInt(exponentBits + fractionBits) ? "-" : "";
  const exponent = Number(BigInt.asUintN(exponentBits, lane >> BigInt(fractionBits)));
  const fraction = Number(BigInt.asUintN(fractionBits, lane));
  const value = Math.abs(decodeNumber(lane, format));
  if (!Number.isFinite(value)) {
    return sign + (fraction === 0 ? "inf" : fraction >= 2 ** (fractionBits - 1) ? "nan" : "snan");
  }
  const unit = 2 ** (Math.max(exponent, 1) - (2 ** (exponentBits - 1) - 1) - fractionBits);
  const unitBelow = fraction === 0 && exponent > 1 ? unit / 2 : unit;
  let shortest = value;
  // A double prints at its shortest already, and an 8-bit float or a small whole number reads best in full.
  if (fractionBits > 3 && fractionBits < 52 && !(Number.isInteger(value) && value < 1e9)) {
    for (let digits = 9; digits > 0; digits--) {
      const rounded = Number(value.toPrecision(digits));
      if (rounded > value - unitBelow / 2 && rounded < value + unit / 2) shortest = rounded;
    }
  }
  const text = shortest >= 1e9 ? shortest.toExponential() : String(shortest);
  return sign + (/[.e]/.test(text) ? text : `${text}.0`);
}
