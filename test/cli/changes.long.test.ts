import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { bundled, edited } from "../generator/read/support.js";
import { aslmodel, ROOT, release, tempDir } from "../support/index.js";

const PAGES = { "add_za_zzv.asl": bundled("add_za_zzv"), "sub_za_zzv.asl": bundled("sub_za_zzv") };
const run = (edits, ...args) => {
  const newer = Object.entries(PAGES).map(([name, text]) => [name, edits[name]?.(text) ?? text]);
  return aslmodel(["changes", tempDir(PAGES), tempDir(Object.fromEntries(newer)), ...args]);
};
const regate = (text) => text.replaceAll("I16I64", "F64F64");
const subtract = (text) => edited(text, "= a + b;", "= a - b;");

it("prints nothing and exits 0 for a spec against itself", () => {
  expect(aslmodel(["changes", `${ROOT}/asl`, `${ROOT}/asl`])).toEqual({ status: 0, stdout: "", stderr: "" });
});

it("puts the summary first, and shows an edit once with the pages that have it", () => {
  const { status, stdout } = run({ "add_za_zzv.asl": regate, "sub_za_zzv.asl": regate }, "--no-run");
  expect(status).toBe(1);
  expect(stdout).toMatch(/^From asl to asl\n.*\n.*\nRe-gated\n {2}2 pages: .*I16I64.* becomes .*F64F64/);
  expect(stdout.match(/^decode of .*\n.*/gm)).toEqual(["decode of 2 pages\n  add_za_zzv, sub_za_zzv"]);
});

it("gives a small case for a change of behaviour, and coverage for a respelling", () => {
  const respell = (text) => edited(text, "= a - b;", "= a + NOT(b) + 1;");
  const { behaviour } = JSON.parse(run({ "add_za_zzv.asl": subtract, "sub_za_zzv.asl": respell }, "--json").stdout);
  expect(behaviour.map(({ verdict }) => verdict)).toEqual([
    "differs",
    "differs",
    "no difference found",
    "no difference found",
  ]);
  const [{ case: found, old, new: now }, , { cases, coverage }] = behaviour;
  // 0 + b against 0 - b, in one lane.
  const [b, ...others] = Object.values(found.initial).map(BigInt);
  const sum = BigInt(old.final["za[0]"]) + BigInt(now.final["za[0]"]);
  expect([others, BigInt(old.final["za[0]"]), sum === 1n << 32n || sum === 1n << 64n]).toEqual([[], b, true]);
  expect(cases).toBeGreaterThan(80);
  expect(coverage.statements.reached).toBe(coverage.statements.reachable);
});

it("says why a spec that can't be built was not run", () => {
  const { status, stdout } = run({ "add_za_zzv.asl": (text) => edited(text, "= a + b;", "= Plus(a, b);") });
  expect(status).toBe(1);
  expect(stdout).toMatch(/not run: 2 encodings: the new spec could not be built/);
  expect(stdout).not.toMatch(/no difference found/);
});

it("prints it in brief", () => {
  expect(run({ "add_za_zzv.asl": subtract }, "--brief").stdout).toMatch(
    /^changed page add_za_zzv, .*: operation\n\nFrom/,
  );
});

it.each([
  ["one spec", () => aslmodel(["changes", "asl"]), "needs two specs"],
  ["an unknown name", () => run({}, "--only", "add_za_zzq"), "did you mean `add_za_zzv`?"],
  ["a syntax error", () => run({ "add_za_zzv.asl": (text) => edited(text, "= a + b", "= a | b") }), "a single `|`"],
])("exits 2 for %s", (_, attempt, message) => {
  expect(attempt()).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

describe.skipIf(!release("xml-2025-09"))("between releases", () => {
  it.skipIf(!release("xml-2025-03"))("has LUTI6 and the lost test for a transaction on its first screen", () => {
    const { stdout } = aslmodel([
      "changes",
      release("xml-2025-03"),
      release("xml-2025-09"),
      "--only",
      "sme",
      "--no-run",
    ]);
    const screen = stdout.split("\n").slice(0, 24).join("\n");
    expect(screen).toMatch(/LUTI6: 5 encodings/);
    expect(screen).toMatch(/6 pages: removes .*FailTransaction/);
    expect(stdout).not.toMatch(/Mem\[/);
  });

  it("tells a copy with one line of shared pseudocode changed from the release", () => {
    const [older, newer] = [tempDir(), tempDir()];
    for (const folder of [older, newer]) {
      for (const name of ["adc.xml", "shared_pseudocode.xml"])
        cpSync(join(release("xml-2025-09"), name), join(folder, name));
    }
    const file = join(newer, "shared_pseudocode.xml");
    writeFileSync(file, edited(readFileSync(file, "utf8"), /(?<=let unsigned_sum .*?) \+ /, " - "));
    const { stdout } = aslmodel(["changes", older, newer]);
    expect(stdout).toMatch(/^differs: ADC_32.*\(which uses AddWithCarry\)\n {2}adc .*\n {2}x\d+: old .*\n {2}\{"asm"/m);
  });
});
