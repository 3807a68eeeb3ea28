/** How the addresses in a nest of loops depend on its counters. All arithmetic here is modulo 2^64. */
import { always, possibleValues } from "../mir/lengths.js";
import { add, int, is, multiply, ONE, operate, read, ZERO } from "../mir/make.js";
import type { Expr, Stmt, StmtOf, Variable } from "../mir/mir.js";
import * as walk from "../mir/walk.js";

/**
 * `constant`, plus each term times its factor. The vector lengths alone decide the constant and the factors. A term is a
 * counter, a variable as it is before the nest, or an expression that the nest does not change.
 */
export interface Linear {
  readonly constant: Expr;
  readonly terms: ReadonlyMap<Variable | Expr, Expr>;
}

type Values = Map<Variable, Linear | undefined>;

const term = (item: Variable | Expr): Linear => ({ constant: ZERO, terms: new Map([[item, ONE]]) });
const fixed = (constant: Expr): Linear => ({ constant, terms: new Map() });

export function sum(a: Linear, b: Linear, factor: Expr = ONE): Linear {
  const terms = new Map(a.terms);
  for (const [item, own] of b.terms) {
    const total = add(terms.get(item) ?? ZERO, multiply(own, factor));
    if (is(total, 0n)) terms.delete(item);
    else terms.set(item, total);
  }
  return { constant: add(a.constant, multiply(b.constant, factor)), terms };
}

export const difference = (a: Linear, b: Linear): Linear => sum(a, b, int(-1));

export function expressionOf({ constant, terms }: Linear): Expr {
  const products = [...terms].map(([item, factor]) => multiply("kind" in item ? item : read(item), factor));
  return [...products, constant].reduce(add);
}

export class Strides {
  /** The first argument of each call of a primitive, where it is linear. */
  readonly addresses = new Map<Stmt, Linear | undefined>();
  /** The last value of each counter. The first is zero. */
  readonly counters = new Map<Variable, Expr>();
  /** What the outer variables that the nest assigns hold after it. */
  readonly after: Values;
  private readonly inner = new Set<Variable>();

  constructor(private readonly nest: StmtOf<"for">) {
    walk.eachStatement([nest], (stmt) => {
      for (const variable of walk.declaredBy(stmt)) this.inner.add(variable);
    });
    const outer = [...walk.assignedIn([nest])].filter((variable) => !this.inner.has(variable));
    this.after = new Map(outer.map((variable) => [variable, term(variable)]));
    for (const variable of outer) this.inner.add(variable);
    this.block([nest], this.after);
  }

  private block(block: walk.Block, values: Values): void {
    for (const stmt of block) {
      if (stmt.kind === "let" || stmt.kind === "assign") {
        values.set(stmt.variable, this.value(stmt.value, values));
      } else if (stmt.kind === "call") {
        this.addresses.set(stmt, stmt.args[0] && this.value(stmt.args[0], values));
      } else if (stmt.kind === "for" && !stmt.down && is(stmt.from, 0n) && always(stmt.to, (last) => last >= 0n)) {
        this.counted(stmt, values);
      } else {
        const assigned = walk.assignedIn([stmt]);
        const forget = (): void => {
          for (const variable of assigned) values.set(variable, undefined);
        };
        if (stmt.kind !== "if") forget();
        for (const inner of walk.blocksOf(stmt)) this.block(inner, new Map(values));
        forget();
      }
    }
  }

  /** A first run finds what one turn adds to each variable, and a second what they hold at any turn. */
  private counted({ variable: counter, to, body }: StmtOf<"for">, values: Values): void {
    this.counters.set(counter, to);
    const carried = [...walk.assignedIn(body)].filter((variable) => values.has(variable));
    const marks = carried.map((variable) => term({ ...variable }));
    const trial: Values = new Map([...values, ...carried.map((each, at) => [each, marks[at]] as const)]);
    this.block(body, trial.set(counter, term(counter)));
    const steps = carried.map((variable, at) => {
      const end = trial.get(variable);
      const step = end && difference(end, marks[at]);
      return step?.terms.size === 0 ? step.constant : undefined;
    });
    const advanced = (turns: Linear): [Variable, Linear | undefined][] =>
      carried.map((variable, at) => {
        const [before, step] = [values.get(variable), steps[at]];
        return [variable, before && step && sum(before, turns, step)];
      });
    this.block(body, new Map([...values, ...advanced(term(counter)), [counter, term(counter)]]));
    for (const [variable, value] of advanced(fixed(add(to, ONE)))) values.set(variable, value);
  }

  private isInvariant(expr: Expr): boolean {
    return !walk.somePart(
      expr,
      (part) =>
        (part.kind === "variable" && this.inner.has(part.variable)) ||
        (part.kind === "load" && walk.writes([this.nest], part.place.region)),
    );
  }

  private value(expr: Expr, values: Values): Linear | undefined {
    if (expr.sort !== "integer") return undefined;
    if (this.isInvariant(expr)) {
      return possibleValues(expr) ? fixed(expr) : term(expr.kind === "variable" ? expr.variable : expr);
    }
    if (expr.kind === "variable") return values.get(expr.variable);
    if (expr.kind !== "operation" || expr.args.length !== 2) return undefined;
    const [a, b] = expr.args.map((arg) => this.value(arg, values));
    if (!a || !b) return undefined;
    const [left, right] = [a, b].map(({ constant, terms }) => (terms.size === 0 ? constant : undefined));
    switch (expr.operator) {
      case "add":
        return sum(a, b);
      case "subtract":
        return difference(a, b);
      case "multiply":
        return right ? sum(fixed(ZERO), a, right) : left && sum(fixed(ZERO), b, left);
      case "shiftLeft":
        return right && sum(fixed(ZERO), a, operate("shiftLeft", ONE, right));
      case "unsigned":
      case "signed":
        return right && is(right, 64n) ? a : undefined;
      default:
        return undefined;
    }
  }
}
