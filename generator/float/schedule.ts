/** Turns terms back into statements. A term that is used twice gets a variable, and is worked out only where it is needed. */
import type { Ranges } from "../analyse/ranges.js";
import { isHost, read } from "../mir/make.js";
import type { Expr, FastPath, Variable } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import { operandsOf } from "../mir/walk.js";
import { isOperation, memoised, mentioning, type Terms } from "./terms.js";

/** Where some conditions have come out a certain way. */
interface Scope {
  readonly outer?: Scope;
  readonly depth: number;
  readonly condition?: Expr;
  readonly holds?: boolean;
  readonly inner: Map<string, Scope>;
}

function common(a: Scope, b: Scope): Scope {
  return a === b ? a : a.depth > b.depth ? common(a.outer as Scope, b) : common(a, b.outer as Scope);
}

/** It costs nothing to repeat. */
function isSimple(term: Expr): boolean {
  if (isOperation(term, "singleOfBits", "doubleOfBits")) return term.args[0].kind === "constant";
  return term.kind === "constant" || term.kind === "variable" || term.kind === "register";
}

export interface Scheduled {
  readonly steps: FastPath["steps"];
  /** For each root, an expression that calls for no more work. */
  readonly values: Expr[];
}

/** Work is skipped only under the conditions that pass `skips`. `ranges` is told of all that is made. */
export function schedule(
  t: Terms,
  roots: readonly Expr[],
  skips: (condition: Expr) => boolean,
  ranges: Ranges,
): Scheduled {
  const order: Expr[] = [];
  const uses = new Map<Expr, number>();
  const count = (term: Expr): void => {
    const before = uses.get(term) ?? 0;
    uses.set(term, before + 1);
    if (before > 0) return;
    for (const operand of operandsOf(term)) count(operand);
    order.push(term);
  };
  for (const root of [...roots, ...roots]) count(root);

  const top: Scope = { depth: 0, inner: new Map() };
  const scopes = new Map<Expr, Scope>(roots.map((root) => [root, top]));
  for (const term of order.toReversed()) {
    const outer = scopes.get(term) as Scope;
    for (const [index, operand] of operandsOf(term).entries()) {
      let scope = outer;
      if (term.kind === "select" && index > 0 && skips(term.condition)) {
        const key = `${t.id(term.condition)} ${index}`;
        scope = outer.inner.get(key) ?? {
          outer,
          depth: outer.depth + 1,
          condition: term.condition,
          holds: index === 1,
          inner: new Map(),
        };
        outer.inner.set(key, scope);
      }
      scopes.set(operand, common(scope, scopes.get(operand) ?? scope));
    }
  }
  // A question about the machine alone is costly in WebAssembly, so it is asked afresh on each rare path that needs it.
  const isGiven = mentioning(({ kind }) => kind === "variable");
  const isQuestion = mentioning((part) => part.kind === "query" && part.primitive === PRIMITIVES.IsFeatureImplemented);
  const isKept = (term: Expr): boolean => (uses.get(term) as number) > 1 && !isSimple(term) && (isGiven(term) || !isQuestion(term));
  for (const term of order.toReversed()) {
    if (!isKept(term)) continue;
    for (let scope = scopes.get(term); scope?.condition; scope = scope.outer) uses.set(scope.condition, 2);
  }

  const steps: FastPath["steps"][number][] = [];
  const noted = (expr: Expr, like: Expr): Expr => {
    ranges.record(expr, t.range(like));
    return expr;
  };
  const keep = (value: Expr, guard?: Expr): Expr => {
    const name = value.sort === "boolean" ? "is" : isHost(value.sort) ? "x" : "n";
    const variable: Variable = { name, sort: value.sort, mutable: false, temporary: true };
    steps.push({ variable, value, guard });
    const expr = read(variable);
    for (const item of [variable, expr]) ranges.record(item, ranges.of(value));
    return expr;
  };
  const guards = new Map<Scope, Expr>();
  const guardOf = (scope: Scope): Expr => {
    const { outer, holds } = scope as Required<Scope>;
    const known = guards.get(scope);
    if (known) return known;
    const condition = built(scope.condition as Expr);
    const own: Expr = holds ? condition : { kind: "operation", operator: "not", args: [condition], sort: "boolean" };
    const guard =
      outer === top
        ? own
        : keep({ kind: "select", condition: guardOf(outer), consequent: own, otherwise: t.false, sort: "boolean" });
    guards.set(scope, guard);
    return guard;
  };
  const built: (term: Expr) => Expr = memoised((term) => {
    const args = operandsOf(term).map(built);
    const [condition, consequent, otherwise] = args;
    const own =
      term.kind === "select"
        ? { ...term, condition, consequent, otherwise }
        : "args" in term
          ? { ...term, args }
          : term;
    const expr = noted(own, term);
    if (term.kind === "variable") ranges.record(term.variable, t.range(term));
    const scope = scopes.get(term) as Scope;
    return isKept(term) ? keep(expr, scope === top ? undefined : guardOf(scope)) : expr;
  });
  return { steps, values: roots.map(built) };
}
