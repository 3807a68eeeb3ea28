/** The parts of ASL1 that today's releases do not use, and later ones may. */
import { expect, it } from "vitest";
import { aslmodel, fixture } from "../../support/index.js";
import { modelOf, newFolder, step } from "../generate/support.js";
import { build, filesOf, programs, thrice } from "./support.js";

const WORD = 0xc1ff0000;

it("keeps global variables from step to step, until a reset, and undoes a step that does not finish", async () => {
  const declarations = `var first : integer = Next();
let second : integer = Next();
var count : integer = 10;
var pairs : array [[2]] of (boolean, bits(8));
func Next() => integer begin count = count + 1; return count; end;`;
  const operations = [
    "X{64}(0) = (first * 10000 + second * 100 + Next())[63:0];",
    "count = 50; Undefined();",
    "pairs[[1]] = (TRUE, pairs[[1]].item1 + 3); X{64}(0) = ZeroExtend{64}(pairs[[1]].item1);",
  ];
  for (const machine of Object.values((await build(filesOf("asl1", operations, declarations))).machines())) {
    const x0 = (page: number) => [machine.step(page << 8), machine.get("x0")][1];
    expect([0, 0, 1, 0, 2, 2].map(x0)).toEqual([111213n, 111214n, 111214n, 111215n, 3n, 6n]);
    machine.reset();
    expect([0, 2].map(x0)).toEqual([111213n, 3n]);
  }
});

it("gives a variable the type of a call whose constraint names the callee's parameters", async () => {
  const declarations = `pure func Top{n}() => integer{0..n * 2} begin return n * 2; end;
pure func Powers{n}() => (integer{2 ^ n}, boolean) begin return (2 ^ n, TRUE); end;
var level = Top{4};
var power = Powers{5};
pure func Small() => integer{0..Max(3, 2 ^ 3)} begin return 1; end;
pure func Below{n}() => integer{0..2 ^ n} begin return 1; end;
var small = Small();
var below = Below{3};`;
  const operations = [
    "X{64}(0) = (level * 100 + power.item0)[63:0];",
    "level = UInt(X{64}(1));",
    "let chosen = if X{64}(1) == Zeros{64} then Top{3} else Top{5}; X{64}(0) = chosen[63:0];",
    "small = UInt(X{64}(1));",
    "below = UInt(X{64}(1));",
  ];
  for (const machine of Object.values((await build(filesOf("asl1", operations, declarations))).machines())) {
    const x0 = (page: number) => [machine.step(page << 8), machine.get("x0")][1];
    expect([0, 2].map(x0)).toEqual([832n, 6n]);
    machine.set("x1", 7n);
    expect([1, 0, 2].map(x0)).toEqual([6n, 732n, 10n]);
    expect([3, 4].map((page) => machine.step(page << 8))).toEqual(["ok", "ok"]);
    machine.set("x1", 9n);
    for (const page of [1, 3, 4]) expect(() => x0(page)).toThrow("outside its constraint");
  }
});

it("stops where a recursion limit, a constraint or a list of slices is broken", async () => {
  const declarations = `type Stop of exception {-};
func Depth(n : integer) => integer recurselimit 5
begin
    if n == 99 then throw Stop {-}; end;
    return if n == 0 then 0 else 1 + Depth(n - 1);
end;
func Small(n : integer{0..3}) => integer{0..5} begin return 2 * n; end;`;
  const { run } = await programs(
    "asl1",
    [
      "try r = Depth(101); catch when Stop => pass; end; r = Depth(UInt(a)) + Depth(UInt(a));",
      "r = Small(UInt(a));",
      "var x = Zeros{8}(); x[UInt(a)+:2, 0] = '111'; r = UInt(x);",
      `r = if "a" ++ UInt(a) ++ TRUE ++ a[7:0] ++ 0.5 == "a26TRUE0x1a1/2" then 1 else 0;`,
      "let (x, c) = LSL_C(a[3:0], 1); let (y, d) = ROR_C(a[3:0], 1); r = UInt(x :: c :: y :: d);",
    ],
    declarations,
  );
  expect([4n, 5n].map((a) => run(0, a, 0n))).toEqual([thrice(8n), thrice("`Depth` passed its recurselimit")]);
  const outside = thrice("a value is outside its constraint");
  expect([2n, 3n, 4n].map((a) => run(1, a, 0n))).toEqual([thrice(4n), outside, outside]);
  expect([2n, 0n].map((a) => run(2, a, 0n))).toEqual([
    thrice(13n),
    thrice("slices that are assigned together overlap"),
  ]);
  expect([26n, 27n].map((a) => run(3, a, 0n))).toEqual([thrice(1n), thrice(0n)]);
  expect(run(4, 0b1001n, 0n)).toEqual(thrice(0b0010_1_1100_1n));
});

it.each([
  ["typed-bitfield", 0n],
  ["shift-carry", 1n],
  ["rotate-empty", 5n],
])("runs %s.asl", async (name, x0) => {
  const result = step((await modelOf([fixture(`faults/${name}.asl`)])).model, WORD, { x0: 5n });
  expect([result.outcome, result.get("x0")]).toEqual(["ok", x0]);
});

it.each([
  ["mixed-operators", 18],
  ["tuple-as", 10],
])("names the line at which %s.asl puts 200 in an integer{0..3}", async (name, line) => {
  const { model } = await modelOf([fixture(`faults/${name}.asl`)]);
  expect(step(model, WORD, { x1: 3n, x9: 3n }).outcome).toBe("ok");
  expect(() => step(model, WORD, { x1: 200n, x9: 200n })).toThrow(`${name}.asl:${line}: a value is outside`);
});

it("warns of each mix of operators that ASL1 rejects, and builds all the same", () => {
  const { status, stderr } = aslmodel(["generate", fixture("faults/mixed-operators.asl"), "--out", newFolder()]);
  const warned = [...stderr.matchAll(/asl:(\d+): ASL1 rejects `(.+)` then `(.+)` without/g)].map((found) =>
    found.slice(1).join(" "),
  );
  expect([status, warned]).toEqual([0, ["10 || &&", "11 OR AND", "14 ^ ^", "16 * <<", "16 << *", "17 :: +"]]);
});
