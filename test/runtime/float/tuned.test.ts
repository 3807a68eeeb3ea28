import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { TUNED, type Tuned } from "../../../generator/tuned/table.js";
import { buildKernel } from "../../../runtime/float/add-kernels.js";
import * as float from "../../../runtime/float/index.js";
import { BANKS, FPCR_MASK_OFFSET, SCRATCH_OFFSET } from "../../../runtime/state/layout.js";
import { views } from "../../../runtime/state/workspace.js";
import type { Format } from "./exact.js";
import { edgyCalls, fpcrs, nearTies, ordinaryCalls, wideDots } from "./inputs.js";
import { type Call, ruleFor } from "./rules.js";

const RUNS = Number(process.env.FLOAT_RUNS ?? 1500);
const seed = Number(process.env.FLOAT_SEED ?? 1);
const FPSR = BANKS.FPSR.offset >> 2;
/** A flag that no function here raises, and none may clear. */
const QC = 1 << 27;
const FILL = 0xa5a5a5a5a5a5a5a5n;

const exported = float as unknown as Record<string, (...args: unknown[]) => unknown>;
const widthOf = (type: string) => Number(/\d+/.exec(type)?.[0]);
const passed = (bits: bigint, width: number) => (width === 64 ? bits : Number(BigInt.asIntN(32, bits)));
const slot = (index: number) => SCRATCH_OFFSET + 256 * index;

function put(address: number, width: number, bits: bigint) {
  for (let i = 0; i < width / 8; i++) views.U8[address + i] = Number((bits >> BigInt(8 * i)) & 255n);
}

function get(address: number, width: number) {
  return views.U8.subarray(address, address + width / 8).reduceRight((n, byte) => (n << 8n) | BigInt(byte), 0n);
}

function argumentsOf(entry: Tuned, call: Call, pass: (bits: bigint, width: number, index: number) => unknown) {
  const others = { ...call, FPCR: call.fpcr, FPMR: call.fpmr } as Record<string, unknown>;
  return entry.args.map((type, i) => (type.startsWith("bits") ? pass(call.bits[i], widthOf(type), i) : others[type]));
}

function byValue(entry: Tuned, call: Call) {
  return exported[entry.implementation](...argumentsOf(entry, call, passed));
}

/** The result overwrites the first operand on some calls. */
function byAddress(entry: Tuned, call: Call) {
  const width = widthOf(entry.result);
  const to = call.boolean ? slot(0) : slot(8);
  put(to, width, FILL);
  const args = argumentsOf(entry, call, (bits, size, index) => {
    put(slot(index), size, bits);
    return slot(index);
  });
  const before = get(to, width);
  if (exported[entry.at as string](to, ...args) === true) return passed(get(to, width), width);
  expect(get(to, width)).toBe(before);
  return undefined;
}

describe.each(TUNED.map((entry) => [`${entry.name}(${entry.args.join(", ")})`, entry] as const))("%s", (_, entry) => {
  const width = widthOf(entry.result);
  const widths = entry.args.filter((type) => type.startsWith("bits")).map(widthOf);
  const rule = ruleFor(entry.name, width, widths);

  function holds(call: Call, mustAnswer: boolean) {
    const expected = rule.answer(call);
    views.I32[FPCR_MASK_OFFSET >> 2] = -1;
    views.I32[BANKS.FPCR.offset >> 2] = call.fpcr;
    for (const form of entry.at ? [byValue, byAddress] : [byValue]) {
      views.I32[FPSR] = QC;
      const result = form(entry, call);
      if (result === undefined && !mustAnswer) {
        expect(views.I32[FPSR]).toBe(QC);
      } else {
        expect(result).toBe(expected ? passed(expected.bits, width) : "declined");
        expect(views.I32[FPSR]).toBe(QC | (expected?.flags ?? 0));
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

  const isWideDot = entry.name === "FP8DotAddFP" && widths[1] === 32;
  if (isWideDot || entry.name.endsWith("MulAdd_ZA")) {
    test("rounds once where the host would round twice", () => {
      const operands = isWideDot ? wideDots() : nearTies(rule.operands[0] as Format);
      const others = { fpmr: 0n, integer: 0, boolean: false, enumeration: "" };
      const property = fc.property(operands, fpcrs, (bits, fpcr) => holds({ ...others, bits, fpcr }, false));
      fc.assert(property, { seed, numRuns: RUNS });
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
