/** What both reports make of a run's counts and findings. */
import type { Case, Result } from "../cases/case.js";
import { Operands } from "../cases/instruction.js";
import type { EncodingResult, Finding, ResultJson } from "./types.js";

export const COUNTS = ["agreed", "mismatched", "failed", "allowed", "known", "skipped"] as const;

export type Counts = Pick<EncodingResult, (typeof COUNTS)[number]>;

export function totalOf(results: readonly EncodingResult[]): Counts {
  const total = { agreed: 0, mismatched: 0, failed: 0, allowed: 0, known: 0, skipped: 0 };
  for (const result of results) for (const name of COUNTS) total[name] += result[name];
  return total;
}

export function casesIn(counts: Counts): number {
  return COUNTS.reduce((sum, name) => sum + counts[name], 0);
}

/** The cases for which there were two results to compare. */
export function comparedIn({ agreed, mismatched, allowed, known }: Counts): number {
  return agreed + mismatched + allowed + known;
}

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

/** A finding, in the types that the code for cases takes. */
export interface Comparison {
  readonly testCase: Case;
  readonly model: Result;
  /** Absent if it gave no answer. */
  readonly peer: Result | undefined;
  readonly operands: Operands;
  /** What to call the peer. */
  readonly other: string;
}

export function comparisonOf({ case: recorded, actual, laneSizes = {}, signs }: Finding, other = "peer"): Comparison {
  const disassembler = {
    disassemble: (): string => recorded.asm ?? `.inst ${recorded.word}`,
    assembler: { laneSizes: (): Map<string, number> => new Map(Object.entries(laneSizes)) },
  };
  return {
    testCase: { ...recorded, initial: recorded.initial ?? {} } as Case,
    other,
    model: resultOf(recorded),
    peer: actual && resultOf(actual),
    operands: new Operands(disassembler, Number(recorded.word), signs),
  };
}

/** A case on which the pseudocode itself failed records no outcome. */
function resultOf({ outcome = "no result", detail, final = {} }: ResultJson): Result {
  return { outcome, detail, final } as Result;
}
