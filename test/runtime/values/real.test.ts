import fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_REAL_BITS, Real } from "../../../runtime/values/real.js";

type Ratio = [bigint, bigint];

const abs = (n: bigint) => (n < 0n ? -n : n);
const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? abs(a) : gcd(b, a % b));

function lowest(n: bigint, d: bigint): Ratio {
  const common = d < 0n ? -gcd(n, d) : gcd(n, d);
  return [n / common, d / common];
}

const shift = fc.oneof(fc.bigInt(0n, 70n), fc.bigInt(0n, 1100n));
const whole = fc.oneof(
  fc.bigInt(-9n, 9n),
  fc.tuple(fc.bigInt(-(2n ** 70n), 2n ** 70n), shift).map(([n, by]) => n << by),
  fc.tuple(fc.constantFrom(1n, -1n), shift, fc.bigInt(-1n, 1n)).map(([sign, by, off]) => (sign << by) + off),
);
const ratios = fc
  .tuple(
    whole,
    fc.oneof(
      shift.map((by) => 1n << by),
      whole.filter((n) => n !== 0n),
    ),
  )
  .map(([n, d]) => lowest(n, d));
const options = { seed: 1, numRuns: 1500 };
const two = Real.of(2n);

test("arithmetic and order agree with fractions", () => {
  const property = fc.property(ratios, ratios, fc.bigInt(0n, 3n), ([a, b], [c, d], n) => {
    const [x, y] = [Real.of(-3n * a, -3n * b), Real.of(c, d)];
    expect(x.add(y).ratio()).toEqual(lowest(a * d + c * b, b * d));
    expect(x.sub(y).ratio()).toEqual(lowest(a * d - c * b, b * d));
    expect(x.mul(y).ratio()).toEqual(lowest(a * c, b * d));
    expect(x.neg().ratio()).toEqual([-a, b]);
    expect(x.pow(n).ratio()).toEqual([a ** n, b ** n]);
    expect(x.compare(y)).toBe(Math.sign(Number(a * d - c * b)));
    expect(x.compare(x)).toBe(0);
    if (c === 0n) return;
    expect(x.div(y).ratio()).toEqual(lowest(a * d, b * c));
    expect(y.pow(-n).ratio()).toEqual(lowest(d ** n, c ** n));
  });
  fc.assert(property, options);
});

test("floor and ilog2 enclose the value", () => {
  const property = fc.property(ratios, ([n, d]) => {
    const floor = Real.of(n, d).floor();
    expect(floor * d <= n && n < (floor + 1n) * d).toBe(true);
    if (n === 0n) return;
    const log = Real.of(n, d).ilog2() + 2000n;
    expect(d << log <= abs(n) << 2000n && abs(n) << 2000n < d << (log + 1n)).toBe(true);
  });
  fc.assert(property, options);
});

test("a power of two may have any exponent", () => {
  const huge = two.pow(2n ** 63n).mul(Real.of(3n));
  expect(huge.ilog2()).toBe(2n ** 63n + 1n);
  expect(huge.neg().compare(Real.of(-5n))).toBe(-1);
  expect(huge.div(two.pow(2n ** 63n + 2n)).ratio()).toEqual([3n, 4n]);
  expect([1n, -1n].map((n) => Real.of(n).div(huge).floor())).toEqual([0n, -1n]);
  expect(huge.add(Real.of(0n)).compare(huge)).toBe(0);
});

test("division by zero and absurd sizes fail", () => {
  const limit = BigInt(MAX_REAL_BITS);
  expect(() => Real.of(1n, 0n)).toThrow("division by zero");
  expect(() => two.div(Real.of(0n))).toThrow("division by zero");
  expect(() => Real.of(0n).pow(-1n)).toThrow("division by zero");
  expect(() => Real.of(0n).ilog2()).toThrow("logarithm of zero");
  const wide = two.pow(limit - 8n).add(Real.of(1n));
  const past = two.pow(limit + 2n);
  for (const absurd of [
    () => past.add(two),
    () => past.floor(),
    () => past.ratio(),
    () => wide.mul(wide),
    () => Real.of(3n).pow(limit),
  ]) {
    expect(absurd).toThrow(`more than ${MAX_REAL_BITS} bits`);
  }
});
