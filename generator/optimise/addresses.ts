/** Hands the runtime's addition whole vectors, by address, in place of their lanes one by one. */
import { add, is, ONE, read, same } from "../mir/make.js";
import type { Access, Expr, Stmt, StmtOf, Variable } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import type { Block } from "../mir/walk.js";
import * as walk from "../mir/walk.js";
import { ADDITIONS, type Addition } from "../tuned/additions.js";

/** The variables that still equal the element from which they were loaded. */
type Loaded = Map<Variable, Access>;

export function passAddresses(body: Block): Block {
  if (!walk.someStatement(body, (stmt) => stmt.kind === "call" && additionOf(stmt) !== undefined)) return body;
  const uses = walk.countUses(body);
  const controls = new Set<Variable>();
  const isFPCR = (expr: Expr): boolean =>
    expr.kind === "variable"
      ? controls.has(expr.variable)
      : expr.kind === "query" && expr.primitive === PRIMITIVES.FPCR;
  walk.eachStatement(
    body,
    (stmt) => stmt.kind === "let" && !stmt.variable.mutable && isFPCR(stmt.value) && controls.add(stmt.variable),
  );
  return walk.transform(body, (stmt) => (stmt.kind === "for" && byLanes(stmt, uses, isFPCR)) || stmt);
}

const additionOf = ({ callee }: StmtOf<"call">): Addition | undefined =>
  ADDITIONS.find(({ values }) => values === (callee.kind === "procedure" ? callee.fast?.twin : callee));

function elementIn(expr: Expr, loaded: Loaded): Access | undefined {
  if (expr.kind === "variable") return loaded.get(expr.variable);
  return expr.kind === "load" && expr.isElement ? expr : undefined;
}

function storesResult({ results }: StmtOf<"call">, stmt: Stmt | undefined): stmt is StmtOf<"store"> {
  return stmt?.kind === "store" && stmt.isElement && results.length === 1 && same(stmt.value, read(results[0]));
}

/** A loop that does nothing but combine the lanes of two vectors. */
function byLanes(
  loop: StmtOf<"for">,
  uses: ReadonlyMap<Variable, number>,
  isFPCR: (expr: Expr) => boolean,
): Block | undefined {
  const [call, store] = loop.body.slice(-2);
  if (call?.kind !== "call" || !storesResult(call, store)) return undefined;
  const forms = additionOf(call);
  if (!forms || !is(loop.from, 0n) || uses.get(call.results[0]) !== 1) return undefined;
  const loaded: Loaded = new Map();
  for (const stmt of loop.body.slice(0, -2)) {
    const element = stmt.kind === "let" ? elementIn(stmt.value, loaded) : undefined;
    if (!element || stmt.kind !== "let") return undefined;
    loaded.set(stmt.variable, element);
  }
  const [a, b, fpcr] = call.args;
  const isFixed = (expr: Expr): boolean =>
    !walk.somePart(
      expr,
      (part) =>
        part.kind === "load" ||
        (part.kind === "variable" && (part.variable === loop.variable || loaded.has(part.variable))),
    );
  const lanes = [store, elementIn(a, loaded), elementIn(b, loaded)].flatMap((each) =>
    each && same(each.index, read(loop.variable)) && is(each.width, BigInt(forms.width)) && isFixed(each.place.address)
      ? [each.place]
      : [],
  );
  // Two vectors of one buffer might overlap in part. Those of a bank share a loop only where that is safe.
  const mayOverlap =
    typeof store.place.region !== "string" && lanes.slice(1).some(({ region }) => region === store.place.region);
  if (lanes.length < 3 || mayOverlap || !isFixed(fpcr) || (call.callee.kind === "procedure" && !isFPCR(fpcr)))
    return undefined;
  const args = [add(loop.to, ONE), ...lanes.map(({ address }) => address), fpcr];
  return [
    {
      kind: "call",
      callee: forms.lanes,
      args,
      results: [],
      places: { written: lanes[0], read: lanes.slice(1) },
      span: call.span,
    },
  ];
}
