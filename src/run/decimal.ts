import type { FloatFormat } from "../cases/lanes.js";

export interface TargetFormat extends FloatFormat {
  /** As in E4M3: the top exponent holds numbers, and only the pattern with every bit set is a NaN. */
  readonly noInfinity?: true;
}

const DECIMAL = /^(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/;
/** Ten to this power is beyond the range of every format. */
const FAR_OUT_OF_RANGE = 400;

/**
 * The bits of the float nearest to a decimal, `inf`, `nan` or `snan`, with ties to even. It rounds once, from the exact
 * value: going through a double would round twice.
 */
export function floatBits(text: string, format: TargetFormat): bigint | "not a number" | "out of range" {
  const fractionBits = BigInt(format.fractionBits);
  const signBit = 1n << (BigInt(format.exponentBits) + fractionBits);
  const sign = text.startsWith("-") ? signBit : 0n;
  const infinity = signBit - (1n << fractionBits);
  const body = text.replace(/^[+-]/, "");
  if (body === "nan") return sign | (format.noInfinity ? signBit - 1n : infinity | (1n << (fractionBits - 1n)));
  if (/^(inf|infinity|snan)$/.test(body)) {
    return format.noInfinity ? "out of range" : sign | infinity | (body === "snan" ? 1n : 0n);
  }
  const [, whole = "", fraction = "", exponent = "0"] = DECIMAL.exec(body) ?? [];
  if (whole + fraction === "") return "not a number";
  const digits = BigInt(whole + fraction);
  if (digits === 0n) return sign;
  const power = Number(exponent) - fraction.length;
  if (Math.abs(power + digits.toString().length) > FAR_OUT_OF_RANGE) return "out of range";
  const scale = 10n ** BigInt(Math.abs(power));
  const magnitude = power < 0 ? nearest(digits, scale, format) : nearest(digits * scale, 1n, format);
  return magnitude === 0n || magnitude >= (format.noInfinity ? signBit - 1n : infinity)
    ? "out of range"
    : sign | magnitude;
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
