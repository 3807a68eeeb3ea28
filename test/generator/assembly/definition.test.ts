/** The notation of `@syntax` and `@symbols`. Words are worked out from the bit diagrams. */
import { describe, expect, it } from "vitest";
import { render, SpecError } from "../../../generator/syntax/diagnostic.js";
import { tryAssemble } from "../../../scripts/assembly/compare.js";
import { assemblerOf } from "../../../scripts/assembly/spec.js";
import { Random } from "../../../src/vectors/random.js";
import { tempFile } from "../../support/index.js";

/** An encoding whose fields are the low bits of the word, under zeros. */
function encoding(name, fields, template, decode = "") {
  const width = [...fields.matchAll(/:(\d+)|[01]/g)].reduce((sum, [, bits = 1]) => sum + Number(bits), 0);
  return `@encoding ${name}\n@bits ${"0".repeat(32 - width)} ${fields}\n@syntax ${template}\n@decode\n${decode}\ninteger d = 0;\n`;
}

const fileOf = (encodings, symbols) =>
  assemblerOf([tempFile("toy.asl", `@instruction TOY\n${encodings}@symbols\n${symbols}\n@operation\nreturn;\n`)]);

const toy = (fields, template, symbols, decode) => fileOf(encoding("toy_e", fields, template, decode), symbols);

const EXAMPLES = [
  ["a:2", "T <x>", "<x> = W[12 + a]", 0b10, "t w14"],
  ["a:5", "T <x>", "<x> = X[a]", 31, "t xzr"],
  ["a:5", "T <Xn|SP>", "<Xn|SP> = X[a]", 31, "t sp"],
  ["a:3", "T #<x>", "<x> = a * 4 + 3", 5, "t #23"],
  ["a:3", "T #<x>", "<x> = 8 - UInt(a)", 3, "t #5"],
  ["a:3", "T #<x>", "<x> = SInt(a) * 2", 0b101, "t #-6"],
  ["a:1 b:2", "T <x>", "<x> = Z[a:'00':b]", 0b110, "t z18"],
  ["a:3", "T <x>, <y>", "<x> = a<2:1>\n<y> = P[a<0>]", 0b101, "t 2, p1"],
  ["a:5", "T { <x>.B-<y>.B }", "<x> = Z[a]\n<y> = Z[(a + 2) MOD 32]", 4, "t { z4.b - z6.b }"],
  ["a:5", "T { <x>.B-<y>.B }", "<x> = Z[a]\n<y> = Z[(a + 2) MOD 32]", 31, "t { z31.b, z0.b, z1.b }"],
  ["a:2", "T <x>", "<x> = a { 00: B, 01: LSL #8, 1x: (a<0> + 4) }", 1, "t lsl #8"],
  ["a:2", "T <x>", "<x> = a { 00: B, 01: LSL #8, 1x: (a<0> + 4) }", 3, "t 5"],
  ["a:1", "T<x> ZT0", "<x> = a { 0: A, 1: S }", 1, "ts zt0"],
  ["a:2", "T [X0{, #<x>}]", "<x> = a default 1", 1, "t [x0]"],
  ["a:2", "T [X0{, #<x>}]", "<x> = a default 1", 0, "t [x0, #0]"],
  ["a:8", "T { <x> }", "<x> = Tiles[a]", 0x55, "t {za0.h}"],
  ["a:8", "T { <x> }", "<x> = Tiles[a]", 0x82, "t {za1.d, za7.d}"],
];

it.each(EXAMPLES)("%s, %s, %j: word %i is %s", async (fields, template, symbols, word, text) => {
  const { assembler, problems } = await toy(fields, template, symbols);
  expect(problems.map(render)).toEqual([]);
  expect(assembler.disassemble(word)).toBe(text);
  expect(assembler.assemble(text)).toBe(word);
});

describe("a word is printed as .inst", () => {
  it("where its row is reserved", async () => {
    const { assembler } = await toy("a:1", "T <x>", "<x> = a { 0: RESERVED, 1: H }");
    expect([0, 1].map(assembler.disassemble)).toEqual([".inst 0x00000000", "t h"]);
  });

  it("where its text would assemble to another word", async () => {
    const { assembler } = await toy("a:2", "T <x>", "<x> = a { 00: B, 01: S, 1x: H }");
    expect([2, 3].map(assembler.disassemble)).toEqual(["t h", ".inst 0x00000003"]);
  });

  it.each(["a != '10'", "a<1> == '0' || a == '11'", "a IN {'0x', '11'}"])("where the decode has `%s`", async (test) => {
    const { assembler, problems } = await toy("a:2", "T", "", `if ${test} then UNDEFINED;`);
    expect(problems).toEqual([]);
    expect([0, 1, 2, 3].filter((word) => assembler.disassemble(word) === "t")).toEqual([2]);
    expect(assembler.assemble("t")).toBe(2);
  });

  it("but not where the decode asks for a feature too", async () => {
    const { assembler } = await toy("a:1", "T <x>", "<x> = a", "if a == '1' && !HaveSME2() then UNDEFINED;");
    expect(assembler.disassemble(1)).toBe("t 1");
  });
});

it("refuses a line that two encodings could mean", async () => {
  const two = encoding("two", "0", "T ZA[W8{, VGx2}]") + encoding("four", "1", "T ZA[W8{, VGx4}]");
  const { assembler } = await fileOf(two, "");
  expect(assembler.assemble("t za[w8, vgx4]")).toBe(1);
  expect(() => assembler.assemble("t za[w8]")).toThrow("this could be 0x00000000 (two) or 0x00000001 (four)");
});

it("reports an encoding that is written as another is", async () => {
  const { problems } = await fileOf(encoding("one", "0", "T ZT0") + encoding("other", "1", "T ZT0"), "");
  expect(problems.map(render).join()).toContain("other is written exactly as one is");
});

it.each([
  ["a:2 b:1", "T <x>", "<x> = a", "does not mention `b`"],
  ["a:2", "T <x>", "<x> = a<1>", "does not mention `a<0>`"],
  ["off:2", "T <x>", "<x> = of", /toy.asl:\d+:7: error: this encoding has no field `of`.*did you mean `off`/s],
  ["a:2", "T <x>", "<x> = a<2>", "`a` has no such bits"],
  ["a:2 b:2", "T <x>", "<x> = a + b", "has the same value for different bits"],
  ["a:2 b:2", "T <x>", "<x> = a * b", "multiplied only by a number"],
  ["a:5", "T <x>", "<x> = Z[a + 1]", "the registers are z0-z31"],
  ["a:5", "T <x>", "<x> = Z[a + 1 MOD 32]", "`MOD` must apply to the whole expression"],
  ["a:2", "T <x>", "<x> = z[a]", "did you mean `Z`"],
  ["a:2", "T <x>", "<x> = a { 0: B }", "expected 2 binary digits"],
  ["a:1", "T <x>", "<x> = a { 0: B, 1: B }", "two rows are both `b`"],
  ["a:1", "T <x>", "<x> = a { x: B, 1: H }", "an earlier row has these bits too"],
  ["a:2", "T <x>", "<x> = Tiles[a]", "one field of 8 bits"],
  ["a:2", "T X0{, <x>}", "<x> = a", "has no default"],
  ["a:2", "T X0{, <x>}", "<x> = a default 4", "can't be `4`"],
  ["a:2", "T {<x>", "<x> = a", "this `{` is not closed"],
  ["a:2", "T <x>`$", "<x> = a", "a template can't have"],
  ["a:2", "T <x>1", "<x> = a", "would be printed as `t 01`, which does not assemble back"],
  ["a:2", "<x>", "<x> = a", "does not start with a mnemonic"],
  ["a:2 b:2", "T { <x>-<y> }", "<x> = Z[a]\n<y> = Z[b]", "not the two ends of a range"],
  ["a:2", "T <x>", `<x> = ${"(".repeat(100_000)}a`, "nested more than 16 deep"],
  ["a:2", `T ${"{".repeat(20)}<x>`, "<x> = a", "nested more than 16 deep"],
  ["a:2", `T <x>${", X0".repeat(100)}`, "<x> = a", "a template may have 400 characters"],
  ["a:2", "T <x>", "<x> = a * 0x1000000000001", "past the limit of 2^48"],
])("problem %# leaves the encoding without syntax", async (fields, template, symbols, message) => {
  const { assembler, problems } = await toy(fields, template, symbols);
  expect(problems.map(render).join()).toMatch(message);
  expect(assembler.disassemble(0)).toBe(".inst 0x00000000");
  expect(() => assembler.assemble("t 0")).toThrow("no instruction `t`");
});

it("gives a damaged template or definition a problem, or a syntax that reads what it prints", async () => {
  const random = new Random(1);
  const pieces = [..."{}[]()<>|,:#.-+*' 019axZ", "<x>", " MOD ", " default ", "a<0>", ""];
  const damaged = (text) => {
    const at = random.below(text.length + 1);
    return text.slice(0, at) + random.pick(pieces) + text.slice(at + random.below(3));
  };
  const faults = [];
  let printed = 0;
  for (let round = 0; round < 400; round++) {
    const [fields, ...parts] = random.pick(EXAMPLES);
    const which = random.below(2);
    const [template, symbols] = parts.with(which, damaged(parts[which]));
    const derived = await toy(fields, template, symbols).catch((error) => {
      if (!(error instanceof SpecError)) throw error;
    });
    for (let word = 0; word < 32 && derived?.problems.length === 0; word++) {
      const text = derived.assembler.disassemble(word);
      if (!text.startsWith(".inst")) printed++;
      if (tryAssemble(derived.assembler, text) !== word) faults.push([template, symbols, text].join("  ##  "));
    }
  }
  expect(faults).toEqual([]);
  expect(printed).toBeGreaterThan(100);
});
