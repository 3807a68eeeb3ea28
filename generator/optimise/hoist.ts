/** Moves reads to where they are made least often. */
import { always } from "../mir/lengths.js";
import { read, same, select, subtract } from "../mir/make.js";
import type { Expr, Stmt, Variable } from "../mir/mir.js";
import {
  assignedIn,
  type Block,
  countUses,
  freeVariables,
  operandsOf,
  rewriteAll,
  somePart,
  someStatement,
  transform,
  withBlocks,
  writes,
} from "../mir/walk.js";

const isConstant = (expr: Expr): boolean =>
  expr.kind === "constant" || (expr.kind === "register" && isConstant(expr.index));

function nameOf(expr: Expr, loop: Stmt): string | undefined {
  if (expr.kind === "query" && expr.args.length === 0) return expr.primitive.name;
  if (expr.kind !== "load" || typeof expr.place.region !== "string") return undefined;
  return operandsOf(expr).every(isConstant) && !writes([loop], expr.place.region) ? expr.place.region : undefined;
}

/** Reads a control register once before a loop, and not at each turn. */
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

/**
 * Moves the first test of each turn out of a loop that calls a function, if no turn changes it. The engine would not,
 * since for all it knows each store changes every element.
 */
export function hoistTests(block: Block): Block {
  return transform(block, (loop) => {
    if (loop.kind !== "for" || !someStatement(loop.body, ({ kind }) => kind === "call")) return loop;
    const outer = new Set(freeVariables([loop]));
    for (const variable of assignedIn(loop.body)) outer.delete(variable);
    const varies = (part: Expr): boolean =>
      (part.kind === "variable" && !outer.has(part.variable)) ||
      (part.kind === "load" && writes([loop], part.place.region));
    const at = loop.body.findIndex(({ kind }) => kind !== "let");
    const branch = loop.body[at];
    const runs = always(loop.down ? subtract(loop.from, loop.to) : subtract(loop.to, loop.from), (gap) => gap >= 0n);
    if (!runs || branch?.kind !== "if" || branch.condition.kind !== "select") return loop;
    const { condition: value, consequent, otherwise } = branch.condition;
    if (somePart(value, varies)) return loop;
    const variable: Variable = { name: "holds", sort: "boolean", mutable: false, temporary: false };
    const body = loop.body.with(at, { ...branch, condition: select(read(variable), consequent, otherwise) });
    return [
      { kind: "let", variable, value, span: branch.span },
      { ...loop, body },
    ];
  });
}

/** Moves a load into the `else` of the branch that ends its block, if nothing else uses it. */
export function sinkLoads(block: Block): Block {
  const result: Stmt[] = [];
  for (const original of block) {
    let stmt = withBlocks(original, sinkLoads);
    for (
      let last = result.at(-1);
      stmt.kind === "if" && last?.kind === "let" && last.value.kind === "load";
      last = result.at(-1)
    ) {
      const { variable } = last;
      const uses = (some: Block): number => countUses(some).get(variable) ?? 0;
      if (variable.mutable || original !== block.at(-1) || uses([stmt]) !== uses(stmt.otherwise)) break;
      stmt = { ...stmt, otherwise: [last, ...stmt.otherwise] };
      result.pop();
    }
    result.push(stmt);
  }
  return result;
}
