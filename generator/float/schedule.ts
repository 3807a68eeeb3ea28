/** Turns terms back into steps. A term that is used twice gets a variable, and is worked out only where it is needed. */
import type { Ranges } from "../analyse/ranges.js";
import { FALSE, isHost, read } from "../mir/make.js";
import type { Expr, FastPath, Variable } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import { operandsOf } from "../mir/walk.js";
import { isOperation, memoised, mentioning, smallness, type Terms } from "./terms.js";

/** The conditions that hold wherever a term is used. Each is twice its place in the order, plus one if it is negated. */
type Scope = readonly number[];

/** It costs nothing to repeat. */
function isSimple(term: Expr): boolean {
  if (isOperation(term, "singleOfBits", "doubleOfBits")) return term.args[0].kind === "constant";
  return term.kind === "constant" || term.kind === "variable" || term.kind === "register";
}

export interface Scheduled {
  readonly steps: FastPath["steps"];
  /** For each root, a constant or a variable. */
  readonly values: Expr[];
}

/** Work is skipped only if it has a costly part, and only under some conditions. */
export interface Policy {
  isCostly(term: Expr): boolean;
  skipsUnder(condition: Expr): boolean;
}

/** `ranges` is told of all that is made. */
export function schedule(t: Terms, roots: readonly Expr[], policy: Policy, ranges: Ranges): Scheduled {
  const order: Expr[] = [];
  const places = new Map<Expr, number>();
  const shared = new Set<Expr>(roots);
  const visit = (term: Expr): void => {
    if (places.has(term)) {
      shared.add(term);
      return;
    }
    for (const operand of operandsOf(term)) visit(operand);
    places.set(term, order.push(term) - 1);
  };
  for (const root of roots) visit(root);

  // A question about the machine alone is costly in WebAssembly, so it is asked afresh on each rare path that needs it.
  const isSmall = smallness();
  const isGiven = mentioning(({ kind }) => kind === "variable");
  const isQuestion = mentioning((part) => part.kind === "query" && part.primitive === PRIMITIVES.IsFeatureImplemented);
  const isOnlyAsked = (term: Expr): boolean =>
    isQuestion(term) && (!isGiven(term) || (term.sort === "integer" && isSmall(term)));
  const isKept = (term: Expr): boolean =>
    shared.has(term) && !isSimple(term) && (!isOnlyAsked(term) || roots.includes(term));

  const scopes = new Map<Expr, Scope>(roots.map((root) => [root, []]));
  for (const term of order.toReversed()) {
    const outer = scopes.get(term) as Scope;
    if (isKept(term)) for (const literal of outer) shared.add(order[literal >> 1]);
    for (const [index, operand] of operandsOf(term).entries()) {
      const isArm = term.kind === "select" && index > 0 && policy.skipsUnder(term.condition);
      const scope = isArm ? [...outer, 2 * (places.get(term.condition) as number) + index - 1] : outer;
      scopes.set(operand, scopes.get(operand)?.filter((literal) => scope.includes(literal)) ?? scope);
    }
  }

  const steps: FastPath["steps"][number][] = [];
  const keep = (value: Expr, guard?: Expr): Expr => {
    const name = value.sort === "boolean" ? "is" : isHost(value.sort) ? "x" : "n";
    const variable: Variable = { name, sort: value.sort, mutable: false, temporary: true };
    steps.push({ variable, value, guard });
    const expr = read(variable);
    for (const item of [variable, expr]) ranges.record(item, ranges.of(value));
    return expr;
  };
  const isCostly: (term: Expr) => boolean = memoised(
    (term) => policy.isCostly(term) || operandsOf(term).some((operand) => !isKept(operand) && isCostly(operand)),
  );
  const guards = new Map<string, Expr>();
  const guardOf = (scope: Scope): Expr | undefined => {
    const last = scope.at(-1);
    if (last === undefined || guards.has(scope.join())) return guards.get(scope.join());
    const [outer, condition] = [guardOf(scope.slice(0, -1)), built(order[last >> 1])];
    const own: Expr = last & 1 ? { kind: "operation", operator: "not", args: [condition], sort: "boolean" } : condition;
    const guard = outer
      ? keep({ kind: "select", condition: outer, consequent: own, otherwise: FALSE, sort: "boolean" })
      : own;
    guards.set(scope.join(), guard);
    return guard;
  };
  const built: (term: Expr) => Expr = memoised((term) => {
    const args = operandsOf(term).map(built);
    const [condition, consequent, otherwise] = args;
    const expr =
      term.kind === "select"
        ? { ...term, condition, consequent, otherwise }
        : "args" in term
          ? { ...term, args }
          : term;
    ranges.record(expr, t.range(term));
    if (term.kind === "variable") ranges.record(term.variable, t.range(term));
    if (!isKept(term)) return expr;
    return keep(expr, isCostly(term) ? guardOf([...new Set(scopes.get(term))].sort((a, b) => a - b)) : undefined);
  });
  return { steps, values: roots.map(built) };
}
