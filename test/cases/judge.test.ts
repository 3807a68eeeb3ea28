/** The judge on made-up instructions, whose open bits can be read off their few lines. */
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Judge, validateCase } from "../../src/cases/index.js";
import { Ledger } from "../../src/diff/ledger.js";
import { settle } from "../../src/diff/settle.js";
import { Trials } from "../../src/diff/trial.js";
import { checkCase, loadModel } from "../../src/index.js";
import { drawCases } from "../../src/vectors/index.js";
import { Random } from "../../src/vectors/random.js";
import { aslmodel, tempDir } from "../support/index.js";
import { drawBit, flipped, passes } from "./flips.js";

const OPERATIONS = {
  masked: "X[1, 64] = bits(64) UNKNOWN AND X[0, 64];\nX[2, 64] = X[0, 64];",
  first: 'X[1, 64] = (if ImpDefBool("First") then 1 else 2)<63:0>;',
  second: 'X[1, 64] = (if ImpDefBool("Second") then 1 else 2)<63:0>;',
  either: 'X[1, 64] = (if ImpDefBool("First") || ImpDefBool("Second") then 1 else 2)<63:0>;',
  gated: 'X[1, 64] = if ImpDefBool("First") then X[0, 64] else Zeros(64);',
  fickle: 'X[1, 64] = (if ImpDefBool("Unpredictable_Whim") then 1 else 2)<63:0>;',
  copy: "bits(64) data = LoadMemory(X[0, 64]);\nStoreMemory(X[1, 64], data);",
};
const wordOf = (name: string) => 0x0f000000 + Object.keys(OPERATIONS).indexOf(name);
const pages = Object.entries(OPERATIONS).map(([name, operation]) => [
  `${name}.asl`,
  `@instruction ${name}\n@dialect asl0\n@encoding ${name}\n@bits ${wordOf(name).toString(2).padStart(32, "0")}
@syntax ${name.toUpperCase()}\n@decode\ninteger unused = 0;\n@operation\n${operation}\n`,
]);
const folder = join(tempDir(), "model");
expect(aslmodel(["generate", tempDir(Object.fromEntries(pages)), "--out", folder]).stderr).toBe("");
const model = await loadModel(folder);

const gives = (name: string, x1: number, initial = {}) =>
  validateCase({ word: wordOf(name), initial, outcome: "ok", final: { x1 } }, model);

describe("one flipped bit", () => {
  it("never passes where nothing is left open", async () => {
    const [bundled, random] = [await loadModel(), new Random(1)];
    for (const testCase of drawCases(bundled, { seed: 1, count: 120, svl: [128, 256] })) {
      expect(checkCase(bundled, flipped(testCase, ...drawBit(random, testCase))).kind).toBe("mismatch");
    }
  });

  it("passes exactly where an UNKNOWN value reaches", () => {
    const random = new Random(2);
    for (let round = 0; round < 500; round++) {
      const x0 = (BigInt(random.next()) << 32n) | BigInt(random.next());
      const final = { x1: x0 & BigInt(random.next()), x2: x0 };
      const correct = validateCase({ word: wordOf("masked"), initial: { x0 }, outcome: "ok", final }, model);
      const [place, bit] = drawBit(random, correct);
      const isOpen = place === "x1" && ((x0 >> BigInt(bit)) & 1n) === 1n;
      expect(passes(checkCase(model, flipped(correct, place, bit)))).toBe(isOpen);
    }
  });

  it("is the only difference that is listed", () => {
    const verdict = checkCase(model, { ...gives("masked", 0, { x0: 0xf0 }), final: { x1: 0xa1, x2: 0xf0 } });
    expect(verdict.differences).toMatchObject([{ register: "x1", expected: "0xa1", actual: "0xa0" }]);
  });
});

describe("a device's answers", () => {
  const run = (cases, profile = {}) => {
    const judge = new Judge(model, profile);
    const verdicts = cases.map((testCase, at) => judge.judge(testCase, testCase, { place: `${at}` }));
    return {
      judge,
      failed: verdicts.flatMap((verdict, at) =>
        passes(verdict) ? [] : [[at, verdict.contradicts?.map(({ place }) => place)]],
      ),
    };
  };

  it("hold for the run, and make a profile", () => {
    const { judge, failed } = run([gives("first", 1), gives("second", 2), gives("first", 2), gives("first", 1)]);
    expect([failed, judge.profile()]).toEqual([[[2, ["0"]]], { choices: { First: true, Second: false } }]);
  });

  it("are not drawn from a result that any answer gives", () => {
    expect(run([gives("gated", 0), gives("first", 1), gives("gated", 0)]).failed).toEqual([]);
  });

  it("stay open while a result has two explanations", () => {
    expect(run([gives("either", 1), gives("first", 2), gives("second", 1)]).failed).toEqual([]);
    expect(run([gives("either", 1), gives("first", 2), gives("second", 2)]).failed).toEqual([[2, ["0", "1"]]]);
  });

  it("may change, if they are CONSTRAINED UNPREDICTABLE", () => {
    const { judge, failed } = run([gives("fickle", 1), gives("fickle", 2), gives("fickle", 3)]);
    expect([failed, judge.profile()]).toEqual([[[2, undefined]], {}]);
  });

  it("are those of its profile", () => {
    expect(run([gives("first", 1), gives("first", 2)], { choices: { First: true } }).failed).toEqual([[1, undefined]]);
  });

  it("hold across shards, in any order", () => {
    const trials = new Trials(model);
    const shards = [[gives("first", 2)], [gives("first", 1), gives("either", 1), gives("first", 1)]].map(
      (cases, shard) => {
        const ledger = new Ledger();
        for (const [at, testCase] of cases.entries()) {
          const name = model.encodingOf(Number(testCase.word)).name;
          ledger.record(name, [128, shard * 10 + at], trials.trialOf(trials.judge.assess(testCase, testCase)));
        }
        return ledger.toJSON();
      },
    );
    const settled = (...parts) => {
      const ledger = new Ledger();
      for (const part of parts) ledger.merge(part);
      return settle({ identity: {}, ledger: ledger.toJSON() }, model);
    };
    const mismatches = ({ ledger }) => ledger.entries.filter(({ symptom }) => symptom.kind === "mismatch");
    expect(shards.map((shard) => mismatches(settled(shard)))).toEqual([[], []]);
    expect(mismatches(settled(...shards))).toMatchObject([
      {
        rank: [128, 0],
        symptom: { cause: "more than one answer to First", contradicts: [{ need: [{ First: true }] }] },
      },
    ]);
    expect(settled(...shards.toReversed())).toEqual(settled(...shards));
  });
});

describe("a result that is partly seen", () => {
  const copy = validateCase({ word: wordOf("copy"), initial: { x0: 0x100, x1: 0x200 } }, model);
  const memory = (address: bigint) => (address < 0x300n ? Number(address >> 8n) : undefined);
  const judged = (bytes: string, more = {}) =>
    new Judge(model).judge(copy, { outcome: "ok", final: { mem: { "0x200": bytes } } }, { memory, ...more });

  it("takes its memory from outside the case, and hands back a case that has it", () => {
    const { kind, testCase } = judged("01".repeat(8));
    expect([kind, testCase.initial.mem]).toEqual(["agree", { "0x100": "01".repeat(8), "0x200": "02".repeat(8) }]);
  });

  it("is held to the bits that were seen", () => {
    const unseen = { mem: { "0x200": "f0" } };
    const kinds = [judged(`a1${"01".repeat(7)}`, { unseen }), judged(`a3${"01".repeat(7)}`, { unseen }), judged("")];
    expect(kinds.map(({ kind }) => kind)).toEqual(["agree", "mismatch", "mismatch"]);
    expect(judged("", { storesUnseen: true }).kind).toBe("agree");
  });
});
