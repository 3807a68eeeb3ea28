import { expect, test } from "vitest";
import * as estimates from "../../../runtime/float/estimates.js";
import { Real } from "../../../runtime/values/real.js";
import { Random } from "../../../src/vectors/random.js";
import { integerOf } from "../../generator/float/operands.js";

const RUNS = Number(process.env.FLOAT_RUNS ?? 200) * 40;
const scaled = (value: Real, scale: number) => value.mul(Real.of(2n).pow(BigInt(scale)));

/** Works out a random expression both ways. `wasDoubted` then says whether the estimate may be used. */
function expression(random: Random, depth: number, next = { place: 0 }): { place: number; exact: Real } {
  const to = next.place++;
  const kind = depth === 0 ? "whole" : random.pick(["sum", "sum", "sum", "product", "quotient", "root", "negation"]);
  if (kind === "whole") {
    const value = integerOf(random, 53) * random.pick([1n, -1n]);
    return { place: estimates.estimateWhole(to, Number(value)), exact: Real.of(value) };
  }
  const isDeep = kind === "sum" || random.chance(0.1);
  const [a, b] = [0, 1].map(() => expression(random, isDeep ? random.below(depth) : 0, next));
  const scale =
    random.between(-1, 1) * random.pick([random.below(4), random.below(120), random.between(390, 410), 3000]);
  if (kind === "sum")
    return { place: estimates.estimateSum(to, a.place, b.place, scale), exact: a.exact.add(scaled(b.exact, scale)) };
  if (kind === "product")
    return { place: estimates.estimateProduct(to, a.place, b.place), exact: a.exact.mul(b.exact) };
  if (kind === "quotient" && b.exact.numerator !== 0n)
    return { place: estimates.estimateQuotient(to, a.place, b.place), exact: a.exact.div(b.exact) };
  if (kind !== "root" || a.exact.numerator <= 0n)
    return { place: estimates.estimateNegation(to, a.place), exact: a.exact.neg() };
  const fraction = random.pick([1, 13, 26, 51, 52, 53, 55, 70, 71, 300]);
  return {
    place: estimates.estimateRoot(to, a.place, scale, fraction),
    exact: scaled(a.exact, scale).root(BigInt(fraction)),
  };
}

test("an estimate answers as the rationals do, or doubts, and it seldom doubts", () => {
  const random = new Random(Number(process.env.FLOAT_SEED ?? 1));
  let answered = 0;
  for (let run = 0; run < RUNS; run++) {
    const { place, exact } = expression(random, 3);
    if (estimates.wasDoubted() || exact.numerator === 0n) continue;
    const check = (question: string, answer: number, expected: bigint | number) => {
      if (estimates.wasDoubted()) return;
      if (answer !== Number(expected)) expect.fail(`run ${run}: the ${question} is ${expected}, not ${answer}`);
      answered++;
    };
    // What rounding asks: the exponent, the significand, and how the rest compares with a half.
    const scale = random.pick([0, 10, 23, 52, -600]) - Number(exact.ilog2());
    const floor = scaled(exact, scale).floor();
    check("sign", estimates.signOfEstimate(place), exact.compare(Real.of(0n)));
    check("logarithm", estimates.log2OfEstimate(place), exact.ilog2());
    check("floor", estimates.floorOfEstimate(place, scale), floor);
    const rest = estimates.estimateSum(101, place, estimates.estimateWhole(100, Number(-floor)), -scale);
    const order = estimates.compareEstimates(rest, estimates.estimateWhole(102, 1), -scale - 1);
    check("order", order, scaled(exact, scale).sub(Real.of(floor)).compare(Real.of(1n, 2n)));
  }
  expect(answered).toBeGreaterThan(RUNS * 3);
});

test("a root is cut to its bits, and is odd if that loses anything", () => {
  const random = new Random(1);
  for (let run = 0; run < 300; run++) {
    const whole = integerOf(random, 64) + 1n;
    const square = scaled(
      Real.of(random.chance(0.3) ? whole * whole : whole, random.pick([1n, 1n, 9n])),
      random.between(-90, 90),
    );
    const fraction = random.between(1, 130);
    const root = square.root(BigInt(fraction));
    const unit = scaled(Real.of(1n), Number(square.ilog2() >> 1n) - fraction);
    const units = root.div(unit);
    const [below, exactly, above] = [root.sub(unit), root, root.add(unit)].map((each) =>
      each.mul(each).compare(square),
    );
    expect([units.compare(Real.of(units.floor())), below, above]).toEqual([0, -1, 1]);
    if (exactly !== 0) expect(units.floor() & 1n).toBe(1n);
  }
});
