import { describe, expect, test } from "vitest";
import { Evaluator, validateCase } from "../../src/cases/index.js";
import { sortOfLanes } from "../../src/diff/cause.js";
import { shrink } from "../../src/diff/shrink.js";
import { isSymptom, Trials } from "../../src/diff/trial.js";
import { loadModel } from "../../src/model/index.js";
import { createVectors } from "../../src/vectors/index.js";
import { bitsSet } from "./support.js";

const model = await loadModel();
const evaluator = new Evaluator(model);

/** Tries cases on a peer that is given as a function. Each must be valid. */
const tryOn = (peer) => (cases) =>
  new Trials(model).run(
    cases.map((testCase) => validateCase(testCase, model)),
    async (questions) => questions.map(({ testCase, own }) => peer(testCase, own)),
  );

const result = (given) => ({ kind: "result", result: given });

async function shrunk(cases, peer) {
  const symptoms = (await tryOn(peer)(cases)).filter(isSymptom).slice(0, 5);
  expect(symptoms.length).toBeGreaterThan(0);
  const smallest = await shrink(symptoms, model, tryOn(peer));
  expect(smallest.map(({ cause }) => cause)).toEqual(symptoms.map(({ cause }) => cause));
  return smallest.map(({ testCase }) => testCase);
}

function generated(only: string, svl: number, count: number) {
  const vectors = createVectors(model.core, { seed: 5, only: [only], svl: [svl] });
  return Array.from({ length: count }, (_, index) => vectors.caseAt(index));
}

describe("shrinking", () => {
  test("leaves no bit that the fault does not need, at the shortest vector length", async () => {
    const ignoresFZ16 = (testCase) => {
      const fpcr = `0x${(BigInt(testCase.initial.fpcr ?? 0) & ~0x80000n).toString(16)}`;
      return result(evaluator.evaluate({ ...testCase, initial: { ...testCase.initial, fpcr } }));
    };
    for (const testCase of await shrunk(generated("fadd_za_zw_4x4_16", 512, 40), ignoresFZ16)) {
      expect(testCase.svl).toBe(128);
      expect(BigInt(testCase.initial.fpcr) & 0x80000n).toBe(0x80000n);
      const [before] = await tryOn(ignoresFZ16)([testCase]);
      for (const [name, value] of Object.entries(testCase.initial)) {
        const masks = Array.from({ length: 128 }, (_, bit) => 1n << BigInt(bit)).filter((mask) => BigInt(value) & mask);
        const fewer = masks.map((mask) => ({
          ...testCase,
          initial: { ...testCase.initial, [name]: `0x${(BigInt(value) ^ mask).toString(16)}` },
        }));
        expect((await tryOn(ignoresFZ16)(fewer)).map(({ cause }) => cause)).not.toContain(before.cause);
      }
    }
  });

  test("keeps a vector length that the fault needs", async () => {
    const idleAt1024 = ({ svl }, own) => result(svl === 1024 ? { ...own, final: {} } : own);
    for (const { svl, initial } of await shrunk(generated("add_za_zw_2x2", 1024, 3), idleAt1024)) {
      expect([svl, Object.values(initial).map(bitsSet)]).toEqual([1024, [1]]);
    }
  });

  const BULKY = {
    word: "0xc12f7bd7",
    svl: 256,
    vl: 512,
    without: ["FEAT_SME_F16F16", "FEAT_SME_F64F64"],
    initial: { x0: "0xff", z3: "0x1234", mem: { "0x1000": "aabbccddeeff", "0x2000": "11" } },
  };

  test("cuts features, fields and memory, for a crash too", async () => {
    const crashes = ({ without, initial }, own) =>
      without?.includes("FEAT_SME_F64F64") && Object.values(initial.mem ?? {}).some((bytes) => bytes.includes("dd"))
        ? { kind: "failure", cause: "crashed" }
        : result(own);
    expect(await shrunk([BULKY], crashes)).toEqual([
      {
        word: "0xc1201810",
        asm: "add za.s[w8, 0, vgx2], { z0.s, z1.s }, z0.s",
        svl: 128,
        without: ["FEAT_SME_F64F64"],
        initial: { mem: { "0x1003": "dd" } },
      },
    ]);
  });

  test("does not slide from one cause to another", async () => {
    const twoFaults = ({ initial }, own) =>
      result(
        BigInt(initial.x0 ?? 0) & 8n ? { ...own, final: { ...own.final, x5: "0x1" } } : { ...own, outcome: "trap" },
      );
    expect((await shrunk([BULKY], twoFaults))[0].initial).toEqual({ x0: "0x8" });
  });
});

describe("causes", () => {
  test.each([
    [0x7fc00000n, 0xffc00000n, "nan"],
    [0x7fc00000n, 0x7f800000n, "value"],
    [0x00000000n, 0x80000000n, "tiny"],
    [0x00000000n, 0x00000123n, "tiny"],
    [0x3f800000n, 0x3f7fffffn, "rounding"],
    [0x7f7fffffn, 0x7f800000n, "rounding"],
    [0x3f800000n, 0xbf800000n, "value"],
  ])("single-precision %s and %s differ as: %s", (a, b, sort) => {
    expect(sortOfLanes(a, b, { size: 32, kind: "float" })).toBe(sort);
  });

  test.each([
    [{ final: { "za[0]": "0x7" } }, "a wrong value in ZA"],
    [{ final: { "za[0]": "0x7", "za[1]": "0x7" } }, "a stray write to ZA"],
    [{ final: { x3: "0x1" } }, "a stray write to X"],
    [{ final: { fpsr: "0x10" } }, "wrong flags in FPSR"],
    [{ final: { mem: { "0x10": "ff" } } }, "a stray write to memory"],
    [{ outcome: "undefined" }, "undefined in place of ok"],
  ])("%j is %s", async (change, cause) => {
    const addOfZeros = { word: "0xc1201810", svl: 128, initial: { mem: { "0x10": "00" } } };
    const [trial] = await tryOn((_, own) => result({ ...own, ...change }))([addOfZeros]);
    expect(trial).toMatchObject({ kind: "mismatch", cause });
  });
});
