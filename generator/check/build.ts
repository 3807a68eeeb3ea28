/** Constructors for typed code. */
import type { Span } from "../syntax/source.js";
import type { Constant, Expr, Local, Operator, Type } from "./typed.js";

export const INTEGER: Type = { kind: "integer" };
export const BOOLEAN: Type = { kind: "boolean" };
export const REAL: Type = { kind: "real" };
export const STRING: Type = { kind: "string" };
export const INVALID: Type = { kind: "invalid" };
/** The type of a call to a procedure. */
export const NOTHING: Type = { kind: "tuple", items: [] };
/** Releases leave this enumeration out. Every name that begins `FEAT_` is a member. */
export const FEATURE: Type = { kind: "enumeration", name: "Feature", members: [] };

export function constant(value: Constant, type: Type, span: Span): Expr {
  return { kind: "constant", value, type, span };
}

export function integer(value: bigint | number, span: Span): Expr {
  return constant(BigInt(value), INTEGER, span);
}

export function bitsOf(width: Expr | undefined): Type {
  return { kind: "bits", width };
}

export function operation(operator: Operator, args: readonly Expr[], type: Type, span: Span): Expr {
  return { kind: "operation", operator, args, type, span };
}

export function arithmetic(operator: Operator, left: Expr, right: Expr): Expr {
  return operation(operator, [left, right], INTEGER, left.span);
}

export function not(operand: Expr): Expr {
  return operation("not", [operand], BOOLEAN, operand.span);
}

export function and(left: Expr, right: Expr): Expr {
  const { span } = left;
  const otherwise = constant(false, BOOLEAN, span);
  return { kind: "conditional", condition: left, consequent: right, otherwise, type: BOOLEAN, span };
}

export function or(left: Expr, right: Expr): Expr {
  const { span } = left;
  const consequent = constant(true, BOOLEAN, span);
  return { kind: "conditional", condition: left, consequent, otherwise: right, type: BOOLEAN, span };
}

export function localOf(name: string, type: Type, mutable = false): Local {
  return { name, type, mutable, assigned: false };
}

export function read(local: Local, span: Span): Expr {
  return { kind: "local", local, type: local.type, span };
}

/** `use(value)`, with `value` evaluated once however often `use` mentions it. */
export function once(value: Expr, use: (value: Expr) => Expr): Expr {
  if (value.kind === "local" || value.kind === "constant") return use(value);
  const local = localOf("subject", value.type);
  const body = use(read(local, value.span));
  return { kind: "let", local, value, body, type: body.type, span: body.span };
}

export function concatenate(parts: readonly Expr[], span: Span): Expr {
  return parts.reduce((left, right) =>
    operation("concatenate", [left, right], bitsOf(totalWidth([left.type, right.type])), span),
  );
}

export function totalWidth(types: readonly Type[]): Expr | undefined {
  const widths = types.map((type) => (type.kind === "bits" ? type.width : undefined));
  return widths.reduce((left, right) => left && right && arithmetic("add", left, right));
}
