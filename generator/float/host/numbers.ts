/** Terms in the host's IEEE 754 arithmetic, and the ways to get the exact error of a sum or a product from it. */
import type { Expr, HostSort } from "../../mir/mir.js";
import { type Format, SINGLE } from "../formats.js";
import { isOperation, type Terms } from "../terms.js";

/** Multiplying by 2^27 + 1 splits a double into halves whose products are exact (Veltkamp). */
const SPLITTER = 2 ** 27 + 1;

export class Numbers {
  constructor(readonly t: Terms) {}

  /** `value` is exact in the sort. */
  constant(sort: HostSort, value: number): Expr {
    const { t } = this;
    return sort === "single"
      ? t.op("singleOfBits", t.int(new Uint32Array(Float32Array.of(value).buffer)[0]))
      : t.op("doubleOfBits", t.int(new BigUint64Array(Float64Array.of(value).buffer)[0]));
  }

  add = (a: Expr, b: Expr): Expr => this.t.op("hostAdd", a, b);
  subtract = (a: Expr, b: Expr): Expr => this.t.op("hostSubtract", a, b);
  multiply = (a: Expr, b: Expr | number): Expr => this.t.op("hostMultiply", a, this.like(a, b));
  abs = (a: Expr): Expr => this.t.op("hostAbs", a);
  equal = (a: Expr, b: Expr | number): Expr => this.t.op("hostEqual", a, this.like(a, b));
  unequal = (a: Expr, b: Expr | number): Expr => this.t.not(this.equal(a, b));
  less = (a: Expr, b: Expr | number): Expr => this.t.op("hostLess", a, this.like(a, b));
  more = (a: Expr, b: Expr | number): Expr => this.t.op("hostLess", this.like(a, b), a);
  atMost = (a: Expr, b: Expr | number): Expr => this.t.op("hostLessOrEqual", a, this.like(a, b));
  atLeast = (a: Expr, b: Expr | number): Expr => this.t.op("hostLessOrEqual", this.like(a, b), a);

  /** The value of a finite number's bits. Any others give a NaN, or more than the format's largest number. */
  widen({ width, fraction, bias }: Format, bits: Expr): Expr {
    const { t } = this;
    if (width === 64) return t.op("doubleOfBits", bits);
    if (bias === SINGLE.bias) return t.op("singleOfBits", t.by("shiftLeft", bits, 32 - width));
    const sign = t.by("shiftLeft", t.field(bits, width - 1, 1), 31);
    const placed = t.op("or", sign, t.by("shiftLeft", t.field(bits, 0, width - 1), SINGLE.fraction - fraction));
    return this.multiply(t.op("singleOfBits", placed), 2 ** (SINGLE.bias - bias));
  }

  toDouble(a: Expr): Expr {
    return a.sort === "double" ? a : this.t.op("doubleOfSingle", a);
  }

  toSingle(a: Expr): Expr {
    return isOperation(a, "doubleOfSingle") ? a.args[0] : this.t.op("singleOfDouble", a);
  }

  /** The nearest sum, and what it lacks, exactly (Knuth). */
  exactSum(a: Expr, b: Expr): [Expr, Expr] {
    const { add, subtract } = this;
    const total = add(a, b);
    const part = subtract(total, a);
    return [total, add(subtract(a, subtract(total, part)), subtract(b, part))];
  }

  /** The nearest product of two doubles, and what it lacks, exactly, if nothing overflows or underflows (Dekker). */
  exactProduct(a: Expr, b: Expr): [Expr, Expr] {
    const { add, subtract, multiply } = this;
    const [[aHigh, aLow], [bHigh, bLow]] = [a, b].map((each) => {
      const spread = multiply(each, SPLITTER);
      const high = subtract(spread, subtract(spread, each));
      return [high, subtract(each, high)];
    });
    const product = multiply(a, b);
    const parts = [multiply(aHigh, bLow), multiply(aLow, bHigh), multiply(aLow, bLow)];
    return [product, parts.reduce((total, part) => add(total, part), subtract(multiply(aHigh, bHigh), product))];
  }

  private like(a: Expr, b: Expr | number): Expr {
    return typeof b === "number" ? this.constant(a.sort as HostSort, b) : b;
  }
}
