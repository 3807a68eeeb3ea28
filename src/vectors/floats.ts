/** Floating-point lanes: edges, ordinary numbers, and numbers that meet another operand's at a rounding boundary. */
import { exponentOf, type FloatFormat, nudge, power, putFields, putNumber, ulp } from "./formats.js";
import type { Random } from "./random.js";

/** A fraction field: any bits, or the runs and single bits that carry furthest. */
function drawFraction(random: Random, { fractionBits }: FloatFormat): number {
  const limit = power(fractionBits);
  const any = Math.floor((random.next() * 2 ** 20 + (random.next() >>> 12)) / power(52 - fractionBits));
  const bit = power(random.below(fractionBits));
  switch (random.below(10)) {
    case 0:
      return 0;
    case 1:
      return limit - 1;
    case 2:
      return bit;
    case 3:
      return limit - bit;
    case 4:
      return any - (any % bit);
    case 5:
      // A tie, for a conversion that drops the bits from `bit` down.
      return any - (any % (bit * 2)) + bit;
    default:
      return any;
  }
}

/** A finite number near 1, so that long sums and products stay finite and inexact. */
export function putOrdinary(random: Random, bytes: Uint8Array, at: number, format: FloatFormat): void {
  const spread = format.bytes === 1 ? 2 : 4;
  const exponent = format.bias + random.between(-spread, spread);
  putFields(bytes, at, format, random.below(2), exponent, drawFraction(random, format));
}

export function putZero(random: Random, bytes: Uint8Array, at: number, format: FloatFormat): void {
  putFields(bytes, at, format, random.below(2), 0, 0);
}

/** A NaN of either kind and sign, or at times an infinity. */
export function putNaN(random: Random, bytes: Uint8Array, at: number, format: FloatFormat): void {
  putFields(bytes, at, format, random.below(2), format.topExponent, drawFraction(random, format));
}

/** A subnormal, or a normal number just above them. */
export function putTiny(random: Random, bytes: Uint8Array, at: number, format: FloatFormat): void {
  const exponent = random.chance(0.5) ? 0 : random.between(1, 2);
  putFields(bytes, at, format, random.below(2), exponent, drawFraction(random, format));
}

/** Exponents at which a narrower format or an integer overflows or goes subnormal. */
const THRESHOLDS = [-149, -133, -126, -24, -16, -14, -9, -6, -1, 7, 8, 15, 23, 31, 32, 52, 63, 64, 127];

export function putEdge(random: Random, bytes: Uint8Array, at: number, format: FloatFormat): void {
  const { topExponent, bias, fractionBits } = format;
  const quiet = power(fractionBits - 1);
  let exponent = 0;
  let fraction = drawFraction(random, format);
  switch (random.below(16)) {
    case 0:
    case 1:
      fraction = 0;
      break;
    case 2:
      fraction = random.chance(0.5) ? 1 : quiet * 2 - 1;
      break;
    case 3:
    case 4:
      fraction ||= 1;
      break;
    case 5:
      exponent = 1;
      if (random.chance(0.5)) fraction = 0;
      break;
    case 6:
      exponent = topExponent - 1;
      fraction = quiet * 2 - 1;
      break;
    case 7:
      exponent = topExponent - random.between(1, 2);
      break;
    case 8:
    case 9:
      exponent = topExponent;
      fraction = 0;
      break;
    case 10:
      exponent = topExponent;
      fraction = quiet + (fraction % quiet);
      break;
    case 11:
      exponent = topExponent;
      fraction = fraction % quiet || 1;
      break;
    case 12:
      exponent = bias;
      fraction = 0;
      break;
    case 13:
      exponent = Math.max(0, Math.min(bias + random.pick(THRESHOLDS) - random.below(2), topExponent - 1));
      break;
    default:
      exponent = random.below(topExponent);
  }
  putFields(bytes, at, format, random.below(2), exponent, fraction);
}

/**
 * A lane that is hard to add to, or to multiply by, `other`: it cancels it, lies half a unit from it, or takes the
 * result to the end of the normal range. `other` is finite and not zero.
 */
export function putRelated(random: Random, bytes: Uint8Array, at: number, format: FloatFormat, other: number): void {
  putNumber(bytes, at, format, (random.chance(0.5) ? 1 : -1) * related(random, format, Math.abs(other)));
  if (random.chance(0.35)) nudge(bytes, at, format.bytes, random.chance(0.5) ? 1 : -1);
}

function related(random: Random, format: FloatFormat, other: number): number {
  const { bias, fractionBits } = format;
  const smallestNormal = power(1 - bias);
  const largest = (2 - power(-fractionBits)) * power(bias);
  switch (random.below(16)) {
    case 0:
    case 1:
    case 2:
    case 3:
    case 4:
      return other;
    case 5:
    case 6:
      return ulp(other, format) * random.pick([0.5, 0.5, 0.5, 0.25, 1.5, 0.75]);
    case 7:
      return other * power(fractionBits + random.below(3));
    case 8:
      return Math.abs(other - smallestNormal * random.pick([1, 0.5, -1]));
    case 9:
      return Math.abs(largest - other + ulp(largest, format) / 2);
    case 10:
    case 11:
      return smallestNormal / other;
    case 12:
      return largest / other;
    default: {
      const significand = 1 + drawFraction(random, format) / power(fractionBits);
      return significand * power(exponentOf(other) + random.between(-fractionBits - 3, 2));
    }
  }
}
