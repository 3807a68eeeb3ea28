/** The answers that a CONSTRAINED UNPREDICTABLE choice permits, which only the statements after the call show. */
import type * as ast from "../syntax/ast.js";

/** `stmt`, with the permitted answers as a further argument if it asks `ConstrainUnpredictable`. */
export function withPermitted(stmt: ast.Stmt, next: ast.Stmt | undefined): ast.Stmt {
  if (stmt.kind !== "declare" && stmt.kind !== "assign") return stmt;
  const { value } = stmt;
  if (value?.kind !== "call" || value.name !== "ConstrainUnpredictable" || value.args.length !== 1) return stmt;
  const names = patternsIn(next).flatMap(namesIn);
  if (names.length === 0) return stmt;
  const permitted: ast.Expr = { kind: "string", value: names.join(","), span: value.span };
  return { ...stmt, value: { ...value, args: [...value.args, permitted] } };
}

function patternsIn(stmt: ast.Stmt | undefined): ast.Pattern[] {
  if (stmt?.kind === "case") return stmt.alternatives.map(({ pattern }) => pattern);
  return stmt?.kind === "assert" && stmt.condition.kind === "in" ? [stmt.condition.pattern] : [];
}

function namesIn(pattern: ast.Pattern): string[] {
  if (pattern.kind === "set") return pattern.patterns.flatMap(namesIn);
  const name = pattern.kind === "value" && pattern.value.kind === "name" ? pattern.value.name : "";
  return name.startsWith("Constraint_") ? [name] : [];
}
