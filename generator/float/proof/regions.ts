/** The numbers of a format, and the reals between them, as boxes. This is what IEEE 754 says, for a proof to aim at. */
import { type Format, leastExponent, type Mode } from "../formats.js";
import { Box, type Form, fixed, integers, plus, powerOfTwo, product, real, type Span, scaled, twoTo } from "./box.js";

const HALF_WAY = twoTo(-1);
const between = (low = real(0), high = low): Span => ({ low, high, isWhole: false });

/** What is left below the last place: nothing, under a half, a half, and more. */
const RESTS: readonly Span[] = [between(), between(real(0), HALF_WAY), between(HALF_WAY), between(HALF_WAY, real(1))];

/** A class of reals that each mode rounds alike. `rest` indexes RESTS. */
export interface Shape {
  readonly isNegative: boolean;
  readonly isOdd: boolean;
  readonly rest: number;
}

export const SHAPES: readonly Shape[] = [1, 0, 2, 3].flatMap((rest) =>
  [false, true].flatMap((isNegative) => [false, true].map((isOdd) => ({ isNegative, isOdd, rest }))),
);

/** A real, and the bits of its magnitude once its rest is dropped. */
export interface Point extends Shape {
  readonly value: Form;
  readonly bits: Form;
}

/** The unknowns of its box are half the significand, the rest and the exponent. */
export interface Region {
  readonly box: Box;
  pointOf(box: Box): Point;
}

function region({ fraction, bias }: Format, shape: Shape, halves: Span, exponents: Span): Region {
  return {
    box: new Box([halves, RESTS[shape.rest], exponents]),
    pointOf(box) {
      const [significand, exponent] = [plus(scaled(box.unknown(0), real(2)), fixed(+shape.isOdd)), box.unknown(2)];
      const magnitude = product(
        plus(significand, box.unknown(1)),
        powerOfTwo(plus(exponent, fixed(-fraction))),
      ) as Form;
      const bits = plus(scaled(plus(exponent, fixed(bias - 1)), twoTo(fraction)), significand);
      return { ...shape, value: scaled(magnitude, real(shape.isNegative ? -1 : 1)), bits };
    },
  };
}

const binade = (width: number): Span => integers(1n << BigInt(width - 1), (1n << BigInt(width)) - 1n);

/** The reals whose exponents lie from `low` to `high`. */
export function normalRegions(format: Format, low: number, high: number, shapes: readonly Shape[]): Region[] {
  return shapes.map((shape) => region(format, shape, binade(format.fraction), integers(low, high)));
}

/** The reals under the least normal number, and over half the least subnormal one. */
export function tinyRegions(format: Format, shapes: readonly Shape[]): Region[] {
  const least = integers(leastExponent(format));
  return shapes.flatMap((shape) => {
    const binades = Array.from({ length: format.fraction - 1 }, (_, at) => binade(at + 1));
    return [...binades, ...(shape.isOdd || shape.rest === 3 ? [integers(0)] : [])].map((halves) =>
      region(format, shape, halves, least),
    );
  });
}

export const signBit = ({ width }: Format, isNegative: boolean): Form => fixed(BigInt(isNegative) << BigInt(width - 1));

export function roundsAway(mode: Mode, { isNegative, isOdd, rest }: Shape): boolean {
  if (mode === "nearest") return rest === 3 || (rest === 2 && isOdd);
  return rest !== 0 && (mode === "odd" ? !isOdd : mode === (isNegative ? "down" : "up"));
}

/** The bits to which a real rounds, if it does not overflow. */
export function roundedBits(format: Format, point: Point, mode: Mode): Form {
  return plus(plus(point.bits, signBit(format, point.isNegative)), fixed(+roundsAway(mode, point)));
}

/** The bits with these fields, and the finite number that they stand for. */
export function numberOf(
  format: Format,
  isNegative: boolean,
  isNormal: boolean,
  exponent: Form,
  fraction: Form,
): { bits: Form; value: Form } {
  const significand = isNormal ? plus(fraction, { constant: twoTo(format.fraction) }) : fraction;
  const scale = powerOfTwo(plus(isNormal ? exponent : fixed(1), fixed(-format.bias - format.fraction)));
  return {
    bits: plus(signBit(format, isNegative), plus(scaled(exponent, twoTo(format.fraction)), fraction)),
    value: product(scaled(significand, real(isNegative ? -1 : 1)), scale) as Form,
  };
}
