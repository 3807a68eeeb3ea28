import { encodeFloat, type FloatFormat, type Magnitude } from "../../runtime/state/lane-types.js";

const DECIMAL = /^(?!\d+f)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?f?$/;
const HEXADECIMAL = /^0x([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)f?$/;
/** Two or ten to this power is beyond the range of every format. */
const FAR_OUT_OF_RANGE = 1200;

/**
 * The bits of the float nearest to `1.5`, `1.5f`, `0x1.8p0`, `inf`, `nan` or `snan`, with ties to even. It rounds once,
 * from the exact value: going through a double would round twice.
 */
export function floatBits(text: string, format: FloatFormat): bigint | "not a number" | "out of range" {
  const magnitude = magnitudeOf(text.replace(/^[+-]/, ""));
  if (magnitude === "not a number" || magnitude === "out of range") return magnitude;
  return encodeFloat(text.startsWith("-"), magnitude, format) ?? "out of range";
}

function magnitudeOf(text: string): Magnitude | "not a number" | "out of range" {
  if (text === "nan" || text === "snan" || text === "inf") return text;
  if (text === "infinity") return "inf";
  const isHex = text.startsWith("0x");
  const [, whole = "", fraction = "", exponent = "0"] = (isHex ? HEXADECIMAL : DECIMAL).exec(text) ?? [];
  if (whole + fraction === "") return "not a number";
  const digits = BigInt((isHex ? "0x" : "") + whole + fraction);
  if (digits === 0n) return [0n, 1n];
  const base = isHex ? 2 : 10;
  const power = Number(exponent) - fraction.length * (isHex ? 4 : 1);
  if (Math.abs(power + digits.toString(base).length) > FAR_OUT_OF_RANGE) return "out of range";
  const scale = BigInt(base) ** BigInt(Math.abs(power));
  return power < 0 ? [digits, scale] : [digits * scale, 1n];
}
