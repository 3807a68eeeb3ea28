import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Judge } from "../../src/cases/index.js";
import { loadModel } from "../../src/model/index.js";
import { drawCases } from "../../src/vectors/index.js";
import { aslmodel, ROOT } from "../support/index.js";
import { emulate } from "./emulator.mjs";
import { FAULTS } from "./faults.mjs";

const model = await loadModel();
const cases = [...drawCases(model, { seed: 1, count: 5000 })];

function firstMismatch(fault?: string) {
  const judge = new Judge(model);
  return cases.find((testCase) => judge.judge(testCase, { final: {}, ...emulate(testCase, fault) }).kind !== "agree");
}

describe("5,000 vectors", () => {
  it("pass the faultless emulator", () => {
    expect(firstMismatch()).toBeUndefined();
  });

  it.each(Object.entries(FAULTS))("catch %s, in an encoding that has it", (fault, encodings) => {
    expect(firstMismatch(fault)?.encoding).toMatch(encodings);
  });

  it("do so through diff too", () => {
    const peer = `"${process.execPath}" peer.mjs fz-for-fz16`;
    const { status, stdout } = aslmodel(
      ["diff", "--count=5000", "--fail-fast", "--jobs=1", "--against-command", peer],
      {
        cwd: join(ROOT, "test/mutation"),
      },
    );
    expect(stdout).toMatch(/^mismatch: f(add|sub)_\w+_16: /m);
    expect(status).toBe(1);
  });
});
