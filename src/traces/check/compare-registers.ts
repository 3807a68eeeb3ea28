/** Holds the registers and the next address that a step shows against a prediction. */
import { BANKS, type BankName, type Register } from "../../../runtime/state/layout.js";
import type { Cpu } from "../known/cpu.js";
import { FPSR, LIVE_BITS, SP, type Value } from "../known/registers.js";
import type { Instruction, Step, Write } from "../step.js";
import type { Comparison } from "./comparison.js";
import { type Habits, OMISSION_OF } from "./habits.js";
import type { Prediction } from "./predict.js";

/** A line for one of these is a write. Producers list the others as they please, and a tile for one of its slices. */
const SHOWN_ONLY_IF_WRITTEN: readonly BankName[] = ["X", "SP", "Z", "P"];
/** This many registers under one instruction are a listing of the state. */
const LISTING = 16;

export interface Context {
  readonly cpu: Cpu;
  readonly step: Step;
  readonly habits: Habits;
  readonly prediction: Prediction;
  readonly comparison: Comparison;
}

/** `also` are registers to compare though the step may not have changed them. */
export function compareRegisters(context: Context, also: readonly Register[]): void {
  const { cpu, step, prediction } = context;
  const shown = new Map<Register, Write[]>();
  for (const write of step.writes) {
    const { register } = write;
    // Taking an interrupt changes these, and their lines may come before the one that tells of it.
    if (step.ending === "interrupt" && (register === SP || register.bank === "NZCV")) continue;
    if (cpu.registers.isCurrent(write) && !shown.get(register)?.push(write)) shown.set(register, [write]);
  }
  for (const register of also.length > 0 ? [...prediction.outputs.keys(), ...also] : prediction.outputs.keys()) {
    if (shown.has(register)) continue;
    const write = step.listed?.(register);
    if (write || prediction.outputs.has(register)) shown.set(register, write ? [write] : []);
  }
  for (const [register, writes] of shown) compareRegister(context, register, writes, shown.size >= LISTING);
}

/** The lines laid over each other. `lines` has, for each byte, the line that shows it. */
function overlay(writes: readonly Write[], size: number): Value & { readonly lines: number[] } {
  const [bytes, known, lines] = [new Uint8Array(size), new Uint8Array(size), new Array<number>(size).fill(0)];
  for (const write of writes) {
    for (let at = 0, to = write.at; at < write.bytes.length; at++, to++) {
      bytes[to] = write.bytes[at];
      known[to] = write.known ? write.known[at] : 0xff;
      lines[to] = write.line;
    }
  }
  return { bytes, known, lines };
}

function compareRegister(context: Context, register: Register, writes: readonly Write[], isListing: boolean): void {
  const { cpu, step, habits, prediction, comparison } = context;
  const output = prediction.outputs.get(register);
  const width = output?.bytes.length ?? cpu.settings.sizeOf(register);
  const size = writes.reduce((most, { at, bytes }) => Math.max(most, at + bytes.length), width);
  const { bytes, known, lines } = overlay(writes, size);
  const before = cpu.registers.get(register, size);
  const model = output ? widened(output, size) : before;
  const live = LIVE_BITS[register.bank];
  const isOpen = prediction.hasOpenRegisters && (output !== undefined || !step.listed || register.bank !== "X");
  let [wrongAt, compared, uncompared, changed, unsure, nonzero, repeats] = [0, 0, 0, 0, 0, 0, true];
  for (let at = 0; at < size; at++) {
    const mask = live ? live[at] : 0xff;
    const sure = isOpen && !output ? 0 : model.known[at] & mask;
    const difference = (model.bytes[at] ^ before.bytes[at]) & before.known[at] & sure;
    if (difference !== 0 || (before.known[at] & sure) !== mask) repeats = false;
    if (lines[at] !== 0) {
      if (((model.bytes[at] ^ bytes[at]) & sure & known[at]) !== 0) wrongAt ||= lines[at];
      compared |= sure & known[at];
      uncompared |= mask & ~(sure & known[at]);
      continue;
    }
    bytes[at] = model.bytes[at];
    known[at] = model.known[at];
    // A write to the low part of a vector register clears the rest, which its line need not show.
    if (writes.length > 0 && register.bank === "Z" && model.bytes[at] === 0) continue;
    changed |= difference;
    unsure |= sure & ~before.known[at];
    nonzero |= model.bytes[at];
    compared |= sure & before.known[at];
    uncompared |= mask & ~sure;
  }

  const kind = OMISSION_OF[register.bank];
  const line = writes[0]?.line;
  const record = (device: Value, isWrong: boolean, other: Value = model): void => {
    comparison.effects.push({ register, device, model: other, isWrong, givenAt: uncompared ? line : undefined });
  };
  if (!output) {
    const mayBeListed = isListing || step.listed || isOpen || !SHOWN_ONLY_IF_WRITTEN.includes(register.bank);
    const isStray = wrongAt !== 0 || (!mayBeListed && compared === 0 && known.some((bits) => bits !== 0));
    const text = `the instruction does not write ${register.name}`;
    if (isStray) comparison.problems.push({ line: wrongAt || line, cause: "a stray write", text });
    record({ bytes, known }, isStray);
    return;
  }

  if (kind && writes.length > 0) comparison.signs.push([kind, "shown"]);
  if (kind && repeats && !step.listed) comparison.signs.push([kind, writes.length > 0 ? "repeated" : "skipped"]);
  if (wrongAt !== 0) comparison.problems.push({ line: wrongAt, cause: "a wrong value" });
  // Few producers list all that a change of mode resets.
  const isImplied =
    prediction.switchesMode && (kind === undefined || BANKS[register.bank].stride > 8 || register === FPSR);
  const isMissing = changed !== 0 || (unsure !== 0 && !line && kind !== undefined && habits.needsLine(kind, !nonzero));
  const isCut = step.ending === "cut" || step.ending === "interrupt";
  if (isMissing && kind && !isImplied && !isCut && (line || !habits.isOmitted(kind))) {
    const text = `the trace does not show ${line ? "all of " : ""}the write to ${register.name}`;
    comparison.problems.push({ line: line ?? (step.instruction as Instruction).line, cause: "a missing write", text });
    for (let at = 0; at < size; at++)
      if (lines[at] === 0) [bytes[at], known[at]] = [before.bytes[at], before.known[at]];
    comparison.hasCompared = true;
    record({ bytes, known }, true);
    return;
  }
  const isUnseen = isMissing || unsure !== 0 || (!line && register !== FPSR && (!kind || habits.isOmitted(kind)));
  if (isMissing && kind && !isImplied && !isCut) comparison.omissions.add(kind);
  if (isMissing && isCut) known.fill(0);
  if (isUnseen && (!isImplied || !kind)) comparison.skip(isCut ? "end" : "unseen");
  if (uncompared !== 0 && !isImplied && (register !== FPSR || line)) {
    comparison.skip(model.known.includes(0) ? "input" : "unseen");
  }
  if (compared !== 0 && (line || !isUnseen) && (register !== FPSR || uncompared === 0)) comparison.hasCompared = true;
  record({ bytes, known }, wrongAt !== 0);
}

/** Past the vector length, a register is zero. */
function widened(value: Value, size: number): Value {
  if (value.bytes.length === size) return value;
  const [bytes, known] = [new Uint8Array(size), new Uint8Array(size).fill(value.known.includes(0) ? 0 : 0xff)];
  bytes.set(value.bytes);
  known.set(value.known);
  return { bytes, known };
}

/** `pc` is the instruction's address. */
export function compareNext({ step, prediction, comparison }: Context, pc: bigint): void {
  const { nexts, outputs, stores, loads } = prediction;
  const isBranch = nexts.length !== 1 || nexts[0] !== pc + 4n;
  const places = step.ending === "interrupt" ? [] : [step.target, step.next];
  let isShown = false;
  for (const place of nexts.length > 0 ? places : []) {
    if (!place) continue;
    isShown = true;
    // A branch drops the tag of its target.
    if (nexts.some((next) => next === place.pc || BigInt.asUintN(64, BigInt.asIntN(56, next)) === place.pc)) continue;
    comparison.problems.push({ line: place.line, cause: "a wrong next address" });
  }
  const isAll = outputs.size + stores.length + loads.length === 0;
  if (isShown && (isBranch || isAll)) comparison.hasCompared = true;
  if (nexts.length !== 1) comparison.skip("input");
  else if (!isShown && (isBranch || isAll)) comparison.skip(step.ending === "interrupt" ? "exception" : "end");
}
