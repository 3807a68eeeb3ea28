import { expect, it } from "vitest";
import { Judge } from "../../src/cases/index.js";
import { QuickPass } from "../../src/cases/quick-pass.js";
import { loadModel } from "../../src/index.js";
import { expectSameVerdicts } from "./both-readers.js";
import { EXAMPLE } from "./support.js";

const model = await loadModel();
const quick = new QuickPass(new Judge(model), () => {});
const passes = (text: string) => quick.passes(`${text}\n`, 0, text.length);
const TEXT = JSON.stringify({
  name: "a",
  ...EXAMPLE,
  initial: { ...EXAMPLE.initial, mem: { "0x10": "0102" } },
  final: { ...EXAMPLE.final, mem: { "0x11": "02" } },
});

it("passes a case that agrees, with Python's spacing too", () => {
  expect([passes(TEXT), passes(TEXT.replaceAll(":", ": ").replaceAll(",", ", "))]).toEqual([true, true]);
});

it.each([
  ["a wrong register", '"0x12"', '"0x13"'],
  ["a missing write", ',"za[9]":"0x12"', ""],
  ["a wrong byte", '"0x11":"02"', '"0x11":"03"'],
  ["a wrong outcome", '"ok"', '"trap"'],
  ["a byte that is not mapped", '"0x11":"02"', '"0x11":"0200"'],
  ["a byte given twice", '"0x11":"02"', '"0x11":"02","0x011":"02"'],
  ["memory given twice", '"mem":{"0x11"', '"mem":{"0x10":"01"},"mem":{"0x11"'],
  ["a register given twice", '"x8":"0x1"', '"x8":"0x1","x8":"0x1"'],
  ["a key given twice", '"name":"a"', '"svl":128'],
  ["a misspelt key", '"name":"a"', '"witout":"FEAT_SME2"'],
  ["a register among the keys", '"name":"a"', '"fpcr":"0x1"'],
  ["a PC that stays where it was", '"x8":"0x1"', '"x8":"0x1","pc":"0x0"'],
  ["a key in capitals", '"name":"a"', '"SVL":256'],
  ["a feature that is off", '"name":"a"', '"without":["FEAT_SME2"]'],
  ["a Z that only the other mode could hold", '"initial":{', `"vl":256,"initial":{"z9":"0x1${"0".repeat(40)}",`],
  ["another vector length", '"name":"a"', '"vl":100'],
  ["a register that is too wide", '"x8":"0x1"', '"x8":"0x1","x0":"0x10000000000000000"'],
  ["a register that this length lacks", '"x8":"0x1"', '"x8":"0x1","za[16]":"0x0"'],
  ["a bit that a register lacks", '"x8":"0x1"', '"x8":"0x1","nzcv":"0x1"'],
  ["a letter that is no digit", '"x8":"0x1"', '"x8":"0x1","x0":"0x\u0130"'],
])("leaves %s to the full reader", (_, from, to) => {
  expect(TEXT).toContain(from);
  expect(passes(TEXT.replace(from, to))).toBe(false);
});

it.each([{}, { without: ["FEAT_SME_F64F64"], svl: [128, 256] }])(
  "gives the full reader's verdict on generated and damaged cases, with the profile %j",
  (profile) => expectSameVerdicts(model, profile, undefined, 240),
);
