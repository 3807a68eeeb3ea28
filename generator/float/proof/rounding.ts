/** Finds out whether a procedure rounds a real to a format as IEEE 754 does, wherever the result is a normal number. */
import type { Expr, Procedure } from "../../mir/mir.js";
import { execute } from "../execute.js";
import { BFLOAT, FORMATS, type Format, INEXACT, leastExponent, MODES, type Mode, topExponent } from "../formats.js";
import { Terms } from "../terms.js";
import { Box, type Form, fixed, integers, plus, powerOfTwo, product, real, type Span, scaled, twoTo } from "./box.js";
import { ALWAYS, every, isLeaf, leaf, some, where } from "./diagram.js";
import { Prover } from "./prover.js";

/**
 * Holds for each real whose magnitude is at least the least normal number, and under the format's top binade. The
 * conditions are on the procedure's other parameters.
 */
export interface Rounding {
  readonly format: Format;
  /** How many zeros follow the result. */
  readonly padding: number;
  /** When it does nothing but give a result, and what `signals` says. */
  readonly condition: Expr;
  /** When it then rounds in each way. */
  readonly modes: Readonly<Record<Mode, Expr>>;
  /** Whether it raises Inexact for an inexact result. If not, it never does. */
  readonly signals: Expr;
}

const HALF_WAY = twoTo(-1);
const between = (low = real(0), high = low): Span => ({ low, high, isWhole: false });

/** What is left below the last place: nothing, under a half, a half, and more. */
export const RESTS: readonly Span[] = [
  between(),
  between(real(0), HALF_WAY),
  between(HALF_WAY),
  between(HALF_WAY, real(1)),
];

/** A class of reals that each mode rounds alike. `rest` indexes RESTS. */
export interface Shape {
  readonly isNegative: boolean;
  readonly isOdd: boolean;
  readonly rest: number;
}

export const SHAPES: readonly Shape[] = [1, 0, 2, 3].flatMap((rest) =>
  [false, true].flatMap((isNegative) => [false, true].map((isOdd) => ({ isNegative, isOdd, rest }))),
);

export function roundsAway(mode: Mode, { isNegative, isOdd, rest }: Shape): boolean {
  if (mode === "nearest") return rest === 3 || (rest === 2 && isOdd);
  return rest !== 0 && (mode === "odd" ? !isOdd : mode === (isNegative ? "down" : "up"));
}

/** The reals of a shape whose exponents lie in a span. The unknowns are half the significand, the rest and the exponent. */
export function boxOf({ fraction }: Format, { rest }: Shape, exponents: Span): Box {
  return new Box([integers(1n << BigInt(fraction - 1), (1n << BigInt(fraction)) - 1n), RESTS[rest], exponents]);
}

/** A real of such a box, and the bits of its magnitude once its rest is dropped. */
export function pointOf(
  box: Box,
  { fraction, bias }: Format,
  { isNegative, isOdd }: Shape,
): { value: Form; bits: Form } {
  const [significand, exponent] = [plus(scaled(box.unknown(0), real(2)), fixed(+isOdd)), box.unknown(2)];
  const magnitude = product(plus(significand, box.unknown(1)), powerOfTwo(plus(exponent, fixed(-fraction)))) as Form;
  return {
    value: scaled(magnitude, real(isNegative ? -1 : 1)),
    bits: plus(scaled(plus(exponent, fixed(bias - 1)), twoTo(fraction)), significand),
  };
}

export const signBit = ({ width }: Format, isNegative: boolean): Form => fixed(BigInt(isNegative) << BigInt(width - 1));

/** The procedure takes one real, and gives one integer. */
export function proveRounding(procedure: Procedure): Rounding[] {
  const t = new Terms();
  const args = procedure.parameters.map((parameter) => t.variable(parameter));
  const subject = args.find(({ sort }) => sort === "real") as Expr;
  const outcome = execute(t, procedure, args);
  if (!outcome) return [];
  const [result] = outcome.values;
  const prover = new Prover(t, [subject]);
  const width = t.width(result);

  return FORMATS.flatMap((format) => {
    // Where the format is chosen as the code runs, the result's range may not show its width.
    const padding = width === 32 && format === BFLOAT ? 16 : 0;
    if (format.width + padding !== width && FORMATS.some((each) => each.width === width)) return [];
    let [signalling, silent, ...modes] = [ALWAYS, ALWAYS, ...MODES.map(() => ALWAYS)];
    for (const shape of SHAPES) {
      const whole = boxOf(format, shape, integers(leastExponent(format), topExponent(format) - 1));
      const claims = prover.throughout(whole, (box) => {
        const { value, bits } = pointOf(box, format, shape);
        const evaluate = prover.evaluator(box, (term) => (term === subject ? leaf(value) : undefined));
        const isQuiet = prover.isQuiet(outcome, evaluate, INEXACT);
        const inexact = evaluate(outcome.raised.get(INEXACT) ?? t.false);
        const expected = (mode: Mode): Form =>
          scaled(plus(plus(bits, signBit(format, shape.isNegative)), fixed(+roundsAway(mode, shape))), twoTo(padding));
        return [
          every(signalling, isQuiet, where(inexact, shape.rest !== 0)),
          every(silent, isQuiet, where(inexact, false)),
          ...MODES.map((mode, at) => every(modes[at], where(evaluate(result), expected(mode)))),
        ];
      });
      [signalling, silent, ...modes] = claims;
      if (isLeaf(every(some(signalling, silent), some(...modes)), false)) return [];
    }
    const [loud, quiet] = [signalling, silent].map((each) => prover.condition(each));
    const byMode = Object.fromEntries(
      MODES.map((mode, at) => [mode, prover.condition(modes[at])]),
    ) as Rounding["modes"];
    return [{ format, padding, condition: t.any(loud, quiet), modes: byMode, signals: t.not(quiet) }];
  });
}
