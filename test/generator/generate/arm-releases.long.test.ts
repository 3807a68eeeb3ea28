/** Models made from Arm's releases, held against results that were observed on QEMU. */
import { describe, expect, test } from "vitest";
import { generate } from "../../../generator/index.js";
import { loadModel } from "../../../src/index.js";
import { aslmodel, release, sharedFile, smeModel } from "../../support/index.js";
import { newFolder, typeCheck } from "./support.js";

const LONG = 900_000;
const vectors = (name: string) => sharedFile(`vectors/${name}`) ?? "";
const lacks = (name: string) => !release(name) || !vectors("core.jsonl.gz");
const check = (model: string, ...files: string[]) =>
  aslmodel(["check", "--model", model, ...files.map(vectors)]).stdout;

const RELEASES = [
  ...["2022-12", "2025-03", "2025-09"].map((date) => `xml-${date}`),
  ...["2022-09", "2023-06", "2023-09", "2024-03", "2025-06", "2025-09"].map((date) => `html-${date}`),
];

for (const name of RELEASES) {
  test.skipIf(lacks(name))(`ADD, FADD and BFSUB of ${name} pass the core cases`, async () => {
    const out = newFolder();
    const { leftOut } = await generate([release(name) ?? ""], {
      only: ["add_za_zzv", "fadd_za_zw", "bfsub_za_zw"],
      out,
    });
    expect(leftOut).toEqual([]);
    expect(check(out, "core.jsonl.gz")).toBe("2,424 cases: 2,424 passed\n");
  });
}

/** The line numbers of the cases in sme.jsonl.gz that have this verdict. */
const linesWith = (verdict: string, report: string) =>
  Array.from(report.matchAll(new RegExp(`sme.jsonl.gz:(\\d+): ${verdict}:`, "g")), ([, line]) => Number(line));

describe.skipIf(lacks("xml-2025-09"))("SME of xml-2025-09", () => {
  test.each([false, true])(
    "with reference %s: has 838 encodings, passes strict tsc, and passes the pitfall, core and family cases",
    { timeout: LONG },
    async (reference) => {
      const folder = await smeModel("xml-2025-09", { reference });
      expect((await loadModel(folder)).info.encodings).toHaveLength(838);
      expect(typeCheck(folder)).toMatchObject({ stdout: "", status: 0 });
      expect(check(folder, "pitfalls.jsonl", "core.jsonl.gz", "family.jsonl.gz")).toBe("2,830 cases: 2,830 passed\n");
    },
  );

  // test/diff/qemu-differences.test.ts holds each of the mismatches to its cause in QEMU.
  test("has the same verdict on every SME case with and without --reference", { timeout: LONG }, async () => {
    const report = check(await smeModel(), "sme.jsonl.gz");
    expect(report).toContain("7,207 cases: 7,090 passed, 117 mismatches\n");
    expect(check(await smeModel("xml-2025-09", { reference: true }), "sme.jsonl.gz")).toBe(report);
  });
});

test.skipIf(lacks("html-2022-09") || lacks("xml-2025-09"))(
  "SME of html-2022-09 has 619 encodings, and departs from QEMU only where 2025-09 does",
  { timeout: LONG },
  async () => {
    const folder = await smeModel("html-2022-09");
    const model = await loadModel(folder);
    expect([model.info.encodings.length, model.leftOut()]).toEqual([619, []]);
    expect(typeCheck(folder)).toMatchObject({ stdout: "", status: 0 });
    const [older, newer] = [check(folder, "sme.jsonl.gz"), check(await smeModel(), "sme.jsonl.gz")];
    expect(older).toContain("7,207 cases: 5,462 passed, 31 mismatches, 1,714 unknown to this model\n");
    expect(linesWith("mismatch", older)).toHaveLength(31);
    expect(linesWith("mismatch", newer)).toEqual(expect.arrayContaining(linesWith("mismatch", older)));
  },
);
