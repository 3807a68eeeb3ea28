import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { compareResults, recordedResult } from "../../src/cases/index.js";
import { readCases } from "../../src/cases/read.js";
import { loadModel } from "../../src/model/index.js";
import { openPeer } from "../../src/peers/index.js";
import { fixture, qemu } from "../support/index.js";
import { NEVER } from "./support.js";

const ADD = "0xc1201810";
const LOAD_ROW = "0xe1000000"; // ldr za[w12, 0], [x0]
const STORE_ROW = "0xe1200000"; // str za[w12, 0], [x0]
const BYTES = "0102030405060708090a0b0c0d0e0f10";

describe.skipIf(!qemu)("QEMU as a peer", () => {
  let model: Awaited<ReturnType<typeof loadModel>>;
  let peer: Awaited<ReturnType<typeof openPeer>>;
  beforeAll(async () => {
    model = await loadModel();
    peer = await openPeer({ kind: "linux", target: { qemu } }, model, 60, NEVER);
  });
  afterAll(() => peer?.close());

  async function answer(testCase, own = { outcome: "ok", final: {} }) {
    return (await peer.attempt([{ testCase: { svl: 128, initial: {}, ...testCase }, own }], NEVER)).answers[0];
  }

  // Another harness recorded these, so they test this one's setting and reading of each kind of state.
  test.each(["core.jsonl.gz", "sme.jsonl.gz"])("gives the results recorded in %s", async (file) => {
    const questions = [];
    for await (const { testCase } of readCases(fixture(`vectors/${file}`), model)) {
      questions.push({ testCase, own: recordedResult(testCase) });
    }
    const { answers } = await peer.attempt(questions, NEVER);
    const differing = questions.filter(({ testCase, own }, at) => {
      const { kind, result } = answers[at];
      // An older QEMU lacks some of the instructions.
      if (kind === "skipped" || result.outcome === "undefined") return file.startsWith("core");
      return compareResults(testCase, own, result).length > 0;
    });
    expect(answers.filter((given) => given.result?.outcome === "ok").length).toBeGreaterThan(questions.length / 2);
    expect(differing.map(({ testCase }) => testCase.asm)).toEqual([]);
  });

  test("tells a trap from UNDEFINED, though both are SIGILL", async () => {
    for (const svcr of ["0x0", "0x1", "0x2"]) {
      expect((await answer({ word: ADD, initial: { svcr } })).result.outcome).toBe("trap");
      expect((await answer({ word: "0x00000000", initial: { svcr } })).result.outcome).toBe("undefined");
    }
  });

  test("maps memory for one case only", async () => {
    const initial = { x0: "0x10000000", mem: { "0x10000000": BYTES } };
    const loaded = await answer({ word: LOAD_ROW, initial });
    expect(loaded.result.final).toEqual({ "za[0]": "0x100f0e0d0c0b0a090807060504030201" });
    expect((await answer({ word: LOAD_ROW, initial: { x0: "0x10000000" } })).result.outcome).toBe("fault");
  });

  test("sees a store beyond the bytes that the case maps", async () => {
    const initial = { x0: "0x10000000", mem: { "0x10000000": BYTES.slice(0, 16) } };
    expect((await answer({ word: STORE_ROW, initial })).strayAddress).toBe("0x10000008");
  });

  test("skips what it can't set up", async () => {
    const reason = async (...args) => (await answer(...args)).reason;
    expect(await reason({ word: ADD, without: ["FEAT_SME2"] })).toMatch(/can't switch features off/);
    expect(await reason({ word: LOAD_ROW, initial: { mem: { "0xffff000000000000": "00" } } })).toMatch(/can't map/);
    const partly = { word: LOAD_ROW, initial: { x0: "0x10000000", mem: { "0x10000000": "00" } } };
    const fault = { outcome: "fault", detail: "unmapped address 0x10000001", final: {} };
    expect(await reason(partly, fault)).toMatch(/part of a page/);
  });
});
