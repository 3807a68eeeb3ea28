/** A variable that is always set before it is read, on one straight path, becomes a constant for each assignment. */
import { read } from "../mir/make.js";
import type { Stmt, Variable } from "../mir/mir.js";
import { assignedIn, type Block, blocksOf, eachPart, expressionsOf, rewriteOwn, withBlocks } from "../mir/walk.js";

/** The variable that holds the latest value of each, where just one assignment can have given it. */
type Latest = Map<Variable, Variable>;

/** Walks the code. `change` sees each statement with the values that reach it. */
function follow(
  block: Block,
  latest: Latest,
  isSplit: (variable: Variable) => boolean,
  change: (stmt: Stmt, latest: Latest) => Stmt,
): Block {
  return block.map((original) => {
    const changed = blocksOf(original).flatMap((inner) => [...assignedIn(inner)]);
    const stmt = change(original, latest);
    if ((stmt.kind === "let" || stmt.kind === "assign") && isSplit(stmt.variable)) {
      const variable = { ...stmt.variable, mutable: false };
      latest.set(stmt.variable, variable);
      return { ...stmt, kind: "let", variable };
    }
    const entry = stmt.kind === "if" || stmt.kind === "block" ? new Map(latest) : latest;
    for (const variable of changed) latest.delete(variable);
    return withBlocks(stmt, (inner) => follow(inner, new Map(entry), isSplit, change));
  });
}

export function splitVariables(body: Block): Block {
  const candidates = assignedIn(body);
  const merged = new Set<Variable>();
  follow(
    body,
    new Map(),
    (each) => candidates.has(each),
    (stmt, latest) => {
      for (const expr of expressionsOf(stmt)) {
        eachPart(expr, (part) => part.kind === "variable" && !latest.has(part.variable) && merged.add(part.variable));
      }
      return stmt;
    },
  );
  const isSplit = (variable: Variable): boolean => candidates.has(variable) && !merged.has(variable);
  if (![...candidates].some(isSplit)) return body;
  return follow(body, new Map(), isSplit, (stmt, latest) =>
    rewriteOwn(stmt, {
      expr(expr) {
        const variable = expr.kind === "variable" && latest.get(expr.variable);
        return variable ? read(variable) : expr;
      },
    }),
  );
}
