import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { EXAMPLE, lines } from "../cases/support.js";
import { aslmodel, fixture, ROOT, tempDir } from "../support/index.js";

const check = (cases: object[], ...options: string[]) => aslmodel(["check", ...options], { input: lines(...cases) });
const CORE = fixture("vectors/core.jsonl.gz");

it("names the case, the instruction, the register and the lane, with bits and numbers", () => {
  const wrong = {
    name: "sum",
    word: "0xc1a01c00",
    svl: 128,
    initial: { z0: "0x3fc0000000000000", "za[0]": "0x3f80000000000000" },
    outcome: "ok",
    final: { "za[0]": "0x4020000100000000" },
  };
  expect(check([EXAMPLE, wrong])).toEqual({
    status: 1,
    stderr: "",
    stdout: `<stdin>:2: mismatch: sum (svl 128)
  fadd za.s[w8, 0, vgx2], { z0.s, z1.s }  (0xc1a01c00, fadd_za_zw_2x2)
  za[0].s lane 1: model 0x40200000 (2.5), device 0x40200001 (2.5000002)

2 cases: 1 passed, 1 mismatch
`,
  });
});

it("finds a missing write, a stray write and a wrong outcome", () => {
  const { status, stdout } = check([
    { ...EXAMPLE, final: { "za[1]": "0x4" } },
    { ...EXAMPLE, final: { ...EXAMPLE.final, x8: "0xffffffffffffffff" } },
    { ...EXAMPLE, initial: { svcr: "0x1" }, final: {} },
  ]);
  expect(status).toBe(1);
  expect(stdout).toContain("za[9].s lane 0: model 0x00000012 (18), device 0x00000000 (0)");
  expect(stdout).toContain("x8: model 0x1 (1), device 0xffffffffffffffff (-1)");
  expect(stdout).toContain("outcome: model trap (ZA off), device ok");
});

it("cuts a long list of lanes short, unless --full is given", () => {
  const wrong = { word: EXAMPLE.word, svl: 512, outcome: "ok", final: { "za[0]": `0x${"1".repeat(128)}` } };
  expect(check([wrong]).stdout).toContain("and 8 more lanes of za[0]");
  expect(check([wrong], "--full").stdout).toContain("za[0].s lane 15:");
});

it("never passes a word that the model does not hold", () => {
  const cases = ["ok", "undefined", "unknown"].map((outcome) => ({ word: "0xd503201f", svl: 128, outcome }));
  const { status, stdout } = check(cases);
  expect(status).toBe(1);
  expect(stdout).toContain("<stdin>:3: unknown");
  expect(stdout).toMatch(/3 cases: 0 passed, 3 unknown to this model\n$/);
});

it("reads several files, and refuses one with no cases or with no result to check", () => {
  const cwd = tempDir({ a: lines(EXAMPLE), empty: "\n", bare: lines(EXAMPLE, { word: EXAMPLE.word, svl: 128 }) });
  expect(aslmodel(["check", "a", "-", "a"], { cwd, input: lines(EXAMPLE) }).stdout).toBe("3 cases: 3 passed\n");
  expect(aslmodel(["check", "a", "empty"], { cwd })).toEqual({
    status: 2,
    stdout: "",
    stderr: "aslmodel: empty: no cases\n",
  });
  expect(aslmodel(["check", "bare"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('bare:2: the case has no "outcome"'),
  });
});

it("keeps a label's control characters away from the terminal", () => {
  expect(check([{ ...EXAMPLE, name: "\x1b[2J", final: {} }]).stdout).toContain("mismatch: \\u001b[2J");
});

it("reports what the cases reached, with --coverage", () => {
  const one = check([EXAMPLE], "--coverage");
  expect(one.status).toBe(0);
  expect(one.stdout).toMatch(/^Not reached in add_za_zzv:\n.*add_za_zzv\.asl:\d+: /m);
  const many = aslmodel(["check", "--coverage", CORE, fixture("vectors/features.jsonl")]);
  const reached = (text: string) => Number(/^add_za_zzv +(\d+)\//m.exec(text)[1]);
  expect(reached(many.stdout)).toBeGreaterThan(reached(one.stdout));
});

it("writes its findings, which it then takes as known", () => {
  const cwd = tempDir({ results: lines(EXAMPLE, { ...EXAMPLE, final: {} }) });
  expect(aslmodel(["check", "results", "--out", "found", "--junit", "xml"], { cwd }).status).toBe(1);
  expect(readFileSync(join(cwd, "xml"), "utf8")).toContain(
    "za[1].s lane 0: model 0x00000004 (4), device 0x00000000 (0)",
  );
  expect(aslmodel(["check", "results", "--known", "found"], { cwd })).toMatchObject({
    status: 0,
    stdout: "known: 1 case: add_za_zzv_2x1: a wrong value in ZA\n2 cases: 1 passed, 1 known difference\n",
  });
});

it("fails if a required encoding was not compared", () => {
  const { status, stdout } = check([EXAMPLE], "--require", "add_za_zzv");
  expect([status, stdout]).toEqual([1, expect.stringContaining("missing: 1 encoding: no case has it: add_za_zzv_4x1")]);
});

it("runs as the device of a profile, and refuses a vector length that it lacks", () => {
  // Half-precision FADD is not in that device's SME2.
  const lacked = { word: "0xc1a41c00", outcome: "undefined" };
  const { status, stdout, stderr } = check([lacked, EXAMPLE], "--profile", join(ROOT, "data/profiles/sme2-512.json"));
  expect([status, stdout, stderr]).toEqual([
    2,
    "",
    "aslmodel: <stdin>:2: svl is 128, and the profile's device has only 512\n",
  ]);
});

it("refuses a mistyped file", () => {
  const { status, stderr } = aslmodel(["check", fixture("faults/typo-keys.jsonl")]);
  expect([status, stderr]).toEqual([2, expect.stringContaining('"inital"')]);
});
