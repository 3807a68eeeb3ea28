import type { ChoiceMade } from "../../runtime/choices.js";
import type { Outcome } from "../../runtime/outcome.js";

/** Bytes in address order as lower-case hex, by their `0x` start address. */
export type MemoryMap = Record<string, string>;

/** Registers by their lower-case names, each a lower-case `0x` string, and memory under `mem`. */
export type State = { [register: string]: string | MemoryMap | undefined; mem?: MemoryMap };

/** What running a case gives. */
export interface Result {
  readonly outcome: Outcome;
  /** Which trap, fault or exception. */
  readonly detail?: string;
  /** What changed. */
  readonly final: State;
  /** The open choices on which the result depended, if there were any. */
  readonly choices?: readonly ChoiceMade[];
}

/** One instruction word and the state around it, in the shape that it has as JSON. */
export interface Case extends Partial<Result> {
  /** `0x` and eight hex digits. */
  readonly word: string;
  readonly svl: number;
  readonly vl?: number;
  readonly without?: readonly string[];
  readonly initial: State;
  readonly [label: string]: unknown;
}

export const OUTCOMES: readonly Outcome[] = ["ok", "undefined", "trap", "fault", "exception", "unknown"];

/** A register's value in `state`, if it is listed. */
export function listed(state: State, register: string): string | undefined {
  return state[register] as string | undefined;
}

/** A register's value before the instruction. */
export function initialValue({ initial }: Pick<Case, "initial">, register: string): string {
  return listed(initial, register) ?? (register === "svcr" ? "0x3" : "0x0");
}

/** Where a case that lists no `pc` goes on, unless its `final` says otherwise. */
export const NEXT_WORD = "0x4";

/** A register's value after the instruction. */
export function valueAfter(testCase: Pick<Case, "initial">, { outcome, final }: Result, register: string): string {
  const goesOn = register === "pc" && outcome === "ok" && testCase.initial.pc === undefined;
  return listed(final, register) ?? (goesOn ? NEXT_WORD : initialValue(testCase, register));
}

/** The length of Z when SVCR has this value. */
export function vectorLength({ svl, vl = svl }: Pick<Case, "svl" | "vl">, svcr: string): number {
  return vl === svl || Number(svcr) & 1 ? svl : vl;
}

/** The case with `result` in place of any that it had. */
export function withResult(testCase: Case, result: Result): Case & Result {
  const { outcome: _outcome, detail: _detail, final: _final, choices: _choices, ...rest } = testCase;
  return { ...rest, ...result };
}

/** The result that a case records, if it has one. */
export function recordedResult({ outcome, detail, final }: Case): Result | undefined {
  return outcome && { outcome, detail, final: final ?? {} };
}
