/** How tightly each operator binds. Operators of one level group from the left. */
import type { BinaryOperator } from "../syntax/ast.js";
import type { Dialect } from "../syntax/source.js";

export const LEVEL = {
  lowest: 0,
  or: 1,
  and: 2,
  equality: 3,
  order: 4,
  in: 5,
  sum: 6,
  join: 7,
  product: 8,
  power: 9,
} as const;

export interface Operator {
  readonly operator: BinaryOperator;
  readonly level: number;
}

const SYNONYMS: Record<string, BinaryOperator> = {
  EOR: "XOR",
  ":": "::",
  "-->": "==>",
  "<->": "<=>",
  IMPLIES: "==>",
  IFF: "<=>",
};

const COMMON: [number, string][] = [
  [LEVEL.lowest, "==> --> IMPLIES <=> <-> IFF"],
  [LEVEL.or, "||"],
  [LEVEL.and, "&&"],
  [LEVEL.equality, "== !="],
  [LEVEL.order, "< <= > >="],
  [LEVEL.sum, "+ - AND OR XOR EOR ++"],
  [LEVEL.product, "* / DIV DIVRM MOD QUOT REM << >>"],
  [LEVEL.power, "^"],
];

function table(levels: readonly [number, string][]): Map<string, Operator> {
  const entries = levels.flatMap(([level, spellings]) =>
    spellings.split(" ").map((text) => [text, { operator: SYNONYMS[text] ?? text, level }] as const),
  );
  return new Map(entries);
}

/** By spelling. */
export const OPERATORS: Record<Dialect, ReadonlyMap<string, Operator>> = {
  asl0: table([...COMMON, [LEVEL.join, ":"]]),
  asl1: table([...COMMON, [LEVEL.sum, "::"]]),
};
