/** A feature that has been tested on the way to a point is not tested again there. */
import { constant, is } from "../mir/make.js";
import type { Expr, Stmt } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import { type Block, ends, rewriteOwn, withBlocks } from "../mir/walk.js";

type Known = ReadonlyMap<unknown, boolean>;

function featureOf(expr: Expr): unknown {
  const isTest = expr.kind === "query" && expr.primitive === PRIMITIVES.IsFeatureImplemented;
  return isTest && expr.args[0].kind === "constant" ? expr.args[0].value : undefined;
}

function assuming(known: Known, condition: Expr, holds: boolean): Known {
  const feature = featureOf(condition);
  if (feature !== undefined) return new Map(known).set(feature, holds);
  if (condition.kind === "operation" && condition.operator === "not") return assuming(known, condition.args[0], !holds);
  if (condition.kind !== "select" || !is(holds ? condition.otherwise : condition.consequent, !holds)) return known;
  const first = assuming(known, condition.condition, holds);
  return assuming(first, holds ? condition.consequent : condition.otherwise, holds);
}

export function foldFeatures(block: Block, before: Known = new Map()): Block {
  let known = before;
  const folded = (expr: Expr): Expr => {
    const value = known.get(featureOf(expr));
    return value === undefined ? expr : constant(value);
  };
  return block.map((original): Stmt => {
    const stmt = known.size > 0 ? rewriteOwn(original, { expr: folded }) : original;
    if (stmt.kind !== "if") return withBlocks(stmt, (inner) => foldFeatures(inner, known));
    const [ifTrue, ifFalse] = [true, false].map((holds) => assuming(known, stmt.condition, holds));
    const [body, otherwise] = [foldFeatures(stmt.body, ifTrue), foldFeatures(stmt.otherwise, ifFalse)];
    if (ends(body.at(-1))) known = ifFalse;
    else if (ends(otherwise.at(-1))) known = ifTrue;
    return { ...stmt, body, otherwise };
  });
}
