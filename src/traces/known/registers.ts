/** What is known of one CPU's registers, bit by bit. */
import {
  BANKS,
  type BankName,
  REGISTERS,
  type Register,
  registerNamed,
  stateSize,
} from "../../../runtime/state/layout.js";
import type { Write } from "../step.js";

/** A register's low bytes. A bit that is not known is zero, or a guess. */
export interface Value {
  readonly bytes: Uint8Array;
  readonly known: Uint8Array;
}

export function register(name: string): Register {
  return registerNamed(name) as Register;
}

const BY_OFFSET = new Map(REGISTERS.map((each) => [each.offset, each]));

/** A model has its own copy of the runtime, and so of each register. This gives the one that traces are keyed by. */
export function ownRegister({ offset }: Register): Register {
  return BY_OFFSET.get(offset) as Register;
}

export const [SP, SVCR, FPCR, FPSR, PC] = ["sp", "svcr", "fpcr", "fpsr", "pc"].map(register);

/** Where the exclusive monitor lies in a state. All zeros is a monitor that may be set or clear. */
export const MONITOR: readonly [start: number, end: number] = [
  BANKS.Monitor.offset,
  BANKS.Monitor.offset + BANKS.Monitor.count * BANKS.Monitor.stride,
];

const LOW_WORD = Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0);

/** The bits that a register has. Traces show others beside them, such as the rest of PSTATE. */
export const LIVE_BITS: Partial<Record<BankName, Uint8Array>> = {
  NZCV: Uint8Array.of(0, 0, 0, 0xf0, 0, 0, 0, 0),
  SVCR: Uint8Array.of(3, 0, 0, 0, 0, 0, 0, 0),
  FPCR: LOW_WORD,
  FPSR: LOW_WORD,
};

const NOTHING: Value = { bytes: new Uint8Array(BANKS.Z.stride), known: new Uint8Array(BANKS.Z.stride) };

export class KnownRegisters {
  /** Both are laid out as a machine's state is. */
  readonly bytes: Uint8Array = new Uint8Array(stateSize(2048));
  readonly known: Uint8Array = new Uint8Array(stateSize(2048));
  /**
   * After a finding, either the device went wrong or only its trace did. A register keeps the device's value, and this
   * holds the one that it has if the trace is at fault.
   */
  readonly doubts = new Map<Register, Value>();
  /** The lines of the values that were taken on the trace's word. */
  readonly givenAt = new Map<Register, number>();
  /** Whether anything was forgotten since this was last cleared. */
  hasForgotten = false;
  /** Which stack pointer SP is, and the others. */
  private stack: number | undefined;
  private readonly stacks = new Map<number, Value>();

  constructor() {
    this.forget(REGISTERS);
  }

  isKnown({ offset }: Register, size: number): boolean {
    for (let at = offset; at < offset + size; at++) if (this.known[at] !== 0xff) return false;
    return true;
  }

  /** A 64-bit register's value, if all of it is known. */
  integer(register: Register): bigint | undefined {
    return this.isKnown(register, 8) ? new DataView(this.bytes.buffer).getBigUint64(register.offset, true) : undefined;
  }

  get({ offset, bank }: Register, size: number = BANKS[bank].stride): Value {
    return { bytes: this.bytes.slice(offset, offset + size), known: this.known.slice(offset, offset + size) };
  }

  set(register: Register, { bytes, known }: Value, at = 0): void {
    const live = LIVE_BITS[register.bank];
    this.bytes.set(bytes, register.offset + at);
    this.known.set(known, register.offset + at);
    for (let byte = 0; live && byte < live.length; byte++) {
      this.bytes[register.offset + byte] &= live[byte];
      this.known[register.offset + byte] |= ~live[byte];
    }
  }

  /** Gives a register a value that is in no doubt. */
  settle(register: Register, value: Value): void {
    this.set(register, value);
    if (this.doubts.size > 0) this.doubts.delete(register);
    this.givenAt.delete(register);
  }

  /** Takes a line's word. */
  take(write: Write): void {
    const { register, at, bytes, known = new Uint8Array(bytes.length).fill(0xff) } = write;
    if (write.stack !== undefined && write.stack !== this.stack) {
      if (bytes.length === BANKS.SP.stride) this.stacks.set(write.stack, { bytes, known });
      else this.stacks.delete(write.stack);
      // Until the mode is known, a stack pointer is the one in use only if no other has been named.
      if (this.stack === undefined && this.stacks.size > 1) this.forget([SP]);
      if (this.stack !== undefined || this.stacks.size > 1) return;
    }
    this.set(register, { bytes, known }, at);
    this.doubts.delete(register);
    this.givenAt.set(register, write.line);
  }

  /** Whether a line is about a register that instructions see, and not another level's stack pointer. */
  isCurrent({ stack }: Write): boolean {
    return stack === undefined || this.stack === undefined || stack === this.stack;
  }

  forget(registers: Iterable<Register>, from = 0): void {
    for (const register of registers) {
      const size = BANKS[register.bank].stride - from;
      this.set(register, { bytes: NOTHING.bytes.subarray(0, size), known: NOTHING.known.subarray(0, size) }, from);
      this.doubts.delete(register);
    }
    this.hasForgotten = true;
  }

  forgetMonitor(): void {
    this.bytes.fill(0, ...MONITOR);
  }

  forgetAll(): void {
    this.forget(REGISTERS);
    this.stacks.clear();
  }

  /** Puts every register that has no other doubt in doubt of being anything at all. */
  doubtAll(): void {
    for (const register of REGISTERS) {
      const size = BANKS[register.bank].stride;
      const nothing = { bytes: NOTHING.bytes.subarray(0, size), known: NOTHING.known.subarray(0, size) };
      if (register !== SVCR && !this.doubts.has(register)) this.doubts.set(register, nothing);
    }
  }

  /** Makes SP the stack pointer of this level. */
  useStack(stack: number | undefined): void {
    if (stack === undefined || stack === this.stack) return;
    if (this.stack !== undefined) this.stacks.set(this.stack, this.get(SP));
    if (this.stacks.size > 0) {
      const value = this.stacks.get(stack);
      if (value) this.settle(SP, value);
      else this.forget([SP]);
    }
    this.stack = stack;
  }
}

export function inBanks(...banks: readonly BankName[]): Register[] {
  return REGISTERS.filter(({ bank }) => banks.includes(bank));
}
