/** Reads a control register once before a loop, and not at each turn. */
import { read, same } from "../mir/make.js";
import type { Expr, Stmt, Variable } from "../mir/mir.js";
import { type Block, operandsOf, rewriteAll, withBlocks, writes } from "../mir/walk.js";

const isConstant = (expr: Expr): boolean =>
  expr.kind === "constant" || (expr.kind === "register" && isConstant(expr.index));

function nameOf(expr: Expr, loop: Stmt): string | undefined {
  if (expr.kind === "query" && expr.args.length === 0) return expr.primitive.name;
  if (expr.kind !== "load" || typeof expr.place.region !== "string") return undefined;
  return operandsOf(expr).every(isConstant) && !writes([loop], expr.place.region) ? expr.place.region : undefined;
}

export function hoistReads(block: Block): Block {
  return block.flatMap((stmt) => {
    if (stmt.kind !== "for") return withBlocks(stmt, hoistReads);
    const hoisted: { variable: Variable; value: Expr }[] = [];
    const body = rewriteAll(stmt.body, {
      expr(value) {
        const name = nameOf(value, stmt);
        if (name === undefined) return value;
        const isSame = (other: Expr): boolean =>
          nameOf(other, stmt) === name && operandsOf(other).every((each, at) => same(each, operandsOf(value)[at]));
        let variable = hoisted.find((each) => isSame(each.value))?.variable;
        if (!variable) {
          variable = { name: name.toLowerCase(), sort: value.sort, mutable: false, temporary: false };
          hoisted.push({ variable, value });
        }
        return read(variable);
      },
    });
    return [...hoisted.map((each): Stmt => ({ kind: "let", ...each, span: stmt.span })), { ...stmt, body }];
  });
}
