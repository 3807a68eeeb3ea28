/** Copies of code. */
import { read } from "../mir/make.js";
import type { Stmt, Variable } from "../mir/mir.js";
import { type Block, rewriteAll, transform } from "../mir/walk.js";

/** `body`, with the variable that `replace` gives in place of each. */
export function renamed(body: Block, replace: (variable: Variable) => Variable): Block {
  const reading = rewriteAll(body, {
    expr: (expr) => (expr.kind === "variable" ? read(replace(expr.variable)) : expr),
  });
  return transform(reading, (stmt): Stmt => {
    if (stmt.kind === "call") return { ...stmt, results: stmt.results.map(replace) };
    return "variable" in stmt ? { ...stmt, variable: replace(stmt.variable) } : stmt;
  });
}
