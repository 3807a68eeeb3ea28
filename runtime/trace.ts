import type { Register } from "./state/layout.js";

/** A statement of ASL, or one arm of a branch. Its number is its index in the model's `points()`. */
export interface Point {
  readonly kind: "statement" | "branch";
  /** The instruction page, or `undefined` in shared pseudocode. */
  readonly page?: string;
  readonly file: string;
  readonly line: number;
  /** The line of ASL. For a branch, `arm` says which way it went. */
  readonly text: string;
  readonly arm?: string;
  /** False where the generator proved that no word and no state gets here. */
  readonly reachable: boolean;
}

/** Watches a machine run. A machine that has one runs the model's traced code, which is slower. */
export interface Tracer {
  /** Each time the model passes a point. */
  reach?(point: number): void;
  /** Each time the pseudocode asks whether a feature is implemented. */
  feature?(name: string): void;
  /** Before a register is read. The tracer may set it. FPCR, FPSR and SVCR can be read without a call. */
  read?(register: Register): void;
  /** After a register is written. FPSR's flags can be raised without a call. */
  write?(register: Register): void;
  /** Before memory is read or written. The tracer may map it. */
  access?(address: bigint, size: number, isWrite: boolean): void;
  /** Before the model asks whether memory is there, as first-fault loads and atomics do. The tracer may map it. */
  probe?(address: bigint, size: number, isWrite: boolean): void;
  /** After memory is written. */
  stored?(address: bigint, size: number): void;
}
