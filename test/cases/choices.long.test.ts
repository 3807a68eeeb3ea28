/**
 * The judge on the open choices of a real release. The results, and which of their bits are open, are model-labelled from
 * each instruction's page and from the Architecture Reference Manual.
 */
import { beforeAll, describe, expect, it } from "vitest";
import { Evaluator, hiddenStateOf, Judge, validateCase, withResult } from "../../src/cases/index.js";
import { type Case, checkCase, loadModel, type Model } from "../../src/index.js";
import { createVectors } from "../../src/vectors/index.js";
import { Random } from "../../src/vectors/random.js";
import { release, wholeModel } from "../support/index.js";
import { drawBit, flipped, passes } from "./flips.js";

const mem = (bytes: string, at = 0x1000) => ({ [`0x${at.toString(16)}`]: bytes });
const counting = (size: number) => Buffer.from(Array.from({ length: size }, (_, at) => at + 1)).toString("hex");
const hex = (value: number | bigint) => `0x${BigInt.asUintN(64, BigInt(value)).toString(16)}`;
const ran = (word: string, initial: object, final: object, outcome = "ok") => ({
  ...{ word, svl: 128, outcome, final },
  initial: { svcr: "0x0", ...initial },
});

const LOADED = { x0: "0x1000", x1: "0x77", mem: mem(counting(16)) };
/** ldp w1, w1, [x0] */
const loadsTwice = (final: object, outcome?: string) => ran("0x29400401", LOADED, final, outcome);
/** ldr x0, [x0], #8 */
const writesBack = (final: object, outcome?: string) => ran("0xf8408400", LOADED, final, outcome);
/** stxr w2, x1, [x0] */
const exclusive = (final: object) => ran("0xc8027c01", { ...LOADED, x2: "0x5" }, final);
/** ldff1w {z0.s}, p0/z, [x0, xzr, lsl #2], with three elements mapped */
const firstFault = (z0: string, ffr: string) =>
  ran(
    "0xa55f6000",
    { x0: "0x1000", p0: "0x1111", ffr: "0xffff", z0: "0xdd0000ddcc0000ccbb0000bbaa0000aa", mem: mem(counting(12)) },
    { z0: `0x${z0.replaceAll(" ", "")}`, ffr },
  );
/** cpyfp [x0]!, [x1]!, x2!, or with another word its main stage */
const COPY = {
  x0: "0x2000",
  x1: "0x1000",
  x2: "0xc8",
  mem: { ...mem(counting(200)), ...mem("00".repeat(200), 0x2000) },
};
const prologue = (final: object, copied: number) =>
  ran("0x19010440", COPY, { ...final, ...(copied > 0 && { mem: mem(counting(copied), 0x2000) }) });
const optionA = (copied: number) => prologue({ x0: "0x20c8", x1: "0x10c8", x2: hex(copied - 200) }, copied);
const optionB = (copied: number, counted = copied) =>
  prologue(
    { x0: hex(0x2000 + counted), x1: hex(0x1000 + counted), x2: hex(200 - counted), nzcv: "0x20000000" },
    copied,
  );
/** cpyfm [x0]!, [x1]!, x2! in option B, one byte up onto its own source */
const overlapping = (bytes: string) =>
  ran(
    "0x19410440",
    { x0: "0x1001", x1: "0x1000", x2: "0x4", nzcv: "0x20000000", mem: mem("0102030405") },
    { x0: "0x1005", x1: "0x1004", x2: "0x0", mem: mem(bytes) },
  );
/** In option A, with 5 of 8 bytes set */
const setsMain = (left: string) =>
  ran(
    "0x19c24420",
    { x0: "0x1008", x1: hex(-8), x2: "0x55", mem: mem("00".repeat(8)) },
    { x1: hex(-Number(left)), mem: mem("55".repeat(5)) },
  );
/** f1cvt {z0.h-z1.h}, z2.b: 0x3c is 1.0 in E5M2 and 1.5 in E4M3 */
const converts = (fpmr: string, final: object) => ran("0xc126e040", { svcr: "0x3", z2: "0x3c", fpmr }, final);
/** ldp x1, x2, [x0], and ldp x0, x2, [x0], whose second access faults */
const HALF = { x0: "0x1000", mem: mem(counting(8)) };
const faults = (word: string, final: object, initial: object = HALF) => ran(word, initial, final, "fault");

describe.skipIf(!release("xml-2025-09"))("on release 2025-09", () => {
  let model: Model;
  beforeAll(async () => {
    model = await loadModel(await wholeModel());
  });

  it.each([
    ["a load of one register twice: UNDEFINED", loadsTwice({}, "undefined"), true],
    ["the same: a NOP", loadsTwice({}), true],
    ["the same: any word", loadsTwice({ x1: "0xdeadbeef" }), true],
    ["the same: more than a word", loadsTwice({ x1: "0x1deadbeef" }), false],
    ["the same: a fault", loadsTwice({}, "fault"), false],
    ["write-back onto the loaded register: suppressed", writesBack({ x0: "0x0807060504030201" }), true],
    ["the same: any address", writesBack({ x0: "0x1008" }), true],
    ["the same: another register", writesBack({ x0: "0x1008", x1: "0x0" }), false],
    ["a store-exclusive: success", exclusive({ x2: "0x0", mem: mem("7700000000000000") }), true],
    ["the same: failure", exclusive({ x2: "0x1" }), true],
    ["the same: failure, with the store", exclusive({ x2: "0x1", mem: mem("7700000000000000") }), false],
    ["the same: success, with no store", exclusive({ x2: "0x0" }), false],
    [
      "stxr w0, x1, [x0]: its own address",
      ran("0xc8007c01", LOADED, { x0: "0x0", mem: mem("7700000000000000") }),
      true,
    ],
    ["the same: another address", ran("0xc8007c01", LOADED, { x0: "0x0", mem: mem("7700000000000000", 0x1008) }), true],
    ["the same: other data", ran("0xc8007c01", LOADED, { x0: "0x0", mem: mem("7800000000000000") }), false],
    ["a misaligned store-exclusive: a fault", faults("0xc8027c01", {}, { ...LOADED, x0: "0x100c" }), true],
    ["the same: failure", ran("0xc8027c01", { ...LOADED, x0: "0x100c" }, { x2: "0x1" }), true],
    ["the same: success", ran("0xc8027c01", { x0: "0x100c", mem: mem("00".repeat(32)) }, {}), false],
    ["a forward copy with a size that no prologue leaves", faults("0x19410440", {}, { x2: "0x37" }), true],
    [
      "setgpt [x9]!, x7!, x17: two granules of a size that saturates",
      ran(
        "0x1dd114e9",
        { x7: hex(-48), x9: "0x1000", x17: "0x67", mem: mem("00".repeat(32)) },
        { x7: "0x8000000000000030", x9: "0x8000000000000ff0", mem: mem("67".repeat(32)) },
      ),
      true,
    ],
    ["setm [x0]!, x1!, x2: all but 3 bytes", setsMain("0x3"), true],
    ["the same: with 4 said to be left", setsMain("0x4"), false],
    ["a first-fault load: zero past the fault", firstFault("00000000 0c0b0a09 08070605 04030201", "0x0fff"), true],
    ["the same: the old value", firstFault("dd0000dd 0c0b0a09 08070605 04030201", "0x0fff"), true],
    ["the same: giving up, with a mixture", firstFault("00000000 0c0b0a09 bb0000bb 04030201", "0x000f"), true],
    ["the same: half an old value", firstFault("dd000000 0c0b0a09 08070605 04030201", "0x0fff"), false],
    ["the same: zero under a set bit of FFR", firstFault("00000000 00000000 08070605 04030201", "0x0fff"), false],
    ["the same: FFR set past the fault", firstFault("00000000 0c0b0a09 08070605 04030201", "0xffff"), false],
    ["the same: a hole in FFR", firstFault("00000000 0c0b0a09 00000000 04030201", "0x0f0f"), false],
    ["the same: giving up at the first element", firstFault("00000000 00000000 00000000 00000000", "0x0"), false],
    ["a copy's prologue: option A", optionA(0), true],
    ["the same: with 131 bytes done", optionA(131), true],
    ["the same: option B, with all done", optionB(200), true],
    ["the same: with 77 done", optionB(77), true],
    ["the same: 77 done and 78 counted", optionB(77, 78), false],
    [
      "the same: option B's registers and A's flags",
      { ...optionB(8), final: { ...optionB(8).final, nzcv: "0x0" } },
      false,
    ],
    ["a forward copy onto its source: byte by byte", overlapping("0101010101"), true],
    ["the same: all at once", overlapping("0101020304"), true],
    ["the same: two at a time", overlapping("0101020204"), true],
    ["the same: a byte from later on", overlapping("0101050304"), false],
    ["a reserved FP8 format: as E5M2", converts("0x2", { z0: "0x3c00" }), true],
    ["the same: as E4M3, and read back so", converts("0x7", { z0: "0x3e00", fpmr: "0x1" }), true],
    ["the same: as nothing", converts("0x2", { z0: "0x3d00" }), false],
    ["an allocated format as the other", converts("0x1", { z0: "0x3c00" }), false],
    ["a pair that faults: its destinations", faults("0xa9400801", { x1: "0x5", x2: "0x6" }), true],
    ["the same: another register", faults("0xa9400801", { x3: "0x5" }), false],
    ["the same: its base, which it also loads", faults("0xa9400800", { x0: "0x0807060504030201" }), false],
    ["the same: its base, written back", faults("0xa8c10801", { x0: "0x1010" }), false],
    ["a single load that faults: its destination", faults("0xf9400401", { x1: "0x5" }), false],
    ["a pair of stores that faults: the first", faults("0xa9000801", { mem: mem("ff") }), true],
    [
      "the same: a byte before",
      faults("0xa9000801", { mem: mem("ff", 0xfff) }, { ...HALF, mem: mem(counting(9), 0xfff) }),
      false,
    ],
  ])("%s", (_, testCase, isAllowed) => {
    expect(passes(checkCase(model, testCase))).toBe(isAllowed);
  });

  it("holds a device to one memory-copy option and one cache type, but not to one size", () => {
    const judge = new Judge(model);
    const cacheType = (x0: string) => ran("0xd53b0020", {}, { x0 });
    const cases = [optionB(8), optionB(100), optionA(0), cacheType("0x80038003"), cacheType("0x8444c004")];
    expect(cases.map((one) => checkCase(model, one, judge).kind).join()).toBe(
      "allowed,allowed,mismatch,allowed,mismatch",
    );
    expect(judge.profile()).toEqual({ choices: { "CPYF* instructions use Option A": false, CTR_EL0: 0x80038003 } });
  });

  it("takes a device whose longest vector has 256 bits", () => {
    // zip {z0.d-z3.d}, {z0.d-z3.d} needs 256 bits, and with quadwords 512. Outside streaming mode, what is defined traps.
    const cases = [ran("0xc1f6e000", {}, {}, "trap"), ran("0xc137e000", {}, {}, "undefined")];
    const judge = new Judge(model);
    expect(cases.map((one) => checkCase(model, one, judge).kind)).toEqual(["agree", "allowed"]);
    expect(cases.map((one) => checkCase(model, one, { svl: [128, 256] }).kind)).toEqual(["agree", "agree"]);
  });

  it("fails a store-exclusive that passes after a machine has cleared its monitor", () => {
    const machine = model.createMachine({ svl: 128 });
    machine.clearMonitor();
    const testCase = validateCase(exclusive({ x2: "0x0", mem: mem("7700000000000000") }), model);
    expect(new Judge(model).judge(testCase, testCase, { hidden: hiddenStateOf(machine) }).kind).toBe("mismatch");
  });

  it("passes a flipped bit only where the architecture leaves it open", () => {
    const never = () => false;
    const samples = [
      [loadsTwice({ x1: "0x12345678" }), (place, bit) => place === "x1" && bit < 32],
      [writesBack({ x0: "0x1008" }), (place) => place === "x0"],
      [exclusive({ x2: "0x1" }), never],
      [exclusive({ x2: "0x0", mem: mem("7700000000000000") }), never],
      [firstFault("00000000 0c0b0a09 bb0000bb 04030201", "0x000f"), never],
      [optionA(131), never],
      [optionB(77), never],
      [
        converts("0x2", { z0: "0x3c00" }),
        (place, bit) => (place === "fpmr" && bit < 3) || (place === "z0" && bit === 9),
      ],
      [faults("0xa9400801", { x1: "0x5" }), (place) => place === "x1" || place === "x2"],
      // pacga x0, x1, x2: its key is not in the case
      [ran("0x9ac23020", { x1: "0x5" }, { x0: "0x1234567800000000" }), (place, bit) => place === "x0" && bit >= 32],
      [ran("0xd53be040", {}, { x0: "0x1234" }), (place) => place === "x0"],
    ];
    const random = new Random(1);
    let open = 0;
    for (let round = 0; round < 660; round++) {
      const [sample, isOpen] = samples[round % samples.length];
      const [place, bit] = drawBit(random, sample);
      const passed = passes(checkCase(model, flipped(sample, place, bit)));
      expect([sample.word, place, bit, passed]).toEqual([sample.word, place, bit, isOpen(place, bit)]);
      open += Number(passed);
    }
    expect(open).toBeGreaterThan(60);
  });

  describe("a model with other answers", () => {
    const only =
      "cpyfp,cpyp,setp,stxr,ldp_gen,ldr_imm_gen,str_imm_gen,swpp,ldff1w_z_p_br,ldnf1b_z_p_bi,ldff1d_z_p_bz,st1w_za_p_rrr";

    let cases: Case[];
    beforeAll(() => {
      const vectors = createVectors(model.core, { seed: 2, only: only.split(","), svl: [128] });
      cases = Array.from({ length: 1500 }, (_, index) => vectors.caseAt(index));
    });

    /** The cases that meet a choice. `lasting(index)` seeds the IMPLEMENTATION DEFINED answers. */
    function verdicts(lasting: (index: number) => number) {
      const [evaluator, judge, random] = [new Evaluator(model), new Judge(model), new Random(3)];
      return cases.flatMap((testCase, index) => {
        const chooser = {
          choose({ name, options }) {
            if (name === "Unpredictable_NONFAULT" || name === "StageIsIllFormed") return random.chance(0.05);
            if (name === "CopyBlockSize") return options.high;
            const varies = name.startsWith("Unpredictable_") || name === "ShouldBeBitsUndefined";
            const source = varies ? random : new Random(lasting(index), name.length);
            if (!options) return source.chance(0.5);
            return "low" in options
              ? source.between(options.low, Math.min(options.high, 2 ** 20))
              : source.pick(options);
          },
          unknown: () => (BigInt(random.next()) << 32n) | BigInt(random.next()),
        };
        const result = evaluator.evaluate(testCase, undefined, chooser);
        return result.choices ? [[withResult(testCase, result), judge.judge(testCase, result)]] : [];
      });
    }

    it.each([1, 2])("is never failed: device %i", (device) => {
      const judged = verdicts(() => device);
      expect(judged.filter(([, verdict]) => !passes(verdict)).map(([testCase]) => JSON.stringify(testCase))).toEqual(
        [],
      );
      expect(judged.filter(([, { kind }]) => kind === "allowed").length).toBeGreaterThan(100);
    });

    it("is failed, for that alone, if its lasting answers change from case to case", () => {
      const failed = verdicts((index) => index).filter(([, verdict]) => !passes(verdict));
      expect(failed.length).toBeGreaterThan(5);
      expect(failed.filter(([, { contradicts }]) => !contradicts?.length)).toEqual([]);
    });
  });
});
