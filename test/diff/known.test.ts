import { describe, expect, test } from "vitest";
import { Judge, validateCase } from "../../src/cases/index.js";
import { Findings } from "../../src/diff/findings.js";
import { readKnown } from "../../src/diff/known.js";
import { settle } from "../../src/diff/settle.js";
import { loadModel } from "../../src/model/index.js";
import { caseFile } from "./support.js";

const model = await loadModel();
const known = (...lines: object[]) => readKnown([caseFile(lines)], model);

/** An ADD of zeros, which changes nothing. */
const add = (final: object, fpcr = 0, svl = 128) =>
  validateCase({ word: "0xc1201810", svl, initial: { fpcr }, outcome: "ok", final }, model);

function check(cases, list = []) {
  const [judge, findings] = [new Judge(model), new Findings(model, { known: list })];
  return { findings, counted: cases.map((testCase) => findings.add(judge.judge(testCase, testCase))) };
}

describe("a known difference", () => {
  const FLAGS = { note: "flags", encoding: "add_za_zzv", cause: "wrong flags in FPSR" };

  test.each([
    [FLAGS, add({ fpsr: 1 }), add({ fpsr: 1, x0: 1 })],
    [{ ...FLAGS, when: { fpcr: "0x2/0x3" } }, add({ fpsr: 1 }, 6), add({ fpsr: 1 }, 3)],
    [{ ...FLAGS, when: { svl: [256] } }, add({ fpsr: 1 }, 0, 256), add({ fpsr: 1 })],
    [
      { when: { word: "0xc1200000/0xfff00000" }, registers: ["x", "za"] },
      add({ x3: 1, "za[5]": 1 }),
      add({ x3: 1, sp: 1 }),
    ],
  ])("%j covers one case and not another", async (line, covered, other) => {
    expect(check([covered, other], await known(line)).counted).toEqual(["known", "mismatched"]);
  });

  test("of an encoding that the model lacks covers nothing", async () => {
    const lines = [
      { ...FLAGS, encoding: "fmopa_za_pp_zz" },
      { cause: FLAGS.cause, asm: "fmopa za0.s, p0/m, p0/m, z0.s, z0.s" },
    ];
    expect(check([add({ fpsr: 1 })], await known(...lines)).counted).toEqual(["mismatched"]);
  });

  test("is counted, and said to be gone when its encodings no longer show it", async () => {
    const list = await known(FLAGS, { ...FLAGS, note: "untested", encoding: "sub_za_zw" });
    expect(check([add({ fpsr: 1 }), add({ fpsr: 2 })], list).findings.summary()).toEqual(["known: 2 cases: flags"]);
    expect(check([add({})], list).findings.summary()).toEqual([
      expect.stringMatching(/^gone: flags .*not seen in 1 case/),
    ]);
  });

  test("given to a merge, takes a finding only if it covers all its cases", async () => {
    const list = await known({ ...FLAGS, when: { fpcr: "0x2/0x2" } });
    const left = (...cases) => settle(check(cases).findings.record({ peer: "" }), model, list).ledger.counts[0][1];
    expect(left(add({ fpsr: 1 }, 2), add({ fpsr: 1 }, 3))).toMatchObject({ known: 2, mismatched: 0 });
    expect(left(add({ fpsr: 1 }, 2), add({ fpsr: 1 }, 1))).toMatchObject({ known: 0, mismatched: 2 });
  });

  test.each([
    [{ ...FLAGS, wen: {} }, 'unknown key "wen": did you mean "when"?'],
    [{ encoding: "add_za_zzv" }, 'needs its "cause"'],
    [{ cause: FLAGS.cause }, 'needs its "encoding"'],
    [{ ...FLAGS, when: { x0: "0x1" } }, '"x0" is none of'],
    [{ ...FLAGS, when: { fpcr: "0x3/0x1" } }, "never holds"],
    [{ ...FLAGS, registers: ["zz"] }, '"zz" is no register'],
  ])("%j is refused, with its line", async (line, cause) => {
    const { message } = await known(FLAGS, line).catch((error) => error);
    expect([message.includes("cases.jsonl:2: "), message]).toEqual([true, expect.stringContaining(cause)]);
  });
});
