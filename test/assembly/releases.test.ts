/** The syntax that is derived from Arm's releases, against LLVM. */
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, it } from "vitest";
import { compareWithLlvm, tryAssemble } from "../../scripts/assembly/compare.js";
import { disagreements, fuzz } from "../../scripts/assembly/fuzz.js";
import { Llvm } from "../../scripts/assembly/llvm.js";
import { assemblerOf, type SpecAssembler, wordsOf } from "../../scripts/assembly/spec.js";
import { Random } from "../../src/vectors/random.js";
import { jsonLines, llvmMc, release, sharedFile } from "../support/index.js";

const llvm = new Llvm(llvmMc);
const recorded = sharedFile("vectors/sme.jsonl.gz");

/** `count` words of each encoding that the model prints or LLVM knows, unless there are fewer. */
function compared({ core, assembler }, count) {
  const random = new Random(1);
  const words = core.info.encodings.flatMap((encoding) => wordsOf(core, encoding, count, random));
  return compareWithLlvm(assembler, words, llvm).filter(({ verdict }) => verdict !== "neither");
}

const encodingsOf = ({ core }, results) => [...new Set(results.map(({ word }) => core.encodingOf(word).name))];
const unlike = (results) => results.filter(({ verdict }) => verdict !== "same");

describe.skipIf(!release("xml-2025-09"))("SME of xml-2025-09", () => {
  let sme: SpecAssembler;
  beforeAll(async () => {
    sme = await assemblerOf([release("xml-2025-09")], ["sme"]);
  });

  it("has syntax for every encoding", () => expect(sme.problems).toEqual([]));

  it.skipIf(!recorded)("agrees with every recorded case, both ways", () => {
    const cases = jsonLines(gunzipSync(readFileSync(recorded)).toString());
    const { assembler } = sme;
    expect(cases.length).toBeGreaterThan(7000);
    expect(
      cases.filter(({ word, asm }) => assembler.disassemble(+word) !== asm || assembler.assemble(asm) !== +word),
    ).toEqual([]);
  });

  it.skipIf(!llvmMc)("agrees with LLVM on 100 words of each encoding", () => {
    const results = compared(sme, 100);
    expect(unlike(results)).toEqual([]);
    expect(encodingsOf(sme, results).length).toBe(838);
  });

  it.skipIf(!llvmMc)("reads the text that LLVM prints with no aliases", () => {
    const words = compared(sme, 4).map(({ word }) => word);
    const texts = llvm.disassemble(words, ["-M", "no-aliases"]);
    expect(texts.filter((text, index) => tryAssemble(sme.assembler, text) !== words[index])).toEqual([]);
  });

  it.each([
    ["ld1w za0h.s[w12, 0], p0/z, [x0, xzr, lsl #2]", 0xe09f0000],
    ["ld1b {za0h.b[w12, 0]}, p0/z, [x0, x1, lsl #0]", 0xe0010000],
    ["ld1w {z0.s, z8.s}, pn8/z, [x0, x31, lsl #2]", 0xa11f4000],
    ["ldr za[w12, #3], [sp, 3, MUL VL]", 0xe10003e3],
    ["ldr za[w12, 0], [x0, #0, mul vl]", 0xe1000000],
    ["mova {z0.s-z1.s}, za.s[w8, 0]", 0xc0060800],
    ["zero {za0.b}", 0xc00800ff],
    ["zero {}", 0xc0080000],
    ["zero {zt0}", 0xc0480001],
  ])("reads %s as LLVM does", (line, word) => expect(sme.assembler.assemble(line)).toBe(word));

  it.each([
    ["fmopa za4.s, p0/m, p1/m, z0.s, z1.s", "operand 1 of fmopa, `za4.s`: expected za0-za3"],
    ["fmopa za0.s, p0, p1, z0.s, z1.s", "operand 2 of fmopa, `p0`: expected `/`"],
    ["fmlal za.s[w8, 1:2], z0.h, z1.h", "an offset that is a multiple of 2 (0-14)"],
    ["ld1w {z0.s, z8.s}, pn7/z, [x0]", "expected pn8-pn15"],
    ["ldr za[w12, 1], [x0, #2, mul vl]", "expected an offset of 1 to agree with what comes before it"],
    ["ftmopa za0.s, {z0.s-z1.s}, z0.s, z24[0]", "expected z20-z23 or z28-z31"],
    ["zero {za8.d}", "za0.d-za7.d"],
  ])("refuses %s", (line, message) => expect(() => sme.assembler.assemble(line)).toThrow(message));

  it("stands fuzzing", () => {
    const { faults, taken } = fuzz(sme.core, sme.assembler, 3000, new Random(1));
    expect([...faults, ...(llvmMc ? disagreements(taken, llvm) : [])]).toEqual([]);
  });
});

it.skipIf(!llvmMc || !release("html-2022-09"))("SME of html-2022-09 agrees with LLVM", async () => {
  const sme = await assemblerOf([release("html-2022-09")], ["sme"]);
  const results = compared(sme, 20);
  expect([...sme.problems, ...unlike(results)]).toEqual([]);
  expect(encodingsOf(sme, results).length).toBe(619);
});

it.skipIf(!llvmMc || !release("xml-2025-09"))("SVE agrees with LLVM, or says .inst and is reported", async () => {
  const sve = await assemblerOf([release("xml-2025-09")], ["sve"]);
  const others = unlike(compared(sve, 30));
  expect(others.filter(({ verdict }) => verdict !== "unprinted")).toEqual([]);
  const unprinted = ["and_z_zi_", "dupm_z_i_", "eor_z_zi_", "fcpy_z_p_i_", "fdup_z_i_", "orr_z_zi_"];
  expect(encodingsOf(sve, others)).toEqual(unprinted);
  for (const name of unprinted) expect(sve.problems.some(({ message }) => message.includes(` ${name} `))).toBe(true);
  expect(sve.assembler.disassemble(0x05e03bf7)).toBe("mov z23.d, sp");
});
