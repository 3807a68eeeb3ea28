/** Calls a tuned function in each of its forms. */
import { expect } from "vitest";
import type { Tuned } from "../../../generator/tuned/table.js";
import * as float from "../../../runtime/float/index.js";
import { BANKS, SCRATCH_OFFSET } from "../../../runtime/state/layout.js";
import { views } from "../../../runtime/state/workspace.js";
import type { Call } from "./rules.js";

export const seed = Number(process.env.FLOAT_SEED ?? 1);
export const FPSR = BANKS.FPSR.offset >> 2;
/** A flag that no function here raises, and none may clear. */
export const QC = 1 << 27;
const FILL = 0xa5a5a5a5a5a5a5a5n;

export const exported = float as unknown as Record<string, (...args: unknown[]) => unknown>;
export const widthOf = (type: string) => Number(/\d+/.exec(type)?.[0]);
export const passed = (bits: bigint, width: number) => (width === 64 ? bits : Number(BigInt.asIntN(32, bits)));
export const slot = (index: number) => SCRATCH_OFFSET + 256 * index;

export function put(address: number, width: number, bits: bigint) {
  for (let i = 0; i < width / 8; i++) views.U8[address + i] = Number((bits >> BigInt(8 * i)) & 255n);
}

export function get(address: number, width: number) {
  return views.U8.subarray(address, address + width / 8).reduceRight((n, byte) => (n << 8n) | BigInt(byte), 0n);
}

function argumentsOf(entry: Tuned, call: Call, pass: (bits: bigint, width: number, index: number) => unknown) {
  const others = { ...call, FPCR: call.fpcr, FPMR: call.fpmr } as Record<string, unknown>;
  return entry.args.map((type, i) => (type.startsWith("bits") ? pass(call.bits[i], widthOf(type), i) : others[type]));
}

function byValue(entry: Tuned, call: Call) {
  return exported[entry.implementation](...argumentsOf(entry, call, passed));
}

/** The result overwrites an operand on some calls. */
function byAddress(entry: Tuned, call: Call) {
  const width = widthOf(entry.result);
  const to = call.boolean ? slot(Math.abs(call.integer) % 3) : slot(8);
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

/** Fills a block with the operands, and gives its last lane. */
function byLanes(entry: Tuned, call: Call) {
  const width = widthOf(entry.result);
  for (let at = 0; at < 16; at += width / 8) for (const side of [0, 1]) put(slot(side) + at, width, call.bits[side]);
  exported[entry.lanes as string](128 / width, slot(2), slot(0), slot(1), call.fpcr);
  return passed(get(slot(2) + 16 - width / 8, width), width);
}

export const signature = (entry: Tuned) => `${entry.name}(${entry.args.join(", ")})`;
export const operandWidths = (entry: Tuned) => entry.args.filter((type) => type.startsWith("bits")).map(widthOf);

/** Each form's result, undefined where it declined, and the FPSR that it left, from one that held QC. */
export function answers(entry: Tuned, call: Call) {
  return [byValue, ...(entry.at ? [byAddress] : []), ...(entry.lanes ? [byLanes] : [])].map((form) => {
    views.I32[FPSR] = QC;
    return { result: form(entry, call), fpsr: views.I32[FPSR] };
  });
}
