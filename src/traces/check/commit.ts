/** Brings what is known up to date after a step that was compared. */
import { BANKS, registerNamed } from "../../../runtime/state/layout.js";
import type { Verdict } from "../../cases/judge.js";
import { bytesOf } from "../../cases/judging/bits.js";
import { keyOf } from "../known/key.js";
import { FPCR, FPSR, MONITOR, SP, SVCR } from "../known/registers.js";
import type { Examined } from "./examine.js";
import { OMISSION_OF } from "./habits.js";

/** The most bytes of instructions that a jump can skip, and still look like lines that were lost. */
const LOST_CODE = 256n;

export function commit(examined: Examined, encoding: string): void {
  const { cpu, step, prediction, comparison, habits, traffic, pc } = examined;
  const isFromTrace =
    comparison.problems.length > 0 &&
    habits.isLacking("loads") &&
    [...prediction.read, ...comparison.effects.map(({ register }) => register)].some((register) =>
      cpu.registers.givenAt.has(register),
    );
  commitRegisters(examined);
  commitMemory(examined, isFromTrace);
  for (const sign of comparison.signs) habits.note(sign);
  if (comparison.problems.length === 0) {
    for (const kind of comparison.omissions) habits.lacking.add(kind);
    if (traffic.loads.size > 0 && prediction.loads.length > 0) habits.loaders.add(encoding);
  }
  const [expected] = prediction.nexts;
  const { next } = step;
  if (prediction.nexts.length === 1 && next && next.pc !== expected && comparison.problems.length > 0) {
    cpu.otherPc = expected;
    const hasSkipped = expected === pc + 4n || (next.pc > expected && next.pc - expected <= LOST_CODE);
    if (hasSkipped) cpu.memory.all.forgetAll();
    if (hasSkipped && !step.listed) cpu.registers.doubtAll();
  }
}

/** The device answered a choice otherwise than the model did, so what the model stored or left unshown does not count. */
export function commitAllowed({ cpu, step, prediction }: Examined, { nearest: { final } }: Verdict): void {
  const written = Object.keys(final).flatMap((name) => registerNamed(name) ?? []);
  cpu.registers.forget([...written, ...prediction.outputs.keys()].filter(({ bank }) => bank !== "PC"));
  for (const { key, bytes } of prediction.stores) cpu.memory.overwritten(key, bytes.length);
  for (const address of bytesOf(final.mem).keys()) cpu.memory.stored(keyOf(address), undefined);
  // A copy of bytes that are not known stores zeros over zeros, and so may reach further than the result says.
  if (step.accesses.length === 0 && prediction.loads.length + prediction.stores.length !== 1)
    cpu.memory.all.forgetAll();
  cpu.take(step);
}

function commitRegisters({ cpu, step, prediction, comparison, habits }: Examined): void {
  const { registers, settings } = cpu;
  const { outputs, hasOpenRegisters, switchesMode } = prediction;
  if (hasOpenRegisters) {
    registers.forget([...outputs.keys()].filter((register) => register !== SVCR));
    if (switchesMode) registers.forget([FPSR]);
  }
  if (comparison.problems.length > 0 || prediction.hasOpenAddresses) registers.forgetMonitor();
  else if (prediction.monitor) registers.bytes.set(prediction.monitor, MONITOR[0]);
  let changesSettings = false;
  for (const { register, device, model, isWrong, givenAt } of comparison.effects) {
    const { stride } = BANKS[register.bank];
    if (switchesMode && !hasOpenRegisters && stride > 8 && !model.known.includes(0) && outputs.has(register)) {
      registers.set(register, { bytes: new Uint8Array(stride), known: new Uint8Array(stride).fill(0xff) });
    }
    const kind = OMISSION_OF[register.bank];
    // The first write that a trace lacks may be a write that the device lacks.
    const isFirstOmission = kind && comparison.omissions.has(kind) && !habits.isLacking(kind);
    const other = isWrong ? model : isFirstOmission ? registers.get(register) : undefined;
    registers.settle(register, device);
    if (other) registers.doubts.set(register, other);
    if (givenAt) registers.givenAt.set(register, givenAt);
    if (register === SVCR || register === FPCR) changesSettings = true;
  }
  if (changesSettings) settings.follow();
  for (const write of step.writes) {
    if (write.register === SP && !registers.isCurrent(write)) registers.take(write);
    if (switchesMode) settings.measure(write);
  }
  if (step.ending === "interrupt") registers.forget([SP]);
}

function commitMemory({ cpu, step, prediction, comparison, habits, traffic }: Examined, isFromTrace: boolean): void {
  const { memory } = cpu;
  const { loads, stores, unknownData, hasOpenAddresses } = prediction;
  if (comparison.problems.length > 0) {
    // What the trace had wrong may be a value that it loaded, and that memory has been taken to hold.
    if (isFromTrace) memory.all.forgetAll();
    // Whichever side went wrong, the next load says what is there.
    for (const { key, bytes } of loads) memory.forget(key, bytes.length);
    for (const { key, bytes } of stores) memory.overwritten(key, bytes.length);
    for (const key of traffic.loads.keys()) memory.forget(key, 1);
    for (const key of traffic.stores.keys()) memory.overwritten(key, 1);
    return;
  }
  if (comparison.omissions.has("loads-as-stores")) return;
  if (hasOpenAddresses && stores.length > 0 && habits.isOmitted("stores")) memory.all.forgetAll();
  for (const access of step.accesses) {
    const isInVain = access.kind === "store" && access.exclusive && stores.length === 0;
    if (isInVain) memory.forget(traffic.startOf(access), access.bytes.length);
    else cpu.takeAccess(access);
  }
  for (const store of hasOpenAddresses ? [] : stores) {
    const unknown = unknownData.get(store);
    for (let at = 0; at < store.bytes.length; at++) {
      if (traffic.stores.has(store.key + at)) continue;
      const isSure = !unknown?.[at] && step.ending === "instruction" && comparison.omissions.has("stores");
      memory.stored(store.key + at, isSure ? store.bytes[at] : undefined);
    }
  }
}
