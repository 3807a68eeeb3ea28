/**
 * Real terms in host numbers. The last operation of a term may round, and then we know on which side the real lies.
 * Every earlier one must be exact, by its shape or by a test as the model runs.
 */
import { INT32, signedRange, within } from "../../analyse/range.js";
import type { Expr, ExprOf, HostSort, Operator } from "../../mir/mir.js";
import { type Guarded, giveUp } from "../evaluate.js";
import type { Format } from "../formats.js";
import { isTwo, realIn } from "../simplify.js";
import { isOperation, memoised, type Terms } from "../terms.js";
import { Numbers } from "./numbers.js";
import { fits, Shapes, shapeOfFormat } from "./shapes.js";

/** The host number nearest to a real. `above` says that the real is the greater. */
export interface Near extends Guarded {
  readonly inexact: Expr;
  readonly above: Expr;
  readonly below: Expr;
}

/** Products and quotients of doubles within this many binades of 1, and their errors, are all normal doubles. */
const MODERATE = 450;
/** Adding this to a whole double under 2^51 leaves it in the low bits. */
const WHOLE = 1.5 * 2 ** 52;
const PIECE = 26;

export class Reals {
  readonly n: Numbers;
  readonly shapes: Shapes;
  private readonly given = new Map<Expr, Expr>();
  private readonly symbols = new Map<Expr, Expr>();
  private readonly floors = new Map<Expr, Expr>();
  private readonly nearests = {
    single: memoised((term) => this.find(term, "single")),
    double: memoised((term) => this.find(term, "double")),
  };

  constructor(readonly t: Terms) {
    [this.n, this.shapes] = [new Numbers(t), new Shapes(t)];
  }

  /** The real that a host number stands for. It is a finite number of the format. */
  realOf(number: Expr, format: Format): Expr {
    const symbol = this.symbols.get(number) ?? this.t.symbol("real");
    this.symbols.set(number, symbol);
    this.given.set(symbol, number);
    this.shapes.given.set(symbol, shapeOfFormat(format));
    return symbol;
  }

  /** The narrowest sort in which the nearest number can be had. */
  sortFor(term: Expr): HostSort {
    const { isSingle } = this.shapes;
    return isSingle(term) || (isOperation(term, "add") && term.args.every(isSingle)) ? "single" : "double";
  }

  nearest(term: Expr, sort: HostSort): Near {
    return this.nearests[sort](term);
  }

  exact(term: Expr, sort: HostSort = "double"): Guarded {
    const { value, valid, inexact } = this.nearest(term, sort);
    return { value, valid: this.t.all(valid, this.t.not(inexact)) };
  }

  exactly(value: Expr, ...valid: Expr[]): Near {
    const { t } = this;
    return { value, valid: t.all(...valid), inexact: t.false, above: t.false, below: t.false };
  }

  compare(operator: Operator, a: Expr, b: Expr): Guarded {
    const { t, n, shapes } = this;
    const swaps = a.kind === "constant" || (fits(shapes.of(a), "double") && !fits(shapes.of(b), "double"));
    const [subject, bound] = swaps ? [b, a] : [a, b];
    const sort = shapes.isSingle(bound) ? this.sortFor(subject) : "double";
    const [near, limit] = [this.nearest(subject, sort), this.exact(bound, sort)];
    // No real but zero has a nearest number of zero.
    const { inexact, above, below } = realIn(bound)?.numerator === 0n ? this.exactly(near.value) : near;
    const isLevel = n.equal(near.value, limit.value);
    const isLess = t.any(n.less(near.value, limit.value), t.all(isLevel, below));
    const isMore = t.any(n.more(near.value, limit.value), t.all(isLevel, above));
    const ordered = operator === "less" ? (swaps ? isMore : isLess) : t.not(swaps ? isLess : isMore);
    return {
      value: operator === "equal" ? t.all(isLevel, t.not(inexact)) : ordered,
      valid: t.all(near.valid, limit.valid),
    };
  }

  floor(term: Expr): Guarded {
    const { t, n } = this;
    const { value, valid } = this.exact(term);
    const bits = this.shapes.held(term).bits <= 24 ? 31 : 52;
    const whole = t.op("hostFloor", value);
    const integer = t.by(
      "signed",
      t.op("bitsOfDouble", n.add(whole, n.constant("double", WHOLE))),
      bits - +(bits === 52),
    );
    this.floors.set(integer, whole);
    return { value: integer, valid: t.all(valid, n.less(n.abs(whole), 2 ** (bits === 52 ? 50 : 30))) };
  }

  /** A double that a product or a quotient can take without overflow or underflow. */
  moderate(term: Expr): Guarded {
    const { value, valid } = this.exact(term);
    return { value, valid: this.t.all(valid, this.isModerate(term, value)) };
  }

  /** The nearest number, and on which side the real lies, from a number that has the sign of its error. */
  sided(value: Expr, error: Expr, ...valid: Expr[]): Near {
    const { t, n } = this;
    return {
      value,
      valid: t.all(...valid),
      inexact: n.unequal(error, 0),
      above: n.more(error, 0),
      below: n.less(error, 0),
    };
  }

  private isModerate(term: Expr, value: Expr): Expr {
    const { t, n } = this;
    const { low, high } = this.shapes.of(term);
    if (low > -MODERATE && high < MODERATE) return t.true;
    return t.all(n.less(n.abs(value), 2 ** MODERATE), t.any(n.more(n.abs(value), 2 ** -MODERATE), n.equal(value, 0)));
  }

  private find(term: Expr, sort: HostSort): Near {
    const { t, n, shapes } = this;
    const constant = realIn(term);
    if (constant) {
      if (!fits(shapes.of(term), sort)) giveUp();
      return this.exactly(n.constant(sort, Number(constant.numerator) * 2 ** Number(constant.exponent)));
    }
    if (sort === "double" && shapes.isSingle(term)) {
      const { value, valid } = this.exact(term, "single");
      return this.exactly(n.toDouble(value), valid);
    }
    if (term.kind === "select") {
      const [a, b] = [this.nearest(term.consequent, sort), this.nearest(term.otherwise, sort)];
      const keys = Object.keys(a) as (keyof Near)[];
      return Object.fromEntries(keys.map((key) => [key, t.select(term.condition, a[key], b[key])])) as unknown as Near;
    }
    if (term.kind !== "operation") return this.exactly(this.given.get(term) ?? giveUp());
    const [a, b] = term.args;
    if (term.operator === "toReal") return this.ofInteger(a);
    if (term.operator === "power" && isTwo(a)) {
      const exponent = t.by("signed", b, 10);
      const bits = t.by("shiftLeft", t.by("add", exponent, 1023), 52);
      return this.exactly(t.op("doubleOfBits", bits), t.op("equal", exponent, b));
    }
    if (term.operator === "add") return this.sum(term, sort);
    if (term.operator === "multiply") return this.product(term, sort);
    return term.operator === "divide" ? this.quotient(a, b) : giveUp();
  }

  private ofInteger(integer: Expr): Near {
    const { t } = this;
    const values = t.range(integer);
    const whole = this.floors.get(integer) ?? (within(values, INT32) ? t.op("doubleOfWord", integer) : undefined);
    if (whole) return this.exactly(whole);
    if (!within(values, signedRange(65))) giveUp();
    const [high, low] = [t.by("shiftRight", integer, PIECE), t.field(integer, 0, PIECE)].map((part) =>
      t.op("toReal", part),
    );
    const scale = t.op("toReal", t.int(2 ** PIECE));
    const near = this.nearest(t.op("add", t.op("multiply", high, scale), low), "double");
    return within(values, signedRange(53)) ? this.exactly(near.value, near.valid) : near;
  }

  private sum(term: ExprOf<"operation">, sort: HostSort): Near {
    const { t, n, shapes } = this;
    const isLong = (part: Expr): boolean => isOperation(part, "multiply") && shapes.of(part).bits > 53;
    const long = term.args.findIndex(isLong);
    if (long >= 0) return this.fused(term.args[1 - long], term.args[long] as ExprOf<"operation">);
    const [a, b] = term.args.map((arg) => this.exact(arg, sort));
    const total = n.add(a.value, b.value);
    if (fits(shapes.of(term), sort)) return this.exactly(total, a.valid, b.valid);
    // Taking the larger operand from the total is exact, so one term is the error; the other has its sign or is zero.
    const [first, second] = [n.subtract(total, b.value), n.subtract(total, a.value)];
    const error = n.add(n.subtract(a.value, first), n.subtract(b.value, second));
    const inexact = t.not(t.all(n.equal(first, a.value), n.equal(second, b.value)));
    return { ...this.sided(total, error, a.valid, b.valid), inexact };
  }

  /** Exact sums turn `addend + a * b` into `total + error + dust`. The dust matters only if the rest is a tie. */
  private fused(addend: Expr, product: ExprOf<"operation">): Near {
    const { t, n } = this;
    const [first, second] = product.args;
    const isScaled = second.kind === "constant" && isOperation(first, "multiply");
    const factors = isScaled ? [t.op("multiply", first.args[0], second), first.args[1]] : [first, second];
    const [[a, b], c] = [factors.map((each) => this.moderate(each)), this.exact(addend)];
    const [high, low] = n.exactProduct(a.value, b.value);
    const [head, tail] = n.exactSum(c.value, high);
    const [rest, dust] = n.exactSum(tail, low);
    const [total, error] = n.exactSum(head, rest);
    const twice = n.add(error, error);
    const isClear = t.any(
      n.equal(dust, 0),
      n.equal(error, 0),
      n.unequal(n.subtract(n.add(total, twice), total), twice),
    );
    return this.sided(total, n.add(error, dust), a.valid, b.valid, c.valid, isClear);
  }

  private product(term: ExprOf<"operation">, sort: HostSort): Near {
    const { t, n, shapes } = this;
    const scale = term.args.findLastIndex(
      (arg) => shapes.of(arg).bits === 1 && (arg.kind === "constant" || isOperation(arg, "power")),
    );
    const [subject, factor] = scale === 0 ? term.args.toReversed() : term.args;
    const sign = realIn(factor)?.numerator ?? 1n;
    if (scale >= 0 && sort === "double") {
      const [near, by] = [this.nearest(subject, sort), this.moderate(factor)];
      const isSafe = realIn(factor)?.exponent === 0n ? t.true : this.isModerate(subject, near.value);
      const [above, below] = sign > 0n ? [near.above, near.below] : [near.below, near.above];
      return {
        ...near,
        value: n.multiply(near.value, by.value),
        valid: t.all(near.valid, by.valid, isSafe),
        above,
        below,
      };
    }
    if (fits(shapes.of(term), sort)) {
      const [a, b] = term.args.map((arg) => this.exact(arg, sort));
      return this.exactly(n.multiply(a.value, b.value), a.valid, b.valid);
    }
    const [a, b] = term.args.map((arg) => this.moderate(arg));
    return this.sided(...n.exactProduct(a.value, b.value), a.valid, b.valid);
  }

  private quotient(dividend: Expr, divisor: Expr): Near {
    const { t, n } = this;
    const [a, b] = [this.moderate(dividend), this.moderate(divisor)];
    const value = t.op("hostDivide", a.value, b.value);
    const [high, low] = n.exactProduct(value, b.value);
    const near = this.sided(value, n.subtract(n.subtract(a.value, high), low), a.valid, b.valid, n.unequal(b.value, 0));
    const isPositive = n.more(b.value, 0);
    return {
      ...near,
      above: t.select(isPositive, near.above, near.below),
      below: t.select(isPositive, near.below, near.above),
    };
  }
}
