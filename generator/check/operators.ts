import type * as ast from "../syntax/ast.js";
import type { Span } from "../syntax/source.js";
import { and, BOOLEAN, concatenate, INTEGER, not, operation, or, REAL, STRING } from "./build.js";
import { describe, sameShape, sizesDiffer } from "./compatibility.js";
import type { Scope } from "./scope.js";
import type { Expr, Operator } from "./typed.js";

export function checkUnary(operator: ast.UnaryOperator, operand: Expr, span: Span, scope: Scope): Expr {
  const { kind } = operand.type;
  if (kind === "invalid") return operand;
  if (operator === "!" && kind === "boolean") return not(operand);
  if (operator === "NOT" && kind === "bits") return operation("bitNot", [operand], operand.type, span);
  if (operator === "-" && kind === "integer") return operation("negate", [operand], INTEGER, span);
  if (operator === "-" && kind === "real") return operation("negate", [operand], REAL, span);
  const other = { boolean: "!", bits: "NOT" }[kind as string];
  const message = `\`${operator}\` does not apply to ${describe(operand.type)}`;
  return scope.report(span, message, other && operator !== "-" ? `use \`${other}\`` : undefined);
}

const INTEGER_OPERATORS: Partial<Record<ast.BinaryOperator, Operator>> = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "^": "power",
  DIVRM: "floorDivide",
  MOD: "modulo",
  QUOT: "quotient",
  REM: "remainder",
  "<<": "shiftLeft",
  ">>": "shiftRight",
};
const RING_OPERATORS: Partial<Record<ast.BinaryOperator, Operator>> = { "+": "add", "-": "subtract", "*": "multiply" };
const BIT_OPERATORS: Partial<Record<ast.BinaryOperator, Operator>> = { AND: "bitAnd", OR: "bitOr", XOR: "bitXor" };
const FOR_BOOLEANS: Partial<Record<ast.BinaryOperator, string>> = { AND: "&&", OR: "||", XOR: "!=" };

export function checkBinary(operator: ast.BinaryOperator, left: Expr, right: Expr, span: Span, scope: Scope): Expr {
  if (operator === "&&" || operator === "||" || operator === "==>") {
    const [first, second] = [left, right].map((side) => scope.expect(side, BOOLEAN, `each side of \`${operator}\``));
    const result = operator === "&&" ? and(first, second) : or(operator === "||" ? first : not(first), second);
    return { ...result, span };
  }
  if (left.type.kind === "invalid") return left;
  if (right.type.kind === "invalid") return right;
  const types = `${describe(left.type)} and ${describe(right.type)}`;
  const result = binary(operator, left, right, span);
  if (!result) return scope.report(span, `\`${operator}\` does not apply to ${types}`, hint(operator, left, right));
  if (operator !== "::" && sizesDiffer(left.type, right.type)) {
    return scope.report(span, `\`${operator}\` needs equal widths, but these are ${types}`, "slice or extend one side");
  }
  return result;
}

function hint(operator: ast.BinaryOperator, left: Expr, right: Expr): string | undefined {
  const kinds = `${left.type.kind} ${right.type.kind}`;
  if (kinds === "boolean boolean" && FOR_BOOLEANS[operator]) return `use \`${FOR_BOOLEANS[operator]}\``;
  if (kinds === "integer integer" && operator === "/") return "use `DIV` for integers";
  if (kinds.includes("real") && kinds.includes("integer")) return "convert the integer with `Real(...)`";
  return kinds.includes("bits") ? "convert bits to an integer with `UInt(...)` or `SInt(...)`" : undefined;
}

function binary(operator: ast.BinaryOperator, left: Expr, right: Expr, span: Span): Expr | undefined {
  const args = [left, right];
  const kinds = `${left.type.kind} ${right.type.kind}`;
  if (operator === "==" || operator === "!=" || (operator === "<=>" && kinds === "boolean boolean")) {
    if (!sameShape(left.type, right.type)) return undefined;
    const equal = operation("equal", args, BOOLEAN, span);
    return operator === "!=" ? not(equal) : equal;
  }
  if (kinds === "integer integer" || kinds === "real real") {
    if (operator === "<" || operator === ">=") return negatedIf(operator === ">=", "less", args, span);
    if (operator === "<=" || operator === ">") return negatedIf(operator === ">", "lessOrEqual", args, span);
  }
  const ring = RING_OPERATORS[operator];
  switch (kinds) {
    case "integer integer": {
      // ASL0's DIV rounds down. ASL1's must be exact.
      const division = span.source.dialect === "asl0" ? "floorDivide" : "divide";
      const name = operator === "DIV" ? division : INTEGER_OPERATORS[operator];
      return name && operation(name, args, INTEGER, span);
    }
    case "real real":
      return operator === "/" ? operation("divide", args, REAL, span) : ring && operation(ring, args, REAL, span);
    case "real integer":
    case "integer real": {
      if (operator === "^") return left.type.kind === "real" ? operation("power", args, REAL, span) : undefined;
      const reals = args.map((arg) => (arg.type.kind === "real" ? arg : operation("toReal", [arg], REAL, span)));
      return operator === "*" ? operation("multiply", reals, REAL, span) : undefined;
    }
    case "bits bits": {
      if (operator === "::") return concatenate(args, span);
      const name = ring ?? BIT_OPERATORS[operator];
      return name && operation(name, args, left.type, span);
    }
    case "bits integer":
      return ring && operation(ring, args, left.type, span);
    case "string string":
      return operator === "++" || operator === "::" ? operation("joinStrings", args, STRING, span) : undefined;
    default:
      return undefined;
  }
}

function negatedIf(negated: boolean, operator: Operator, args: Expr[], span: Span): Expr {
  const comparison = operation(operator, args, BOOLEAN, span);
  return negated ? not(comparison) : comparison;
}
