/** What a run on unknown values knows at a point, and how paths that meet are joined. */
import type { Expr, Variable } from "../mir/mir.js";
import { isOperation, type Terms } from "./terms.js";

export interface State {
  readonly values: Map<Variable, Expr>;
  /** Conditions that are settled on this path. */
  readonly known: Map<Expr, boolean>;
  /** If any of these holds, the run has met something that it can't follow, and its values mean nothing. */
  declines: readonly Expr[];
  /** For each bit of FPSR, when it has been set. */
  raised: ReadonlyMap<number, Expr>;
}

export const start = (values: Map<Variable, Expr>): State => ({
  values,
  known: new Map(),
  declines: [],
  raised: new Map(),
});

export const copyOf = (state: State): State => ({
  ...state,
  values: new Map(state.values),
  known: new Map(state.known),
});

export function assume(known: State["known"], condition: Expr, holds: boolean): void {
  if (isOperation(condition, "not")) {
    assume(known, condition.args[0], !holds);
    return;
  }
  known.set(condition, holds);
  if (condition.kind !== "select") return;
  const { consequent, otherwise } = condition;
  const ruledOut = [consequent, otherwise].findIndex((arm) => arm.kind === "constant" && arm.value !== holds);
  if (ruledOut < 0) return;
  assume(known, condition.condition, ruledOut === 1);
  assume(known, ruledOut === 1 ? consequent : otherwise, holds);
}

/** The value of a condition on this path, if a short look shows it. */
export function truthOf(known: State["known"], condition: Expr, depth = 4): boolean | undefined {
  if (condition.kind === "constant") return condition.value === true;
  const found = known.get(condition);
  if (found !== undefined || depth === 0) return found;
  const inner = (part: Expr): boolean | undefined => truthOf(known, part, depth - 1);
  if (isOperation(condition, "not")) {
    const opposite = inner(condition.args[0]);
    return opposite === undefined ? undefined : !opposite;
  }
  if (condition.kind !== "select") return undefined;
  const [test, first, second] = [condition.condition, condition.consequent, condition.otherwise].map(inner);
  return test === undefined ? (first === second ? first : undefined) : test ? first : second;
}

export function decline(t: Terms, state: State, when: Expr): void {
  if (when === t.false || truthOf(state.known, when) === false) return;
  state.declines = [...state.declines, when];
  assume(state.known, when, false);
}

/** No path gets to the end of some code: each has left it, or at least one has declined. */
export type End = State | "left" | "declined";

/** What is `first` where the condition holds, and `second` elsewhere. */
export function joined(t: Terms, condition: Expr, first: End, second: End): End {
  if (typeof first !== "string" && typeof second !== "string") return join(t, condition, first, second);
  if (typeof second !== "string") return joined(t, t.not(condition), second, first);
  if (typeof first === "string") return first === second ? first : "declined";
  return second === "left" ? first : { ...first, declines: [...first.declines, t.not(condition)] };
}

export function joinDeclines(t: Terms, condition: Expr, first: readonly Expr[], second: readonly Expr[]): Expr[] {
  const shared = first.filter((each) => second.includes(each));
  const [a, b] = [first, second].map((own) => t.any(...own.filter((each) => !shared.includes(each))));
  return [...shared, t.select(condition, a, b)].filter((each) => each !== t.false);
}

function join(t: Terms, condition: Expr, first: State, second: State): State {
  const values = new Map<Variable, Expr>();
  for (const [variable, value] of first.values) {
    const other = second.values.get(variable);
    if (other) values.set(variable, value === other ? value : t.select(condition, value, other));
  }
  const bits = [...new Set([...first.raised.keys(), ...second.raised.keys()])];
  const raised = (bit: number): Expr =>
    t.select(condition, first.raised.get(bit) ?? t.false, second.raised.get(bit) ?? t.false);
  return {
    values,
    known: new Map([...first.known].filter(([term, holds]) => second.known.get(term) === holds)),
    declines: joinDeclines(t, condition, first.declines, second.declines),
    raised: new Map(bits.map((bit) => [bit, raised(bit)])),
  };
}
