/**
 * Runs a procedure, and all that it calls, on unknown values. Every path is followed, and the paths are joined into
 * terms for its results, for the flags that it raises, and for when it does anything else.
 */
import { integerIn } from "../mir/make.js";
import type { Expr, Label, Procedure, Stmt, StmtOf } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import { assignedIn, type Block } from "../mir/walk.js";
import { type Arithmetic, attempt, Evaluator, giveUp, type Outcome } from "./evaluate.js";
import { closedForm } from "./loops.js";
import { assume, copyOf, decline, type End, joined, type State, start, truthOf } from "./state.js";
import { mentioning, type Terms } from "./terms.js";

/** A path that has left a block. It is taken if its conditions hold, and no earlier one was taken. */
interface Exit {
  readonly conditions: readonly Expr[];
  readonly state: State;
}

/** These only count steps, or tell a tracer what runs. */
const IGNORED: readonly object[] = [PRIMITIVES.spend, PRIMITIVES.reach, PRIMITIVES.reading, PRIMITIVES.written];
const [MAX_TURNS, MAX_DEPTH] = [64, 24];

export function execute(
  t: Terms,
  procedure: Procedure,
  args: readonly Expr[],
  reals?: Arithmetic,
): Outcome | undefined {
  const run = new Run(t, reals);
  const end = run.call(procedure, args, start(new Map()));
  if (typeof end === "string") return undefined;
  const outcome = {
    values: procedure.results.map((result) => end.values.get(result) as Expr),
    declined: t.any(...end.declines),
    raised: new Map([...end.raised].filter(([, when]) => when !== t.false)),
  };
  const readsFlags = mentioning((part) => run.readings.has(part));
  const isKnown =
    outcome.declined !== t.true && ![...outcome.values, outcome.declined, ...outcome.raised.values()].some(readsFlags);
  return isKnown ? outcome : undefined;
}

class Run extends Evaluator {
  private readonly exits = new Map<Label | Procedure, Exit[]>();
  private conditions: readonly Expr[] = [];
  private readonly active: Procedure[] = [];

  /** The state that comes back has only the procedure's results. */
  call(procedure: Procedure, args: readonly Expr[], caller: State): End {
    if (this.active.length >= MAX_DEPTH || this.active.includes(procedure)) giveUp();
    const values = new Map(procedure.parameters.map((parameter, index) => [parameter, args[index]]));
    this.active.push(procedure);
    const end = this.within(procedure, () => this.block(procedure.body, { ...copyOf(caller), values }));
    this.active.pop();
    return end;
  }

  /** Runs code that may leave by `label`, and joins the paths that do so with the one that gets to its end. */
  private within(label: Label | Procedure, run: () => End): End {
    const [exits, depth]: [Exit[], number] = [[], this.conditions.length];
    this.exits.set(label, exits);
    let end = run();
    for (const { conditions, state } of exits.toReversed())
      end = joined(this.t, this.t.all(...conditions.slice(depth)), state, end);
    return end;
  }

  private block(block: Block, entry: State): End {
    let end: End = entry;
    for (const stmt of block) {
      const state: End = end;
      if (typeof state === "string") break;
      end = attempt(() => this.statement(stmt, state)) ?? "declined";
    }
    return end;
  }

  private leave(label: Label | Procedure, state: State): End {
    (this.exits.get(label) ?? giveUp()).push({ conditions: this.conditions, state });
    return "left";
  }

  private branch({ condition: test, body, otherwise }: StmtOf<"if">, state: State): End {
    const { conditions, t } = this;
    const condition = this.value(test, state);
    const settled = truthOf(state.known, condition);
    if (settled !== undefined) return this.block(settled ? body : otherwise, state);
    const [first, second] = [true, false].map((holds) => {
      const arm = copyOf(state);
      assume(arm.known, condition, holds);
      this.conditions = [...conditions, holds ? condition : t.not(condition)];
      return this.block(holds ? body : otherwise, arm);
    });
    this.conditions = conditions;
    return joined(t, condition, first, second);
  }

  private statement(stmt: Stmt, state: State): End {
    const value = (expr: Expr): Expr => this.value(expr, state);
    switch (stmt.kind) {
      case "let":
      case "assign":
        state.values.set(stmt.variable, value(stmt.value));
        return state;
      case "check": {
        const condition = value(stmt.condition);
        if (truthOf(state.known, condition) === false) return "declined";
        decline(this.t, state, this.t.not(condition));
        return state;
      }
      case "if":
        return this.branch(stmt, state);
      case "for":
        return this.counted(stmt, state);
      case "block":
        return this.within(stmt.label, () => this.block(stmt.body, state));
      case "loop":
        return this.loop(stmt as StmtOf<"loop">, state);
      case "break":
        return this.leave(stmt.label, state);
      case "return": {
        const procedure = this.active.at(-1) ?? giveUp();
        const values = new Map(stmt.values.map((each, index) => [procedure.results[index], value(each)]));
        return this.leave(procedure, { ...state, values });
      }
      case "call":
        return this.invoke(stmt, state);
      case "store":
        return this.raise(stmt, state);
      default:
        return "declined";
    }
  }

  private counted({ variable, from, to, down, body }: StmtOf<"for">, entry: State): End {
    const [first, last] = [from, to].map((bound) => Number(integerIn(this.value(bound, entry)) ?? giveUp()));
    const turns = (down ? first - last : last - first) + 1;
    let state: End = turns > MAX_TURNS ? "declined" : entry;
    for (let turn = 0; turn < turns && typeof state !== "string"; turn++) {
      state.values.set(variable, this.t.int(down ? first - turn : first + turn));
      state = this.block(body, state);
    }
    return state;
  }

  /** A loop with no closed form is followed only until it may have ended. */
  private loop(loop: StmtOf<"loop">, entry: State): End {
    const closed = this.closed(loop, entry);
    if (closed) return this.block(closed, entry);
    return this.within(loop.label, () => {
      let state: End = entry;
      for (let turn = 0; turn < MAX_TURNS && !this.exits.get(loop.label)?.length; turn++) {
        if (typeof state !== "string") state = this.block(loop.body, state);
      }
      return state === "left" ? state : "declined";
    });
  }

  /** Makes one turn of a loop from unknown values, to see whether it has a closed form. */
  private closed(loop: StmtOf<"loop">, entry: State): Block | undefined {
    const { t } = this;
    const carried = [...assignedIn(loop.body)].filter((variable) => entry.values.has(variable));
    const before = new Map(carried.map((variable) => [variable, t.symbol(variable.sort)]));
    const [trial, exits]: [Run, Exit[]] = [new Run(t), []];
    trial.exits.set(loop.label, exits);
    const end = trial.block(loop.body, start(new Map([...entry.values, ...before])));
    if (typeof end === "string" || exits.length !== 1) return undefined;
    const [{ conditions, state }] = exits;
    const isQuiet = [end, state].every(({ declines, raised }) => declines.length + raised.size === 0);
    if (!isQuiet || carried.some((variable) => state.values.get(variable) !== before.get(variable))) return undefined;
    return closedForm(t.not(t.all(...conditions)), before, end.values, loop.span);
  }

  private invoke({ callee, args, results }: StmtOf<"call">, state: State): End {
    if (callee.kind === "primitive") return IGNORED.includes(callee) ? state : "declined";
    const { t } = this;
    const given = args.map((arg) => this.value(arg, state));
    const known = this.reals?.answer?.(callee, given);
    if (known) {
      decline(t, state, known.declined);
      const raised = new Map(state.raised);
      for (const [bit, when] of known.raised) raised.set(bit, t.any(raised.get(bit) ?? t.false, when));
      state.raised = raised;
    }
    const end = known ? state : this.call(callee, given, state);
    if (typeof end === "string") return "declined";
    for (const [at, result] of results.entries())
      state.values.set(result, known?.values[at] ?? end.values.get(callee.results[at]) ?? giveUp());
    return { ...end, values: state.values };
  }
}
