/** The syntax that is derived from Arm's releases, against LLVM. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, it } from "vitest";
import { compareWithLlvm, tryAssemble } from "../../scripts/assembly/compare.js";
import { disagreements, fuzz } from "../../scripts/assembly/fuzz.js";
import { Llvm } from "../../scripts/assembly/llvm.js";
import { assemblerOf, type SpecAssembler, wordsOf } from "../../scripts/assembly/spec.js";
import { Random } from "../../src/vectors/random.js";
import { fixture, jsonLines, llvmMc, release, sharedFile } from "../support/index.js";

const llvm = new Llvm(llvmMc);
const recorded = sharedFile("vectors");

/** `count` words of each encoding that the model prints or LLVM knows, unless there are fewer. */
function compared({ core, assembler }, count) {
  const random = new Random(1);
  const words = core.info.encodings.flatMap((encoding) => wordsOf(core, encoding, count, random));
  return compareWithLlvm(assembler, words, llvm).filter(({ verdict }) => verdict !== "neither");
}

const encodingsOf = ({ core }, results) => [...new Set(results.map(({ word }) => core.encodingOf(word).name))];

/** LLVM refuses a copy or a set whose registers overlap, which the architecture calls CONSTRAINED UNPREDICTABLE. */
const unlike = (results) =>
  results.filter(({ verdict, ours }) => verdict !== "same" && !(verdict === "onlyHere" && /^(cpy|set)/.test(ours)));

describe.skipIf(!release("xml-2025-09"))("xml-2025-09", () => {
  let whole: SpecAssembler;
  beforeAll(async () => {
    whole = await assemblerOf([release("xml-2025-09")]);
  });

  it("has syntax for every encoding", () => expect(whole.problems).toEqual([]));

  it.skipIf(!recorded)("agrees with every recorded case, both ways", () => {
    const texts = readdirSync(recorded).map((name) => {
      const bytes = readFileSync(join(recorded, name));
      return String(name.endsWith(".gz") ? gunzipSync(bytes) : bytes);
    });
    const cases = texts.flatMap(jsonLines).filter(({ word, asm }) => word && asm);
    const { assembler } = whole;
    expect(cases.length).toBeGreaterThan(28_000);
    expect(cases.filter(({ word, asm }) => assembler.disassemble(+word) !== asm)).toEqual([]);
    // A bitmask's text does not say the bits of its rotation that are ignored.
    const others = cases.filter(({ word, asm }) => assembler.assemble(asm) !== +word).map(({ asm }) => asm);
    expect(others.filter((asm) => !/^(ands?|eor|orr|dupm) .*#0x/.test(asm))).toEqual([]);
    if (llvmMc) expect(others.map((asm) => assembler.assemble(asm))).toEqual(llvm.assemble(others));
  });

  it.skipIf(!llvmMc)("agrees with LLVM on 16 words of each encoding", () => {
    const results = compared(whole, 16);
    expect(unlike(results)).toEqual([]);
    expect(encodingsOf(whole, results).length).toBeGreaterThan(4320);
  });

  it.skipIf(!llvmMc)("agrees with LLVM on every system register, hint, barrier and system operation", () => {
    const space = Array.from(
      { length: 1 << 17 },
      (_, index) => (0xd5000000 | (index << 5) | (index % (1 << 16) < 1 << 15 ? 31 : 2)) >>> 0,
    );
    const words = space.filter((word) => {
      const encoding = whole.core.encodingOf(word);
      return encoding && (word & encoding.shouldBe.mask) === encoding.shouldBe.value;
    });
    expect(words.length).toBeGreaterThan(98_000);
    expect(unlike(compareWithLlvm(whole.assembler, words, llvm))).toEqual([]);
  });

  it.skipIf(!llvmMc)("reads the text that LLVM prints with no aliases", () => {
    const words = compared(whole, 2).flatMap(({ word, verdict }) => (verdict === "same" ? word : []));
    const texts = llvm.disassemble(words, ["-M", "no-aliases"]);
    const theirs = llvm.assemble(texts);
    expect(
      texts.filter((text, index) => theirs[index] && tryAssemble(whole.assembler, text) !== theirs[index]),
    ).toEqual([]);
  });

  it.skipIf(!llvmMc)("assembles a handwritten file as LLVM does", () => {
    const text = readFileSync(fixture("assembly/handwritten.s"), "utf8");
    expect(whole.assembler.program(text).words.map(({ word }) => word)).toEqual(llvm.program(text));
  });

  it("resolves the page and the low bits of an address", () => {
    const text = "adrp x0, d\nadd x0, x0, :lo12:d\nldr x1, [x0, #:lo12:d]\nmovk x2, #:abs_g1_nc:d\n.data\n.zero 8\nd:";
    const { words } = whole.assembler.program(text, { address: 0x400ffcn, dataAddress: 0x412340n });
    expect(words.map(({ word }) => whole.assembler.disassemble(word))).toEqual([
      "adrp x0, #73728",
      "add x0, x0, #840",
      "ldr x1, [x0, #840]",
      "movk x2, #65, lsl #16",
    ]);
  });

  it.each([
    ["ld1w za0h.s[w12, 0], p0/z, [x0, xzr, lsl #2]", 0xe09f0000],
    ["ld1b {za0h.b[w12, 0]}, p0/z, [x0, x1, lsl #0]", 0xe0010000],
    ["ld1w {z0.s, z8.s}, pn8/z, [x0, x31, lsl #2]", 0xa11f4000],
    ["ldr za[w12, #3], [sp, 3, MUL VL]", 0xe10003e3],
    ["ldr za[w12, 0], [x0, #0, mul vl]", 0xe1000000],
    ["mova {z0.s-z1.s}, za.s[w8, 0]", 0xc0060800],
    ["zero {za0.b}", 0xc00800ff],
    // GNU as 2.40's word.
    ["ld1h {za0h.h[w12, 0]}, p0/z, [x0, x1]", 0xe0410000],
    ["zero {}", 0xc0080000],
    ["zero {zt0}", 0xc0480001],
  ])("reads %s as LLVM does", (line, word) => expect(whole.assembler.assemble(line)).toBe(word));

  it.each([
    ["fmopa za4.s, p0/m, p1/m, z0.s, z1.s", "operand 1 of fmopa, `za4.s`: expected za0-za3"],
    ["fmopa za0.s, p0, p1, z0.s, z1.s", "operand 2 of fmopa, `p0`: expected `/`"],
    ["fmlal za.s[w8, 1:2], z0.h, z1.h", "an offset that is a multiple of 2 (0-14)"],
    ["ld1w {z0.s, z8.s}, pn7/z, [x0]", "expected pn8-pn15"],
    ["ldr za[w12, 1], [x0, #2, mul vl]", "expected an offset of 1 to agree with what comes before it"],
    ["ftmopa za0.s, {z0.s-z1.s}, z0.s, z24[0]", "expected z20-z23 or z28-z31"],
    ["and w0, w1, #5", "expected a bitmask"],
    ["fmov d0, #0.1", "operand 2 of fmov"],
    ["mov x0, #0x12345", "a 16-bit immediate shifted by a multiple of 16"],
    ["bfi w0, w1, #30, #8", "bfi"],
    ["msr midr_el1, x0", "a system register that can be written"],
    ["casp x1, x2, x4, x5, [x0]", "operand 1 of casp"],
    ["here: add x0, x0, here", "operand 3 of add"],
    ["zero {za8.d}", "za0.d-za7.d"],
  ])("refuses %s", (line, message) => expect(() => whole.assembler.assemble(line)).toThrow(message));

  it("stands fuzzing", () => {
    const { faults, taken } = fuzz(whole.core, whole.assembler, 3000, new Random(1));
    expect([...faults, ...(llvmMc ? disagreements(taken, llvm) : [])]).toEqual([]);
  });
});

it.skipIf(!llvmMc || !release("html-2022-09"))(
  "html-2022-09 agrees with LLVM, but for what came or went since",
  async () => {
    const whole = await assemblerOf([release("html-2022-09")]);
    const isDated = ({ ours, theirs }) => /^t(start|commit|cancel|test)\b/.test(ours) || /^prfum \w+slc/.test(theirs);
    const others = unlike(compared(whole, 5)).filter((result) => !isDated(result));
    expect([...whole.problems, ...others.filter(({ verdict }) => verdict !== "unprinted")]).toEqual([]);
    // Later releases gave these encodings more element sizes, or gave their reserved sizes to others.
    expect(encodingsOf(whole, others).filter((name) => !/^(compact|fscale|[su]dot)_z/.test(name))).toEqual([]);
  },
);
