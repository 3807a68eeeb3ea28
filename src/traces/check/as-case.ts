/** A step as a case and the device's result for it, which is how the judge and the reports take it. */
import type { Machine } from "../../../runtime/machine.js";
import { REGISTERS, type Register } from "../../../runtime/state/layout.js";
import { type Case, type Result, type State, wordText } from "../../cases/case.js";
import { numberText, trimmed } from "../../cases/hex.js";
import type { Observing } from "../../cases/judge.js";
import { memoryOf } from "../../cases/judging/bits.js";
import { hiddenStateOf } from "../../cases/state.js";
import { keyOf } from "../known/key.js";
import { LIVE_BITS, SVCR } from "../known/registers.js";
import type { Step } from "../step.js";
import type { Examined } from "./examine.js";

export interface StepCase {
  readonly testCase: Case;
  readonly observed: Result;
  readonly observing: Observing;
}

const SETTINGS = REGISTERS.filter(({ bank }) => /^(SVCR|FP..)$/.test(bank));
const hex = (value: bigint): string => `0x${value.toString(16)}`;

function textOf(bytes: Uint8Array, size: number, { bank }: Register): string {
  const live = LIVE_BITS[bank];
  const text = numberText(live ? bytes.map((byte, at) => byte & live[at]) : bytes, 0, Math.min(size, bytes.length));
  return /^(Z|P$|FFR)/.test(bank) ? text : trimmed(text);
}

/** It has the registers that the step involves. An input that is not known is zero, and so is excused in the result. */
export function asCase(examined: Examined): StepCase {
  const { cpu, step, prediction, comparison, traffic, word, pc } = examined;
  const { registers, settings } = cpu;
  const { svl, vl } = settings;
  const isPresent = ({ bank, index }: Register): boolean => bank !== "ZAvector" || index < svl / 8;
  const involved = new Set([...SETTINGS, ...prediction.read, ...comparison.effects.map(({ register }) => register)]);
  const initial: State = { pc: hex(pc) };
  for (const register of REGISTERS.filter((register) => involved.has(register) && isPresent(register))) {
    const { bytes } = registers.get(register, settings.sizeOf(register));
    if (register === SVCR || bytes.some((byte) => byte !== 0))
      initial[register.name] = textOf(bytes, bytes.length, register);
  }

  const final: State = {};
  const unseen: State = {};
  const svcr = comparison.effects.find(({ register }) => register === SVCR)?.device.bytes[0];
  for (const { register, device, model } of comparison.effects.filter(({ register }) => isPresent(register))) {
    const size = settings.sizeOf(register, svcr);
    const open = model.known.map((bits) => ~bits);
    const isMissing = !step.listed && !step.writes.some((write) => write.register === register);
    const sure = device.known.map((bits, at) => (isMissing ? 0xff : bits) & model.known[at]);
    const bytes = device.bytes.map((byte, at) => (byte & sure[at]) | (model.bytes[at] & ~sure[at]));
    final[register.name] = textOf(bytes, size, register);
    if (open.some((bits) => bits !== 0)) unseen[register.name] = textOf(open, size, register);
  }
  if (prediction.outcome !== "ok")
    takeShown(step, final, (register) => (isPresent(register) ? settings.sizeOf(register) : 0));
  const shown = [step.target, step.next].flatMap((place) => place?.pc ?? []);
  const [next = pc + 4n] = prediction.nexts;
  const isOpen = prediction.outcome === "ok" && (prediction.nexts.length === 0 || step.ending === "interrupt");
  final.pc = hex(BigInt.asUintN(64, (!isOpen && shown.find((address) => !prediction.nexts.includes(address))) || next));

  const byteAt = (address: bigint): number => {
    const key = keyOf(address);
    return cpu.memory.byte(key) ?? traffic.byteOf(traffic.loads.get(key), key) ?? 0;
  };
  const [before, after] = [new Map<bigint, number>(), new Map<bigint, number>()];
  const spans = [...prediction.loads, ...prediction.stores];
  const addressOf = new Map<number, bigint>();
  for (const { address, bytes } of [...spans, ...step.accesses]) {
    for (let at = 0; at < bytes.length; at++) {
      const here = BigInt.asUintN(64, address + BigInt(at));
      if (addressOf.has(keyOf(here))) continue;
      addressOf.set(keyOf(here), here);
      before.set(here, byteAt(here));
    }
  }
  const storesUnseen = traffic.stores.size === 0 && (comparison.omissions.has("stores") || step.listed !== undefined);
  const modelled = new Map<number, number>();
  for (const store of prediction.stores) {
    const unknown = prediction.unknownData.get(store);
    for (const [at, byte] of store.bytes.entries()) {
      const key = store.key + at;
      const isUnseen = traffic.stores.has(key) && traffic.byteOf(traffic.stores.get(key), key) === undefined;
      if (storesUnseen || unknown?.[at] || isUnseen) modelled.set(key, byte);
    }
  }
  for (const [key, address] of addressOf) {
    const isShown = !prediction.hasOpenAddresses && !comparison.omissions.has("loads-as-stores");
    const byte = modelled.get(key) ?? (isShown ? traffic.byteOf(traffic.stores.get(key), key) : undefined);
    if (byte !== undefined) after.set(address, byte);
  }
  if (before.size > 0) initial.mem = memoryOf(before);
  if (after.size > 0) final.mem = memoryOf(after);
  return {
    testCase: { word: wordText(word), svl, ...(vl !== svl && { vl }), initial },
    observed: { outcome: "ok", final },
    observing: {
      unseen,
      storesUnseen: storesUnseen || prediction.hasOpenAddresses,
      memory: byteAt,
      hidden: hiddenStateOf({ state: registers.bytes } as Machine),
    },
  };
}

/** Where the model stopped, nothing was compared: the result is the registers that the trace shows whole. */
function takeShown({ writes }: Step, final: State, sizeOf: (register: Register) => number): void {
  for (const { register, at, bytes } of writes) {
    if (at === 0 && sizeOf(register) > 0) final[register.name] = textOf(bytes, sizeOf(register), register);
  }
}
