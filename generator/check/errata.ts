/** Faults that releases have, and whose meaning is plain. See docs/release-errata.md. */
import type * as ast from "../syntax/ast.js";

export const mended = (stmt: ast.Stmt): ast.Stmt => withTestOfLse2(withElementSize(withNarrowUnknown(stmt)));

const isElem = (expr: ast.Expr, args: number): expr is ast.Expr & { kind: "index" } =>
  expr.kind === "index" && expr.base.kind === "name" && expr.base.name === "Elem" && expr.args.length === args;

/** An element that is copied to another has that one's size, where the text gives it none. */
function withElementSize(stmt: ast.Stmt): ast.Stmt {
  if (stmt.kind !== "assign" || !isElem(stmt.target, 3) || !isElem(stmt.value, 2)) return stmt;
  return { ...stmt, value: { ...stmt.value, args: [...stmt.value.args, stmt.target.args[2]] } };
}

/** An UNKNOWN value for a pair of registers is assigned to one of them, which takes as much of it as fits. */
function withNarrowUnknown(stmt: ast.Stmt): ast.Stmt {
  if (stmt.kind !== "assign" || stmt.value.kind !== "arbitrary") return stmt;
  const { target, value, span } = stmt;
  const width = value.type.kind === "bits" ? value.type.width : undefined;
  if (!width || width.kind === "integer" || value.type.kind !== "bits") return stmt;
  const args: ast.Expr[] = [width, { kind: "integer", value: 64n, span }];
  const fitted: ast.Expr = { kind: "call", name: "Min", parameters: [], elided: false, args, span };
  const narrower = { ...stmt, value: { ...value, type: { ...value.type, width: fitted } } };
  if (target.kind === "call" && target.name === "X" && target.args.length === 1) {
    return { ...narrower, target: { ...target, parameters: [fitted] } };
  }
  const isAccessor = target.kind === "index" && target.base.kind === "name" && target.base.name === "X";
  return isAccessor && target.args.length === 2
    ? { ...narrower, target: { ...target, args: [target.args[0], fitted] } }
    : stmt;
}

/** `nAA` is a field of FEAT_LSE2. Without that feature every misaligned ordered access faults, whatever else holds. */
function withTestOfLse2(stmt: ast.Stmt): ast.Stmt {
  if (stmt.kind !== "return" || stmt.value?.kind !== "binary" || stmt.value.operator !== "&&") return stmt;
  const { left, span } = stmt.value;
  if (left.kind !== "binary" || left.operator !== "==" || left.left.kind !== "field" || left.left.name !== "nAA")
    return stmt;
  const args: ast.Expr[] = [{ kind: "name", name: "FEAT_LSE2", span }];
  const operand: ast.Expr = { kind: "call", name: "IsFeatureImplemented", parameters: [], elided: false, args, span };
  const lacksIt: ast.Expr = { kind: "unary", operator: "!", operand, span };
  return { ...stmt, value: { kind: "binary", operator: "||", left: lacksIt, right: stmt.value, span } };
}
