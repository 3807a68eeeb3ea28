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

describe.skipIf(lacks("xml-2025-09")).each([false, true])("SME of xml-2025-09, with reference %s", (reference) => {
  test("has all 838 encodings, and passes strict tsc", { timeout: LONG }, async () => {
    const folder = await smeModel("xml-2025-09", { reference });
    expect((await loadModel(folder)).core.info.encodings).toHaveLength(838);
    expect(typeCheck(folder)).toMatchObject({ stdout: "", status: 0 });
  });

  test("passes every case", { timeout: LONG }, async () => {
    const folder = await smeModel("xml-2025-09", { reference });
    const files = ["sme.jsonl.gz", "pitfalls.jsonl", "core.jsonl.gz", "family.jsonl.gz"];
    expect(check(folder, ...files)).toBe("10,037 cases: 10,037 passed\n");
  });
});
