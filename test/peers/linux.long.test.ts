import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { compareResults, recordedResult } from "../../src/cases/index.js";
import { readCases } from "../../src/cases/read.js";
import { loadModel } from "../../src/model/index.js";
import { Harness } from "../../src/peers/harness/harness.js";
import { openPeer } from "../../src/peers/index.js";
import { fixture, qemu, sharedFile, tempDir } from "../support/index.js";
import { commandLine, NEVER } from "./support.js";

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
  test.for([
    fixture("vectors/core.jsonl.gz"),
    fixture("vectors/sme.jsonl.gz"),
    ...["base.jsonl.gz", "sve.jsonl.gz", "pitfalls-a64.jsonl"].map((name) => sharedFile(`vectors/${name}`)),
  ])("gives the results recorded in %s", async (file, { skip }) => {
    if (!file) skip("the recorded cases are not here");
    const questions = [];
    for await (const { testCase } of readCases(file, model)) {
      questions.push({ testCase, own: recordedResult(testCase) });
    }
    const { answers } = await peer.attempt(questions, NEVER);
    const differing = questions.filter(({ testCase, own }, at) => {
      const { kind, result } = answers[at];
      // An older QEMU lacks some of the instructions.
      if (kind === "skipped" || result.outcome === "undefined") return file.includes("core");
      // That harness did not read FPMR back.
      return compareResults(testCase, own, result).some(({ register }) => register !== "fpmr");
    });
    expect(answers.filter((given) => given.result?.outcome === "ok").length).toBeGreaterThan(questions.length / 2);
    expect(differing.map(({ testCase }) => testCase.asm)).toEqual([]);
  });

  const PC = "0x20000ffc";
  test.each([
    ["b #-8", "0x17fffffe", { pc: PC }, { pc: "0x20000ff4" }],
    ["b #-8, from address 0", "0x17fffffe", {}, { pc: "0xfffffffffffffff8" }],
    ["bl #16", "0x94000004", { pc: PC }, { x30: "0x20001000", pc: "0x2000100c" }],
    ["bl #16, from address 0", "0x94000004", {}, { x30: "0x4", pc: "0x10" }],
    ["cbnz x0, #16", "0xb5000080", {}, {}],
    ["blr x30, to a misaligned address", "0xd63f03c0", { x30: "0x123" }, { x30: "0x4", pc: "0x123" }],
    ["adr x3, #5", "0x30000023", {}, { x3: "0x5" }],
    ["adrp x3, #4096", "0xb0000003", { pc: PC }, { x3: "0x20001000", pc: "0x20001000" }],
    ["ldr w1, #64", "0x18000201", { mem: { "0x40": "01020304" } }, { x1: "0x4030201" }],
    ["nop", "0xd503201f", { pc: "0x8", tpidr_el0: "0x5" }, { pc: "0xc" }],
    ["msr tpidr_el0, x0", "0xd51bd040", { x0: "0x7" }, { tpidr_el0: "0x7" }],
    ["mrs x0, tpidr2_el0", "0xd53bd0a0", { tpidr2_el0: "0x9" }, { x0: "0x9" }],
    ["rdffr p1.b", "0x2519f001", { ffr: "0x3f" }, { p1: "0x003f" }],
    ["setffr", "0x252c9000", {}, { ffr: "0xffff" }],
    ["smstop za", "0xd503447f", { "za[3]": "0x1" }, { svcr: "0x1", "za[3]": `0x${"0".repeat(32)}` }],
  ])("runs %s", async (_, word, initial, final) => {
    expect((await answer({ word, initial })).result).toEqual({ outcome: "ok", final });
  });

  test("sees the bits that a change of mode takes away", async () => {
    const initial = { svcr: "0x0", z1: `0x1${"0".repeat(100)}`, p2: "0x100000000", ffr: "0x1" };
    expect((await answer({ word: "0xd503437f", vl: 512, initial })).result.final).toEqual({
      svcr: "0x1",
      fpsr: "0x800009f",
      z1: `0x${"0".repeat(32)}`,
      p2: "0x0000",
      ffr: "0x0000",
    });
  });

  test("takes BRK as an exception, and lets no case call the system", async () => {
    expect((await answer({ word: "0xd4200020" })).result).toEqual({ outcome: "exception", final: {} });
    const folder = join(tempDir(), "made");
    const mem = { "0x10000000": `${Buffer.from(folder).toString("hex")}00` };
    const mkdirat = { word: "0xd4000001", initial: { x8: "0x22", x1: "0x10000000", x2: "0x1ff", mem } };
    const { result, reason } = await answer(mkdirat);
    expect(result?.outcome ?? reason).toMatch(/^exception$|would call the system/);
    expect(existsSync(folder)).toBe(false);
    expect((await answer({ word: "0xd45e0000" })).reason).toMatch(/would call the system/);
    const intoHarness = { word: "0xd61f0000", initial: { x0: "0x2d5b97310000" } };
    expect((await answer(intoHarness)).reason).toMatch(/the harness's own/);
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

  // `ssh` joins its arguments and has a shell read them again, as this stand-in does.
  test.each(["env", `sh -c 'eval "$*"' -`])("starts through `%s`, and leaves no file", async (prefix) => {
    const folder = tempDir();
    const harness = await Harness.start({ qemu, via: `env ${commandLine(`TMPDIR=${folder}`)} ${prefix}` }, NEVER);
    const addOneToX0 = { code: [0x91000400], svl: 128, vl: 128, registers: [], memory: [] };
    const { observations } = await harness.run([addOneToX0], 60, NEVER);
    harness.stop();
    expect(observations[0].registers.map(([{ name }, bytes]) => [name, bytes[0]])).toEqual([["x0", 1]]);
    expect(readdirSync(folder)).toEqual([]);
  });

  test("skips what it can't set up", async () => {
    const reason = async (...args) => (await answer(...args)).reason;
    expect(await reason({ word: ADD, without: ["FEAT_SME2"] })).toMatch(/can't switch features off/);
    expect(await reason({ word: LOAD_ROW, initial: { mem: { "0xffff000000000000": "00" } } })).toMatch(/can't map/);
    const loop = { word: "0x14000000", initial: { pc: PC } };
    expect(await reason(loop, { outcome: "ok", final: { pc: PC } })).toMatch(/branch to itself/);
    expect(await reason({ word: "0x18000021", initial: { mem: { "0x4": "010000d4" } } })).toMatch(/or the next/);
    const partly = { word: LOAD_ROW, initial: { x0: "0x10000000", mem: { "0x10000000": "00" } } };
    const fault = { outcome: "fault", detail: "unmapped address 0x10000001", final: {} };
    expect(await reason(partly, fault)).toMatch(/part of a page/);
  });
});

describe.skipIf(!qemu)("the profile that is read from QEMU", () => {
  async function open(cpu) {
    const peer = await openPeer({ kind: "linux", target: { qemu, cpu } }, await loadModel(), 60, NEVER);
    onTestFinished(() => peer.close());
    const run = async (word, initial) =>
      (await peer.attempt([{ testCase: { word, svl: 128, initial }, own: { outcome: "ok", final: {} } }], NEVER))
        .answers[0];
    return { profile: peer.profile, run };
  }
  const ADD_V0 = "0x4e218400"; // add v0.16b, v0.16b, v1.16b

  test("has what `max` has, by whichever means it is announced", async () => {
    const { profile } = await open();
    const features = ["SVE2p1", "SME2p1", "SME_FA64", "AFP", "EBF16", "F64MM", "MOPS", "LSE2", "FP16"];
    expect(features.filter((name) => profile.without.includes(`FEAT_${name}`))).toEqual([]);
    expect([profile.svl, profile.vl]).toEqual([0, 1].map(() => [128, 256, 512, 1024, 2048]));
  });

  test("follows the CPU's properties", async () => {
    const { profile, run } = await open("max,sme_fa64=off,sme512=on,sve256=on");
    expect(profile).toMatchObject({ svl: [512], vl: [128, 256], without: expect.arrayContaining(["FEAT_SME_FA64"]) });
    expect((await run(ADD_V0, {})).reason).toMatch(/vector length/);
  });

  test("of a CPU with neither SVE nor SME leaves Advanced SIMD", async () => {
    const { profile, run } = await open("cortex-a57");
    expect(profile.without).toEqual(expect.arrayContaining(["FEAT_SVE", "FEAT_SME", "FEAT_LSE", "FEAT_FP16"]));
    expect(profile.without).not.toContain("FEAT_SHA256");
    const { result } = await run(ADD_V0, { svcr: "0x0", z0: "0x1", z1: "0x2" });
    expect(BigInt(result.final.z0)).toBe(3n);
    expect((await run(ADD, { svcr: "0x0" })).result.outcome).toBe("undefined");
    expect((await run(ADD, {})).reason).toMatch(/no SME/);
  });

  test("a CPU that QEMU lacks is bad usage", async () => {
    await expect(open("no-such-cpu")).rejects.toThrow(/could not start the harness.*no-such-cpu/s);
  });
});
