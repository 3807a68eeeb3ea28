/** Runs one of a program's instructions again, on a copy of its machine. */
import type { Machine } from "../../runtime/machine.js";
import { BANKS } from "../../runtime/state/layout.js";
import type { Tracer } from "../../runtime/trace.js";
import { machineOptions } from "../model/profile.js";
import { PAGE, pageDown } from "./linux/address-space.js";
import type { Process } from "./process.js";

export type Registers = Pick<Machine, "state" | "svl" | "vl">;

/** A traced machine with these registers. It copies each page of the program's memory that it touches. */
export function copyOf({ model, machine, options }: Process, { state, svl, vl }: Registers, tracer?: Tracer): Machine {
  const borrow = (address: bigint, size: number): void => {
    for (let at = pageDown(address); at < address + BigInt(size); at += PAGE) {
      const permissions = machine.memory.permissionsAt(at);
      if (permissions === undefined || copy.memory.isMapped(at)) continue;
      copy.memory.map(at, machine.memory.read(at, Number(PAGE)), permissions);
    }
  };
  const setup = machineOptions(model, options.profile ?? {}, { ...options, svl, vl });
  const copy = model.createMachine({ ...setup, tracer: { ...tracer, access: borrow, probe: borrow } });
  copy.memory.limit = machine.memory.limit;
  copy.state.set(state);
  return copy;
}

/** Whether an instruction's UNKNOWN values reach nothing that the program can see. */
export function ignoresUnknowns(process: Process, registers: Registers, word: number): boolean {
  const [zeros, ones] = [0n, -1n].map((fill) => {
    const copy = copyOf(process, registers);
    copy.chooser = { unknown: () => fill };
    if (copy.step(word) !== "ok") return undefined;
    const { state } = copy;
    if ((state[BANKS.SVCR.offset] & 2) === 0) {
      state.fill(0, BANKS.ZAvector.offset).fill(0, BANKS.ZT0.offset, BANKS.ZT0.offset + BANKS.ZT0.stride);
    }
    return Buffer.concat([state, ...copy.memory.regions().map(({ bytes }) => bytes)]);
  });
  return zeros !== undefined && ones !== undefined && zeros.equals(ones);
}
