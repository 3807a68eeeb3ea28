/** The first values of the user's global variables, which are worked out once, before the machine's first instruction. */
import type { Span } from "../syntax/source.js";
import { BOOLEAN, constant, not } from "./build.js";
import type { Expr, Global, Routine, Stmt } from "./typed.js";
import { allExpressions, expressionsIn } from "./walk.js";

export type GlobalExpr = Expr & Global;

/** An expression and all that working it out may reach, through the user's own functions. */
function reachOf(expr: Expr): Expr[] {
  const reached = expressionsIn(expr);
  const entered = new Set<Routine>();
  for (const part of reached) {
    if (part.kind !== "call" || part.callee.layer !== "own" || entered.has(part.callee)) continue;
    entered.add(part.callee);
    reached.push(...allExpressions(part.callee.body() ?? []));
  }
  return reached;
}

/** Whether an expression may have another value the next time. */
export const canChange = (expr: Expr): boolean =>
  reachOf(expr).some(({ kind }) => kind === "global" || kind === "open");

/** Whether a first value can be worked out wherever it is needed, with no effect and always with the same result. */
export function isPlain(initial: Expr): boolean {
  return !expressionsIn(initial).some(
    (part) => part.kind === "global" || part.kind === "open" || (part.kind === "call" && part.callee.layer === "own"),
  );
}

/** Sets each variable whose first value is not plain, after those on which that depends. */
export function initialisation(globals: readonly GlobalExpr[], span: Span): Stmt[] {
  const body: Stmt[] = [];
  const seen = new Set<string>();
  const visit = (target: GlobalExpr): void => {
    const { name, initial } = target;
    if (seen.has(name) || !initial || isPlain(initial)) return;
    seen.add(name);
    for (const part of reachOf(initial)) if (part.kind === "global") visit(part);
    body.push({ kind: "assign", target, value: initial, span: initial.span, hidden: true });
  };
  globals.forEach(visit);
  if (body.length === 0) return [];
  const done: GlobalExpr = { kind: "global", name: "globals are set", type: BOOLEAN, span };
  const finish: Stmt = { kind: "assign", target: done, value: constant(true, BOOLEAN, span), span, hidden: true };
  return [{ kind: "if", condition: not(done), body: [...body, finish], otherwise: [], span, hidden: true }];
}
