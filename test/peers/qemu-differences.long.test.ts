/** Holds docs/qemu-differences.md to the model, to QEMU and to the cases that were recorded on QEMU. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { loadModel } from "../../src/model/index.js";
import { aslmodel, jsonLines, qemu, ROOT, release, sharedFile, smeModel } from "../support/index.js";
import { caseFile, diff } from "./support.js";

const text = readFileSync(join(ROOT, "docs/qemu-differences.md"), "utf8");
const cases = jsonLines((text.match(/^\{.*/gm) ?? []).join("\n"));
const isThatQemu = qemu && /version 11\.1\.4\b/.test(spawnSync(qemu, ["--version"], { encoding: "utf8" }).stdout);
const recorded = sharedFile("vectors/sme.jsonl.gz");

describe.skipIf(!release("xml-2025-09"))("the listed differences from QEMU", () => {
  let dir: string;
  beforeAll(async () => {
    dir = await smeModel();
  });

  test("have the model's results", async () => {
    const { stdout } = aslmodel(["check", "--model", dir, caseFile(cases)]);
    expect(stdout).toBe(`${cases.length} cases: ${cases.length} passed\n`);
  });

  test.skipIf(!isThatQemu)("all show on the QEMU that the page names", async () => {
    const { stdout } = diff("--model", dir, "--against", "qemu", "--qemu", qemu, "--cases", caseFile(cases));
    expect(stdout).toContain(`: 0 agreed, ${cases.length - 2} mismatched, 2 failed`);
    expect(stdout).toMatch(/the peer crashed \(SIGABRT\).*sme_ld1/s);
  });

  test.skipIf(!recorded)("cover each recorded case that the model does not pass", async () => {
    const model = await loadModel(dir);
    const { stdout } = aslmodel(["check", "--model", dir, recorded]);
    const pages = [...stdout.matchAll(/\((0x[\da-f]{8}), \w+\)$/gm)].map(([, word]) => model.encodingOf(+word).page);
    expect([...new Set(pages)].filter((page) => !text.includes(`\`${page}\``))).toEqual([]);
    expect([pages.length, stdout.split("\n").at(-2)]).toEqual([117, "7,207 cases: 7,090 passed, 117 mismatches"]);
  });
});
