/** Holds docs/qemu-differences.md and data/known to the model, to QEMU and to the cases that were recorded on QEMU. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { loadModel } from "../../src/model/index.js";
import { aslmodel, jsonLines, qemu, ROOT, release, tempFile, wholeModel } from "../support/index.js";

const text = readFileSync(join(ROOT, "docs/qemu-differences.md"), "utf8");
const lines = (source: string) => (source.match(/^\{.*/gm) ?? []).join("\n");
const cases = jsonLines(lines(text));
const known = jsonLines(lines(readFileSync(join(ROOT, "data/known/qemu-11.1.jsonl"), "utf8")));
const isThatQemu = qemu && /version 11\.1\.4\b/.test(spawnSync(qemu, ["--version"], { encoding: "utf8" }).stdout);

test("each known difference is explained under its own heading", () => {
  const headings = [...text.matchAll(/^### (.*)/gm)].map(([, heading]) => heading);
  expect([...new Set(known.map(({ note }) => note))].sort()).toEqual(headings.sort());
});

describe.skipIf(!release("xml-2025-09"))("the listed differences from QEMU", () => {
  let dir: string;
  let encodings: { name: string; page: string }[];
  const diff = (...options: string[]) =>
    aslmodel(["diff", "--model", dir, "--against", "qemu", "--qemu", qemu, "--known", "qemu", "-j", "1", ...options]);
  beforeAll(async () => {
    dir = await wholeModel();
    ({ encodings } = (await loadModel(dir)).info);
  });

  test("name encodings and pages that the release has", () => {
    const names = new Set(encodings.flatMap(({ name, page }) => [name, page]));
    expect(known.flatMap(({ encoding = [] }) => encoding).filter((name) => !names.has(name))).toEqual([]);
  });

  test("have the model's results", () => {
    const { stdout } = aslmodel(["check", "--model", dir, tempFile("cases.jsonl", lines(text))]);
    expect(stdout).toBe(`${cases.length} cases: ${cases.length} passed\n`);
  });

  test.skipIf(!isThatQemu).each([
    ["max", cases.filter(({ without }) => !without)],
    ["max,sme_fa64=off", cases.filter(({ without }) => without)],
  ])("all show on the QEMU that the page names, as %s, and are set aside", (cpu, shown) => {
    const file = tempFile("cases.jsonl", shown.map((one) => JSON.stringify(one)).join("\n"));
    const { status, stdout } = diff("--qemu-cpu", cpu, "--cases", file);
    expect(stdout).toContain(`: 0 agreed, 0 mismatched, ${shown.length} known`);
    expect(stdout).not.toContain("no longer differs");
    expect(status).toBe(0);
  });

  test.skipIf(!isThatQemu)("are not taken for the peer's answer to a choice", () => {
    // QEMU never checks SP's alignment. The first case faults for another reason, which is listed.
    const both = [
      '{"asm":"ldar xzr, [sp]","initial":{"sp":"0x1000000c","mem":{"0x1000000c":"0000000000000000"}}}',
      '{"asm":"ldrb w0, [sp]","initial":{"sp":"0x1000000c","mem":{"0x1000000c":"00"}}}',
    ];
    const { status, stdout } = diff("--cases", tempFile("cases.jsonl", both.join("\n")));
    expect(stdout).toContain('"SPAlignmentChecked":false');
    expect(status).toBe(0);
  });

  test.skipIf(!isThatQemu).each(["max", "max,sme_fa64=off", "max,sve=off,sme=off"])(
    "are all that a sample shows on %s",
    (cpu) => {
      const sample = encodings.filter((_, at) => at % 16 === 0).map(({ name }) => name);
      const { status, stdout } = diff("--qemu-cpu", cpu, "--only", sample.join(), "--count", "1000");
      const count = (what: string) => Number(new RegExp(`(\\d+) ${what}`).exec(stdout.split("\n").at(-2))?.[1] ?? 0);
      expect(status, stdout).toBe(0);
      expect(count("agreed")).toBeGreaterThan(800);
      expect(count("skipped")).toBeLessThan(20);
    },
  );
});
