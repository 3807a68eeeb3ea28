/** What a run of `diff` hands to the reports. All of it is plain JSON. */
import type { Operands } from "../cases/operands.js";
import type { CoverageSummary } from "../coverage/index.js";

export interface Report {
  /** The model's release. */
  readonly model: string;
  /** What it was compared with, such as `qemu-aarch64 11.1.4`. */
  readonly peer: string;
  /** What to call that in a table, if not "peer". */
  readonly other?: string;
  /** More rows for the heading, such as `["Seed", "1"]`. */
  readonly facts?: readonly (readonly [name: string, value: string])[];
  /** Why the run ended before its last case, if it did. */
  readonly incomplete?: string;
  readonly seconds?: number;
  readonly encodings: readonly EncodingResult[];
  readonly findings: readonly Finding[];
  readonly coverage?: CoverageSummary;
}

/** Each case of an encoding is in one of the six counts. */
export interface EncodingResult {
  readonly encoding: string;
  readonly page: string;
  readonly agreed: number;
  readonly mismatched: number;
  /** The peer differed in a way that the architecture allows. */
  readonly allowed: number;
  /** The peer differed in a way that the user has accepted. */
  readonly known: number;
  /** The peer could not set the case up, or does not implement the instruction. */
  readonly skipped: number;
  /** The peer crashed, hung or gave no valid answer. */
  readonly failed: number;
  /** Why no case was compared, if none was. */
  readonly uncompared?: string;
  /** What is wrong, if it is required and not all there. */
  readonly missing?: string;
}

/** The cases of one encoding that went wrong for one cause. */
export interface Finding {
  readonly kind: "mismatch" | "allowed" | "failure";
  readonly encoding: string;
  readonly cause: string;
  /** More about the cause, such as what a failing peer printed. */
  readonly detail?: string;
  /** How many cases showed it. */
  readonly count: number;
  /** The minimal case as a line of a case file holds it, with `asm` and the model's `outcome` and `final`. */
  readonly case: CaseJson;
  /** The peer's answer to that case. Absent if it gave none. */
  readonly actual?: ResultJson;
  /** The assembler's `laneSizes` for the case's word, as an object. A register that is not here has 32-bit lanes. */
  readonly laneSizes?: Readonly<Record<string, number>>;
  /** Which of the instruction's lanes are unsigned. */
  readonly signs?: Operands["signs"];
}

/** `0x` strings by register name, and under `mem` hex bytes by address. */
export type StateJson = Readonly<Record<string, string | Readonly<Record<string, string>>>>;

export interface ResultJson {
  readonly outcome?: string;
  readonly detail?: string;
  readonly final?: StateJson;
}

export interface CaseJson extends ResultJson {
  readonly word: string;
  readonly asm?: string;
  readonly svl: number;
  readonly vl?: number;
  readonly without?: readonly string[];
  readonly initial?: StateJson;
}
