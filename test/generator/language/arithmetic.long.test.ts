/** Random integer programs against BigInt: a wrong range, or a wrong choice of number over bigint, shows here. */
import fc from "fast-check";
import { expect, it } from "vitest";
import { typeCheck } from "../generate/support.js";
import { EDGES, floor, programs, s, thrice, u } from "./support.js";

type Env = Record<string, bigint>;
type Term = { text: string; value: (env: Env) => bigint };

const SEED = Number(process.env.ASLMODEL_SEED ?? 1);
const COUNT = Number(process.env.ASLMODEL_PROGRAMS ?? 60);

const width = fc.constantFrom(1, 3, 5, 8, 16, 26, 31, 32, 33, 52, 53, 64);
const leaf = (names: string[]): fc.Arbitrary<Term> =>
  fc.oneof(
    fc.tuple(fc.constantFrom("a", "b"), width, fc.boolean()).map(([name, bits, signed]) => ({
      text: `${signed ? "SInt" : "UInt"}(${name}[${bits - 1}:0])`,
      value: (env: Env) => (signed ? s : u)(bits, env[name]),
    })),
    fc.constantFrom(...EDGES, -1n, -5n, -(2n ** 31n)).map((value) => ({ text: `(${value})`, value: () => value })),
    ...names.map((name) => fc.constant({ text: name, value: (env: Env) => env[name] })),
  );

const FORMS: [(x: string, y: string, w: number) => string, (x: bigint, y: bigint, w: number) => bigint][] = [
  [(x, y) => `(${x} + ${y})`, (x, y) => x + y],
  [(x, y) => `(${x} - ${y})`, (x, y) => x - y],
  [(x, y) => `(${x} * ${y})`, (x, y) => x * y],
  [(x, y) => `(${x} DIVRM (Abs(${y}) + 1))`, (x, y) => floor(x, (y < 0n ? -y : y) + 1n)],
  [(x, y) => `(${x} MOD (Abs(${y}) + 1))`, (x, y) => x - floor(x, (y < 0n ? -y : y) + 1n) * ((y < 0n ? -y : y) + 1n)],
  [(x, _, w) => `(${x} MOD ${2n ** BigInt(w)})`, (x, _, w) => u(w, x)],
  [(x, _, w) => `(${x} DIVRM ${2n ** BigInt(w)})`, (x, _, w) => x >> BigInt(w)],
  [(x, y, w) => `(${x} << UInt(${y}[${w % 6}:0]))`, (x, y, w) => x << u((w % 6) + 1, y)],
  [(x, y, w) => `(${x} >> UInt(${y}[${w % 7}:0]))`, (x, y, w) => x >> u((w % 7) + 1, y)],
  [(x, _, w) => `(${x} << ${w})`, (x, _, w) => x << BigInt(w)],
  [(x, y) => `Min(${x}, ${y})`, (x, y) => (x < y ? x : y)],
  [(x, y) => `Max(${x}, ${y})`, (x, y) => (x > y ? x : y)],
  [(x, _, w) => `UInt(${x}[${w}+:${w}])`, (x, _, w) => u(w, x >> BigInt(w))],
  [(x, _, w) => `SInt(${x}[0+:${w}])`, (x, _, w) => s(w, x)],
  [(x, y) => `SInt(${x}[0+:UInt(${y}[4:0]) + 1])`, (x, y) => s(Number(u(5, y)) + 1, x)],
  [(x, y, w) => `UInt(${x}[0+:${w}] XOR (NOT ${y}[0+:${w}]))`, (x, y, w) => u(w, x ^ ~y)],
  [(x, y, w) => `SInt(${x}[0+:${w}] AND ${y}[0+:${w}])`, (x, y, w) => s(w, x & y)],
  [(x, y, w) => `UInt(${x}[0+:${w}] :: ${y}[7:0])`, (x, y, w) => (u(w, x) << 8n) | u(8, y)],
  [
    (x, _, w) => `(BitCount(${x}[0+:${w}]) - HighestSetBit(${x}[0+:${w}]))`,
    (x, _, w) =>
      BigInt(u(w, x) === 0n ? 1 : u(w, x).toString(2).replaceAll("0", "").length - u(w, x).toString(2).length + 1),
  ],
  [(x, y) => `(if ${x} < ${y} then ${x} else -${y})`, (x, y) => (x < y ? x : -y)],
  [(x, y) => `(if ${x} == ${y} || ${x} >= 7 then 3 else ${x})`, (x, y) => (x === y || x >= 7n ? 3n : x)],
];

function term(depth: number, names: string[]): fc.Arbitrary<Term> {
  if (depth === 0) return leaf(names);
  const inner = fc.oneof(term(depth - 1, names), leaf(names));
  return fc.tuple(fc.constantFrom(...FORMS), inner, inner, width).map(([[text, value], x, y, w]) => ({
    text: text(x.text, y.text, w),
    value: (env) => value(x.value(env), y.value(env), w),
  }));
}

/** Two variables, changed in a loop and under a condition, then combined. */
const program = fc
  .tuple(term(2, []), term(1, ["x"]), term(1, ["x", "y", "i"]), term(1, []), term(2, ["x", "y"]), fc.constantFrom(2, 6))
  .map(([x, y, step, gain, result, turns]) => ({
    text: `var x : integer = ${x.text};\nvar y : integer = ${y.text};
for i = 1 to ${turns} do\n  if x <= y then x = ${step.text}; else y = y + ${gain.text}; end;\nend;\nr = ${result.text};`,
    value(a: bigint, b: bigint) {
      const env: Env = { a, b };
      env.x = x.value(env);
      env.y = y.value(env);
      for (env.i = 1n; env.i <= turns; env.i++) {
        if (env.x <= env.y) env.x = step.value(env);
        else env.y += gain.value(env);
      }
      return result.value(env);
    },
  }));

it("computes random programs exactly, however they are compiled", async () => {
  const samples = fc.sample(program, { seed: SEED, numRuns: COUNT, unbiased: true });
  const { run, folders } = await programs(
    "asl1",
    samples.map(({ text }) => text),
  );
  for (const [number, { text, value }] of samples.entries()) {
    const inputs = EDGES.flatMap((a) => EDGES.map((b) => [a, b]));
    expect(
      inputs.map(([a, b]) => run(number, a, b)),
      text,
    ).toEqual(inputs.map(([a, b]) => thrice(value(a, b))));
  }
  expect(typeCheck(folders[0])).toMatchObject({ status: 0, stdout: "" });
});
