import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { allFeatures, withDependants } from "../../runtime/features.js";
import { readProfile } from "../../src/cases/read.js";
import { checkCase, evaluateCase, loadModel } from "../../src/index.js";
import { ROOT, tempFile } from "../support/index.js";
import { EXAMPLE } from "./support.js";

const model = await loadModel();
const features = (names: string) => names.split(" ").map((name) => `FEAT_${name}`);

describe("switching off", () => {
  it.each([
    ["SME", "SME2 SME2p3 SME_F8F16 SSVE_FP8FMA SME_FA64", "SVE2p1 SVE_B16B16 FP8FMA"],
    ["SVE", "SVE2 SVE2p1 F64MM SME_FA64", "SME SME2p2 SVE_B16B16 FP8"],
    ["SVE SME2", "SVE_B16B16 SME_B16B16 SVE_AES", "SME SME_I16I64"],
    ["SME2", "SME2p1 SVE2p1", "SME SVE2"],
    ["FP", "AdvSIMD SVE SME AES", "LSE MOPS"],
  ])("%s takes %s, and leaves %s", (named, taken, left) => {
    const off = withDependants(features(named));
    expect(features(`${taken} ${left}`).filter((feature) => off.includes(feature))).toEqual(features(taken));
  });

  it("any feature leaves a machine from which nothing more has to go", () => {
    for (const feature of allFeatures()) {
      const off = withDependants([feature]);
      expect(withDependants(off)).toEqual(off);
    }
  });

  it("a feature that the model never tests still takes those that it does", () => {
    expect(evaluateCase(model, { ...EXAMPLE, without: ["feat_sme"] }).outcome).toBe("undefined");
    expect(evaluateCase(model, { ...EXAMPLE, without: ["FEAT_SVE"] }).outcome).toBe("ok");
  });
});

describe("a profile", () => {
  it.each(readdirSync(join(ROOT, "data/profiles")))("that ships, %s, is valid", async (name) => {
    expect((await readProfile(join(ROOT, "data/profiles", name), model)).name).toBe(name.replace(".json", ""));
  });

  it("gives a case its vector lengths and features", () => {
    const profile = { svl: [512, 256], vl: [128], without: ["FEAT_SME_I16I64"] };
    expect(evaluateCase(model, { word: "0xc1601810" }, profile)).toMatchObject({
      svl: 512,
      vl: 128,
      outcome: "undefined",
    });
    expect(checkCase(model, { word: "0xc1601810", outcome: "ok" }, profile).kind).toBe("mismatch");
    expect(checkCase(model, { word: "0xc1601810", outcome: "ok" }).kind).toBe("agree");
  });

  it.each([
    ["[]", "a profile is a JSON object"],
    ['{"witout":[]}', 'unknown key "witout": did you mean "without"?'],
    ['{"without":["SVE2"]}', "did you mean FEAT_SVE2?"],
    ['{"svl":[]}', "at least one vector length"],
    ['{"svl":[64]}', "illegal vector length"],
    ['{"choices":{"SpAlignmentCheck":true}}', 'did you mean "SPAlignmentChecked"?'],
    ['{"choices":{"Anything":true}}', 'unknown choice "Anything"'],
    ['{"choices":{"SPAlignmentChecked":"yes"}}', "takes true or false"],
    ['{"choices":{"Unpredictable_CPACHECK":true}}', "is fixed in this model"],
    ['{\n"svl":[128],\n"svl":[256]}', 'profile.json:3: "svl" is given twice'],
    [`{"name":"${"x".repeat(1 << 20)}"}`, "longer than the limit"],
  ])("%#: is refused", async (text, cause) => {
    await expect(readProfile(tempFile("profile.json", text), model)).rejects.toThrow(cause);
  });
});

describe("the program counter", () => {
  it.each([
    [{}, {}, "agree"],
    [{}, { pc: "0x4" }, "agree"],
    [{}, { pc: "0x0" }, "mismatch"],
    [{ pc: "0x1000" }, { pc: "0x1004" }, "agree"],
    [{ pc: "0x1000" }, {}, "mismatch"],
    [{ pc: "0x0" }, {}, "mismatch"],
  ])("from %j to %j: %s", (initial, final, kind) => {
    expect(checkCase(model, { word: EXAMPLE.word, initial, outcome: "ok", final }).kind).toBe(kind);
  });

  it("is in `final` only if it is in `initial`, and stays put in a trap", () => {
    const finalOf = (initial: object) => evaluateCase(model, { word: EXAMPLE.word, initial }).final;
    expect([finalOf({}), finalOf({ pc: 0 }), finalOf({ pc: 8, svcr: 0 })]).toEqual([{}, { pc: "0x4" }, {}]);
  });
});
