/** The range of every integer and boolean in a function, found by running it on intervals at each vector length. */
import { WORKSPACE_SIZE } from "../../runtime/state/layout.js";
import { max, min } from "../../runtime/values/integer.js";
import { CONFIGURATIONS, type Configuration } from "../mir/lengths.js";
import { is, same } from "../mir/make.js";
import type { Expr, ExprOf, Label, Procedure, Stmt, StmtOf, Variable } from "../mir/mir.js";
import {
  assignedIn,
  type Block,
  eachExpression,
  expressionsOf,
  operandsOf,
  somePart,
  someStatement,
} from "../mir/walk.js";
import { accumulators } from "./accumulators.js";
import * as intervals from "./range.js";
import { EITHER, intersection, type Range, range, UNBOUNDED, union, unsignedRange, within } from "./range.js";

/** Each range holds wherever and whenever its expression is evaluated, or its variable is set. */
export class Ranges {
  private readonly known = new Map<Expr | Variable, Range>();

  of(item: Expr | Variable): Range {
    if ("kind" in item && item.kind === "constant") return rangeOfConstant(item);
    return this.known.get(item) ?? anyOf(item);
  }

  record(item: Expr | Variable, found: Range): Range {
    const old = this.known.get(item);
    if (!old || !within(found, old)) this.known.set(item, old ? union(old, found) : found);
    return found;
  }
}

const anyOf = ({ sort }: Expr | Variable): Range => (sort === "boolean" ? EITHER : UNBOUNDED);
const ANY_LENGTH = range(CONFIGURATIONS[0].VL, CONFIGURATIONS[CONFIGURATIONS.length - 1].VL);
const ADDRESS = range(0n, BigInt(WORKSPACE_SIZE));

function rangeOfConstant({ value }: ExprOf<"constant">): Range {
  return typeof value === "bigint" || typeof value === "boolean" ? range(BigInt(value)) : UNBOUNDED;
}

export interface Analysed {
  readonly parameters: readonly Variable[];
  readonly results?: readonly Variable[];
  readonly body: Block;
  readonly ranges?: Ranges;
}

/** `rangesOf` gives the ranges in a procedure that is called, unless it is still being analysed. */
export function analyse(code: Analysed, rangesOf: (callee: Procedure) => Ranges | undefined): Ranges {
  const ranges = new Ranges();
  const used = new Set<string>();
  eachExpression(code.body, (expr) => expr.kind === "length" && used.add(expr.name));
  const [{ SVL, VL }] = CONFIGURATIONS;
  const apart = CONFIGURATIONS.filter(
    (each) => (each.SVL === SVL || used.has("SVL")) && (each.VL === VL || used.has("VL")),
  );
  for (const each of apart.length > 1 && !relatesLengths(code.body) ? [undefined] : apart) {
    const run = new Run(ranges, each, code.results ?? [], rangesOf);
    const state: State = new Map();
    for (const parameter of code.parameters) run.set(parameter, parameter.bounds ?? anyOf(parameter), state);
    run.block(code.body, state);
  }
  return ranges;
}

/** Whether a vector length meets anything but constants. If not, as where it only sizes a copy, one run serves all. */
function relatesLengths(body: Block): boolean {
  const hasLength = (expr: Expr): boolean => somePart(expr, ({ lengths }) => lengths !== undefined);
  return someStatement(body, (stmt) => {
    if (stmt.kind === "zero" || stmt.kind === "copy") return false;
    if (stmt.kind === "let" && stmt.variable.lengths) return false;
    if (stmt.kind === "store") return hasLength(stmt.index);
    return expressionsOf(stmt).some(hasLength);
  });
}

/** The variables that can change, and the constants that a condition has narrowed. */
type State = Map<Variable, Range>;

function join(first: State | undefined, second: State | undefined): State | undefined {
  if (!first || !second) return first ?? second;
  for (const [variable, own] of first) {
    const other = second.get(variable);
    if (own === other) continue;
    if (other && variable.mutable) first.set(variable, union(own, other));
    else first.delete(variable);
  }
  return first;
}

/** Each method may change the state that it is given. It returns the state after, unless control cannot get there. */
class Run {
  private readonly constants = new Map<Variable, Range>();
  private readonly exits = new Map<Label, State | undefined>();

  constructor(
    private readonly ranges: Ranges,
    /** Absent for a run that holds at every length. */
    private readonly lengths: Configuration | undefined,
    private readonly results: readonly Variable[],
    private readonly rangesOf: (callee: Procedure) => Ranges | undefined,
  ) {}

  block(block: Block, entry: State | undefined): State | undefined {
    let state = entry;
    for (const stmt of block) state = state && this.statement(stmt, state);
    return state;
  }

  set(variable: Variable, value: Range, state: State): State {
    this.ranges.record(variable, value);
    if (variable.mutable) return state.set(variable, value);
    this.constants.set(variable, value);
    state.delete(variable);
    return state;
  }

  private current(variable: Variable, state: State): Range {
    return state.get(variable) ?? this.constants.get(variable) ?? anyOf(variable);
  }

  private statement(stmt: Stmt, state: State): State | undefined {
    const visit = (...exprs: readonly Expr[]): Range[] => exprs.map((expr) => this.value(expr, state));
    switch (stmt.kind) {
      case "let":
      case "assign":
        return this.set(stmt.variable, this.value(stmt.value, state), state);
      case "store":
        visit(stmt.place.address, stmt.index, stmt.width, stmt.value);
        return state;
      case "copy":
      case "zero":
        visit(stmt.to.address, stmt.bytes, ...(stmt.kind === "copy" ? [stmt.from.address] : []));
        return state;
      case "call":
        visit(...stmt.args);
        return this.call(stmt, state);
      case "check":
        return this.branch(stmt.condition, state)[0];
      case "if": {
        const [ifTrue, ifFalse] = this.branch(stmt.condition, state);
        return join(this.block(stmt.body, ifTrue), this.block(stmt.otherwise, ifFalse));
      }
      case "for":
        return this.counted(stmt, state);
      case "block":
      case "loop": {
        this.exits.delete(stmt.label);
        if (stmt.kind === "loop") this.repeat(stmt.body, state, assignedIn(stmt.body));
        const end = stmt.kind === "block" ? this.block(stmt.body, state) : undefined;
        return join(end, this.exits.get(stmt.label));
      }
      case "break":
        this.exits.set(stmt.label, join(this.exits.get(stmt.label), state));
        return undefined;
      case "return":
        for (const [index, value] of visit(...stmt.values).entries()) this.ranges.record(this.results[index], value);
        return undefined;
      case "throw":
        visit(...stmt.values);
        return undefined;
      case "rethrow":
        return undefined;
      case "try":
        return this.attempt(stmt, state);
      case "operation":
        this.block(stmt.body, state);
        return undefined;
    }
  }

  private call({ callee, results }: StmtOf<"call">, state: State): State | undefined {
    if (callee.kind === "primitive" && callee.neverReturns) return undefined;
    for (const [index, result] of results.entries()) {
      const declared = result.bounds ?? anyOf(result);
      const found = callee.kind === "procedure" && this.rangesOf(callee)?.of(callee.results[index]);
      this.set(result, (found && intersection(found, declared)) || declared, state);
    }
    return state;
  }

  private attempt({ body, catchers }: StmtOf<"try">, state: State): State | undefined {
    let end = this.block(body, new Map(state));
    for (const variable of assignedIn(body)) state.set(variable, this.ranges.of(variable));
    for (const catcher of catchers) {
      const caught = new Map(state);
      for (const variable of catcher.variables) this.set(variable, variable.bounds ?? anyOf(variable), caught);
      end = join(end, this.block(catcher.body, caught));
    }
    return end;
  }

  /** Widens `head` until it holds at the top of every iteration. Gives the state at the end of one. */
  private repeat(body: Block, head: State, changing: Iterable<Variable>): State | undefined {
    const carried = [...changing].filter((variable) => head.has(variable));
    for (let round = 0; ; round++) {
      const end = this.block(body, new Map(head));
      const grown = carried.filter((each) => end && !within(end.get(each) as Range, head.get(each) as Range));
      if (!end || grown.length === 0) return end;
      for (const variable of grown) {
        const old = head.get(variable) as Range;
        const both = union(old, end.get(variable) as Range);
        head.set(variable, round < 2 ? both : intervals.widen(old, both));
      }
    }
  }

  private counted(loop: StmtOf<"for">, state: State): State | undefined {
    const [from, to] = [this.value(loop.from, state), this.value(loop.to, state)];
    const [first, last] = loop.down ? [to, from] : [from, to];
    // The counter is also set to the first bound, and to one past the last.
    this.ranges.record(loop.variable, union(from, intervals.sum(to, range(loop.down ? -1n : 1n))));
    if (first.low > last.high) return state;
    const changing = assignedIn(loop.body);
    const earlier = range(0n, intervals.sum(last, intervals.negated(first)).high);
    for (const [variable, steps] of accumulators(loop)) {
      let step = range(0n);
      for (const { amount, sign } of steps) {
        const each = this.value(amount, state);
        step = intervals.sum(step, union(range(0n), sign > 0 ? each : intervals.negated(each)));
      }
      const before = state.get(variable) ?? UNBOUNDED;
      state.set(variable, intervals.sum(before, intervals.rangeOfOperation("multiply", step, earlier)));
      changing.delete(variable);
    }
    this.set(loop.variable, range(first.low, last.high), state);
    return join(state, this.repeat(loop.body, state, changing));
  }

  /** The states in which a condition is true and false. */
  private branch(condition: Expr, state: State): [State | undefined, State | undefined] {
    const { low, high } = this.value(condition, state);
    if (low === high) return low === 1n ? [state, undefined] : [undefined, state];
    return [this.assume(condition, true, new Map(state)), this.assume(condition, false, state)];
  }

  private assume(condition: Expr, holds: boolean, state: State): State | undefined {
    if (condition.kind === "variable") return this.narrow(condition, range(holds ? 1n : 0n), state);
    if (condition.kind === "select" && is(holds ? condition.otherwise : condition.consequent, !holds)) {
      const first = this.assume(condition.condition, holds, state);
      return first && this.assume(holds ? condition.consequent : condition.otherwise, holds, first);
    }
    if (condition.kind !== "operation") return state;
    const { operator, args } = condition;
    if (operator === "not") return this.assume(args[0], !holds, state);
    if (args[0].sort !== "integer") return state;
    const [left, right] = operator === "equal" || holds ? args : args.toReversed();
    const [a, b] = [this.value(left, state), this.value(right, state)];
    let bounds = [b, a];
    if (operator !== "equal") {
      const gap = range((operator === "less") === holds ? 1n : 0n, UNBOUNDED.high);
      bounds = [intervals.sum(b, intervals.negated(gap)), intervals.sum(a, gap)];
    } else if (!holds) {
      bounds = [without(a, b), without(b, a)];
    }
    const narrowed = this.narrow(left, bounds[0], state);
    return narrowed && this.narrow(right, bounds[1], narrowed);
  }

  private narrow(expr: Expr, bound: Range, state: State): State | undefined {
    if (expr.kind !== "variable") return state;
    const old = this.current(expr.variable, state);
    const narrowed = intersection(old, bound);
    return narrowed && (within(old, narrowed) ? state : state.set(expr.variable, narrowed));
  }

  private value(expr: Expr, state: State): Range {
    return expr.kind === "constant" ? rangeOfConstant(expr) : this.ranges.record(expr, this.compute(expr, state));
  }

  private compute(expr: Exclude<Expr, { kind: "constant" }>, state: State): Range {
    if (expr.kind === "variable") return this.current(expr.variable, state);
    if (expr.kind === "length") return this.lengths ? range(this.lengths[expr.name]) : ANY_LENGTH;
    if (expr.kind === "select") {
      const [ifTrue, ifFalse] = this.branch(expr.condition, new Map(state));
      const [first, second] = [
        ifTrue && this.value(expr.consequent, ifTrue),
        ifFalse && this.value(expr.otherwise, ifFalse),
      ];
      return first && second ? union(first, second) : (first ?? second ?? anyOf(expr));
    }
    const operands = operandsOf(expr).map((operand) => this.value(operand, state));
    if (expr.kind === "load") return unsignedRange(Number(max(0n, operands[2].high)));
    if (expr.kind === "query") return expr.primitive.result?.range ?? anyOf(expr);
    if (expr.kind !== "operation") return ADDRESS;
    const [left, right] = expr.args;
    const [a, b = a] = operands;
    if (left.sort === "real" || left.sort === "string") return anyOf(expr);
    const roundsDown = expr.operator === "subtract" && right.kind === "operation" && right.operator === "modulo";
    if (roundsDown && same(left, right.args[0]) && a.low >= 0n) {
      const { low, high } = this.value(right.args[1], state);
      if (low === high && low > 0n && intervals.isBounded(a))
        return range(a.low - (a.low % low), a.high - (a.high % low));
    }
    return intervals.rangeOfOperation(expr.operator, a, b);
  }
}

/** `whole`, less a single value at either end. */
function without(whole: Range, { low, high }: Range): Range {
  if (low !== high || whole.low === whole.high) return whole;
  return {
    low: whole.low === low ? min(low + 1n, whole.high) : whole.low,
    high: whole.high === low ? low - 1n : whole.high,
  };
}
