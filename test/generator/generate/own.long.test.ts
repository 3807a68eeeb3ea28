import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readTree } from "../../../generator/write/tree.js";
import { aslmodel, ROOT, runNode, tempDir, tempFile } from "../../support/index.js";
import { bundled, edited, failure } from "../read/support.js";
import { generateIn, modelOf, newFolder, step, typeCheck } from "./support.js";

const ADD = bundled("add_za_zzv");
/** add za.s[w8, 0, vgx2], { z0.s, z1.s }, z0.s */
const WORD = 0xc1201810;
const CASE = `{"word":"0xc1201810","svl":128,"initial":{"z0":"0x2","z1":"0x10"},"outcome":"ok","final":{"za[0]":"0x4","za[8]":"0x12"}}\n`;

test("editing + to - in the source of ADD changes the result", async () => {
  const result = async (text: string) => {
    const { model } = await modelOf([tempFile("add_za_zzv.asl", text)]);
    return step(model, WORD, { z0: 2n, z1: 0x10n }).get("za[8]");
  };
  expect(await result(ADD)).toBe(0x12n);
  expect(await result(edited(ADD, "a + b", "a - b"))).toBe(0x0en);
});

test("the instruction in docs/writing-asl.md runs, traps, assembles and disassembles", async () => {
  const [, text] = /```asl\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/writing-asl.md"), "utf8")) ?? [];
  const { model, out } = await modelOf([join(ROOT, "asl"), tempFile("havg_z_zz.asl", text)]);
  const word = 0xc1ff0043;
  const operands = { z2: 0xffffffff_00000007n, z0: 0xffffffff_00000002n };
  expect(step(model, word, operands).get("z3")).toBe(0xffffffff_00000004n);
  expect(step(model, word, { svcr: 0n }).outcome).toBe("trap");
  expect(step(model, word, {}, ["FEAT_SME2"]).outcome).toBe("undefined");
  expect(step(model, WORD, { z0: 2n }).get("za[0]")).toBe(4n);
  const line = "havg z3.s, z2.s, z0.s\n";
  expect(aslmodel(["asm", "--model", out], { input: line }).stdout).toBe("0xc1ff0043\n");
  expect(aslmodel(["disasm", "--model", out], { input: "0xc1ff0043\n" }).stdout).toBe(line);
});

describe("a model's folder", () => {
  test("is the same wherever the spec lay, and in whatever order its files were named", async () => {
    const [a, b] = [0, 1].map(() => tempDir({ "add_za_zzv.asl": ADD, "fadd_za_zw.asl": bundled("fadd_za_zw") }));
    const first = await modelOf([a]);
    const second = await modelOf([join(b, "fadd_za_zw.asl"), join(b, "add_za_zzv.asl")]);
    expect(readTree(second.out)).toEqual(readTree(first.out));
  });

  test("passes strict tsc, and works when it is moved, without aslmodel too", () => {
    const { cwd, status, stdout } = generateIn({ "add_za_zzv.asl": ADD });
    expect([stdout, status]).toEqual(["Built 2 encodings of 1 page from asl in model; none left out.\n", 0]);
    const moved = join(tempDir(), "a folder, #1 of 100%");
    cpSync(join(cwd, "model"), moved, { recursive: true });
    rmSync(cwd, { recursive: true });
    expect(typeCheck(moved)).toMatchObject({ stdout: "", status: 0 });
    expect(aslmodel(["check", "--model", moved], { input: CASE })).toMatchObject({ status: 0 });
    const script = 'import { core } from "./all.js"; console.log(core.info.encodings.length)';
    expect(runNode(["--input-type=module", "-e", script], { cwd: moved }).stdout).toBe("2\n");
  });

  test("is left as it was by a run that fails", async () => {
    const { out } = await modelOf([tempFile("add_za_zzv.asl", ADD)]);
    const before = readTree(out);
    const broken = tempFile("add_za_zzv.asl", edited(ADD, "a + b", "a + c"));
    expect(aslmodel(["generate", broken, "--out", out]).status).toBe(2);
    expect(readTree(out)).toEqual(before);
  });

  test("can't be a folder of the user's", () => {
    const out = tempDir({ "notes.txt": "mine" });
    const { status, stderr } = aslmodel(["generate", join(ROOT, "asl"), "--out", out]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('it is not a model, and holds "notes.txt"')]);
    expect([...readTree(out)]).toEqual([["notes.txt", "mine"]]);
  });
});

describe("encodings that overlap", () => {
  const copy = ADD.replaceAll("add_za_zzv", "copy");

  test("are rejected, with both names", async () => {
    const narrower = copy.replaceAll("10 off3:3", "10 off3=101");
    const message = await failure(modelOf([tempDir({ "add_za_zzv.asl": ADD, "copy.asl": narrower })]));
    expect(message).toMatch(/\.asl:6:\d+: error: (?=.*overlap)(?=.*copy_2x1)(?=.*add_za_zzv_2x1)/);
  });

  test("are accepted once a constraint parts them", async () => {
    const files = {
      "add_za_zzv.asl": ADD.replaceAll("off3:3", "off3:3 != 101"),
      "copy.asl": edited(copy.replaceAll("10 off3:3", "10 off3=101"), "a + b", "a - b"),
    };
    const { model } = await modelOf([tempDir(files)]);
    expect(step(model, WORD + 4, { z0: 2n, z1: 0x10n }).get("za[12]")).toBe(0x12n);
    expect(step(model, WORD + 5, { z0: 2n, z1: 0x10n }).get("za[13]")).toBe(0x0en);
  });
});

describe("saved another way, a file gives the same code", () => {
  const code = async (text: string | Uint8Array) => {
    const files = readTree((await modelOf([tempFile("add_za_zzv.asl", text)])).out);
    return [...files].flatMap(([path, text]) =>
      /^(pages\/.*|syntax)\.js$/.test(path) ? text.replace(/\/\/.*/g, "") : [],
    );
  };

  test.each([
    ["by Windows, in UTF-16", Buffer.from(`\ufeff${ADD.trimEnd().replaceAll("\n", "\r\n")}`, "utf16le")],
    ["with tabs", ADD.replaceAll("    ", "\t")],
    ["out of a PDF", ADD.replaceAll(" ", "\u00a0").replace(/'(\d+)'/g, "\u2018$1\u2019")],
    ["indented as a whole, with spaces that trail", ADD.replace(/^.*$/gm, "  $& ")],
  ])("%s", async (_, text) => {
    expect(await code(text)).toEqual(await code(ADD));
  });
});

test.each([
  [[], "generate needs a SPEC"],
  [["asl"], "generate needs --out DIR"],
  [["asl", "--only", "fadd_za_z", "--out"], "fadd_za_zw"],
  [["asl", "--only", ",", "--out"], "--only needs a group"],
])("generate %j is bad usage", (args, message) => {
  const out = newFolder();
  const { status, stderr } = aslmodel(["generate", ...args, ...(args.includes("--out") ? [out] : [])], { cwd: ROOT });
  expect([status, stderr, existsSync(out)]).toEqual([2, expect.stringContaining(message), false]);
});

test("a user's own definition of a tuned primitive is the one that runs", async () => {
  const definition = "bits(N) FPAdd_ZA(bits(N) a, bits(N) b, FPCRType fpcr)\n    return a EOR b;";
  const { model } = await modelOf([tempDir({ "fadd_za_zw.asl": bundled("fadd_za_zw"), "fix.asl": definition })]);
  expect(step(model, 0xc1a01c00, { z0: 0x3f800000n, "za[0]": 0x3f800001n }).get("za[0]")).toBe(1n);
});
