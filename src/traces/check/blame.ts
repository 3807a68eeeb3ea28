/** A difference may come from an input that was taken on the trace's word, and that the trace had wrong. */
import type { Register } from "../../../runtime/state/layout.js";
import { readBytes, writeBytes } from "../../../runtime/values/bytes.js";
import type { Value } from "../known/registers.js";
import type { Examined } from "./examine.js";

export interface Suspect {
  readonly register: Register;
  readonly line: number;
  /** With this in the register, the device's result is right. */
  readonly value: Value;
}

const integer = (bytes: Uint8Array): bigint => readBytes(bytes, 0, Math.min(8, bytes.length));

/** Tries each such integer register, moved as far as the device's result is from the model's. */
export function suspectOf(examined: Examined, agrees: () => boolean): Suspect | undefined {
  const { cpu, prediction } = examined;
  const { registers } = cpu;
  for (const register of prediction.read) {
    const line = registers.givenAt.get(register);
    const before = register.bank === "X" || register.bank === "SP" ? registers.integer(register) : undefined;
    if (line === undefined || before === undefined) continue;
    const given = registers.get(register);
    for (const [model, device] of pairsOf(examined)) {
      for (const candidate of [before + device - model, before - device + model, before ^ device ^ model]) {
        const value = { bytes: new Uint8Array(8), known: given.known };
        writeBytes(value.bytes, 0, 8, BigInt.asUintN(64, candidate));
        registers.set(register, value);
        const explains = agrees();
        registers.set(register, given);
        if (explains) return { register, line, value };
      }
    }
  }
  return undefined;
}

/** Numbers on which the model and the device differ: results, addresses and data. */
function pairsOf({ step, prediction, comparison, traffic }: Examined): (readonly [bigint, bigint])[] {
  const pairs = comparison.effects
    .filter(({ isWrong }) => isWrong)
    .map(({ model, device }) => [integer(model.bytes), integer(device.bytes)] as const);
  const [transfer] = [...prediction.loads, ...prediction.stores];
  for (const { address } of transfer ? step.accesses.slice(0, 2) : []) pairs.push([transfer.address, address]);
  for (const { key, bytes } of prediction.stores.slice(0, 2)) {
    const shown = bytes.map((byte, at) => traffic.byteOf(traffic.stores.get(key + at), key + at) ?? byte);
    for (const from of bytes.length > 8 ? [0, 8] : [0])
      pairs.push([integer(bytes.subarray(from)), integer(shown.subarray(from))]);
  }
  if (step.next && prediction.nexts.length === 1) pairs.push([prediction.nexts[0], step.next.pc]);
  return pairs.filter(([model, device]) => model !== device).slice(0, 6);
}
