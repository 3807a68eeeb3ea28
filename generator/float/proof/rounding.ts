/** Finds out whether a procedure rounds a real to a format as IEEE 754 does, short of overflow. */
import type { Expr, Procedure } from "../../mir/mir.js";
import { execute } from "../execute.js";
import {
  BFLOAT,
  FORMATS,
  type Format,
  INEXACT,
  isNarrow,
  leastExponent,
  MODES,
  type Mode,
  topExponent,
  UNDERFLOW,
} from "../formats.js";
import { Terms, unlessTooLarge } from "../terms.js";
import { type Form, scaled, twoTo } from "./box.js";
import { ALWAYS, combine, type Diagram, every, isLeaf, leaf, NEVER, some, termOf, where } from "./diagram.js";
import { type Evaluate, Prover } from "./prover.js";
import { normalRegions, type Point, type Region, roundedBits, SHAPES, tinyRegions } from "./regions.js";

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
  /** When all this holds down to half the least subnormal number, with Underflow beside Inexact there. */
  readonly isGradual: Expr;
}

/** The procedure takes one real, and gives one integer. Subnormal results are looked at only if `withTiny`. */
export function proveRounding(procedure: Procedure, withTiny: boolean): Rounding[] {
  const t = new Terms();
  const args = procedure.parameters.map((parameter) => t.variable(parameter));
  const subject = args.find(({ sort }) => sort === "real") as Expr;
  const outcome = execute(t, procedure, args);
  if (!outcome) return [];
  const [result] = outcome.values;
  const prover = new Prover(t, (term) => term === subject);
  const width = t.width(result);
  const raises = (bit: number, evaluate: Evaluate): Diagram => evaluate(outcome.raised.get(bit) ?? t.false);

  /** Where each claim holds in all the regions. It stops once `isHopeless`. */
  const inAll = (
    regions: readonly Region[],
    claims: (point: Point, evaluate: Evaluate) => Diagram[],
    isHopeless: (found: Diagram[]) => boolean,
  ): Diagram[] | undefined => {
    let found: Diagram[] = [];
    for (const { box: whole, pointOf } of regions) {
      const own = prover.throughout(whole, (box) => {
        const point = pointOf(box);
        return claims(
          point,
          prover.evaluator(box, (term) => (term === subject ? leaf(point.value) : undefined)),
        );
      });
      found = own.map((claim, at) => every(claim, found[at] ?? ALWAYS));
      if (isHopeless(found)) return undefined;
    }
    return found.map((claim) => prover.onArguments(claim));
  };

  const proveFor = (format: Format): Rounding[] => {
    // Where the format is chosen as the code runs, the result's range may not show its width.
    const padding = width === 32 && format === BFLOAT ? 16 : 0;
    if (format.width + padding !== width && FORMATS.some((each) => each.width === width)) return [];
    const expected = (point: Point, mode: Mode): Form => scaled(roundedBits(format, point, mode), twoTo(padding));
    const rounds = (point: Point, evaluate: Evaluate): Diagram[] =>
      MODES.map((mode) => where(evaluate(result), expected(point, mode)));

    const normal = inAll(
      normalRegions(format, leastExponent(format), topExponent(format) - 1, SHAPES),
      (point, evaluate) => {
        const [isQuiet, inexact] = [prover.isQuiet(outcome, evaluate, INEXACT), raises(INEXACT, evaluate)];
        return [
          every(isQuiet, where(inexact, point.rest !== 0)),
          every(isQuiet, where(inexact, false)),
          ...rounds(point, evaluate),
        ];
      },
      ([signalling, silent, ...modes]) => isLeaf(every(some(signalling, silent), some(...modes)), false),
    );
    if (!normal) return [];
    const [signalling, silent, ...modes] = normal;

    const [isGradual = NEVER] =
      inAll(
        withTiny && isNarrow(format) ? tinyRegions(format, SHAPES) : [],
        (point, evaluate) => [
          every(
            prover.isQuiet(outcome, evaluate, INEXACT, UNDERFLOW),
            ...[INEXACT, UNDERFLOW].map((bit) =>
              combine(
                [raises(bit, evaluate), silent],
                ([raised, isSilent]) => raised === (point.rest !== 0 && !isSilent),
              ),
            ),
            ...rounds(point, evaluate).map((holds, at) => some(holds, where(modes[at], false))),
          ),
        ],
        ([holds]) => isLeaf(holds, false),
      ) ?? [];
    return [
      {
        ...{ format, padding, condition: termOf(t, some(signalling, silent)) },
        modes: Object.fromEntries(MODES.map((mode, at) => [mode, termOf(t, modes[at])])) as Rounding["modes"],
        ...{ signals: t.not(termOf(t, silent)), isGradual: termOf(t, isGradual) },
      },
    ];
  };
  return FORMATS.flatMap((format) => unlessTooLarge(() => proveFor(format)) ?? []);
}
