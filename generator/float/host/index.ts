/** The arithmetic of a fast path: calls that are proved to unpack or to round become the host's own operations. */
import { is } from "../../mir/make.js";
import type { Expr, Operator, Procedure } from "../../mir/mir.js";
import { type Arithmetic, Evaluator, type Guarded, giveUp, type Outcome } from "../evaluate.js";
import { INEXACT, isNarrow, leastExponent, MODES, topExponent, UNDERFLOW } from "../formats.js";
import type { Lemmas } from "../proof/index.js";
import type { Rounding } from "../proof/rounding.js";
import type { Behaviour, Unpacking } from "../proof/unpacking.js";
import { shortest } from "../settings.js";
import { start } from "../state.js";
import { isOperation, mentioning, type Terms } from "../terms.js";
import { Reals } from "./reals.js";
import { round } from "./round.js";

/** What a call does, when `condition` holds. */
interface Case extends Outcome {
  readonly condition: Expr;
  /** Whether that leaves out no rounding mode, nor the settings that are all zeros. */
  readonly isWhole: boolean;
}

/** A condition on an enumeration, or on which format is meant, is not expected to hold throughout. */
const isOnText = (condition: Expr): boolean => mentioning(({ sort }) => sort === "string")(condition);

function holdsByDefault(condition: Expr): boolean {
  if (condition.kind === "select")
    return holdsByDefault(holdsByDefault(condition.condition) ? condition.consequent : condition.otherwise);
  return isOperation(condition, "not") ? !holdsByDefault(condition.args[0]) : is(condition, true);
}

export class Host implements Arithmetic {
  /** The integers that hold operands, as opposed to settings. */
  readonly operands = new Set<Expr>();
  /** The functions that look as if they unpack or round, and of which that could not be proved. */
  readonly unproved = new Set<string>();
  /** Whether one of them was met for which nothing at all was proved. */
  isLost = false;
  private readonly reals: Reals;

  constructor(
    private readonly t: Terms,
    private readonly lemmas: Lemmas,
    /** Whether a tracer is told each time that a flag is raised, even if it is set already. */
    private readonly isTraced: boolean,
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
    if (!roundings && !unpackings) return undefined;
    this.isLost ||= cases.length === 0;
    if (!cases.some(({ isWhole }) => isWhole)) this.unproved.add(callee.family);
    if (cases.length === 0) return undefined;
    const either = (pick: (each: Case) => Expr, otherwise = pick(cases[cases.length - 1])): Expr =>
      cases.reduceRight((rest, each) => t.select(each.condition, pick(each), rest), otherwise);
    return {
      values: callee.results.map((_, at) => either(({ values }) => values[at])),
      declined: either(({ declined }) => declined, t.true),
      raised: new Map([UNDERFLOW, INEXACT].map((bit) => [bit, either(({ raised }) => raised.get(bit) ?? t.false)])),
    };
  }

  private rounded(lemma: Rounding, args: readonly Expr[], here: (condition: Expr) => Expr): Case | undefined {
    const { t } = this;
    const modes = Object.fromEntries(MODES.map((mode) => [mode, here(lemma.modes[mode])])) as Rounding["modes"];
    const isKnown = shortest(t, t.any(...Object.values(modes)));
    const condition = t.all(here(lemma.condition), isKnown);
    if (condition === t.false) return undefined;
    const isHeedless = this.isTraced
      ? t.false
      : shortest(t, t.all(modes.nearest, t.bit(t.load("FPSR", 0, 8), INEXACT)));
    const manner = { modes, isGradual: here(lemma.isGradual), signals: here(lemma.signals), isHeedless };
    const real = args.find(({ sort }) => sort === "real") as Expr;
    const { value, valid, inexact, underflows } = round(this.reals, real, lemma.format, manner);
    return {
      condition,
      isWhole: isOnText(condition) || (holdsByDefault(condition) && (isKnown === t.true || lemma.format.width === 8)),
      values: [t.by("shiftLeft", value, lemma.padding)],
      declined: t.not(valid),
      raised: new Map([
        [INEXACT, inexact],
        [UNDERFLOW, underflows],
      ]),
    };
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
    // Those of a wide format are rare, so its subnormals are taken only where that needs no test.
    const follows = (other: Expr): boolean => shortest(t, t.any(t.not(condition), other)) === t.true;
    const [takesZero, keeps] = [follows(here(zero.condition)), here(subnormal.condition)];
    const takesSubnormal = !takesZero ? t.false : follows(keeps) ? t.true : isNarrow(format) ? keeps : t.false;
    const isOrdinary = t.all(
      n.atMost(n.abs(number), largest),
      t.any(takesSubnormal, isLarge, takesZero ? isZero : t.false),
    );
    const values = callee.results.map(({ sort }, at) => {
      if (sort === "real") return reals.realOf(number, format);
      const of = ({ results }: Behaviour): Expr =>
        t.select(
          t.bit(bits, format.width - 1),
          t.constant(results[1][at] ?? giveUp()),
          t.constant(results[0][at] ?? giveUp()),
        );
      const nonzero = takesSubnormal === t.false ? of(normal) : t.select(isLarge, of(normal), of(subnormal));
      return takesZero ? t.select(isZero, of(zero), nonzero) : nonzero;
    });
    return {
      condition,
      isWhole: isOnText(condition) || holdsByDefault(condition),
      values,
      declined: t.not(isOrdinary),
      raised: new Map(),
    };
  }
}
