/** Differences between two results, in words. */

import { printable } from "../../common/text/errors.js";
import type { Model } from "../model/model.js";
import type { Result } from "./case.js";
import type { Difference, MemoryDifference, RegisterDifference } from "./compare.js";
import { trimmed } from "./hex.js";
import { describeChoices, describeInstruction, describeOutcome, Operands, whyUnknown } from "./instruction.js";
import type { Verdict, Witness } from "./judge.js";
import { describeNeed, type Need } from "./judging/needs.js";
import { LANE_SUFFIXES, lanesOf, laneText } from "./lanes.js";

const SHOWN_DIFFERENCES = 8;
const SHOWN_LANES = 8;
const SHOWN_BYTES = 32;

/** What to call the `expected` side of a difference, and the `actual` one. */
export type Sides = readonly [expected: string, actual: string];

/** A line for each lane that differs. Unless `full`, a long list is cut short, and says so. */
export function explainDifferences(
  differences: readonly Difference[],
  { expected, actual }: { readonly expected: Result; readonly actual: Result },
  operands: Operands,
  full: boolean,
  [left, right]: Sides = ["model", "peer"],
): string[] {
  const pair: Pair = (first, second) => `${left} ${first}, ${right} ${second}`;
  return firstOf(differences, full ? Infinity : SHOWN_DIFFERENCES, "registers or runs of bytes", (difference) => {
    if (difference.kind === "register") return explainRegister(difference, operands, full, pair);
    if (difference.kind === "memory") return [explainMemory(difference, full, pair)];
    return [`outcome: ${pair(describeOutcome(expected), describeOutcome(actual))}`];
  });
}

type Pair = (expected: string, actual: string) => string;

/** What is wrong with a device's result, a line at a time. `other` is what to call the device. */
export function explainVerdict(
  model: Model,
  verdict: Verdict,
  observed: Result,
  { full = false, other = "device" }: { readonly full?: boolean; readonly other?: string } = {},
): string[] {
  const { testCase, own, nearest } = verdict;
  if (verdict.kind === "agree") return [];
  if (verdict.kind === "unknown") return [whyUnknown(model, testCase, own)];
  const differences = verdict.differences.map(
    (difference) => ({ ...difference, expected: difference.actual, actual: difference.expected }) as Difference,
  );
  const results = { expected: verdict.kind === "allowed" ? own : nearest, actual: observed };
  const operands = new Operands(model, Number(testCase.word));
  const lines = explainDifferences(differences, results, operands, full, ["model", other]);
  if (verdict.kind === "allowed")
    return [...lines, `the architecture allows this where ${describeChoices(verdict.choices)}`];
  if (verdict.contradicts) return [...lines, ...explainContradiction(model, verdict.need, verdict.contradicts, other)];
  if (!nearest.choices) return lines;
  const others = verdict.isCutShort
    ? "there are too many other answers to try them all"
    : "no other answer agrees either";
  return [...lines, `the model's value is for ${describeChoices(nearest.choices)}; ${others}`];
}

export function explainContradiction(model: Model, need: Need, earlier: readonly Witness[], other: string): string[] {
  return [
    `this result needs ${printable(describeNeed(need))}, and a ${other} keeps one answer for its whole run`,
    ...earlier.flatMap(({ testCase, observed, need: needed, place = "an earlier result" }) => [
      printable(`but ${place} needs ${describeNeed(needed)}:`),
      `  ${describeInstruction(model, testCase)}: ${describeOutcome(observed)}`,
    ]),
  ];
}

function firstOf<Item>(items: readonly Item[], limit: number, what: string, show: (item: Item) => string[]): string[] {
  if (items.length <= limit + 1) return items.flatMap(show);
  return [...items.slice(0, limit).flatMap(show), `and ${items.length - limit} more ${what} (--full shows all)`];
}

function explainRegister(difference: RegisterDifference, operands: Operands, full: boolean, pair: Pair): string[] {
  const { register, width } = difference;
  const format = operands.formatOf(register);
  if (!format) {
    const isInteger = register.startsWith("x");
    const show = (value: string): string =>
      trimmed(value) + (isInteger ? ` (${BigInt.asIntN(64, BigInt(value))})` : "");
    return [`${register}: ${pair(show(difference.expected), show(difference.actual))}`];
  }
  const expected = lanesOf(difference.expected, width, format.size);
  const actual = lanesOf(difference.actual, width, format.size);
  const lanes = [...expected.keys()].filter((lane) => expected[lane] !== actual[lane]);
  const name = `${register}.${LANE_SUFFIXES[format.size]}`;
  return firstOf(lanes, full ? Infinity : SHOWN_LANES, `lanes of ${register}`, (lane) => [
    `${name} lane ${lane}: ${pair(laneText(expected[lane], format), laneText(actual[lane], format))}`,
  ]);
}

function explainMemory({ address, expected, actual }: MemoryDifference, full: boolean, pair: Pair): string {
  const show = (bytes: string): string =>
    full || bytes.length <= SHOWN_BYTES * 2
      ? bytes
      : `${bytes.slice(0, SHOWN_BYTES * 2)}... (${bytes.length / 2} bytes)`;
  return `mem[${address}]: ${pair(show(expected), show(actual))}`;
}
