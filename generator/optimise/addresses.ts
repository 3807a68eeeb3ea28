/**
 * Hands the tuned arithmetic addresses in place of values: whole vectors where it has a form for lanes, and single
 * elements where a 64-bit value would otherwise be allocated as a bigint.
 */
import { add, bytesIn, int, is, load, not, ONE, operate, placeOf, read, same, ZERO } from "../mir/make.js";
import type { Access, Expr, Stmt, StmtOf, Variable } from "../mir/mir.js";
import type { Block } from "../mir/walk.js";
import * as walk from "../mir/walk.js";
import { formsOf } from "../tuned/primitives.js";

/** The variables that still equal the element from which they were loaded. */
type Loaded = Map<Variable, Access>;

export function passAddresses(body: Block): Block {
  if (!walk.someStatement(body, (stmt) => stmt.kind === "call" && formsOf(stmt.shortcut ?? stmt.callee) !== undefined))
    return body;
  const uses = walk.countUses(body);
  const visit = (block: Block, loaded: Loaded): Block => {
    const result: Stmt[] = [];
    for (let at = 0; at < block.length; at++) {
      const [stmt, next] = [block[at], block[at + 1]];
      const isStored = stmt.kind === "call" && storesResult(stmt, next) && uses.get(stmt.results[0]) === 1;
      const replaced =
        stmt.kind === "call"
          ? byAddress(stmt, isStored ? next : undefined, loaded)
          : stmt.kind === "for"
            ? byLanes(stmt, uses)
            : undefined;
      if (replaced && isStored) at++;
      for (const each of replaced ?? [stmt]) {
        if (each.kind !== "let") {
          for (const [variable, { place }] of loaded) if (walk.writes([each], place.region)) loaded.delete(variable);
        } else if (!each.variable.mutable) {
          const element = elementIn(each.value, loaded);
          if (element && walk.isStable(element.index) && walk.isStable(element.place.address))
            loaded.set(each.variable, element);
        }
        result.push(replaced ? each : walk.withBlocks(each, (inner) => visit(inner, new Map(loaded))));
      }
    }
    return result;
  };
  return visit(body, new Map());
}

function elementIn(expr: Expr, loaded: Loaded): Access | undefined {
  if (expr.kind === "variable") return loaded.get(expr.variable);
  return expr.kind === "load" && expr.isElement ? expr : undefined;
}

function storesResult({ results }: StmtOf<"call">, stmt: Stmt | undefined): stmt is StmtOf<"store"> {
  return stmt?.kind === "store" && stmt.isElement && results.length === 1 && same(stmt.value, read(results[0]));
}

const addressOf = ({ place, index, width }: Access): Expr =>
  add(place.address, operate("shiftLeft", index, operate("log2", bytesIn(width))));

/** `store` is the statement that takes the result, if that is its only use. */
function byAddress(call: StmtOf<"call">, store: Stmt | undefined, loaded: Loaded): Block | undefined {
  const forms = call.shortcut && formsOf(call.shortcut);
  if (!forms?.at) return undefined;
  const { span } = call;
  const width = int(forms.width);
  const cell = (): Access => ({ place: placeOf({ name: "cell", capacity: 16 }), index: ZERO, width, isElement: true });
  const spills: Stmt[] = [];
  const elements = call.args.map((value, index) => {
    if (!forms.isElement[index]) return undefined;
    const element = elementIn(value, loaded);
    if (element && same(element.width, width)) return element;
    const spilled = cell();
    spills.push({ kind: "store", ...spilled, value, span });
    return spilled;
  });
  const destination = store?.kind === "store" && same(store.width, width) ? store : undefined;
  if ((store && !destination) || (forms.width < 64 && (spills.length > 0 || !destination))) return undefined;

  const to = destination ?? cell();
  const answered: Variable = { name: "answered", sort: "boolean", mutable: false, temporary: true };
  const exact: Variable = { ...call.results[0] };
  const args = (use: (element: Access) => Expr): Expr[] =>
    elements.map((element, at) => (element ? use(element) : call.args[at]));
  const slow: Stmt[] = [
    { ...call, shortcut: undefined, args: args(load), results: [exact] },
    { kind: "store", place: to.place, index: to.index, width, isElement: true, value: read(exact), span },
  ];
  return [
    ...spills,
    { kind: "call", callee: forms.at, args: [addressOf(to), ...args(addressOf)], results: [answered], span },
    { kind: "if", condition: not(read(answered)), body: slow, otherwise: [], span },
    ...(destination ? [] : [{ kind: "let", variable: call.results[0], value: load(to), span } as const]),
  ];
}

/** A loop that does nothing but combine the lanes of two vectors. */
function byLanes(loop: StmtOf<"for">, uses: ReadonlyMap<Variable, number>): Block | undefined {
  const [call, store] = loop.body.slice(-2);
  if (call?.kind !== "call" || call.callee.kind !== "primitive" || !storesResult(call, store)) return undefined;
  const forms = formsOf(call.callee);
  if (!forms?.lanes || !is(loop.from, 0n) || uses.get(call.results[0]) !== 1) return undefined;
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
  if (lanes.length < 3 || mayOverlap || !isFixed(fpcr)) return undefined;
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
