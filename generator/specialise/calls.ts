/** A call becomes an operation, a primitive, a procedure, or the callee's own statements. */
import type * as typed from "../check/typed.js";
import { constant, int, operate } from "../mir/make.js";
import type { Expr, Label } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import { fail } from "../syntax/diagnostic.js";
import { declareLocal } from "./assignment.js";
import { type Builder, type Facts, type Frame, Unsupported } from "./builder.js";
import { evaluate, evaluateScalar } from "./expressions.js";
import { isInlined } from "./inlining.js";
import { intrinsicFor } from "./intrinsics.js";
import { MAX_CALL_DEPTH } from "./limits.js";
import { accessMemory, isMemoryAccessor } from "./memory.js";
import { callProcedure } from "./procedures.js";
import { execute } from "./statements.js";
import { cellsFor, conform, current, declareCells, isVectorWidth, put } from "./storage.js";
import { callTuned } from "./tuned.js";
import { firstValue, fit } from "./types.js";
import { asSized, leavesOf, NOTHING, scalar, type Value } from "./values.js";

/** A callee with its arguments checked and bound. */
export interface Invocation {
  readonly routine: typed.Routine;
  readonly locals: Frame["locals"];
  readonly args: readonly Value[];
  /** The shape of its result. */
  readonly result: Value;
}

export function evaluateCall(b: Builder, call: typed.Call): Value {
  const parameters = call.parameters.map((parameter) => parameter && evaluateScalar(b, parameter));
  return invoke(
    b,
    call.callee,
    parameters,
    call.args.map((arg) => evaluate(b, arg)),
  );
}

export function invoke(
  b: Builder,
  routine: typed.Routine,
  parameters: readonly (Expr | undefined)[],
  args: readonly Value[],
): Value {
  const invocation = within(b, { locals: new Map() }, () => bindArguments(b, routine, parameters, args));
  const tuned = callTuned(b, invocation);
  if (tuned) return tuned;
  const body = routine.body();
  if (!body) {
    const intrinsic = b.unit.isPrelude(routine.span) ? intrinsicFor(routine.name) : undefined;
    if (intrinsic) return intrinsic(b, invocation);
    const message = `\`${routine.name}\` has no body here, and the runtime does not provide it`;
    throw new Unsupported({ span: b.span, message, suggestion: "define it in an `.asl` file" }, "generate");
  }
  const accessed = b.unit.tunes && isMemoryAccessor(routine) ? accessMemory(b, invocation) : undefined;
  if (accessed) return accessed;
  // The example that a release gives of a hint or a barrier does nothing, and nor does any implementation.
  if (routine.implementationDefined && routine.returns) b.call(PRIMITIVES.noteUnknown, constant(routine.name));
  const hasVectors = [...invocation.args, invocation.result]
    .flatMap(leavesOf)
    .some((leaf) => leaf.kind === "vector" || (leaf.kind === "bits" && isVectorWidth(b, leaf.width)));
  const inlines = hasVectors || isInlined(routine);
  return inlines && !b.unit.active.includes(routine) ? inline(b, invocation, body) : callProcedure(b, invocation);
}

export function within<T>(b: Builder, frame: Frame, build: () => T): T {
  const outer = b.frame;
  b.frame = frame;
  try {
    return build();
  } finally {
    b.frame = outer;
  }
}

function bindArguments(
  b: Builder,
  routine: typed.Routine,
  parameters: readonly (Expr | undefined)[],
  given: readonly Value[],
): Invocation {
  const { locals } = b.frame;
  for (const [index, { local, from }] of routine.parameters.entries()) {
    const inferred =
      from && operate(from.divided ? "multiply" : "floorDivide", asSized(given[from.formal]).width, int(from.factor));
    locals.set(local, scalar(b.hold(b.resolve((parameters[index] ?? inferred) as Expr), local.name)));
  }
  // A width may name an integer formal that comes after it.
  const held = given.map((arg, index) => {
    if (arg.kind !== "scalar") return arg;
    const formal = routine.formals[index];
    const value = scalar(b.hold(arg.expr, formal.name));
    locals.set(formal, value);
    return value;
  });
  const args = held.map((arg, index) => fit(b, arg, routine.formals[index].type));
  return { routine, locals, args, result: routine.returns ? firstValue(b, routine.returns) : NOTHING };
}

/** Runs a routine's body in the current frame, whose parameters are bound. */
export function enter(b: Builder, routine: typed.Routine, args: readonly Value[], run: () => void): void {
  const { active, points } = b.unit;
  if (active.length >= MAX_CALL_DEPTH) fail(b.span, `calls nest more than ${MAX_CALL_DEPTH} deep, which is the limit`);
  b.entered.add(routine);
  if (!b.unit.isPrelude(routine.span)) points?.declare(routine.body() ?? []);
  for (const [index, formal] of routine.formals.entries()) {
    // The callee cannot change its caller's buffers, so it can share one that it only reads.
    const arg = args[index];
    if (arg.kind === "vector" && !formal.assigned) b.frame.locals.set(formal, { ...arg, fresh: false });
    else declareLocal(b, formal, arg, true);
  }
  active.push(routine);
  try {
    run();
  } finally {
    active.pop();
  }
}

function inline(b: Builder, { routine, locals, args, result }: Invocation, body: readonly typed.Stmt[]): Value {
  const label: Label = { name: routine.name };
  const exits: Facts[] = [];
  const cells = cellsFor(b, result, routine.name);
  const returns: { value: Value; isLast: boolean }[] = [];
  const depth = b.depth + 1;
  let last: Facts | undefined;
  const onReturn = (value: Value): never => {
    const fitted = conform(b, result, value);
    const isLast = b.depth === depth && returns.length === 0;
    returns.push({ value: fitted, isLast });
    if (isLast) last = b.facts;
    else put(b, cells, fitted);
    return isLast ? b.end() : b.leave(label, exits);
  };
  const { statements, end } = b.block(() => {
    b.frame = { locals, onReturn, isInlined: true };
    enter(b, routine, args, () => execute(b, body));
  });
  if (exits.length === 0) {
    // At most one path gets out, at the very end, so the callee's variables can stay in scope.
    b.append(statements);
    b.join([last ?? end?.facts]);
    return handedOver(returns[0]?.value ?? NOTHING, args);
  }
  declareCells(b, cells);
  b.emit({ kind: "block", label, body: statements });
  b.join([...exits, end?.facts]);
  return handedOver(current(b, cells), []);
}

/** A whole buffer of the callee's own is the caller's to keep. */
function handedOver(value: Value, args: readonly Value[]): Value {
  if (value.kind !== "vector" || value.place.address.kind !== "buffer") return value;
  const isShared = args
    .flatMap(leavesOf)
    .some((leaf) => leaf.kind === "vector" && leaf.place.region === value.place.region);
  return { ...value, fresh: !isShared };
}
