/** A compiler's files, through the commands and a real model. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { Llvm } from "../../scripts/assembly/llvm.js";
import { loadModel } from "../../src/index.js";
import { aslmodel, findProgram, fixture, llvmMc, release, tempDir, wholeModel } from "../support/index.js";

const [SOURCE, LISTING] = ["s", "objdump"].map((kind) => fixture(`assembly/kernel.${kind}`));
const WORDS = Array.from(readFileSync(LISTING, "utf8").matchAll(/^ +\w+: (\w{8})/gm), ([, word]) => `0x${word}`);
const objdump = findProgram("aarch64-linux-gnu-objdump");
const linesOf = (text) => text.trimEnd().split("\n");

describe.skipIf(!release("xml-2025-09"))("with a whole model", () => {
  let model: string[];
  beforeAll(async () => {
    model = ["--model", await wholeModel()];
  });

  it("asm gives LLVM's words, and names the outside symbol", () => {
    const { status, stdout, stderr } = aslmodel(["asm", ...model, SOURCE]);
    expect([status, linesOf(stdout)]).toEqual([0, WORDS]);
    expect(stderr).toMatch(/kernel\.s:18: warning: only a linker can resolve `__arm_tpidr2_save`/);
  });

  it.skipIf(!llvmMc)("disasm gives LLVM's text for the listings and for the object file", () => {
    const object = join(tempDir(), "kernel.o");
    execFileSync(llvmMc, ["-triple=aarch64", "-mattr=+all", "-filetype=obj", SOURCE, "-o", object]);
    const stdout = `${new Llvm(llvmMc).disassemble(WORDS.map(Number)).join("\n")}\n`;
    const inputs = [
      readFileSync(LISTING),
      readFileSync(object),
      ...(objdump ? [execFileSync(objdump, ["-dr", object])] : []),
    ];
    for (const input of inputs)
      expect(aslmodel(["disasm", ...model], { input })).toEqual({ status: 0, stdout, stderr: "" });
  });
});

describe.skipIf(!release("xml-2025-09"))("a model of a few pages", () => {
  it("says what would hold sound assembly, a word or a name, and still finds a slip", async () => {
    const out = join(tempDir(), "model");
    expect(
      aslmodel(["generate", release("xml-2025-09"), "--only", "add_za_zw,FEAT_SME_LUTv2", "--out", out]).status,
    ).toBe(0);
    const model = await loadModel(out);
    expect(() => model.assemble("add x0, x1, x2")).toThrow(/is sound, .* --only add_addsub_shift /);
    expect(() => model.assemble("fdiv d0, d1, d2")).toThrow("--only fdiv ");
    expect(() => model.assemble("fmpoa za0.s")).toThrow("did you mean `fmopa`?");
    expect(() => model.assemble("add za.s[w7, 0], {z0.s-z1.s}")).toThrow(/expected w8-w11, found `w7`$/);
    expect(model.assembler.explainUnknown(0xd503201f)).toMatch(/^it is NOP_HI_hints .* --only nop /);
    expect(model.assembler.explainUnknown(0xffffffff)).toMatch(/^no encoding of .* has it/);
    expect(() => model.assembler.catalogue.select(["FEAT_MOPS"])).toThrow("--only FEAT_MOPS ");
  });
});
