import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { EXAMPLE, lines } from "../cases/support.js";
import { aslmodel, jsonLines, ROOT, tempFile } from "../support/index.js";

const FADD = "fadd za.s[w8, 0], {z0.s-z1.s}";
const run = (...args: string[]) => aslmodel(["run", ...args]);

it("shows the instruction, the inputs as they were read, and each lane that changed", () => {
  const expected = {
    status: 0,
    stderr: "",
    stdout: `fadd za.s[w8, 0, vgx2], { z0.s, z1.s }  (0xc1a01c00, fadd_za_zw_2x2)
  x8 = 0x1
  z0.s = 1.5, 2.0, 0.0, 4.0
  za[1].s = 1.0, 1.0, 1.0, 1.0

ok
  za[1].s  lane 0  0x3f800000 (1.0) -> 0x40200000 (2.5)
           lane 1  0x3f800000 (1.0) -> 0x40400000 (3.0)
           lane 3  0x3f800000 (1.0) -> 0x40a00000 (5.0)
`,
  };
  const settings = ["--svl", "128", "--set", "w8=1", "--set", "z0.s=1.5,2,0,4", "--set", "za[1].s=1..."];
  expect(run(FADD, ...settings)).toEqual(expected);
  expect(run("0XC1A0_1C00", ...settings)).toEqual(expected);
});

it("shows a tile as a matrix", () => {
  const settings = ["--set", "za1.s=1,2;3,4.5f", "--set", "za1v.s[3]=-1...", "--set", "z0.s[1]=0x1.8p1"];
  expect(run("fadd za.s[w8, 1], {z0.s-z1.s}", ...settings, "--show", "za1.s").stdout).toContain(`

za1.s =
   1.0   5.0   0.0  -1.0
   3.0   4.5   0.0  -1.0
   0.0   0.0   0.0  -1.0
   0.0   0.0   0.0  -1.0
`);
});

it("prints a case that check passes, with --json", () => {
  const { stdout } = run(EXAMPLE.word, "--json", "--svl", "256", "--set", "z0.s=2,-1");
  const wide = (digits: string) => `0x${digits.padStart(64, "0")}`;
  expect(jsonLines(stdout)).toEqual([
    {
      word: EXAMPLE.word,
      asm: "add za.s[w8, 0, vgx2], { z0.s, z1.s }, z0.s",
      svl: 256,
      initial: { z0: wide("ffffffff00000002") },
      outcome: "ok",
      final: { "za[0]": wide("fffffffe00000004"), "za[16]": wide("ffffffff00000002") },
    },
  ]);
  expect(aslmodel(["check"], { input: stdout }).status).toBe(0);
});

it.each([
  [[FADD, "--set", "svcr=1"], "trap (ZA off): nothing changed"],
  [[FADD, "--without", "feat_sme2"], "undefined: nothing changed"],
  [["0xd503201f"], "unknown: this model has no encoding for it"],
])("says why nothing happened: %j", (args, text) => {
  expect(run(...args).stdout).toContain(text);
});

it("shows each write with the line of ASL that made it, with --trace", () => {
  const source = readFileSync(join(ROOT, "asl/fadd_za_zw.asl"), "utf8").split("\n");
  const index = source.findLastIndex((text) => /^\s*ZAvector\[.*\] = /.test(text));
  const args = [FADD, "--set", "z1.s=3", "--trace"];
  expect(run(...args).stdout).toContain(`fadd_za_zw.asl:${index + 1}: ${source[index].trim()}
  za[0].s = 0.0, 0.0, 0.0, 0.0
  za[8].s = 3.0, 0.0, 0.0, 0.0
`);
  expect(JSON.parse(run(...args, "--json").stdout).trace).toMatchObject([
    { target: "za[0]", at: { line: index + 1 } },
    { target: "za[8]", value: `0x${"40400000".padStart(32, "0")}` },
  ]);
});

it("replays a case: from a file, from one line of it, or given whole", () => {
  const file = tempFile("cases.jsonl", lines({ word: "0x0", svl: 128 }, EXAMPLE));
  const { stdout } = run("--case", `${file}:2`);
  expect(stdout).toMatch(/^add za\.s.*za\[9\]\.s +lane 0 +0x00000000 \(0\) -> 0x00000012 \(18\)\n$/s);
  expect(run(JSON.stringify(EXAMPLE)).stdout).toBe(stdout);
  expect(jsonLines(run("--case", file, "--json").stdout).map(({ outcome }) => outcome)).toEqual(["unknown", "ok"]);
  expect(run("--case", `${file}:3`)).toMatchObject({ status: 2, stderr: expect.stringContaining("no case starts") });
});

it.each([
  [[], "give an instruction"],
  [["c1a01c00"], "has no 0x"],
  [["0x1c1a01c00"], "wider than 32 bits"],
  [["fadd za.s[w8, 8], {z0.s-z1.s}"], "0-7"],
  [[FADD, "--svl", "384"], "illegal vector length"],
  [[FADD, "--without", "FEAT_NONE"], "unknown feature"],
  [[FADD, "--set", "z32=0x1"], '--set "z32=0x1": unknown register'],
  [[JSON.stringify(EXAMPLE), "--svl", "256"], "a case is whole"],
])("refuses %j", (args, cause) => {
  expect(run(...args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(cause) });
});
