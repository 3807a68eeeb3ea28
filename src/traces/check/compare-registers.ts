/** Holds the registers and the next address that a step shows against a prediction. */
import { BANKS, type Register } from "../../../runtime/state/layout.js";
import type { Cpu } from "../known/cpu.js";
import { FPSR, SP, type Value } from "../known/registers.js";
import type { Instruction, Step, Write } from "../step.js";
import type { Comparison } from "./comparison.js";
import { type Habits, OMISSION_OF } from "./habits.js";
import { overlay, widened } from "./overlay.js";
import type { Prediction } from "./predict.js";

type Shown = ReadonlyMap<Register, readonly Write[]>;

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
  for (const [register, writes] of shown) {
    const output = prediction.outputs.get(register);
    const width = output?.bytes.length ?? cpu.settings.sizeOf(register);
    const before = cpu.registers.get(
      register,
      writes.reduce((most, { at, bytes }) => Math.max(most, at + bytes.length), width),
    );
    if (output) compareWritten(context, shown, register, before, widened(output, before.bytes.length));
    else compareUnwritten(context, shown, register, before);
  }
}

function compareUnwritten(context: Context, shown: Shown, register: Register, before: Value): void {
  const { step, prediction, comparison } = context;
  const writes = shown.get(register) as Write[];
  const isOpen = prediction.hasOpenRegisters && (!step.listed || register.bank !== "X");
  const { device, wrongAt, hasCompared, hasUncompared } = overlay(register, writes, before, before);
  const isNew = !hasCompared && !step.listed && device.known.includes(0xff) && !isListing(context, shown, register);
  const isWrong = !isOpen && (wrongAt !== 0 || isNew);
  const [{ line }] = writes;
  const text = `the instruction does not write ${register.name}`;
  if (isWrong) comparison.problems.push({ line: wrongAt || line, cause: "a stray write", text });
  comparison.effects.push({
    register,
    device,
    model: before,
    isWrong,
    givenAt: hasUncompared || isOpen ? line : undefined,
  });
}

/** Whether a line may just tell a register's value: a control, one of many, or a row of a tile with a written slice. */
function isListing({ cpu, prediction }: Context, shown: Shown, { bank, index }: Register): boolean {
  if (shown.size - prediction.outputs.size >= LISTING) return true;
  if (bank !== "ZAvector") return !["X", "SP", "Z", "P"].includes(bank);
  return [1, 2, 4, 8, 16].some((tiles) => {
    const rows = [...shown.keys()].filter((row) => row.bank === bank && row.index % tiles === index % tiles);
    return rows.length * tiles * 8 === cpu.settings.svl && rows.some((row) => prediction.outputs.has(row));
  });
}

function compareWritten(context: Context, shown: Shown, register: Register, before: Value, model: Value): void {
  const { step, habits, prediction, comparison } = context;
  const writes = shown.get(register) as Write[];
  const line: number | undefined = writes[0]?.line;
  const found = overlay(register, writes, before, model);
  const { device, wrongAt, hasUncompared, mayHaveChanged } = found;
  const kind = OMISSION_OF[register.bank];
  if (kind && line) comparison.signs.push([kind, "shown"]);
  if (kind && found.isRepeat && !step.listed) comparison.signs.push([kind, line ? "repeated" : "skipped"]);
  if (wrongAt !== 0) comparison.problems.push({ line: wrongAt, cause: "a wrong value" });
  else if (writes.length > 1 && register.bank === "X" && prediction.choices.length === 0) {
    // A vector may be filled in stages, and so may the registers of a memory copy.
    const text = `the instruction writes ${register.name} once`;
    const other = writes.find((write) => overlay(register, [write], before, device).wrongAt !== 0);
    if (other) comparison.problems.push({ line: other.line, cause: "a stray write", text });
  }

  // Few producers list all that a change of mode resets.
  const isImplied = prediction.switchesMode && (!kind || BANKS[register.bank].stride > 8 || register === FPSR);
  const isCut = step.ending === "cut" || step.ending === "interrupt";
  const isOmitted =
    !line && (!kind || (habits.isOmitted(kind) && (habits.accepted.has(kind) || !showsBank(shown, register))));
  const isMissing =
    found.hasChanged || (mayHaveChanged && !line && kind !== undefined && habits.needsLine(kind, !found.hasNonzero));
  const isOwed = isMissing && kind !== undefined && !isImplied && !isCut;
  const isWrong = wrongAt !== 0 || (isOwed && !isOmitted);
  comparison.effects.push({ register, device, model, isWrong, givenAt: hasUncompared ? line : undefined });
  if (isOwed && !isOmitted) {
    const text = `the trace does not show ${line ? "all of " : ""}the write to ${register.name}`;
    comparison.problems.push({ line: line ?? (step.instruction as Instruction).line, cause: "a missing write", text });
    for (const [at, shownAt] of found.lines.entries()) {
      if (shownAt === 0) [device.bytes[at], device.known[at]] = [before.bytes[at], before.known[at]];
    }
    return;
  }
  if (isOwed) comparison.omissions.add(kind);
  if (isMissing && isCut) device.known.fill(0);
  // FPSR is among the results of any arithmetic that might have raised a flag.
  const counts = register !== FPSR || line !== undefined;
  const isUnseen = isMissing || mayHaveChanged || (isOmitted && counts);
  if (isUnseen && !(isImplied && kind)) comparison.skip(isCut ? "end" : "unseen");
  if (hasUncompared && counts && !isImplied) comparison.skip(model.known.includes(0) ? "input" : "unseen");
  if (found.hasCompared && (line || !isUnseen) && (register !== FPSR || !hasUncompared)) comparison.hasCompared = true;
}

function showsBank(shown: Shown, { bank }: Register): boolean {
  for (const [register, writes] of shown) if (register.bank === bank && writes.length > 0) return true;
  return false;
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
