/** All that is known of one CPU. */
import { REGISTERS } from "../../../runtime/state/layout.js";
import type { Access, Instruction, Step, Write } from "../step.js";
import { keyOf } from "./key.js";
import type { MemoryView } from "./memory.js";
import { FPCR, KnownRegisters, SVCR } from "./registers.js";
import { type Permitted, Settings } from "./settings.js";

export class Cpu {
  readonly registers: KnownRegisters = new KnownRegisters();
  readonly settings: Settings;
  last: Instruction | undefined;
  /** After a finding on its address: where the next instruction lies if only the trace is at fault. */
  otherPc: bigint | undefined;

  constructor(
    readonly memory: MemoryView,
    permitted: Permitted,
  ) {
    this.settings = new Settings(this.registers, permitted);
  }

  /** Takes the trace's word for all that a step shows. */
  take(step: Step): void {
    const { registers } = this;
    registers.forgetMonitor();
    this.takeWrites(step.writes);
    for (const access of step.accesses) this.takeAccess(access);
    if (!step.listed || !registers.hasForgotten) return;
    this.takeWrites(REGISTERS.flatMap((register) => step.listed?.(register) ?? []));
    registers.hasForgotten = false;
  }

  takeAccess({ kind, address, bytes, known }: Access): void {
    const key = keyOf(address);
    for (let at = 0; at < bytes.length; at++) {
      const byte = known && known[at] !== 0xff ? undefined : bytes[at];
      if (kind !== "load") this.memory.stored(key + at, byte);
      else if (byte !== undefined) this.memory.loaded(key + at, byte);
    }
  }

  forgetRegisters(): void {
    this.registers.forgetAll();
    this.settings.follow();
    this.settings.reopen();
  }

  private takeWrites(writes: readonly Write[]): void {
    for (const write of writes) this.registers.take(write);
    if (writes.some(({ register }) => register === SVCR || register === FPCR)) this.settings.follow();
    for (const write of writes) this.settings.measure(write);
  }
}
