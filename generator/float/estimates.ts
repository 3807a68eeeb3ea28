/**
 * The arithmetic of a general path, which assumes nothing about the release. Powers of two are kept apart, as integer
 * terms. What is left is an integer that a double holds, or else an estimate of runtime/float/estimates.ts.
 */
import { ESTIMATE_LIMITS } from "../../runtime/float/estimates.js";
import { isBounded, type Range, range, SAFE, within } from "../analyse/range.js";
import { integerIn, is } from "../mir/make.js";
import type { Expr, Operator, Primitive } from "../mir/mir.js";
import { primitive } from "../mir/primitives.js";
import { type Arithmetic, type Guarded, giveUp } from "./evaluate.js";
import { isTwo, realIn } from "./simplify.js";
import { memoised, type Terms, TOO_LARGE } from "./terms.js";

/** `mantissa * 2^scale`. The mantissa is an integer, or the place of an estimate. */
interface Scaled {
  readonly mantissa: Expr;
  readonly isEstimate: boolean;
  readonly scale: Expr;
}

const { PLACES, WHOLE, EXPONENT } = ESTIMATE_LIMITS;
const upTo = (limit: number): Range => range(BigInt(-limit), BigInt(limit));

function operation(name: string, arity: number, values: Range = range(0n, BigInt(PLACES))): Primitive {
  return primitive("float/estimates", name, [], Array(arity).fill("number"), {
    sort: "integer",
    form: "number",
    range: values,
  });
}

const OPERATIONS = {
  whole: operation("estimateWhole", 2),
  negation: operation("estimateNegation", 2),
  sum: operation("estimateSum", 4),
  product: operation("estimateProduct", 3),
  quotient: operation("estimateQuotient", 3),
  root: operation("estimateRoot", 4),
  sign: operation("signOfEstimate", 1, upTo(1)),
  compare: operation("compareEstimates", 3, upTo(1)),
  floor: operation("floorOfEstimate", 2, upTo(WHOLE)),
  log2: operation("log2OfEstimate", 1, upTo(EXPONENT)),
} as const;

/** Whether any answer since it was last asked may be wrong. */
export const WAS_DOUBTED: Primitive = primitive("float/estimates", "wasDoubted", ["other"], [], { sort: "boolean" });

export class Estimates implements Arithmetic {
  private readonly made = new Map<string, Expr>();
  private readonly scaled: (term: Expr) => Scaled = memoised((term) => this.find(term));

  constructor(private readonly t: Terms) {}

  observe(operator: Operator, args: readonly Expr[]): Guarded {
    const { t } = this;
    const [a, b] = args.map(this.scaled);
    const value = (): Expr => {
      if (operator === "floor") return this.ask("floor", this.estimate(a), a.scale);
      if (operator === "log2") return t.op("add", this.ask("log2", this.estimate(a)), a.scale);
      // Each pair is compared one way round, so that all its tests share one answer.
      const swaps = args[0].kind === "constant" || (args[1].kind !== "constant" && t.id(args[0]) > t.id(args[1]));
      const order = swaps ? this.compare(b, a) : this.compare(a, b);
      return swaps ? t.op(operator, t.int(0), order) : t.op(operator, order, t.int(0));
    };
    return { value: value(), valid: t.true };
  }

  /** An integer with the sign of `a - b`. */
  private compare(a: Scaled, b: Scaled): Expr {
    if (!b.isEstimate && is(b.mantissa, 0n)) return a.isEstimate ? this.ask("sign", a.mantissa) : a.mantissa;
    return this.ask("compare", this.estimate(a), this.estimate(b), this.t.op("subtract", b.scale, a.scale));
  }

  private ask(name: keyof typeof OPERATIONS, ...args: Expr[]): Expr {
    if (!args.every((arg) => within(this.t.range(arg), SAFE))) giveUp();
    return this.t.query(OPERATIONS[name], ...args);
  }

  /** Each estimate has a place of its own, so it may be made at any time before it is used. */
  private make(name: keyof typeof OPERATIONS, ...args: Expr[]): Expr {
    const key = `${name} ${args.map((arg) => this.t.id(arg))}`;
    if (this.made.size >= PLACES) throw TOO_LARGE;
    const place = this.made.get(key) ?? this.ask(name, this.t.int(this.made.size), ...args);
    this.made.set(key, place);
    return place;
  }

  private estimate({ mantissa, isEstimate }: Scaled): Expr {
    return isEstimate ? mantissa : this.make("whole", mantissa);
  }

  private find(term: Expr): Scaled {
    const { t } = this;
    const constant = realIn(term);
    if (constant) {
      const { numerator, denominator, exponent } = constant;
      const top = this.whole(t.int(numerator), t.int(exponent));
      return denominator === 1n ? top : this.quotient(top, this.whole(t.int(denominator)));
    }
    if (term.kind === "select") {
      const [a, b] = [this.scaled(term.consequent), this.scaled(term.otherwise)];
      const isEstimate = a.isEstimate || b.isEstimate;
      const [first, second] = [a, b].map((each) => (isEstimate ? this.estimate(each) : each.mantissa));
      return {
        mantissa: t.select(term.condition, first, second),
        isEstimate,
        scale: t.select(term.condition, a.scale, b.scale),
      };
    }
    if (term.kind !== "operation") giveUp();
    const { operator, args } = term;
    if (operator === "toReal") return this.whole(args[0]);
    if (operator === "power") return isTwo(args[0]) ? this.whole(t.int(1), args[1]) : giveUp();
    const a = this.scaled(args[0]);
    if (operator === "root")
      return { mantissa: this.make("root", this.estimate(a), a.scale, args[1]), isEstimate: true, scale: t.int(0) };
    const b = this.scaled(args[1]);
    return operator === "add" ? this.sum(a, b) : operator === "multiply" ? this.product(a, b) : this.quotient(a, b);
  }

  private whole(integer: Expr, scale = this.t.int(0)): Scaled {
    const { t } = this;
    if (within(t.range(integer), SAFE)) return { mantissa: integer, isEstimate: false, scale };
    if (!isBounded(t.range(integer))) giveUp();
    return this.sum(
      this.whole(t.by("shiftRight", integer, 32), t.by("add", scale, 32)),
      this.whole(t.field(integer, 0, 32), scale),
    );
  }

  private sum(a: Scaled, b: Scaled): Scaled {
    const { t } = this;
    const gap = t.op("subtract", b.scale, a.scale);
    const places = integerIn(gap);
    if (places !== undefined && !a.isEstimate && !b.isEstimate && places * places <= 53n * 53n) {
      const [low, high] = places < 0n ? [b, a] : [a, b];
      const mantissa = t.op(
        "add",
        low.mantissa,
        t.by("multiply", high.mantissa, 1n << (places < 0n ? -places : places)),
      );
      if (within(t.range(mantissa), SAFE)) return { ...low, mantissa };
    }
    return { mantissa: this.make("sum", this.estimate(a), this.estimate(b), gap), isEstimate: true, scale: a.scale };
  }

  private product(a: Scaled, b: Scaled): Scaled {
    const { t } = this;
    const scale = t.op("add", a.scale, b.scale);
    const [unit, other] = !a.isEstimate && a.mantissa.kind === "constant" ? [a, b] : [b, a];
    if (!unit.isEstimate && is(unit.mantissa, 1n)) return { ...other, scale };
    if (!unit.isEstimate && is(unit.mantissa, -1n)) {
      const mantissa = other.isEstimate
        ? this.make("negation", other.mantissa)
        : t.op("subtract", t.int(0), other.mantissa);
      return { ...other, mantissa, scale };
    }
    const mantissa = a.isEstimate || b.isEstimate ? undefined : t.op("multiply", a.mantissa, b.mantissa);
    if (mantissa && within(t.range(mantissa), SAFE)) return { mantissa, isEstimate: false, scale };
    return { mantissa: this.make("product", this.estimate(a), this.estimate(b)), isEstimate: true, scale };
  }

  private quotient(a: Scaled, b: Scaled): Scaled {
    const mantissa = this.make("quotient", this.estimate(a), this.estimate(b));
    return { mantissa, isEstimate: true, scale: this.t.op("subtract", a.scale, b.scale) };
  }
}
