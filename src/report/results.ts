/** What both reports make of a run's findings. */
import type { Case, Result } from "../cases/case.js";
import { Operands } from "../cases/instruction.js";
import type { Finding, ResultJson } from "./types.js";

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
