import type * as ast from "../syntax/ast.js";
import { and, BOOLEAN, bitsOf, constant, integer, not, or } from "./build.js";
import { describe } from "./compatibility.js";
import { checkExpr } from "./expressions.js";
import { checkBinary } from "./operators.js";
import type { Scope } from "./scope.js";
import type { Expr } from "./typed.js";

/** Whether `subject` matches. The result may mention `subject` several times. */
export function checkPattern(pattern: ast.Pattern, subject: Expr, scope: Scope): Expr {
  const { span } = pattern;
  const truth = (value: boolean): Expr => constant(value, BOOLEAN, span);
  const compare = (operator: ast.BinaryOperator, value: ast.Expr): Expr =>
    checkBinary(operator, subject, checkExpr(value, scope, subject.type), span, scope);
  if (subject.type.kind === "invalid") return subject;
  switch (pattern.kind) {
    case "any":
      return truth(true);
    case "value":
      return isMask(pattern.value) ? matchMask(pattern.value, subject, scope) : compare("==", pattern.value);
    case "range":
      return and(
        pattern.low ? compare(">=", pattern.low) : truth(true),
        pattern.high ? compare("<=", pattern.high) : truth(true),
      );
    case "set": {
      const tests = pattern.patterns.map((part) => checkPattern(part, subject, scope));
      return tests.length === 0 ? truth(false) : balanced(tests, or);
    }
    case "not":
      return not(checkPattern(pattern.pattern, subject, scope));
    case "tuple": {
      const { type } = subject;
      if (type.kind !== "tuple" || type.items.length !== pattern.patterns.length) {
        return scope.report(span, `a pattern of ${pattern.patterns.length} items cannot match ${describe(type)}`);
      }
      const tests = pattern.patterns.map((part, key) =>
        checkPattern(part, { kind: "member", base: subject, key, type: type.items[key], span }, scope),
      );
      return balanced(tests, and);
    }
  }
}

/** Joins tests in a tree of the least depth, so that a long set does not nest deeply. */
function balanced(tests: readonly Expr[], join: (left: Expr, right: Expr) => Expr): Expr {
  if (tests.length === 1) return tests[0];
  const half = (tests.length + 1) >> 1;
  return join(balanced(tests.slice(0, half), join), balanced(tests.slice(half), join));
}

export function isMask(value: ast.Expr): value is ast.Expr & { kind: "bits" } {
  return value.kind === "bits" && value.digits.includes("x");
}

export function matchMask({ digits, span }: ast.Expr & { kind: "bits" }, subject: Expr, scope: Scope): Expr {
  const type = bitsOf(integer(digits.length, span));
  const literal = (text: string): Expr => constant(BigInt(`0b${text}`), type, span);
  const value = scope.expect(subject, type, `what '${digits}' matches`);
  const masked = checkBinary("AND", value, literal(digits.replace(/0/g, "1").replace(/x/g, "0")), span, scope);
  return checkBinary("==", masked, literal(digits.replace(/x/g, "0")), span, scope);
}
