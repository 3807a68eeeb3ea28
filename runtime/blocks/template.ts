/**
 * What the generator emits for compiled blocks. A template is the body of an operation or a procedure in WebAssembly,
 * for any operands and any vector length. It is not read until code is hot. See docs/kernels.md.
 */
import type { Operation } from "../definition.js";
import type { Signature } from "../primitives/wasm.js";

/** A template's first functions. Its links are numbered after them. */
export const INTRINSICS = {
  /** (): gives the instruction up, to be stepped. */
  leave: 0,
  /** (): ends the instruction. */
  finish: 1,
  /** (address) -> i64: reads a register that is a cell. */
  readCell: 2,
  /** (address, i64) */
  writeCell: 3,
  /** (guest address, bytes, isWrite) -> address: finds guest memory, or leaves. */
  locate: 4,
  /** (isScratch): says whether the stores that follow are all to the instruction's own buffers. */
  storing: 5,
  /** () -> i64: an UNKNOWN value. The instruction is left if anything uses it. */
  unknown: 6,
} as const;

export const FIRST_LINK: number = Object.keys(INTRINSICS).length;

/** A cell that is no register. It counts an instruction's turns of loops that have no bound. */
export const STEPS_CELL = 440;

export type Routine = (...args: never[]) => unknown;

/** A function that a block calls. */
export interface CallOut extends Signature {
  readonly run: Routine;
  /** It is called as the block is compiled. It gives the same answer throughout, or throws. */
  readonly isFixed?: boolean;
  /** It may stop the instruction, or make a choice. */
  readonly mayStop?: boolean;
  readonly readsCells?: boolean;
  readonly writesFPSR?: boolean;
  /** It is given addresses in the workspace. */
  readonly usesVectors?: boolean;
}

/** A string, a procedure that has a template, or a function to call. */
export type Link = string | Routine | CallOut;

export interface Template {
  readonly of: Routine;
  /**
   * For each parameter, how many locals of 64 bits hold it, or 0 for one of 32. These locals come first, and then a
   * procedure's results.
   */
  readonly parameters: readonly number[];
  readonly resultLocals: number;
  readonly links: readonly Link[];
  readonly base64: string;
}

const offers: (() => readonly Template[])[] = [];
const templates = new WeakMap<Routine, Template>();

/** Each module that has templates offers them as it loads. */
export function offer(list: () => readonly Template[]): number {
  return offers.push(list);
}

export function templateOf(routine: Routine): Template | undefined {
  for (const list of offers.splice(0)) for (const template of list()) templates.set(template.of, template);
  return templates.get(routine);
}

export type Operand = number | bigint | boolean | string | object;

/** What the last decode that got as far as `bind` gave. */
export const decoded: { operation?: Routine; operands: readonly Operand[] } = { operands: [] };

/** An operation with its operands. */
export function bind<Operands extends Operand[]>(
  operation: (...operands: Operands) => void,
  ...operands: Operands
): Operation {
  decoded.operation = operation as Routine;
  decoded.operands = operands;
  return (operation as (...operands: Operand[]) => void).bind(undefined, ...operands);
}
