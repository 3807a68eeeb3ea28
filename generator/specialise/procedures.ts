/** Functions that are compiled once for each set of constant arguments. */
import { BANKS } from "../../runtime/state/layout.js";
import { unsignedRange } from "../analyse/range.js";
import type { Routine } from "../check/typed.js";
import { isWidthFormal } from "../check/walk.js";
import { greatest } from "../mir/lengths.js";
import { FALSE, ONE, read, same } from "../mir/make.js";
import type { Effect, Expr, Procedure, Variable } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import { type Block, eachStatement, effectsOf, isPure, ownEffects, someStatement, transform } from "../mir/walk.js";
import { SpecError } from "../syntax/diagnostic.js";
import { Builder, commonMode, type Mode, temporary } from "./builder.js";
import { enter, type Invocation } from "./calls.js";
import { registerHolding } from "./controls.js";
import { execute } from "./statements.js";
import { conform, exprOf, unbuffered } from "./storage.js";
import { firstValue } from "./types.js";
import { type Leaf, leavesOf, mapLeaves, NOTHING, scalar, type Value } from "./values.js";

export interface Compiled {
  readonly procedure: Procedure;
  /** For each result, its value if that is always the same. */
  constants: readonly (Expr | undefined)[];
  neverReturns: boolean;
  /** What is known of streaming mode once it has returned. */
  mode?: Mode;
  readonly entered: ReadonlySet<Routine>;
  /** It was called while it was still being compiled. */
  isCalledEarly?: boolean;
  fault?: SpecError;
}

/** What is assumed of a procedure that is called while it is still being compiled. */
const ANY_EFFECT = new Set([
  "read",
  "stop",
  "other",
  ...Object.keys(BANKS).flatMap((bank) => [bank, `read ${bank}`]),
] as Effect[]);

/** A procedure's effects before the optimiser has narrowed them, which it may or may not have done when it is next called. */
const firstEffects = new WeakMap<Procedure, ReadonlySet<Effect>>();

function firstEffectsOf(body: Block): Set<Effect> {
  const effects = new Set<Effect>();
  eachStatement(body, (stmt) => {
    const callee = stmt.kind === "call" && stmt.callee.kind === "procedure" ? stmt.callee : undefined;
    for (const effect of callee ? (firstEffects.get(callee) ?? ANY_EFFECT) : ownEffects(stmt)) effects.add(effect);
  });
  return effects;
}

/** How often a recursive function is specialised to further widths. */
const RECURSIVE_WIDTHS = 12;

function variableFor(leaf: Leaf, name: string): Variable {
  const width = leaf.kind === "scalar" ? undefined : greatest(leaf.width);
  return temporary(name, exprOf(leaf).sort, width === undefined ? undefined : unsignedRange(Number(width)));
}

/** A value of this shape whose leaves are new variables. */
export function receive(shape: Value, name: string): { value: Value; variables: Variable[] } {
  const variables: Variable[] = [];
  const value = mapLeaves(unbuffered(shape), (leaf) => {
    variables.push(variableFor(leaf, name));
    return { ...leaf, expr: read(variables[variables.length - 1]) } as Leaf;
  });
  return { value, variables };
}

/** Splits a call into what its procedure is specialised to and what is passed to it. */
class Signature {
  readonly key: string[] = [];
  readonly parameters: Variable[] = [];
  readonly args: Expr[] = [];

  /** What stands for `expr` in the procedure. */
  pass(expr: Expr, variable: Variable, specialises: boolean): Expr {
    if (specialises && expr.kind === "constant" && expr.sort !== "real") {
      this.key.push(registerHolding(expr) ?? String(expr.value));
      return expr;
    }
    this.key.push(variable.bounds ? `<${variable.bounds.high}` : "");
    this.parameters.push(variable);
    this.args.push(expr);
    return read(variable);
  }
}

/** The procedure for a call, and its arguments. A `general` one takes even those that are constant. */
export function procedureFor(
  b: Builder,
  invocation: Invocation,
  general = false,
): { compiled: Compiled; args: Expr[] } {
  const { routine } = invocation;
  const { unit } = b;
  const depth = unit.active.filter((each) => each === routine).length;
  const signature = new Signature();
  const size = (expr: Expr, name: string): Expr =>
    signature.pass(b.resolve(expr), temporary(name, "integer"), depth < RECURSIVE_WIDTHS);
  const parameters = routine.parameters.map(({ local }) =>
    size(exprOf(invocation.locals.get(local) as Value), local.name),
  );
  const args = invocation.args.map((arg, index) =>
    mapLeaves(unbuffered(arg), (leaf) => {
      const { name } = routine.formals[index];
      if (isWidthFormal(routine, index)) return scalar(size(exprOf(leaf), name));
      const expr = signature.pass(exprOf(leaf), variableFor(leaf, name), !general && depth === 0);
      if (leaf.kind === "scalar") return scalar(expr);
      return {
        kind: "bits",
        expr,
        width: size(leaf.width, "width"),
        itemWidth: leaf.itemWidth && size(leaf.itemWidth, "width"),
      };
    }),
  );
  const known = unit.compiledFor(routine);
  const key = JSON.stringify(signature.key);
  const compiled =
    known.get(key) ?? compile(b, invocation, signature, { parameters, args }, (each) => known.set(key, each));
  if (compiled.fault) throw compiled.fault;
  return { compiled, args: signature.args };
}

function compile(
  { unit }: Builder,
  { routine, result }: Invocation,
  signature: Signature,
  inner: { parameters: readonly Expr[]; args: readonly Value[] },
  remember: (compiled: Compiled) => void,
): Compiled {
  const b = new Builder(unit, routine.span);
  const procedure: Procedure = {
    kind: "procedure",
    name: unit.nameFor(routine, inner.parameters, JSON.stringify(signature.key)),
    family: routine.name,
    span: routine.span,
    parameters: signature.parameters,
    results: leavesOf(result).map((leaf) => temporary("result", exprOf(leaf).sort)),
    body: [],
    effects: ANY_EFFECT,
  };
  const compiled: Compiled = { procedure, constants: [], neverReturns: false, entered: b.entered };
  remember(compiled);
  const returned: Expr[][] = [];
  const modes: Mode[] = [];
  const isRecursive = unit.active.includes(routine);
  try {
    const { statements, end } = b.block(() => {
      const { locals } = b.frame;
      for (const [index, { local }] of routine.parameters.entries()) locals.set(local, scalar(inner.parameters[index]));
      for (const [index, formal] of routine.formals.entries()) locals.set(formal, inner.args[index]);
      const shape = routine.returns ? firstValue(b, routine.returns) : NOTHING;
      const onReturn = (value: Value): never => {
        returned.push(leavesOf(conform(b, shape, value)).map(exprOf));
        modes.push(b.facts.mode);
        return b.end({ kind: "return", values: returned[returned.length - 1] });
      };
      b.frame = { locals, onReturn };
      if (isRecursive) b.call(PRIMITIVES.spend, ONE);
      enter(b, routine, inner.args, () => execute(b, routine.body() ?? []));
    });
    procedure.body = statements;
    procedure.effects = effectsOf(statements);
    firstEffects.set(procedure, firstEffectsOf(statements));
    if (!isRecursive && someStatement(statements, (stmt) => stmt.kind === "call" && stmt.callee === procedure)) {
      procedure.body = [
        { kind: "call", callee: PRIMITIVES.spend, args: [ONE], results: [], span: routine.span },
        ...statements,
      ];
    }
    compiled.mode = commonMode(end ? [...modes, end.facts.mode] : modes);
    compiled.neverReturns = !end && returned.length === 0;
    compiled.constants = (returned[0] ?? []).map((first, index) =>
      first.kind === "constant" && returned.every((values) => same(values[index], first)) ? first : undefined,
    );
    if (!compiled.isCalledEarly) dropConstantResults(compiled);
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    compiled.fault = error;
  }
  return compiled;
}

/** A record is returned field by field, and most fields of most records are constants. */
function dropConstantResults(compiled: Compiled): void {
  const { procedure, constants } = compiled;
  if (constants.length < 2) return;
  const varying = <T>(items: readonly T[]): T[] => items.filter((_, at) => !constants[at]);
  const body = transform(procedure.body, (stmt) =>
    stmt.kind === "return" ? { ...stmt, values: varying(stmt.values) } : stmt,
  );
  Object.assign(procedure, { body, results: varying(procedure.results) });
}

export function callProcedure(b: Builder, invocation: Invocation): Value {
  const { compiled, args } = procedureFor(b, invocation);
  const { procedure, constants } = compiled;
  for (const routine of compiled.entered) b.entered.add(routine);
  const { value, variables } = receive(invocation.result, "value");
  const isKnown = isPure(firstEffects.get(procedure) ?? ANY_EFFECT) && variables.every((_, index) => constants[index]);
  const results =
    variables.length === procedure.results.length ? variables : variables.filter((_, at) => !constants[at]);
  if (!isKnown) b.emit({ kind: "call", callee: procedure, args, results });
  if (b.facts.mode !== "changed") b.facts.mode = compiled.mode ?? b.facts.mode;
  compiled.isCalledEarly ||= procedure.effects === ANY_EFFECT;
  if (compiled.neverReturns) b.check(FALSE, `\`${procedure.family}\` returned`);
  let index = 0;
  return mapLeaves(value, (leaf) => ({ ...leaf, expr: constants[index++] ?? exprOf(leaf) }) as Leaf);
}
