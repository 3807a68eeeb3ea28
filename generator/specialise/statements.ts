import type * as typed from "../check/typed.js";
import { statementsIn, targetsIn } from "../check/walk.js";
import { possibleValues } from "../mir/lengths.js";
import { add, int, integerIn, not, ONE, read, same, subtract } from "../mir/make.js";
import type { Catcher, Expr, ExprOf, Label, Stmt } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import { someStatement } from "../mir/walk.js";
import { assign, declareLocal } from "./assignment.js";
import { type Builder, type Facts, temporary } from "./builder.js";
import { evaluate, evaluateScalar, positionOf } from "./expressions.js";
import { receive } from "./procedures.js";
import { exprOf, variablesOf } from "./storage.js";
import { firstValue } from "./types.js";
import { type Aggregate, leavesOf, NOTHING, scalar, type Value } from "./values.js";

type Node<Kind extends typed.Stmt["kind"]> = typed.Stmt & { kind: Kind };

/** The most iterations of a loop that are written out. */
const UNROLLED = 4n;

export function execute(b: Builder, block: readonly typed.Stmt[]): void {
  for (const [at, stmt] of block.entries()) {
    const isShown = !b.unit.isPrelude(stmt.span);
    const { span } = b;
    if (isShown) b.span = stmt.span;
    if (isShown) probe(b, stmt);
    const fork = executeOne(b, stmt);
    if (fork) {
      const arm = (value: Expr) => (): void => {
        assign(b, fork.target, scalar(value), true);
        b.span = span;
        execute(b, block.slice(at + 1));
      };
      b.branch(fork.value.condition, arm(fork.value.consequent), arm(fork.value.otherwise));
    }
    b.span = span;
    if (fork) return;
  }
}

/** The rest of a block is specialised for each of two vector lengths, since a width must follow from the lengths alone. */
interface Fork {
  readonly target: typed.Target;
  readonly value: ExprOf<"select">;
}

function forkOn(b: Builder, { target }: Node<"assign">, given: Value): Fork | undefined {
  const value = given.kind === "scalar" ? given.expr : undefined;
  if (!b.frame.onReturn || target.kind !== "declare" || value?.kind !== "select" || value.lengths) return undefined;
  const arms = [value.consequent, value.otherwise];
  return arms.every(possibleValues) && arms.some(({ lengths }) => lengths) ? { target, value } : undefined;
}

function probe(b: Builder, stmt: typed.Stmt, arm?: "then" | "else"): void {
  const point = b.unit.points?.numberOf(stmt, arm);
  if (point !== undefined) b.call(PRIMITIVES.reach, int(point));
}

function executeOne(b: Builder, stmt: typed.Stmt): Fork | undefined {
  switch (stmt.kind) {
    case "assign": {
      const value = evaluate(b, stmt.value);
      const fork = forkOn(b, stmt, value);
      if (fork) return fork;
      assign(b, stmt.target, value, stmt.hidden || b.frame.isInlined);
      break;
    }
    case "declare":
      declareLocal(b, stmt.local, firstValue(b, stmt.local.type));
      break;
    case "evaluate":
      evaluate(b, stmt.value);
      break;
    case "if": {
      const arm = (name: "then" | "else", block: readonly typed.Stmt[]) => (): void => {
        probe(b, stmt, name);
        execute(b, block);
      };
      b.branch(evaluateScalar(b, stmt.condition), arm("then", stmt.body), arm("else", stmt.otherwise));
      break;
    }
    case "for":
      executeFor(b, stmt);
      break;
    case "while":
    case "repeat":
      executeLoop(b, stmt);
      break;
    case "return":
      b.frame.onReturn?.(stmt.value ? evaluate(b, stmt.value) : NOTHING);
      break;
    case "assert": {
      const condition = evaluateScalar(b, stmt.condition);
      if (b.unit.isPrelude(stmt.span)) b.require(condition, b.unit.describeAssertion(stmt));
      else b.check(condition, stmt.failure);
      break;
    }
    case "throw":
      executeThrow(b, stmt);
      break;
    case "try":
      executeTry(b, stmt);
      break;
  }
  return undefined;
}

/** The cells that an assignment to `target` changes: for a field of a record, that field's alone. */
function cellsSetBy(b: Builder, target: typed.Target): Value | undefined {
  if ("local" in target) return b.frame.locals.get(target.local);
  if (!("base" in target)) return undefined;
  const whole = cellsSetBy(b, target.base);
  const isField = target.kind === "member" && target.base.kind === "local" && whole?.kind === "aggregate";
  return isField ? whole.items[positionOf(target.base.type, target.key)] : whole;
}

/** Forgets the values of the variables that a block may change. */
function forget(b: Builder, block: readonly typed.Stmt[]): void {
  for (const stmt of statementsIn(block)) {
    const targets = stmt.kind === "assign" ? targetsIn(stmt.target) : [];
    const bases = new Set(targets.map((target) => "base" in target && target.base));
    for (const target of targets) {
      const cells = !bases.has(target) && cellsSetBy(b, target);
      for (const variable of cells ? variablesOf(cells) : []) if (variable.mutable) b.facts.constants.delete(variable);
    }
  }
}

function executeFor(b: Builder, { local, down, body, ...bounds }: Node<"for">): void {
  const [from, to] = [bounds.from, bounds.to].map((bound) => b.stable(evaluateScalar(b, bound)));
  const trips = add(down ? subtract(from, to) : subtract(to, from), ONE);
  const count = integerIn(trips);
  if (count !== undefined && count <= 0n) return;
  const variable = { ...temporary(local.name, "integer"), temporary: false };
  const looped = b.block(() => {
    forget(b, body);
    b.frame.locals.set(local, scalar(read(variable)));
    execute(b, body);
  });
  const isShort = count !== undefined && count <= UNROLLED && b.unit.unrolls;
  // A loop that fills the lanes of a vector is kept, so that it can be vectorised.
  const staysLoop = (stmt: Stmt): boolean =>
    stmt.kind === "store"
      ? stmt.isElement && same(stmt.index, read(variable))
      : stmt.kind === "for" || stmt.kind === "loop";
  if (isShort && (count === 1n || !someStatement(looped.statements, staysLoop))) {
    for (let step = 0n; step < count; step++) {
      b.frame.locals.set(local, scalar(b.hold(add(from, int(down ? -step : step)), local.name)));
      execute(b, body);
    }
    return;
  }
  b.call(PRIMITIVES.spend, trips);
  b.emit({ kind: "for", variable, from, to, down, body: looped.statements });
  forget(b, body);
}

function executeLoop(b: Builder, { kind, condition, body }: Node<"while" | "repeat">): void {
  const label: Label = { name: "loop" };
  const exits: Facts[] = [];
  const test = (): void => b.branch(not(evaluateScalar(b, condition)), () => b.leave(label, exits));
  forget(b, body);
  const { statements } = b.block(() => {
    if (kind === "while") test();
    b.call(PRIMITIVES.spend, ONE);
    execute(b, body);
    if (kind === "repeat") test();
  });
  b.emit({ kind: "loop", label, body: statements });
  b.join(exits);
}

function executeThrow(b: Builder, stmt: Node<"throw">): void {
  const value = evaluate(b, stmt.value) as Aggregate;
  const type = stmt.value.type as typed.RecordType;
  const isUnchanged = stmt.value.kind === "local" && !stmt.value.local.assigned;
  if (value.caught && isUnchanged) b.end({ kind: "rethrow", label: value.caught });
  b.end({ kind: "throw", types: [type.name, ...type.supertypes], values: leavesOf(value).map(exprOf) });
}

function executeTry(b: Builder, stmt: Node<"try">): void {
  const label: Label = { name: "caught" };
  const tried = b.block(() => execute(b, stmt.body));
  forget(b, stmt.body);
  const exits = [tried.end?.facts];
  const catchers = stmt.catchers.map(({ local, type, body }): Catcher => {
    const { value, variables } = receive(firstValue(b, local.type), local.name);
    const { statements, end } = b.block(() => {
      b.frame.locals.set(local, { ...(value as Aggregate), caught: label });
      execute(b, body);
    });
    exits.push(end?.facts);
    return { type: type?.name, variables, body: statements };
  });
  b.emit({ kind: "try", label, body: tried.statements, catchers });
  b.join(exits);
}
