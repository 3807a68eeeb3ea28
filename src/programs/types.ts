/** What `exec` takes and gives. A user may compile against these without Node's own types. */
import type { Point } from "../../runtime/trace.js";
import type { CoverageSummary } from "../coverage/summary.js";
import type { Profile, Setting } from "../model/profile.js";

export interface ProgramOptions extends Setting {
  /** The path of a static AArch64 Linux program, or its bytes. */
  readonly program: string | Uint8Array;
  /** The arguments after the program's name. */
  readonly args?: readonly string[];
  /** The whole environment; by default it is empty. */
  readonly env?: Readonly<Record<string, string>>;
  readonly profile?: Profile;
  /** The folder whose files the program may use; by default it has none. */
  readonly dir?: string;
  /** The seed of its random numbers; by default 1. */
  readonly seed?: number;
  /** The most instructions to run. */
  readonly limit?: number;
  /** The most memory that it may map, in MiB. */
  readonly memory?: number;
}

export interface Watching {
  readonly stats?: boolean;
  readonly coverage?: boolean;
  /** The path of a Tarmac trace to write. */
  readonly tarmac?: string;
}

export interface ExecOptions extends ProgramOptions, Watching {
  /** Its standard input; by default that is empty. */
  readonly stdin?: Uint8Array | string;
  /** Give it this process's standard streams, in place of `stdin` and the result's `stdout` and `stderr`. */
  readonly inherit?: boolean;
  /** Told of each of the result's `notes` as it arises. */
  readonly onNote?: (note: string) => void;
}

export interface ProgramStop {
  /** Such as `SIGILL`. */
  readonly signal: string;
  readonly address: bigint;
  /** Such as `main+0x1c`. */
  readonly symbol?: string;
  /** Absent where no instruction could be fetched. */
  readonly word?: number;
  readonly why: string;
  /** The line of the instruction's own ASL at which it stopped, then the line of shared pseudocode that it reached. */
  readonly asl: readonly Pick<Point, "file" | "line" | "text">[];
  /** All of this, as `exec` prints it. */
  readonly text: string;
}

export interface ProgramStats {
  readonly instructions: number;
  /** By mnemonic, with the commonest first. */
  readonly byInstruction: readonly (readonly [name: string, count: number])[];
  readonly byFunction: readonly (readonly [name: string, count: number])[];
  /** A smallest set of features with which every instruction that ran would run. */
  readonly features: readonly string[];
}

export interface ExecResult {
  /** The program's exit status, or 128 plus the signal that ended it. */
  readonly status: number;
  /** Both are Node's `Buffer`s, so `toString()` gives their text. */
  readonly stdout: Uint8Array;
  readonly stderr: Uint8Array;
  readonly instructions: number;
  /** Where and why a signal ended it. */
  readonly stop?: ProgramStop;
  /** What it was refused, and each result that rested on an UNKNOWN value or on UNPREDICTABLE behaviour. */
  readonly notes: readonly string[];
  readonly stats?: ProgramStats;
  /** Of the pages that it entered. */
  readonly coverage?: CoverageSummary;
}
