/** Symbols that are explained in words, as a release explains them, and aliases. The instructions are made up. */
import { expect, it } from "vitest";
import { createAssembler } from "../../../common/assembly/index.js";
import { deriveSyntax } from "../../../generator/assembly/index.js";
import { Core } from "../../../runtime/core.js";

const span = { source: { file: "toy.xml", text: "", locate: () => ({ line: 1, column: 1 }) }, start: 0, end: 0 };

/** `widths` are the fields at the low end of the word, from the right. A symbol is its prose, or a table's rows. */
function encodingOf(widths, template, symbols, more = {}) {
  let low = 0;
  const fields = Object.entries(widths).map(([name, width]) => {
    low += width;
    return { name, width, low: low - width };
  });
  const explained = Object.entries(symbols).map(([name, text]) => {
    if (typeof text === "string") return { name, span, form: "prose", text };
    const rows = Object.entries(text).map(([bits, cell]) => ({ bits: [bits], text: cell }));
    return { name, span, form: "prose", text: "", table: { columns: ["f"], rows } };
  });
  const bits = { mask: 2 ** 32 - 2 ** low, value: 0, excluded: [], shouldBe: { mask: 0, value: 0 } };
  return { name: "toy_e", span, fields, template, symbols: explained, ...bits, ...more };
}

function derive(encoding, alias) {
  const pages = [{ name: "toy", origin: "release", isAlias: false, encodings: [encoding] }];
  if (alias) pages.push({ name: "alias", origin: "release", isAlias: true, encodings: [alias] });
  const { syntax, problems } = deriveSyntax(pages, new Set([encoding.name]));
  const assembler = createAssembler(new Core({ encodings: [encoding] }, () => ({ syntax })));
  return { ...assembler, problems: problems.map(({ message }) => message) };
}

it.each([
  [3, "<Zq>", 'Is the name of a toy register, encoded as "f" times 4 plus 3.', 5, "z23"],
  [5, "<Zq>", 'Is the name of a toy register, encoded as "f" plus 1 modulo 32.', 31, "z0"],
  [2, "<Wq>", 'Is the name of a toy register W12-W15, encoded in the "f" field.', 1, "w13"],
  [3, "<Zq>", 'Is the name of a toy register Z20-Z23 or Z28-Z31, encoded in the "f" field.', 5, "z29"],
  [3, "<k>", 'Is a toy step, a multiple of 2 in the range -8 to 6, encoded in the "f" field.', 7, "-2"],
  [3, "<k>", 'Is a toy step, in the range 0 to 56, encoded in the "f" field as <k>/8.', 2, "16"],
  [2, "<k>", { "00": "RESERVED", "01": "H", 10: "S", 11: "D" }, 2, "s"],
])("%i bits of %s: %j", (width, name, text, word, printed) => {
  const { problems, assemble, disassemble } = derive(encodingOf({ f: width }, `T ${name}`, { [name]: text }));
  expect(problems).toEqual([]);
  expect([disassemble(word), assemble(`t ${printed}`)]).toEqual([`t ${printed}`, word]);
});

it.each([
  'Is a toy pattern, encoded in the "f" field.',
  'Is a toy step, in the range 0 to 7, encoded as "f" squared.',
  'Is a toy step, in the range 0 to 7, encoded in the "f" field. Its bits are reversed.',
  'Is a toy step, in the range 0 to 100, encoded in the "f" field.',
  'Is a toy step, in the range 1 to 8, encoded in the "f" field.',
  'Is the name of a toy register, encoded in the "f" field.',
])("does not guess at %j", (text) => {
  const { problems, disassemble } = derive(encodingOf({ f: 3 }, "T <k>", { "<k>": text }));
  expect(problems).toEqual(["<k> of toy_e is explained in words that are not understood"]);
  expect(disassemble(1)).toBe(".inst 0x00000001");
});

it("reads an index that shares its bits with the element size", () => {
  const index =
    'Is a toy index, in the range 0 to one less than the number of elements in a toy register, encoded in "i:f".';
  const symbols = { "<T>": { x1: "B", 10: "H" }, "<k>": index };
  const { assemble, disassemble } = derive(encodingOf({ f: 2, i: 2 }, "T Z0.<T>[<k>]", symbols));
  expect([0b1110, 0b1011].map(disassemble)).toEqual(["t z0.h[3]", "t z0.b[5]"]);
  expect(() => assemble("t z0.h[4]")).toThrow("expected 0-3");
});

it("takes the second register of a pair from the pseudocode, where the prose gives both one field", () => {
  const same = 'Is the name of a toy register, encoded in the "f" field.';
  const pair = (text) =>
    derive(encodingOf({ f: 5 }, "T { <Zq1>, <Zq2> }", { "<Zq1>": same, "<Zq2>": same }, { decode: { text } }));
  expect(pair("integer next = (UInt(f) + 1) MOD 32;").disassemble(31)).toBe("t { z31, z0 }");
  expect(pair("").disassemble(31)).toBe(".inst 0x0000001f");
});

const number = (field) => `Is a toy step, in the range 0 to 3, encoded in the "${field}" field.`;
const withAlias = (condition, template = "U #<a>") => {
  const symbols = { "<a>": number("a"), "<b>": number("b") };
  const alias = { name: "alias_e", equivalent: { page: "toy", template: "", condition } };
  const widths = { a: 2, b: 2 };
  return derive(encodingOf(widths, "T #<a>, #<b>", symbols), encodingOf(widths, template, symbols, alias));
};

it("prints an alias where its condition holds, and reads both spellings", () => {
  const { assemble, disassemble } = withAlias("a == b");
  expect([0b1010, 0b0110].map(disassemble)).toEqual(["u #2", "t #2, #1"]);
  expect(["u #2", "t #2, #2"].map(assemble)).toEqual([0b1010, 0b1010]);
});

it("reads an alias that is never preferred, and does not print it", () => {
  const { assemble, disassemble } = withAlias("Never", "U #<b>, #<a>");
  expect([assemble("u #1, #2"), disassemble(0b0110)]).toEqual([0b0110, "t #2, #1"]);
});

it("prints no word for which an alias that it cannot derive may be preferred", () => {
  const { problems, assemble, disassemble } = withAlias("a is pretty");
  expect(problems).toEqual(["the condition of alias_e is not understood: a is pretty"]);
  expect([assemble("t #2, #1"), disassemble(0b0110)]).toEqual([0b0110, ".inst 0x00000006"]);
});

it.each([
  ["UInt(a) + 1 == UInt(b)", [0b0100, 0b1001, 0b1110]],
  ["UInt(a) > UInt(b) && a<0> == '0'", [0b0010, 0b0110]],
  ["!(IsZero(a) || b != '11') && !IsOnes(a)", [0b1101, 0b1110]],
  ["BitCount(a:b) == 3 && b IN {'01', '10'}", [0b0111, 0b1011]],
  ["IsPretty(a) && a == '00' && b == '1x'", [0b1000, 0b1100]],
])("prefers an alias when %s", (condition, words) => {
  const { disassemble } = withAlias(condition, "U #<b>, #<a>");
  expect([...Array(16).keys()].filter((word) => disassemble(word).startsWith("u"))).toEqual(words);
});

it("takes an alias's numbers from the instruction that it spells", () => {
  const widths = { a: 2, b: 2 };
  const symbols = {
    "<from>": "Is a toy start, in the range 0 to 3.",
    "<size>": "Is a toy size, in the range 1 to 4-<from>.",
  };
  const equivalent = { page: "toy", template: "T #<from>, #(<from>+<size>-1)", condition: "UInt(b) > UInt(a)" };
  const { problems, assemble, disassemble } = derive(
    encodingOf(widths, "T #<a>, #<b>", { "<a>": number("a"), "<b>": number("b") }),
    encodingOf(widths, "U #<from>, #<size>", symbols, { name: "alias_e", equivalent }),
  );
  expect(problems).toEqual([]);
  expect([0b1101, 0b0101, 0b0110].map(disassemble)).toEqual(["u #1, #3", "t #1, #1", "t #2, #1"]);
  expect(["u #1, #3", "u #1, #1"].map(assemble)).toEqual([0b1101, 0b0101]);
  expect(() => assemble("u #2, #3")).toThrow("expected an immediate of 1-2, found `3`");
});

/** The bits and the texts are those of AND, FMOV, MOVI, MOVN and MRS in llvm-mc-22. */
it.each([
  [{ imms: 6, immr: 6, N: 1 }, 'Is the bitmask immediate, encoded in "N:imms:immr".', 0x1107, "0xf00000000000000f"],
  [{ imms: 6, immr: 6 }, 'Is the bitmask immediate, encoded in "imms:immr".', 0x07c, "0xaaaaaaaa"],
  [{ f: 8 }, 'Is a toy floating-point constant with 3-bit exponent, encoded in "f".', 0xee, "-0.93750000"],
  [
    { f: 8 },
    `Is a 64-bit immediate '${[..."abcdefgh"].map((bit) => bit.repeat(8)).join("")}', encoded in "f".`,
    2,
    "0x0000000000ff00",
  ],
  [{ f: 16, g: 2 }, 'Is a 64-bit immediate, the bitwise inverse of which can be encoded in "f:g".', 0x10001, "-65537"],
  [{ f: 15 }, 'Is a System register name, encoded in "f".', 0x5e85, "TPIDR2_EL0"],
])("reads a constant in a code: %j, %s", (widths, text, word, printed) => {
  const { problems, assemble, disassemble } = derive(encodingOf(widths, "T <k>", { "<k>": text }));
  expect([problems, disassemble(word), assemble(`t ${printed}`)]).toEqual([[], `t ${printed}`, word]);
  expect(() => assemble("t 0x123456")).toThrow("operand 1 of t");
});

it("resolves a label, where the prose says that an operand is one", () => {
  const label = 'Is a toy program label. Its offset, in the range +/-32, is encoded as "f" times 4.';
  const { program } = derive(encodingOf({ f: 4 }, "T <label>", { "<label>": label }));
  const words = (text) => program(text, { name: "f" }).words.map(({ word }) => word);
  expect(words("top: t end\n1: t top\nt 1b\n1: t 1f; t .\n1:\nend: t #-8")).toEqual([5, 15, 15, 2, 0, 14]);
  expect(() => words("t far\n.zero 28\nfar:")).toThrow("f:1: operand 1 of t, `far`: expected");
  expect(() => words("\nt nowhere\nt .")).toThrow("f:2: the symbol `nowhere` is not defined");
  expect(() => words(".globl f\nt .Lslip")).toThrow("the symbol `.Lslip` is not defined");
  expect(program(".globl f\nf: t outside").unresolved).toEqual([{ symbol: "outside", line: 2 }]);
});

it("sets should-be bits, and does not print a word that has them wrong", () => {
  const { assemble, disassemble } = derive(encodingOf({ f: 1 }, "T", {}, { shouldBe: { mask: 1, value: 1 } }));
  expect([assemble("t"), disassemble(1), disassemble(0)]).toEqual([1, "t", ".inst 0x00000000"]);
});
