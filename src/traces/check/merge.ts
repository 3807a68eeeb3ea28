/** What several runs with different stand-ins have in common is what an instruction's known inputs decide. */
import { BANKS, type Register } from "../../../runtime/state/layout.js";
import { FPSR, SVCR } from "../known/registers.js";
import type { Prediction } from "./predict.js";
import type { Run, Transfer } from "./runner.js";

/** A bit that changes with an unknown input puts the bytes around it in doubt: a lane, or a whole register. */
const LANE = 8;

/** Takes away from a prediction whatever another run did differently. */
export function merge(prediction: Prediction, run: Run, before: Uint8Array, touched: Map<Register, Uint8Array>): void {
  const { outputs, nexts } = prediction;
  for (const register of run.read) prediction.read.add(register);
  for (const register of run.written) {
    if (outputs.has(register) || register === FPSR) continue;
    const size = BANKS[register.bank].stride;
    outputs.set(register, { bytes: new Uint8Array(size), known: new Uint8Array(size) });
    prediction.hasOpenRegisters = true;
  }
  for (const [register, { bytes, known }] of outputs) {
    if (!run.written.has(register) && register !== FPSR && register !== SVCR) prediction.hasOpenRegisters = true;
    const changed = touched.get(register) ?? new Uint8Array(bytes.length);
    touched.set(register, changed);
    for (let at = 0, from = register.offset; at < bytes.length; at++, from++) {
      known[at] &= ~(bytes[at] ^ run.state[from]);
      changed[at] |= before[from] ^ run.state[from];
    }
  }
  if (nexts.length > 0 && !nexts.includes(run.next)) prediction.nexts = nexts.length === 1 ? [...nexts, run.next] : [];
  if (!isSameShape(prediction.loads, run.loads) || !isSameShape(prediction.stores, run.stores)) {
    prediction.hasOpenAddresses = true;
    return;
  }
  for (const [index, store] of prediction.stores.entries()) {
    const unknown = prediction.unknownData.get(store) ?? new Uint8Array(store.bytes.length);
    prediction.unknownData.set(store, unknown);
    for (let at = 0; at < unknown.length; at++) if (store.bytes[at] !== run.stores[index].bytes[at]) unknown[at] = 0xff;
  }
}

function isSameShape(a: readonly Transfer[], b: readonly Transfer[]): boolean {
  const isSame = ({ address, bytes }: Transfer, at: number): boolean =>
    address === b[at].address && bytes.length === b[at].bytes.length;
  return a.length === b.length && a.every(isSame);
}

export function widen(prediction: Prediction, touched: ReadonlyMap<Register, Uint8Array>): void {
  const { outputs, stores, loads, unknownData } = prediction;
  for (const [register, { known }] of outputs) {
    if (register === SVCR || register === FPSR) continue;
    if (prediction.hasOpenRegisters) known.fill(0);
    const changed = touched.get(register);
    const lane = register.bank.startsWith("Z") ? LANE : known.length;
    for (let at = 0; at < known.length; at++) {
      if (known[at] === 0xff) continue;
      const isComputed = !register.bank.startsWith("Z") || changed?.[at] !== 0;
      if (isComputed) known.fill(0, at - (at % lane), at - (at % lane) + lane);
      else known[at] = 0;
    }
  }
  // What an atomic stores is computed, and not just moved.
  if (loads.length !== 1 || (!prediction.hasUnknownLoads && prediction.unknownInputs.size === 0)) return;
  for (const store of stores) unknownData.set(store, new Uint8Array(store.bytes.length).fill(0xff));
}
