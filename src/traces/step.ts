/** What the readers make of a trace: one step for each instruction, whatever the format. */
import type { Register } from "../../runtime/state/layout.js";

/** Bytes of a register, as a line shows them. */
export interface Write {
  readonly line: number;
  readonly register: Register;
  /** Where `bytes` start in the register. */
  readonly at: number;
  readonly bytes: Uint8Array;
  /** The bits whose digits are known, if any is not. */
  readonly known?: Uint8Array;
  /** The size of the whole register in bytes, where the line shows a vector length. */
  readonly size?: number;
  /** The exception level, where the line names one of the stack pointers. */
  readonly stack?: number;
}

/** Contiguous bytes that were transferred. An `update` is an atomic access, whose line does not say what was stored. */
export interface Access {
  readonly line: number;
  readonly kind: "load" | "store" | "update";
  readonly address: bigint;
  readonly physical?: bigint;
  readonly bytes: Uint8Array;
  readonly known?: Uint8Array;
  readonly exclusive?: boolean;
}

/** An address at which a line says that execution is, or goes on. */
export interface Place {
  readonly line: number;
  readonly pc: bigint;
}

export interface Instruction extends Place {
  /** Absent where the trace does not show it, or it is not A64. */
  readonly word?: number;
  /** The exception level, and that of the stack pointer in use. */
  readonly level?: number;
  readonly stack?: number;
}

/**
 * What follows a step on its CPU. An `interrupt` lets the instruction complete, and an `exception` may not. After a
 * `cut`, more lines of the step may have been lost.
 */
export type Ending = "instruction" | "interrupt" | "exception" | "end" | "cut";

/** An instruction with its effects; or with no instruction, the lines before the first or after an exception. */
export interface Step {
  readonly cpu: string;
  readonly instruction?: Instruction;
  /** Why there is no instruction. */
  readonly cause?: "start" | "reset" | "exception";
  readonly writes: Write[];
  readonly accesses: Access[];
  /** What a line of its own says of a branch. */
  target?: Place;
  next?: Instruction;
  ending: Ending;
  /** Lines past the limit for one step were dropped. */
  overflowed?: boolean;
  /**
   * Where the format lists registers whether they changed or not, and never memory: a register's value after the step.
   * `writes` then holds only the changes. Valid until the reader goes on.
   */
  readonly listed?: (register: Register) => Write | undefined;
  /** Where the format gives a word once for each address, and not with each step: the word at another address. */
  readonly wordAt?: (pc: bigint) => number | undefined;
}

/** Takes a trace's lines in order, and hands on its steps. */
export interface Reader {
  /** Throws InputError, with no place, for a damaged line. */
  line(text: string, number: number): void;
  /** Whether a last line that has no line end looks complete. */
  isWhole(text: string): boolean;
  /** Says whether the trace ended in the middle of something that spans lines. */
  end(isCut: boolean): boolean;
  /** The lines that mean nothing to this reader, and the first of them. */
  readonly foreign: { count: number; first: number };
}

export const TRACE_LIMITS = {
  /** Characters in a line. */
  line: 1 << 16,
  /** Register values and accesses under one instruction. */
  records: 1 << 13,
  cpus: 256,
  /** Addresses whose word a QEMU log has shown. */
  words: 1 << 20,
  /** Bytes of memory whose contents are remembered. */
  memory: 1 << 25,
  /** Bytes that one instruction may load and store, and still be checked. */
  transfer: 1 << 14,
} as const;
