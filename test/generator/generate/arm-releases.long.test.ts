/** Models made from Arm's releases, held against results that were observed on QEMU. */
import { describe, expect, test } from "vitest";
import { generate } from "../../../generator/index.js";
import { loadModel } from "../../../src/index.js";
import { aslmodel, release, sharedFile, wholeModel } from "../../support/index.js";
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

const FILES = ["core", "family", "sme", "sve", "simd", "base"]
  .map((name) => `${name}.jsonl.gz`)
  .concat("pitfalls.jsonl", "pitfalls-a64.jsonl");

/** The places of the cases that fail. test/peers holds each kind of known difference to its cause in QEMU. */
function mismatches(model: string) {
  return FILES.flatMap((file) => {
    const { stdout } = aslmodel(["check", "--model", model, "--known", "qemu", vectors(file)], { seconds: 1500 });
    expect(stdout).toMatch(/ cases: [1-9][\d,]* passed/);
    return [...stdout.matchAll(/: mismatch: .*\n {2}(.*?) {2}\(.*\n((?: {2}.*\n)+)/g)].map(([, text, lanes]) => ({
      text,
      lanes,
    }));
  });
}

/** The recorder of base.jsonl.gz did not read FPMR back, so its cases lack the writes that QEMU too makes. */
const isRecordersSlip = ({ lanes }: { lanes: string }) =>
  /^ {2}fpmr: .*\n( {2}the model's value is for .*\n)?$/.test(lanes);

describe.skipIf(lacks("xml-2025-09"))("xml-2025-09", () => {
  test("builds whole, and passes strict tsc", async () => {
    const folder = await wholeModel();
    const model = await loadModel(folder);
    expect([model.info.whole, model.info.encodings.length, model.leftOut()]).toEqual([true, 4331, []]);
    expect(typeCheck(folder)).toMatchObject({ stdout: "", status: 0 });
  });

  test.each([false, true])(
    "with reference %s: passes every recorded case",
    { timeout: 2 * LONG },
    async (reference) => {
      const found = mismatches(await wholeModel("xml-2025-09", { reference }));
      expect([found.length, found.filter((each) => !isRecordersSlip(each))]).toEqual([12, []]);
    },
  );
});

describe.skipIf(lacks("html-2022-09"))("html-2022-09", () => {
  test("builds whole, and passes strict tsc", async () => {
    const folder = await wholeModel("html-2022-09");
    const model = await loadModel(folder);
    expect([model.info.encodings.length, model.leftOut()]).toEqual([3609, []]);
    expect(typeCheck(folder)).toMatchObject({ stdout: "", status: 0 });
    expect(check(folder, "core.jsonl.gz", "family.jsonl.gz")).toBe("2,824 cases: 2,824 passed\n");
  });
});
