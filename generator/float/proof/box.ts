/**
 * Exact arithmetic on every point of a box at once. A value is an affine function of the box's unknowns, perhaps times
 * a power of two in them. Where the answer differs from point to point, the box is split.
 */
import { Real } from "../../../runtime/values/real.js";

export const real = (value: bigint | number): Real => Real.of(BigInt(value));
export const twoTo = (exponent: bigint | number): Real => real(2).pow(BigInt(exponent));
const [ZERO, ONE] = [real(0), real(1)];
const isZero = ({ numerator }: Real): boolean => numerator === 0n;
const isWhole = ({ denominator, exponent }: Real): boolean => denominator === 1n && exponent >= 0n;

/** The integers from `low` to `high`, or the reals strictly between them, or the one real that both are. */
export interface Span {
  readonly low: Real;
  readonly high: Real;
  readonly isWhole: boolean;
}

export const integers = (low: bigint | number, high = low): Span => ({
  low: real(low),
  high: real(high),
  isWhole: true,
});

/** `(constant + factors . unknowns) * 2^(powers . unknowns)`. A list that is left out is of zeros. */
export interface Form {
  readonly constant: Real;
  readonly factors?: readonly Real[];
  readonly powers?: readonly Real[];
}

/** Thrown when an answer needs smaller boxes. Together they are the box. */
export class Split {
  constructor(readonly parts: readonly Box[]) {}
}

type List = readonly Real[] | undefined;

const trimmed = (list: readonly Real[]): List => (list.every(isZero) ? undefined : list);
const listSum = (a: List, b: List): List => (a && b ? trimmed(a.map((each, at) => each.add(b[at]))) : (a ?? b));
const sameList = (a: List, b: List): boolean => (a && b ? a.every((each, at) => each.compare(b[at]) === 0) : a === b);

export const constantOf = ({ constant, factors, powers }: Form): Real | undefined =>
  factors || powers ? undefined : constant;
export const fixed = (value: bigint | number): Form => ({ constant: real(value) });
const vanishes = ({ constant, factors }: Form): boolean => !factors && isZero(constant);

export function sameForm(a: Form, b: Form): boolean {
  return a.constant.compare(b.constant) === 0 && sameList(a.factors, b.factors) && sameList(a.powers, b.powers);
}

export function scaled({ constant, factors, powers }: Form, by: Real): Form {
  if (isZero(by)) return { constant: by };
  return { constant: constant.mul(by), factors: factors?.map((each) => each.mul(by)), powers };
}

export function sum(a: Form, b: Form): Form | undefined {
  if (vanishes(a) || vanishes(b)) return vanishes(a) ? b : a;
  if (!sameList(a.powers, b.powers)) return undefined;
  const total = { constant: a.constant.add(b.constant), factors: listSum(a.factors, b.factors) };
  return vanishes(total) ? total : { ...total, powers: a.powers };
}

/** For forms with no powers. */
export const plus = (a: Form, b: Form): Form => sum(a, b) as Form;
export const minus = (a: Form, b: Form): Form => plus(a, scaled(b, real(-1)));

export function product(a: Form, b: Form): Form | undefined {
  if (b.factors) return a.factors ? undefined : product(b, a);
  const result = scaled(a, b.constant);
  return vanishes(result) ? fixed(0) : { ...result, powers: listSum(a.powers, b.powers) };
}

/** Two to the power of an integer. */
export const powerOfTwo = ({ constant, factors }: Form): Form => ({
  constant: twoTo(constant.floor()),
  powers: factors,
});

/** The most values that a floor may have in a box for it to be split. */
const FEW = 4n;

export class Box {
  constructor(private readonly spans: readonly Span[]) {}

  unknown(index: number): Form {
    const { low, high } = this.spans[index];
    if (low.compare(high) === 0) return { constant: low };
    return { constant: ZERO, factors: this.spans.map((_, at) => (at === index ? ONE : ZERO)) };
  }

  /** The least and the greatest value, powers aside. If `isOpen`, neither is reached. */
  bounds({ constant, factors = [] }: Form): { low: Real; high: Real; isOpen: boolean } {
    let [low, high, isOpen] = [constant, constant, false];
    for (const [at, factor] of factors.entries()) {
      if (isZero(factor)) continue;
      const span = this.spans[at];
      const [least, most] = factor.numerator > 0n ? [span.low, span.high] : [span.high, span.low];
      [low, high, isOpen] = [low.add(least.mul(factor)), high.add(most.mul(factor)), isOpen || !span.isWhole];
    }
    return { low, high, isOpen };
  }

  isNegative(form: Form): boolean {
    const { low, high, isOpen } = this.bounds(form);
    if (low.numerator >= 0n) return false;
    return high.numerator < 0n || (isOpen && isZero(high)) || this.split(form);
  }

  less(a: Form, b: Form): boolean | undefined {
    const gap = sum(a, scaled(b, real(-1)));
    if (gap) return this.isNegative(gap);
    const [first, second] = [a, b].map((each) => this.isNegative(each));
    if (first !== second) return first;
    const [left, right] = (first ? [b, a] : [a, b]).map((each) => this.log2(scaled(each, real(first ? -1 : 1))));
    if (!left || !right) return undefined;
    return this.isNegative(minus(left, right)) || (this.isNegative(minus(right, left)) ? false : undefined);
  }

  floor(form: Form): Form | undefined {
    if (form.powers) return undefined;
    const wholes = form.factors?.map((each, at) => (this.spans[at].isWhole && isWhole(each) ? each : ZERO));
    const whole: Form = { constant: ZERO, factors: wholes && trimmed(wholes) };
    const rest = minus(form, whole);
    const { low, high, isOpen } = this.bounds(rest);
    const [first, last] = [low.floor(), high.floor() - (isOpen && isWhole(high) ? 1n : 0n)];
    if (first === last) return plus(whole, fixed(first));
    return last - first < FEW ? this.split(minus(rest, fixed(last))) : undefined;
  }

  log2(form: Form): Form | undefined {
    const { low, high, isOpen } = this.bounds(form);
    if (low.numerator <= 0n) return undefined;
    const [first, top] = [low.ilog2(), high.ilog2()];
    const last = isOpen && high.compare(twoTo(top)) === 0 ? top - 1n : top;
    if (first === last) return { constant: real(first), factors: form.powers };
    return last - first < FEW
      ? this.split(minus({ ...form, powers: undefined }, { constant: twoTo(last) }))
      : undefined;
  }

  /** Cuts the box where a form that takes both signs may be zero, across the unknown that moves it most. */
  private split(form: Form): never {
    const factors = form.factors as readonly Real[];
    const reach = this.spans.map(({ low, high }, at) => high.sub(low).mul(factors[at]));
    const sizes = reach.map((each) => (each.numerator < 0n ? each.neg() : each));
    const index = sizes.reduce((best, size, at) => (size.compare(sizes[best]) > 0 ? at : best), 0);
    const { low, high, isWhole } = this.spans[index];
    const rest = this.bounds({ ...form, factors: factors.with(index, ZERO) });
    const isInside = (point: Real): boolean => point.compare(low) * point.compare(high) < (isWhole ? 1 : 0);
    const crossings = [rest.low, rest.high].map((each) => each.neg().div(factors[index]));
    const point = crossings.find(isInside) ?? low.add(high).div(real(2));
    const cut = isWhole ? real(point.floor()) : point;
    const gap = isWhole ? ONE : ZERO;
    const parts = [
      [low, cut.sub(gap)],
      [cut, cut],
      [cut.add(gap), high],
    ].filter(([from, to]) => from.compare(to) <= 0);
    throw new Split(parts.map(([low, high]) => new Box(this.spans.with(index, { low, high, isWhole }))));
  }
}
