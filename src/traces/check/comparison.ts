import type { Register } from "../../../runtime/state/layout.js";
import type { Key } from "../known/key.js";
import type { Value } from "../known/registers.js";
import type { Omission, Sign } from "./habits.js";

/** Why all or part of an instruction's result was not checked. */
export const GAPS = {
  input: "an input is not known",
  unseen: "the trace does not show the result",
  system: "it is a system call or privileged",
  exception: "it took an exception",
  enabled: "pointer authentication, tags or the like may be enabled",
  model: "the model does not hold the word",
  word: "the trace has no A64 word for it",
  size: "it passes a limit on size",
  end: "the trace ends there",
} as const;

export type Gap = keyof typeof GAPS;

/** Something that the trace shows, or fails to, and that the model does not allow. */
export interface Problem {
  readonly line: number;
  readonly cause: string;
  /** Absent where the lanes that differ say it all. */
  readonly text?: string;
}

/** A register that the model wrote or the trace showed. */
export interface Effect {
  readonly register: Register;
  /** As the device has it. Where the trace is silent and nothing is wrong, the model's value. */
  readonly device: Value;
  readonly model: Value;
  readonly isWrong: boolean;
  /** The line that gave it, if the model could not tell all of it. */
  readonly givenAt: number | undefined;
}

/** How one step of a trace compares with a prediction. Making it changes nothing that is known. */
export class Comparison {
  readonly problems: Problem[] = [];
  readonly effects: Effect[] = [];
  readonly omissions = new Set<Omission>();
  readonly signs: Sign[] = [];
  /** Bytes that were loaded, and that are not what memory was known to hold. They are among `problems` too. */
  readonly conflicts: Key[] = [];
  /** Whether any result was compared, and why any was not. */
  hasCompared = false;
  gap: Gap | undefined;

  skip(gap: Gap): void {
    this.gap ??= gap;
  }
}
