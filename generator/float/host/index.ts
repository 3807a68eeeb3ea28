/** The arithmetic of a fast path: calls that are proved to unpack or to round become the host's own operations. */
import type { Expr, Operator, Procedure } from "../../mir/mir.js";
import { type Arithmetic, Evaluator, type Guarded, giveUp, type Outcome } from "../evaluate.js";
import { INEXACT, leastExponent, MODES, topExponent } from "../formats.js";
import type { Lemmas } from "../proof/index.js";
import type { Rounding } from "../proof/rounding.js";
import type { Behaviour, Unpacking } from "../proof/unpacking.js";
import { shortest } from "../settings.js";
import { start } from "../state.js";
import type { Terms } from "../terms.js";
import { Reals } from "./reals.js";
import { round } from "./round.js";

/** What a call does, when `condition` holds. */
type Case = Outcome & { readonly condition: Expr };

export class Host implements Arithmetic {
  /** The integers that hold operands, as opposed to settings. */
  readonly operands = new Set<Expr>();
  /** The functions that look as if they unpack or round, and of which that could not be proved. */
  readonly unproved = new Set<string>();
  private readonly reals: Reals;

  constructor(
    private readonly t: Terms,
    private readonly lemmas: Lemmas,
  ) {
    this.reals = new Reals(t);
  }

  observe(operator: Operator, [a, b]: readonly Expr[]): Guarded {
    if (operator === "log2") giveUp();
    return operator === "floor" ? this.reals.floor(a) : this.reals.compare(operator, a, b);
  }

  answer(callee: Procedure, args: readonly Expr[]): Outcome | undefined {
    const { t } = this;
    const here = (condition: Expr): Expr => {
      const state = start(new Map(callee.parameters.map((parameter, at) => [parameter, args[at]])));
      return shortest(t, new Evaluator(t).value(condition, state));
    };
    const { roundings, unpackings } = this.lemmas.about(callee);
    const cases = [
      ...(roundings ?? []).map((each) => this.rounded(each, args, here)),
      ...(unpackings ?? []).map((each) => this.unpacked(each, callee, args, here)),
    ].filter((each) => each !== undefined);
    if (cases.length === 0) {
      if (roundings || unpackings) this.unproved.add(callee.family);
      return undefined;
    }
    const either = (pick: (each: Case) => Expr, otherwise = pick(cases[cases.length - 1])): Expr =>
      cases.reduceRight((rest, each) => t.select(each.condition, pick(each), rest), otherwise);
    return {
      values: callee.results.map((_, at) => either(({ values }) => values[at])),
      declined: either(({ declined }) => declined, t.true),
      raised: new Map([[INEXACT, either(({ raised }) => raised.get(INEXACT) ?? t.false)]]),
    };
  }

  private rounded(lemma: Rounding, args: readonly Expr[], here: (condition: Expr) => Expr): Case | undefined {
    const { t } = this;
    const modes = Object.fromEntries(MODES.map((mode) => [mode, here(lemma.modes[mode])])) as Rounding["modes"];
    const isKnown = shortest(t, t.any(...Object.values(modes)));
    const condition = t.all(here(lemma.condition), isKnown);
    if (condition === t.false) return undefined;
    const { value, valid, inexact } = round(
      this.reals,
      args.find(({ sort }) => sort === "real") as Expr,
      lemma.format,
      modes,
    );
    const raised = new Map([[INEXACT, t.all(here(lemma.signals), inexact)]]);
    return { condition, values: [t.by("shiftLeft", value, lemma.padding)], declined: t.not(valid), raised };
  }

  private unpacked(
    lemma: Unpacking,
    callee: Procedure,
    args: readonly Expr[],
    here: (condition: Expr) => Expr,
  ): Case | undefined {
    const { t, reals } = this;
    const { format, normal, zero, subnormal } = lemma;
    const condition = here(normal.condition);
    if (condition === t.false) return undefined;
    const bits = args[lemma.operand];
    this.operands.add(bits);
    const { n } = reals;
    const number = n.widen(format, bits);
    const fraction = Number(BigInt.asUintN(format.fraction, format.largest));
    const largest = (1 + fraction / 2 ** format.fraction) * 2 ** topExponent(format);
    const [isZero, isLarge] = [n.equal(number, 0), n.atLeast(n.abs(number), 2 ** leastExponent(format))];
    // Subnormals are taken only where no setting flushes them.
    const [takesZero, takesSubnormal] = [zero, subnormal].map((each) => here(each.condition) === condition);
    const takesAll = takesZero && takesSubnormal;
    const isOrdinary = t.all(
      n.atMost(n.abs(number), largest),
      takesAll ? t.true : t.any(isLarge, takesZero ? isZero : t.false),
    );
    const values = callee.results.map(({ sort }, at) => {
      if (sort === "real") return reals.realOf(number, format);
      const of = ({ results }: Behaviour): Expr =>
        t.select(
          t.bit(bits, format.width - 1),
          t.constant(results[1][at] ?? giveUp()),
          t.constant(results[0][at] ?? giveUp()),
        );
      const nonzero = takesAll ? t.select(isLarge, of(normal), of(subnormal)) : of(normal);
      return takesZero ? t.select(isZero, of(zero), nonzero) : nonzero;
    });
    return { condition, values, declined: t.not(isOrdinary), raised: new Map() };
  }
}
