/**
 * Finds out whether a procedure is, for every operand and every FPCR, the addition that the runtime has for whole
 * vectors. The proof has two halves: what is done around the call that rounds the sum, and what that call does.
 */
import type { Expr, Procedure } from "../../mir/mir.js";
import { PRIMITIVES } from "../../mir/primitives.js";
import type { Addition } from "../../tuned/additions.js";
import type { Arithmetic, Outcome } from "../evaluate.js";
import { execute } from "../execute.js";
import { type Format, HALF, leastExponent, MODES, topExponent } from "../formats.js";
import { isOperation, Terms } from "../terms.js";
import { Box, type Form, fixed, integers, minus, plus, real, type Span, scaled, twoTo } from "./box.js";
import { combine, type Diagram, every, isLeaf, leaf, some, where } from "./diagram.js";
import type { Lemmas } from "./index.js";
import { sameValue, type Value } from "./operators.js";
import { Prover } from "./prover.js";
import { normalRegions, numberOf, roundedBits, roundsAway, SHAPES, signBit, tinyRegions } from "./regions.js";

type Kind = "normal" | "subnormal" | "zero" | "infinite" | "nan";

interface Operand {
  readonly kind: Kind;
  readonly isNegative: boolean;
  /** The exponent and the fraction. */
  readonly fields: readonly [Span, Span];
}

function operandsOf({ fraction, largest }: Format): Operand[] {
  const [top, quiet] = [largest >> BigInt(fraction), 1n << BigInt(fraction - 1)];
  const [none, any, ones] = [integers(0), integers(0n, 2n * quiet - 1n), integers(top + 1n)];
  const kinds: [Kind, Span, Span][] = [
    ["normal", integers(1n, top), any],
    ["subnormal", none, { ...any, low: real(1) }],
    ["zero", none, none],
    ["infinite", ones, none],
    ["nan", ones, integers(1n, quiet - 1n)],
    ["nan", ones, { ...any, low: real(quiet) }],
  ];
  return kinds.flatMap(([kind, ...fields]) => [false, true].map((isNegative) => ({ kind, isNegative, fields })));
}

interface Call {
  readonly callee: Procedure;
  readonly args: readonly Expr[];
  readonly padding: number;
}

/** Its parameters are two operands, and FPCR as `PRIMITIVES.FPCR` gives it. */
export function isAddition(procedure: Procedure, addition: Addition, lemmas: Lemmas): boolean {
  const t = new Terms();
  const args = procedure.parameters.map((parameter) => t.variable(parameter));
  const calls: Call[] = [];
  const rounded = t.symbol("integer", { low: 0n, high: (1n << 64n) - 1n });
  const misused = t.symbol("boolean");
  const arithmetic: Arithmetic = {
    observe: (operator, operands) => ({ value: t.op(operator, ...operands), valid: t.true }),
    answer(callee, given) {
      const lemma = lemmas.about(callee).roundings?.find(({ format }) => format === addition.format);
      if (lemma) calls.push({ callee, args: given, padding: lemma.padding });
      return lemma && { values: [rounded], declined: misused, raised: new Map() };
    },
  };
  const outcome = execute(t, procedure, args, arithmetic);
  if (!outcome || calls.length !== 1) return false;
  const proof = new Proof(t, addition, args, calls[0]);
  return proof.surrounds(outcome, rounded, misused) && proof.rounds();
}

class Proof {
  private readonly prover: Prover;
  private readonly sum: Expr;
  private readonly subject: Expr;

  constructor(
    private readonly t: Terms,
    private readonly addition: Addition,
    private readonly args: readonly Expr[],
    private readonly call: Call,
  ) {
    this.sum = call.args.find(({ sort }) => sort === "real") as Expr;
    this.subject = t.symbol("real");
    this.prover = new Prover(t, (term) => term.kind === "variable" && term !== args[2]);
  }

  /**
   * Whether the procedure hands the exact sum to the call and gives back its result, and is right without it elsewhere.
   * The call gives `rounded`, and declines if `misused`.
   */
  surrounds(outcome: Outcome, rounded: Expr, misused: Expr): boolean {
    const { t, sum, prover, args } = this;
    const { format, subtracts } = this.addition;
    const { padding } = this.call;
    if (!isOperation(sum, "add")) return false;
    const vanishes = t.op("equal", sum, t.op("toReal", t.int(0)));
    const infinity = fixed(format.largest + 1n);
    const operands = operandsOf(format);
    const isNumber = ({ kind }: Operand): boolean => kind !== "nan" && kind !== "infinite";
    const pairs = operands.flatMap((a) => operands.map((b) => [a, b]));

    return pairs.every(([a, b]) =>
      (isNumber(a) && isNumber(b) ? [false, true] : [undefined]).every((isZero) => {
        const whole = new Box([
          ...a.fields,
          ...b.fields,
          ...[format.width, padding].map((width) => integers(0n, (1n << BigInt(width)) - 1n)),
        ]);
        const [holds] = prover.throughout(whole, (box) => {
          const numbers = [a, b].map(({ kind, isNegative }, at) =>
            numberOf(format, isNegative, kind === "normal", box.unknown(2 * at), box.unknown(2 * at + 1)),
          );
          const given = new Map<Expr, Value>([
            ...numbers.map(({ bits }, at): [Expr, Value] => [args[at], bits]),
            [sum, undefined],
            [vanishes, isZero],
            [misused, isZero !== false],
            [rounded, plus(scaled(box.unknown(4), twoTo(padding)), box.unknown(5))],
          ]);
          const evaluate = prover.evaluator(box, (term) => (given.has(term) ? leaf(given.get(term)) : undefined));
          const signs = [a.isNegative, b.isNegative !== subtracts];
          const infinite = signs.filter((_, at) => [a, b][at].kind === "infinite");
          const found = [outcome.values[0], ...(isZero === undefined ? [] : sum.args)].map(evaluate);
          const isRight = this.forEachMode(found, ({ mode, isAlternate, flushesInputs }, [result, ...terms]) => {
            if (a.kind === "nan" || b.kind === "nan" || new Set(infinite).size > 1)
              return sameValue(
                result,
                plus(plus(infinity, { constant: twoTo(format.fraction - 1) }), signBit(format, isAlternate)),
              );
            if (infinite.length > 0) return sameValue(result, plus(infinity, signBit(format, infinite[0])));
            const zeros = [a, b].map(({ kind }) => kind === "zero" || (kind === "subnormal" && flushesInputs));
            const values = numbers.map(({ value }, at) =>
              scaled(value, real(zeros[at] ? 0 : at === 1 && subtracts ? -1 : 1)),
            );
            if (![values, values.toReversed()].some((order) => order.every((value, at) => sameValue(value, terms[at]))))
              return false;
            // No sum of two zeros is other than zero.
            if (!isZero) return zeros.every(Boolean) || sameValue(result, box.unknown(4));
            const isShared = zeros.every(Boolean) && signs[0] === signs[1];
            return sameValue(result, signBit(format, isShared ? signs[0] : mode === "down"));
          });
          return [every(isRight, prover.isQuiet(outcome, evaluate))];
        });
        return this.isAlways(holds);
      }),
    );
  }

  /** Whether the call rounds each real that a sum can be: any under twice the overflow limit, and a tiny one is exact. */
  rounds(): boolean {
    const { t, prover, subject, call } = this;
    const { format } = this.addition;
    const outcome = execute(
      t,
      call.callee,
      call.args.map((arg) => (arg === this.sum ? subject : arg)),
    );
    const [top, largest] = [topExponent(format), fixed(format.largest)];
    const regions = [
      ...normalRegions(format, leastExponent(format), top + 1, SHAPES),
      ...tinyRegions(
        format,
        SHAPES.filter(({ rest }) => rest === 0),
      ),
    ];
    return regions.every(({ box: whole, pointOf }) => {
      if (!outcome) return false;
      const [holds] = prover.throughout(whole, (box) => {
        const point = pointOf(box);
        const evaluate = prover.evaluator(box, (term) => (term === subject ? leaf(point.value) : undefined));
        const sign = signBit(format, point.isNegative);
        const isTiny = box.less(point.bits, { constant: twoTo(format.fraction) });
        const isRight = this.forEachMode(
          [evaluate(t.by("shiftRight", outcome.values[0], call.padding))],
          ({ mode, flushesResults }, [result]) => {
            let bits: Form = isTiny && flushesResults ? sign : roundedBits(format, point, mode);
            const passes = roundsAway(mode, { ...point, rest: 3 });
            if (box.less(largest, minus(bits, sign))) bits = plus(plus(largest, sign), fixed(+passes));
            return sameValue(result, bits);
          },
        );
        return [every(isRight, prover.isQuiet(outcome, evaluate))];
      });
      return this.isAlways(holds);
    });
  }

  private bit(position: number): Diagram {
    return this.prover.fixed(this.t.bit(this.args[2], position));
  }

  private forEachMode(diagrams: readonly Diagram[], claim: (settings: Settings, values: Value[]) => boolean): Diagram {
    const isHalf = this.addition.format === HALF;
    const bits = [0, 1, 22, 23, isHalf ? 19 : 24].map((position) => this.bit(position));
    return combine([...bits, ...diagrams], ([FIZ, AH, low, high, FZ, ...values]) => {
      const flushesInputs = isHalf ? FZ === true : FIZ === true || (FZ === true && !AH);
      const mode = MODES[Number(low) + 2 * Number(high)];
      return claim({ mode, isAlternate: AH === true, flushesInputs, flushesResults: FZ === true }, values);
    });
  }

  /** FPCR's AH and FIZ are zero without their feature. */
  private isAlways(claim: Diagram): boolean {
    const { t, prover } = this;
    const isLacking = where(prover.fixed(t.query(PRIMITIVES.IsFeatureImplemented, t.constant("FEAT_AFP"))), false);
    return isLeaf(some(claim, every(isLacking, some(this.bit(0), this.bit(1)))), true);
  }
}

interface Settings {
  readonly mode: (typeof MODES)[number];
  readonly isAlternate: boolean;
  readonly flushesInputs: boolean;
  readonly flushesResults: boolean;
}
