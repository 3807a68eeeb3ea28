/** The host's floating-point operators, one value at a time, and the fast paths that are made of them. */
import { BANKS } from "../../runtime/state/layout.js";
import { intersection, rangeOfOperation } from "../analyse/range.js";
import type { Ranges } from "../analyse/ranges.js";
import { integerIn, read, same } from "../mir/make.js";
import type { Expr, ExprOf, FastPath, Operator, Sort, Stmt, StmtOf, Variable } from "../mir/mir.js";
import { operandsOf } from "../mir/walk.js";
import { callOut } from "./calls.js";
import { type Code, get, type Local, local, refuse, when } from "./code.js";
import { i32, load, op, resize, type Size, store } from "./instructions.js";
import type { Scalars } from "./scalars.js";

/** The opcodes for singles and for doubles, by the sort of the operands. */
const OPCODES: Partial<Record<Operator, readonly [number, number]>> = {
  ...{ hostEqual: [0x5b, 0x61], hostLess: [0x5d, 0x63], hostLessOrEqual: [0x5f, 0x65] },
  ...{ hostAbs: [0x8b, 0x99], hostFloor: [0x8e, 0x9c], hostRoot: [0x91, 0x9f] },
  ...{ hostAdd: [0x92, 0xa0], hostSubtract: [0x93, 0xa1], hostMultiply: [0x94, 0xa2], hostDivide: [0x95, 0xa3] },
  ...{ singleOfDouble: [0, 0xb6], doubleOfSingle: [0xbb, 0], bitsOfSingle: [0xbc, 0], bitsOfDouble: [0, 0xbd] },
};
const [SINGLE, DOUBLE, DOUBLE_OF_WORD, SINGLE_OF_BITS, DOUBLE_OF_BITS] = [0x43, 0x44, 0xb7, 0xbe, 0xbf];

const bytesOf = (bits: bigint, length: number): number[] =>
  Array.from({ length }, (_, at) => Number((bits >> BigInt(8 * at)) & 0xffn));

export const hostLocal = (sort: Sort): Local => local(sort === "single" ? "f32" : "f64");

/** A host number. */
export function hostValue(x: Scalars, expr: Expr): Code {
  if (expr.kind === "variable") return get(x.localsOf(expr.variable)[0]);
  if (expr.kind === "select") {
    const [consequent, otherwise] = [hostValue(x, expr.consequent), hostValue(x, expr.otherwise)];
    return when(x.low(expr.condition), consequent, otherwise, hostLocal(expr.sort).type);
  }
  if (expr.kind !== "operation") refuse();
  const [a] = expr.args;
  if (a.sort !== "integer") return hostOperation(x, expr);
  if (expr.operator === "doubleOfWord") return [x.low(a), DOUBLE_OF_WORD];
  const bits = integerIn(a);
  if (expr.sort === "single") return bits === undefined ? [x.low(a), SINGLE_OF_BITS] : [SINGLE, bytesOf(bits, 4)];
  return bits === undefined ? [x.low(a, 64), DOUBLE_OF_BITS] : [DOUBLE, bytesOf(bits, 8)];
}

/** An operation on host numbers. `size` matters only if it gives their bits. */
export function hostOperation(x: Scalars, { operator, args, sort }: ExprOf<"operation">, size: Size = 32): Code {
  const isDouble = args[0].sort === "double";
  const code = [args.map((arg) => hostValue(x, arg)), OPCODES[operator]?.[+isDouble] || refuse()];
  return sort === "integer" ? resize(code, isDouble ? 64 : 32, size, "U") : code;
}

export const hasFastPath = (stmt: Stmt): boolean =>
  stmt.kind === "call" && stmt.callee.kind === "procedure" && stmt.callee.fast !== undefined;

type Step = FastPath["steps"][number];

/** The steps in order, with each run that shares a guard together. */
export function runsOf(steps: readonly Step[]): Step[][] {
  const runs: Step[][] = [];
  for (const step of steps) {
    const last = runs.at(-1);
    const before = last?.[0].guard;
    if (before && step.guard && same(before, step.guard)) last.push(step);
    else runs.push([step]);
  }
  return runs;
}

const copies = new WeakMap<Stmt, { readonly path: FastPath; readonly ranges: Ranges }>();

/** A copy of the callee's fast path, whose first steps take the call's arguments. `ranges` is told of it. */
export function fastPathOf(call: StmtOf<"call">, ranges: Ranges): FastPath {
  const { callee } = call;
  const known = copies.get(call);
  if (known?.ranges === ranges) return known.path;
  if (callee.kind !== "procedure" || !callee.fast || !callee.ranges) refuse();
  const { fast, ranges: inner } = callee;
  const variables = new Map<Variable, Variable>();
  const declare = (variable: Variable, value: Expr, guard?: Expr): Step => {
    const own = { ...variable };
    variables.set(variable, own);
    ranges.record(own, ranges.of(value));
    return { variable: own, value, guard };
  };
  const copy = (expr: Expr): Expr => {
    const variable = expr.kind === "variable" ? variables.get(expr.variable) : undefined;
    const args = expr.kind === "load" ? [] : operandsOf(expr).map(copy);
    const [condition, consequent, otherwise] = args;
    const own = variable
      ? read(variable)
      : expr.kind === "select"
        ? { ...expr, condition, consequent, otherwise }
        : "args" in expr
          ? { ...expr, args }
          : expr;
    if (expr.kind === "load") ranges.record(expr.place.address, inner.of(expr.place.address));
    // An argument may have tighter bounds than its parameter.
    const [a, b = a] = args.map((arg) => ranges.of(arg));
    const found =
      expr.kind === "operation" && expr.sort === "integer" ? rangeOfOperation(expr.operator, a, b) : undefined;
    ranges.record(
      own,
      variable ? ranges.of(variable) : (found && intersection(found, inner.of(expr))) || inner.of(expr),
    );
    return own;
  };
  const path: FastPath = {
    steps: [
      ...callee.parameters.map((parameter, at) => declare(parameter, call.args[at])),
      ...fast.steps.map(({ variable, value, guard }) => declare(variable, copy(value), guard && copy(guard))),
    ],
    declined: copy(fast.declined),
    flags: fast.flags.map(({ bit, when }) => ({ bit, when: copy(when) })),
    values: fast.values.map(copy),
  };
  copies.set(call, { path, ranges });
  return path;
}

const wordOf = (bit: number): Code => i32(BANKS.FPSR.offset + 4 * (bit >> 5));

/** Nonzero if a bit of FPSR is set. */
export const isRaised = (bit: number): Code => op(32, "and", load(32, wordOf(bit)), i32(1 << bit));
export const raise = (bit: number): Code => store(32, wordOf(bit), op(32, "or", load(32, wordOf(bit)), i32(1 << bit)));

/** A call, made only if its fast path declines. */
export function fastCall(x: Scalars, call: StmtOf<"call">): Code {
  const { steps, declined, flags, values } = fastPathOf(call, x.facts.ranges);
  const worked = runsOf(steps).map((run) => {
    const code = run.map(({ variable, value }) => x.assign(variable, value));
    return run[0].guard ? when(x.low(run[0].guard), code) : code;
  });
  const answer = [
    flags.map((flag) => when(x.low(flag.when), raise(flag.bit))),
    call.results.map((result, at) => x.assign(result, values[at])),
  ];
  return [worked, when(x.low(declined), callOut(x, call), answer)];
}
