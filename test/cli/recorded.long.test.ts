/** The models against results that other implementations gave. */
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { aslmodel, fixture, release, sharedFile, smeModel } from "../support/index.js";

const sample = (name: string) => fixture(`vectors/${name}`);

function expectAllPass(file: string, ...options: string[]) {
  const bytes = readFileSync(file);
  const lines = String(file.endsWith(".gz") ? gunzipSync(bytes) : bytes).split("\n").length - 1;
  const count = lines.toLocaleString("en-US");
  expect(aslmodel(["check", ...options, file])).toEqual({
    status: 0,
    stdout: `${count} cases: ${count} passed\n`,
    stderr: "",
  });
}

describe.each(["core.jsonl.gz", "family.jsonl.gz", "features.jsonl"])("the bundled model, on %s", (name) => {
  const whole = sharedFile(`vectors/${name}`);
  it("passes the sample", () => expectAllPass(sample(name)));
  it.skipIf(!whole)("passes the whole set", () => expectAllPass(whole));
});

it.skipIf(!release("xml-2025-09")).each(["sme.jsonl.gz", "pitfalls.jsonl"])(
  "the model of release 2025-09 passes the sample of %s",
  async (name) => expectAllPass(sample(name), "--model", await smeModel()),
  600_000,
);
