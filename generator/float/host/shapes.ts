/** What the form of a real term shows about its bits, and so whether a host number can hold it. */
import { log2, max } from "../../../runtime/values/integer.js";
import type { Expr, HostSort } from "../../mir/mir.js";
import { operandsOf } from "../../mir/walk.js";
import { DOUBLE, type Format, leastExponent, SINGLE, topExponent } from "../formats.js";
import { isTwo, realIn } from "../simplify.js";
import { isOperation, memoised, type Terms } from "../terms.js";

/** A multiple of `2^low`, under `2^high` in magnitude, with at most `bits` significant bits. */
export interface Shape {
  readonly bits: number;
  readonly low: number;
  readonly high: number;
}

const ANY: Shape = { bits: Infinity, low: -Infinity, high: Infinity };
const widthOf = (value: bigint): number => Number(log2(max(value, -value))) + 1;

export function shapeOfFormat(format: Format): Shape {
  return { bits: format.fraction + 1, low: leastExponent(format) - format.fraction, high: topExponent(format) + 1 };
}

const HOST: Readonly<Record<HostSort, Shape>> = { single: shapeOfFormat(SINGLE), double: shapeOfFormat(DOUBLE) };

export function fits({ bits, low, high }: Shape, sort: HostSort): boolean {
  return bits <= HOST[sort].bits && low >= HOST[sort].low && high <= HOST[sort].high;
}

export class Shapes {
  /** The reals that stand for unpacked numbers. */
  readonly given = new Map<Expr, Shape>();

  constructor(private readonly t: Terms) {}

  /** The shape of a term, given that a double holds each of its operands. */
  readonly of: (term: Expr) => Shape = memoised((term) => this.given.get(term) ?? this.find(term));

  /** The shape of a term, given that a double holds it. */
  held(term: Expr): Shape {
    const { bits, low, high } = this.of(term);
    const { double } = HOST;
    return { bits: Math.min(bits, double.bits), low: Math.max(low, double.low), high: Math.min(high, double.high) };
  }

  /** Whether singles hold the term and each step toward it. */
  readonly isSingle: (term: Expr) => boolean = memoised(
    (term) =>
      fits(this.of(term), "single") &&
      !isOperation(term, "toReal", "power") &&
      operandsOf(term).every((part) => part.sort !== "real" || this.isSingle(part)),
  );

  private find(term: Expr): Shape {
    const value = realIn(term);
    if (value?.numerator === 0n) return { bits: 0, low: 0, high: 0 };
    if (value?.denominator === 1n) {
      const [bits, low] = [widthOf(value.numerator), Number(value.exponent)];
      return { bits, low, high: low + bits };
    }
    if (term.kind === "select") {
      const [a, b] = [this.of(term.consequent), this.of(term.otherwise)];
      return { bits: Math.max(a.bits, b.bits), low: Math.min(a.low, b.low), high: Math.max(a.high, b.high) };
    }
    if (isOperation(term, "toReal")) {
      const { low, high } = this.t.range(term.args[0]);
      const bits = Math.max(widthOf(low), widthOf(high));
      return { bits, low: 0, high: bits };
    }
    if (isOperation(term, "power") && isTwo(term.args[0])) {
      const { low, high } = this.t.range(term.args[1]);
      return { bits: 1, low: Number(low), high: Number(high) + 1 };
    }
    if (!isOperation(term, "add", "multiply")) return ANY;
    const [a, b] = term.args.map((arg) => this.held(arg));
    if (term.operator === "multiply") {
      const spare = +(a.bits === 1 || b.bits === 1);
      return { bits: a.bits + b.bits - spare, low: a.low + b.low, high: a.high + b.high - spare };
    }
    const [low, high] = [Math.min(a.low, b.low), Math.max(a.high, b.high) + 1];
    return { bits: high - low, low, high };
  }
}
