import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { TUNED } from "../../../generator/tuned/table.js";
import { buildKernel } from "../../../runtime/float/add-kernels.js";
import * as float from "../../../runtime/float/index.js";
import { views } from "../../../runtime/state/workspace.js";
import {
  answers,
  exported,
  FPSR,
  get,
  operandWidths,
  passed,
  put,
  QC,
  seed,
  signature,
  slot,
  widthOf,
} from "./calls.js";
import { edgyCalls, fpcrs, ordinaryCalls, tieCalls } from "./inputs.js";
import { type Call, ruleFor } from "./rules.js";

const RUNS = Number(process.env.FLOAT_RUNS ?? 1500);

describe.each(TUNED.map((entry) => [signature(entry), entry] as const))("%s", (_, entry) => {
  const width = widthOf(entry.result);
  const widths = operandWidths(entry);
  const rule = ruleFor(entry.name, width, widths);

  function holds(call: Call, mustAnswer: boolean) {
    const expected = rule.answer(call);
    for (const { result, fpsr } of answers(entry, call)) {
      if (result === undefined && !mustAnswer) {
        expect(fpsr).toBe(QC);
      } else {
        expect(result).toBe(expected ? passed(expected.bits, width) : "declined");
        expect(fpsr).toBe(QC | (expected?.flags ?? 0));
      }
    }
  }

  test(entry.complete ? "is exact" : "is exact, or declines and changes nothing", () => {
    const property = fc.property(edgyCalls(rule.operands, widths), (call) => holds(call, entry.complete));
    fc.assert(property, { seed, numRuns: RUNS });
  });

  test("answers ordinary data in every mode", () => {
    const property = fc.property(ordinaryCalls(rule.operands, widths), (call) => holds(call, true));
    fc.assert(property, { seed, numRuns: RUNS / 10 });
  });

  const ties = tieCalls(entry.name, rule.operands, widths);
  if (ties) {
    test("rounds once where the host would round twice", () => {
      fc.assert(
        fc.property(ties, (call) => holds(call, false)),
        { seed, numRuns: RUNS },
      );
    });
  }

  if (!entry.lanes) return;

  test("is exact lane by lane, in place too, and writes nothing else", () => {
    const lane = fc.oneof(edgyCalls(rule.operands, widths), ordinaryCalls(rule.operands, widths));
    const blocks = fc.array(lane, { minLength: 256 / width, maxLength: 256 / width });
    const vectors = fc.oneof(blocks, blocks, blocks, fc.array(lane, { maxLength: 11 }));
    const property = fc.property(vectors, fpcrs, fc.nat(2), (calls, fpcr, target) => {
      const at = (index: number, i: number) => slot(index) + (i * width) / 8;
      views.U8.fill(0xa5, slot(0), slot(3));
      for (const [i, { bits }] of calls.entries()) for (const side of [0, 1]) put(at(side, i), width, bits[side]);
      const before = views.U8.slice(slot(0), slot(3));
      views.I32[FPSR] = QC;
      exported[entry.lanes as string](calls.length, slot(target), slot(0), slot(1), fpcr);
      const expected = calls.map((call) => rule.answer({ ...call, fpcr })?.bits);
      expect(calls.map((_, i) => get(at(target, i), width))).toEqual(expected);
      before.set(views.U8.subarray(slot(target), at(target, calls.length)), 256 * target);
      expect(Buffer.compare(views.U8.subarray(slot(0), slot(3)), before)).toBe(0);
      expect(views.I32[FPSR]).toBe(QC);
    });
    fc.assert(property, { seed, numRuns: RUNS / 3 });
  });
});

test.each(Object.entries(buildKernel))("the %s kernel is valid WebAssembly", (_, build) => {
  expect(build()).toBeTypeOf("function");
});

test("the table lists every export of runtime/float", () => {
  const listed = TUNED.flatMap(({ implementation, lanes, at }) => [implementation, lanes ?? [], at ?? []].flat());
  expect(new Set(listed)).toEqual(new Set(Object.keys(float)));
});
