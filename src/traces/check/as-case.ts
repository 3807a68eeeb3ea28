/** A step as a case and the device's result for it, which is how the judge and the reports take it. */

import { formatWord } from "../../../common/assembly/word.js";
import { BANKS, REGISTERS, type Register } from "../../../runtime/state/layout.js";
import type { Case, Result, State } from "../../cases/case.js";
import { addressText, numberText, trimmed } from "../../cases/hex.js";
import type { Observing } from "../../cases/judge.js";
import { memoryOf } from "../../cases/judging/bits.js";
import { hiddenStateOf } from "../../cases/state.js";
import { type Key, keyOf } from "../known/key.js";
import { LIVE_BITS, SVCR } from "../known/registers.js";
import type { Examined } from "./examine.js";

export interface StepCase {
  readonly testCase: Case;
  readonly observed: Result;
  readonly observing: Observing;
}

/** An instruction may depend on these without a tracer hearing of it. */
const SETTINGS = REGISTERS.filter(({ bank }) => /^(SVCR|FP..)$/.test(bank));

/** It has the registers that the step involves. An input that is not known is zero, and is excused in the result. */
export function asCase(examined: Examined): StepCase {
  const { cpu, step, prediction, comparison, traffic, word } = examined;
  const { svl, vl } = cpu.settings;
  const initial = registersBefore(examined);
  const { final, unseen } = registersAfter(examined);

  const memory = (address: bigint): number => {
    const key = keyOf(address);
    return cpu.memory.byte(key) ?? traffic.byteOf(traffic.loads.get(key), key) ?? 0;
  };
  const addresses = addressesOf(examined);
  const storesUnseen =
    prediction.hasOpenAddresses ||
    comparison.omissions.has("loads-as-stores") ||
    (traffic.stores.size === 0 &&
      (step.listed !== undefined || comparison.omissions.has("stores") || step.ending === "cut"));
  const stored = storesUnseen ? new Map() : storedBytes(examined, addresses);
  if (addresses.size > 0) initial.mem = memoryOf([...addresses.values()].map((at) => [at, memory(at)]));
  if (stored.size > 0) final.mem = memoryOf(stored);
  return {
    testCase: { word: formatWord(word), svl, ...(vl !== svl && { vl }), initial },
    observed: { outcome: "ok", final },
    observing: { unseen, storesUnseen, memory, hidden: hiddenStateOf({ state: cpu.registers.bytes }) },
  };
}

function put(state: State, { cpu }: Examined, register: Register, bytes: Uint8Array, svcr?: number): void {
  const { name, bank, index } = register;
  if (bank === "ZAvector" && index >= cpu.settings.svl / 8) return;
  const live = LIVE_BITS[bank];
  const size = Math.min(bytes.length, cpu.settings.sizeOf(register, svcr));
  const text = numberText(live ? bytes.map((byte, at) => byte & live[at]) : bytes, 0, size);
  state[name] = BANKS[bank].stride > 8 ? text : trimmed(text);
}

function registersBefore(examined: Examined): State {
  const { cpu, prediction, comparison, pc } = examined;
  const involved = new Set([...SETTINGS, ...prediction.read, ...comparison.effects.map(({ register }) => register)]);
  const initial: State = { pc: addressText(pc) };
  for (const register of [...involved].sort((a, b) => a.offset - b.offset)) {
    const { bytes } = cpu.registers.get(register, cpu.settings.sizeOf(register));
    if (register === SVCR || bytes.some((byte) => byte !== 0)) put(initial, examined, register, bytes);
  }
  return initial;
}

function registersAfter(examined: Examined): { final: State; unseen: State } {
  const { step, prediction, comparison, pc } = examined;
  const [final, unseen]: State[] = [{}, {}];
  const svcr = comparison.effects.find(({ register }) => register === SVCR)?.device.bytes[0];
  for (const { register, device, model, isWrong } of comparison.effects) {
    const isMissing = isWrong && !step.listed && !step.writes.some((write) => write.register === register);
    const sure = device.known.map((bits, at) => (isMissing ? 0xff : bits) & model.known[at]);
    const bytes = device.bytes.map((byte, at) => (byte & sure[at]) | (model.bytes[at] & ~sure[at]));
    const open = sure.map((bits) => ~bits);
    put(final, examined, register, bytes, svcr);
    if (open.some((bits) => bits !== 0)) put(unseen, examined, register, open, svcr);
  }
  // Where the model stopped, nothing was compared: the result is what the trace shows.
  const hasStopped = prediction.outcome !== "ok";
  for (const { register, at, bytes } of hasStopped ? step.writes : [])
    if (at === 0) put(final, examined, register, bytes);
  const nexts = hasStopped ? [pc + 4n] : prediction.nexts;
  const shown = nexts.length === 0 || step.ending === "interrupt" ? [] : [step.target, step.next];
  final.pc = addressText(shown.find((place) => place && !nexts.includes(place.pc))?.pc ?? nexts[0] ?? 0n);
  if (nexts.length !== 1 && !comparison.problems.some(({ line }) => shown.some((place) => place?.line === line)))
    unseen.pc = addressText(-1n);
  return { final, unseen };
}

/** Each byte that either side touched, by the model's address for it if it has one: a trace may drop the tag. */
function addressesOf({ step, prediction }: Examined): Map<Key, bigint> {
  const addresses = new Map<Key, bigint>();
  for (const { address, bytes } of [...step.accesses, ...prediction.loads, ...prediction.stores]) {
    for (let at = 0; at < bytes.length; at++) {
      const here = BigInt.asUintN(64, address + BigInt(at));
      addresses.set(keyOf(here), here);
    }
  }
  return addresses;
}

/** The device's stores, with the model's byte wherever either is not known. */
function storedBytes({ prediction, traffic }: Examined, addresses: ReadonlyMap<Key, bigint>): Map<bigint, number> {
  const stored = new Map<bigint, number>();
  for (const [key, access] of traffic.stores) {
    const [address, byte] = [addresses.get(key), traffic.byteOf(access, key)];
    if (address !== undefined && byte !== undefined) stored.set(address, byte);
  }
  for (const store of prediction.stores) {
    for (const [at, byte] of store.bytes.entries()) {
      const [key, address] = [store.key + at, addresses.get(store.key + at)];
      const isOpen =
        prediction.unknownData.get(store)?.[at] || traffic.byteOf(traffic.stores.get(key), key) === undefined;
      if (address !== undefined && isOpen && traffic.stores.has(key)) stored.set(address, byte);
    }
  }
  return stored;
}
