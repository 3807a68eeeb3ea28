/** Directives, symbols and macros. Each text that is read gives the same words with llvm-mc-22, where that is installed. */
import { expect, it } from "vitest";
import { WordReader } from "../../common/assembly/word.js";
import { Llvm } from "../../scripts/assembly/llvm.js";
import { loadModel } from "../../src/index.js";
import { llvmMc } from "../support/index.js";

const { assembler } = await loadModel();
const wordsOf = (text) => assembler.program(text, { name: "f" }).words.map(({ word }) => word);
const fadd = (row, first = "z0") => `fadd za.s[${row}], {${first}.s-z1.s}`;
const NOP = 0xd503201f;

const TEXTS = [
  [`k = 3\n${fadd("w8, k")}\nk = k + 1\n${fadd("w8, #k")}`, [0xc1a01c03, 0xc1a01c04]],
  [`.equ s, 2\n.set t, s * 2\n${fadd("w8, t - 1, vgx2")}`, [0xc1a01c03]],
  [`row .req w9\nv .req z0\n${fadd("ROW, 0", "v")}\n.unreq row`, [0xc1a03c00]],
  [`${fadd("w8, 0")}; ${fadd("w8, 1")}; .word 7`, [0xc1a01c00, 0xc1a01c01, 7]],
  ["a: .word b - a, . - a, -1\n.long n\nb:\nn = 9", [16, 4, 0xffffffff, 9]],
  [".word 1 + 2 << 3, 1 | 2 + 1, ~0 >> 40, 7 % 4 * 2, ';', '\\n'", [17, 4, 0xffffff, 6, 59, 10]],
  ['.byte 1, 2\n.hword 0x304\n.quad 1 << 32\n.asciz "/;\\101"\n.float 1', [0x03040201, 0, 1, 0x413b2f, 0x3f800000]],
  [".word 1\n.p2align 4\n.word 2\n.p2align 5,,8\n.balign 8, 0xff", [1, NOP, NOP, NOP, 2, 0xffffffff]],
  ['.word 1\n.section .rodata\n.word 2\n.previous\n.pushsection .x,"a"\n.word 3\n.popsection\n.word 4', [1, 4]],
  [".macro m a, b=5\n.word \\a\\()0 + \\b\n.endm\nm 1\nm 2 3\nm b=1, a=4", [15, 23, 41]],
  [".macro down n\n.if \\n\n.word \\n\ndown (\\n-1)\n.endif\n.endm\ndown 2", [2, 1]],
  [".irp i, 1, 2\n.rept \\i\n.word \\i\n.endr\n.endr\n.irpc c, 78\n.word \\c\n.endr", [1, 2, 2, 7, 8]],
  [".ifdef k\n.word 1\n.elseif 2 > 1\n.ifnc a, b\n.word 2\n.endif\n.else\nnonsense\n.endif", [2]],
];

it.each(TEXTS)("reads %j", (text, words) => expect(wordsOf(text)).toEqual(words));

it.skipIf(!llvmMc)("reads them as LLVM does", () => {
  expect(TEXTS.map(([text]) => new Llvm(llvmMc).program(text))).toEqual(TEXTS.map(([, words]) => words));
});

it("reads a constant that is set further down, and a label in any alphabet", () => {
  expect(wordsOf(`${fadd("w8, k")}\ncafé: .word 1 ; one\nk = 2`)).toEqual([0xc1a01c02, 1]);
});

it("gives each word its address and line, and places data where it is asked to", () => {
  const text = ".data\n.byte 1\nd: .hword 0x302\n.text\n\ntop: .word d\n.rept 2\n.word top\n.endr";
  const { words, data, labels, end } = assembler.program(text, { address: 0x100n, dataAddress: 0x200n });
  expect(words.map(({ word, address }) => [word, address])).toEqual([
    [0x201, 0x100n],
    [0x100, 0x104n],
    [0x100, 0x108n],
  ]);
  expect([words[0].line, [...data], labels.get("d"), end]).toEqual([6, [1, 2, 3], 0x201n, 0x10cn]);
  expect(assembler.program(text).unresolved).toEqual([{ symbol: "d", line: 6 }]);
});

it.each([
  [`\n${fadd("w8, rows")}\n.word 1`, "f:2: the symbol `rows` is not defined"],
  [`k = 8\n${fadd("w8, k")}`, "f:2: operand 1 of fadd, `za.s[w8, k]`: expected an offset of 0-7, found `8`"],
  ["a:\na:", "f:2: `a` is defined twice"],
  ["a = b\nb = a\n.word a", "is defined by itself"],
  ["a: .word a * 2", "can't be applied to a label"],
  [".word 1 / 0", "a division by zero"],
  [".byte 256", "expected a number of 0x0-0xff, found 256"],
  [`.byte 1\n${fadd("w8, 0")}`, "f:2: this instruction is not aligned"],
  [`.data\n${fadd("w8, 0")}`, "an instruction in a section of data"],
  ['.include "other.s"', "the directive `.include` is not supported"],
  ["\n.if 1\n.word 1", "f:2: this .if is not closed"],
  [".macro m a\n.endm\nm 1, 2", "f:3: the macro `m` takes 1 argument, not 2"],
])("refuses %j", (text, message) => expect(() => wordsOf(text)).toThrow(message));

const read = (text) => {
  const reader = new WordReader();
  return text.split("\n").flatMap((line) => reader.read(line));
};

it.each([
  "c1a01c00 D503201F",
  "[0x00,0x1c,0xa0,0xc1]\n[0x1f,0x20,0x03,0xd5]",
  "0x00 0x1c 0xa0 0xc1 0x1f 0x20 0x3 0xd5",
  "00 1c a0 c1\n1f 20 03 d5",
  "\t.text\n\tfadd\tza.s[w8, 0, vgx2], { z0.s, z1.s } // encoding: [0x00,0x1c,0xa0,0xc1]\n\tnop // encoding: [0x1f,0x20,0x03,0xd5]",
  "\nk.o:     file format elf64-littleaarch64\n\nDisassembly of section .text:\n\n0000000000000000 <f>:\nadd: x = 1;\n   0:\tc1a01c00 \t.inst\t0xc1a01c00 ; undefined\n\t\t\t0: R_AARCH64_CALL26\tg\n\t...\n  10:\td503201f \tnop",
  "  400000: 00 1c a0 c1  \t<unknown>\n  400004: d503201f     \tnop",
  "0x400000 <main>:\t0xc1a01c00\t0xd503201f",
])("finds the words in %j", (text) => expect(read(text)).toEqual([0xc1a01c00, NOP]));

it.each([
  ["0x00,0x1c,0xa0", "these look like bytes, but there are 3"],
  ["0000000000000000 <f>:\n       0:     \tnop", "this listing shows no words"],
  ["1234", "has no 0x"],
])("finds none in %j", (text, message) => expect(() => read(text)).toThrow(message));
