/** Differences between two results, in words. */
import type { Result } from "./case.js";
import type { Difference, MemoryDifference, RegisterDifference } from "./compare.js";
import { trimmed } from "./hex.js";
import { describeOutcome, type Operands } from "./instruction.js";
import { LANE_SUFFIXES, lanesOf, laneText } from "./lanes.js";

const SHOWN_DIFFERENCES = 8;
const SHOWN_LANES = 8;
const SHOWN_BYTES = 32;

/** A line for each lane that differs. Unless `full`, a long list is cut short, and says so. */
export function explainDifferences(
  differences: readonly Difference[],
  { expected, actual }: { readonly expected: Result; readonly actual: Result },
  operands: Operands,
  full: boolean,
): string[] {
  return firstOf(differences, full ? Infinity : SHOWN_DIFFERENCES, "registers or runs of bytes", (difference) => {
    if (difference.kind === "register") return explainRegister(difference, operands, full);
    if (difference.kind === "memory") return [explainMemory(difference, full)];
    return [`outcome: expected ${describeOutcome(expected)}, actual ${describeOutcome(actual)}`];
  });
}

function firstOf<Item>(items: readonly Item[], limit: number, what: string, show: (item: Item) => string[]): string[] {
  if (items.length <= limit + 1) return items.flatMap(show);
  return [...items.slice(0, limit).flatMap(show), `and ${items.length - limit} more ${what} (--full shows all)`];
}

function explainRegister(difference: RegisterDifference, operands: Operands, full: boolean): string[] {
  const { register, width } = difference;
  const format = operands.formatOf(register);
  if (!format) {
    const isInteger = register.startsWith("x");
    const show = (value: string): string =>
      trimmed(value) + (isInteger ? ` (${BigInt.asIntN(64, BigInt(value))})` : "");
    return [`${register}: expected ${show(difference.expected)}, actual ${show(difference.actual)}`];
  }
  const expected = lanesOf(difference.expected, width, format.size);
  const actual = lanesOf(difference.actual, width, format.size);
  const lanes = [...expected.keys()].filter((lane) => expected[lane] !== actual[lane]);
  const name = `${register}.${LANE_SUFFIXES[format.size]}`;
  return firstOf(lanes, full ? Infinity : SHOWN_LANES, `lanes of ${register}`, (lane) => [
    `${name} lane ${lane}: expected ${laneText(expected[lane], format)}, actual ${laneText(actual[lane], format)}`,
  ]);
}

function explainMemory({ address, expected, actual }: MemoryDifference, full: boolean): string {
  const show = (bytes: string): string =>
    full || bytes.length <= SHOWN_BYTES * 2
      ? bytes
      : `${bytes.slice(0, SHOWN_BYTES * 2)}... (${bytes.length / 2} bytes)`;
  return `mem[${address}]: expected ${show(expected)}, actual ${show(actual)}`;
}
