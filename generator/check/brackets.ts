/** ASL1 wants brackets between operators of one rank. Stored files may lack them, so that is only a warning here. */
import type * as ast from "../syntax/ast.js";
import type { Scope } from "./scope.js";

const RANKS: readonly (readonly ast.BinaryOperator[])[] = [
  ["||", "&&", "==>", "<=>"],
  ["==", "!="],
  ["<", "<=", ">", ">="],
  ["+", "-", "OR", "XOR", "AND", "::", "++"],
  ["*", "/", "DIV", "DIVRM", "MOD", "<<", ">>"],
  ["^"],
];

const ASSOCIATIVE: readonly ast.BinaryOperator[] = ["+", "*", "AND", "OR", "XOR", "&&", "||", "<=>", "::", "++"];

export function warnOfMixing({ operator, left, right, span }: ast.Expr & { kind: "binary" }, scope: Scope): void {
  if (span.source.dialect !== "asl1" || scope.program.layerOf(span.source) !== "own") return;
  const rank = RANKS.find((operators) => operators.includes(operator));
  for (const operand of [left, right]) {
    const isBare = operand === left ? operand.span.start === span.start : operand.span.end === span.end;
    if (!isBare || operand.kind !== "binary" || !rank?.includes(operand.operator)) continue;
    if (operand.operator === operator && ASSOCIATIVE.includes(operator)) continue;
    const [first, second] = operand === left ? [operand.operator, operator] : [operator, operand.operator];
    const which = operand === left ? "first" : "second";
    scope.program.warn(
      span,
      `ASL1 rejects \`${first}\` then \`${second}\` without brackets; the ${which} is done first here`,
    );
  }
}
