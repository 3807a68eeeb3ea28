/** Expected words and texts are llvm-mc-22's. */
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { AssemblyError } from "../../common/assembly/index.js";
import { compareWithLlvm } from "../../scripts/assembly/compare.js";
import { disagreements, fuzz } from "../../scripts/assembly/fuzz.js";
import { Llvm } from "../../scripts/assembly/llvm.js";
import { assemblerOf, wordsOf } from "../../scripts/assembly/spec.js";
import { Random } from "../../src/vectors/random.js";
import { llvmMc, ROOT } from "../support/index.js";

const { core, assembler, problems } = await assemblerOf([join(ROOT, "asl")]);

it("derives the syntax of all 24 encodings", () => {
  expect({ problems, encodings: core.info.encodings.length }).toEqual({ problems: [], encodings: 24 });
});

it.skipIf(!llvmMc)("prints 50 words of each encoding as LLVM does, and assembles them back", () => {
  const words = core.info.encodings.flatMap((encoding) => wordsOf(core, encoding, 50, new Random(0)));
  expect(words.length).toBe(24 * 50);
  expect(compareWithLlvm(assembler, words, new Llvm(llvmMc)).filter(({ verdict }) => verdict !== "same")).toEqual([]);
});

it.each([
  [0xc1373bd3, "add za.s[w9, 3, vgx4], { z30.s, z31.s, z0.s, z1.s }, z7.s"],
  [0xc16f7bf7, "add za.d[w11, 7, vgx2], { z31.d, z0.d }, z15.d"],
  [0xc1315b79, "sub za.s[w10, 1, vgx4], { z27.s - z30.s }, z1.s"],
  [0xc1be18d2, "add za.s[w8, 2, vgx2], { z6.s, z7.s }, { z30.s, z31.s }"],
  [0xc1e53b9d, "sub za.d[w9, 5, vgx4], { z28.d - z31.d }, { z4.d - z7.d }"],
  [0xc1e15d96, "add za.d[w10, 6, vgx4], { z12.d - z15.d }"],
  [0xc1a07e5c, "sub za.s[w11, 4, vgx2], { z18.s, z19.s }"],
  [0xc1a01c00, "fadd za.s[w8, 0, vgx2], { z0.s, z1.s }"],
  [0xc1a53e81, "fadd za.h[w9, 1, vgx4], { z20.h - z23.h }"],
  [0xc1e17f8f, "fsub za.d[w11, 7, vgx4], { z28.d - z31.d }"],
  [0xc1e45c43, "bfadd za.h[w10, 3, vgx2], { z2.h, z3.h }"],
  [0xc1e57d0e, "bfsub za.h[w11, 6, vgx4], { z8.h - z11.h }"],
])("%i is %s", (word, text) => {
  expect(assembler.disassemble(word)).toBe(text);
  expect(assembler.assemble(text)).toBe(word);
});

it("prints a word that it does not hold as .inst, and refuses what is no word", () => {
  expect(assembler.disassemble(0x1f)).toBe(".inst 0x0000001f");
  expect(assembler.disassemble(0xc1a01c00 | 0)).toBe("fadd za.s[w8, 0, vgx2], { z0.s, z1.s }");
  for (const word of [2 ** 32, 0.5, Number.NaN]) expect(() => assembler.disassemble(word)).toThrow(RangeError);
});

it("gives the lane size of each register that the operands name", () => {
  const sizes = assembler.laneSizes(assembler.assemble("add za.d[w8, 0], {z30.d-z1.d}, z9.d"));
  expect(Object.fromEntries(sizes)).toEqual({ za: 64, z30: 64, z31: 64, z0: 64, z1: 64, z9: 64 });
  expect(assembler.laneSizes(0).size).toBe(0);
});

describe("a spelling", () => {
  it.each([
    "ADD ZA.S[W9, 3, VGx4], { Z30.S-Z1.S }, Z7.S",
    "add\tza.s[w9, 3, vgx4], {z30.s-z1.s}, z7.s",
    "add za.s[w9,3],{z30.s,z31.s,z0.s,z1.s},z7.s",
    "add za.s [ w9 , #3 ] , { z30.s - z1.s } , z7.s",
    "add za.s[w9, 3], {z30.s-z31.s, z0.s-z1.s}, z7.s",
    ...["0x3", "#0X03", "0b11", "03", "+3", "#(1 + 2)", "2*2-1", "5-1-1", "1+1*2", "-(0-3)"].map(
      (offset) => `add za.s[w9, ${offset}], {z30.s-z1.s}, z7.s`,
    ),
    "\ufeffadd\u00a0za.s[w9,\u202f3], {z30.s\u2013z1.s}, z7.s\r\n",
    "\u201cadd za.s[w9, 3], {z30.s-z1.s}, z7.s\u201d",
    ".Lloop: add za.s[w9, /* row */ 3], {z30.s-z1.s}, z7.s // sum",
    "# a comment\n\n1: add za.s[w9, 3], {z30.s-z1.s}, z7.s ; add the rows",
    ".inst 0xc1373bd3",
    ".INST 0XC137_3BD3",
    ".inst 0xc1373bd0 + 3",
  ])("%j is read", (line) => {
    expect(assembler.assemble(line)).toBe(0xc1373bd3);
  });

  it.each([
    ["fadd za.s[w7, 0], {z0.s-z1.s}", "operand 1 of fadd, `za.s[w7, 0]`: expected w8-w11, found `w7`"],
    ["fadd za.s[x8, 0], {z0.s-z1.s}", "expected w8-w11, found `x8`"],
    ["fadd za.s[w8, 8], {z0.s-z1.s}", "operand 1 of fadd, `za.s[w8, 8]`: expected an offset of 0-7, found `8`"],
    ["fadd za.s[w8, -1], {z0.s-z1.s}", "an offset of 0-7, found `-1`"],
    ["fadd za.s[w8, 4294967296], {z0.s-z1.s}", "an offset of 0-7, found `4294967296`"],
    ["fadd za.s[w8, 1 1], {z0.s-z1.s}", "operand 1 of fadd"],
    ["fadd za.s[w8, 1+], {z0.s-z1.s}", "operand 1 of fadd"],
    ["fadd za.s[w8, 010], {z0.s-z1.s}", "`010` could be octal or decimal"],
    ["fadd za.s[w8, 0], {z2.s-z5.s}", "`{z2.s-z5.s}`: expected a first register that is a multiple of 4 (z0-z28)"],
    ["fadd za.s[w8, 0], {z0.s, z2.s}", "expected z1 as the second register, found `z2`"],
    ["fadd za.s[w8, 0], {z0.s-z2.s}", "a list of 2 registers or a list of 4 registers, found a list of 3"],
    ["fadd za.s[w8, 0, vgx4], {z0.s-z1.s}", "expected vgx2, found `vgx4`"],
    ["fadd za.s[w8, 0], {z0.s-z1.d}", "expected .s to agree with what comes before it, found `.d`"],
    ["fadd za.b[w8, 0], {z0.b-z1.b}", "expected .s, .d or .h, found `.b`"],
    ["fadd za.s[w8, 0], {z0-z1}", "operand 2 of fadd, `{z0-z1}`: expected `.`"],
    ["fadd za.s[w8], {z0.s-z1.s}", "operand 1 of fadd, `za.s[w8]`: expected `,`, found `]`"],
    ["fadd za.s[w8, 0]", "operand 2 of fadd is missing (the nearest form is `fadd za.s[w8, 0, vgx2], { z0.s, z1.s }`)"],
    ["fadd za.s[w8, 0], {z0.s-z1.s}, z3.s", "operand 3 of fadd, `z3.s`: there should be no more operands"],
    ["add za.s[w8, 0], {z0.s-z1.s}, z16.s", "operand 3 of add, `z16.s`: expected z0-z15, found `z16`"],
    ["add za.s[w8, 0], {z31.s-z32.s}, z0.s", "expected z0 as the second register, found `z32`"],
    ["fdad za.s[w8, 0], {z0.s-z1.s}", "did you mean `fadd`?"],
    ["constructor z0", "no instruction `constructor`"],
    ["fadd za.s[w8, 0], {z0.s-z1.s}; fsub za.s[w8, 0], {z0.s-z1.s}", "expected one instruction, found 2"],
    ["; fsub za.s[w8, 0], {z0.s-z1.s}", "could be a comment or an instruction"],
    ["c1a01c00", "write .inst 0xc1a01c00"],
    [".inst 0x100000000", "expected a word of 0x0-0xffffffff"],
    [".inst 1, 2", "expected one instruction, found 2"],
    [".rept 4", "this .rept is not closed"],
    ["#if 0", "`#if` is for the C preprocessor"],
    ["// nothing", "expected one instruction, found none"],
    [".inst 1 /* open", "comment is not closed"],
    ["fadd \x1b[2J", "`\\u{1b}[2J`"],
  ])("%j is refused", (line, message) => {
    expect(() => assembler.assemble(line)).toThrow(AssemblyError);
    expect(() => assembler.assemble(line)).toThrow(message);
  });
});

describe("fuzzing", () => {
  const { faults, taken, refused } = fuzz(core, assembler, 1500, new Random(1));

  it("finds no fault", () => {
    expect(faults).toEqual([]);
    expect(Math.min(taken.size, refused.length)).toBeGreaterThan(100);
  });

  it.skipIf(!llvmMc)("finds no line that LLVM reads as another word", () => {
    expect(disagreements(taken, new Llvm(llvmMc))).toEqual([]);
  });
});
