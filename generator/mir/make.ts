/** Constructors for expressions. Each folds what is constant, or the same at every vector length. */
import { Real } from "../../runtime/values/real.js";
import type { Constant } from "../check/typed.js";
import { fold, sameConstant } from "./fold.js";
import { CONFIGURATIONS } from "./lengths.js";
import type { Access, Buffer, ByLength, Expr, ExprOf, HostSort, Operator, Place, Sort, Variable } from "./mir.js";

const SORTS: Readonly<Record<string, Sort>> = { bigint: "integer", boolean: "boolean", string: "string" };

export function constant(value: Constant): Expr {
  return { kind: "constant", value, sort: SORTS[typeof value] ?? "real" };
}

export const int = (value: bigint | number): Expr => constant(BigInt(value));
export const ZERO: Expr = int(0);
export const ONE: Expr = int(1);
export const TRUE: Expr = constant(true);
export const FALSE: Expr = constant(false);

export const FIRST_VALUES: Readonly<Record<Sort, Expr>> = {
  integer: ZERO,
  boolean: FALSE,
  string: constant(""),
  real: constant(Real.of(0n)),
  single: { kind: "operation", operator: "singleOfBits", args: [ZERO], sort: "single" },
  double: { kind: "operation", operator: "doubleOfBits", args: [ZERO], sort: "double" },
};

export function is(expr: Expr, value: Constant): boolean {
  return expr.kind === "constant" && expr.value === value;
}

export function integerIn(expr: Expr): bigint | undefined {
  return expr.kind === "constant" && typeof expr.value === "bigint" ? expr.value : undefined;
}

export function read(variable: Variable): Expr {
  return { kind: "variable", variable, sort: variable.sort, lengths: variable.lengths };
}

export function load({ place, index, width, isElement }: Access): Expr {
  return { kind: "load", place, index, width, isElement, sort: "integer" };
}

export function placeOf(buffer: Buffer): Place {
  return { region: buffer, address: { kind: "buffer", buffer, sort: "integer" } };
}

const at = (expr: Expr, index: number): Constant | undefined =>
  expr.kind === "constant" ? expr.value : expr.lengths?.[index];

/** `expr`, with its value at each vector length if `args` have theirs. */
function tabulated(expr: Expr, args: readonly Expr[], value: (index: number) => Constant | undefined): Expr {
  if (!args.every((arg) => arg.kind === "constant" || arg.lengths)) return expr;
  const table = args.some((arg) => arg.lengths) ? CONFIGURATIONS.map((_, index) => value(index)) : [value(0)];
  if (table.includes(undefined)) return expr;
  const lengths = table as ByLength;
  return lengths.every((each) => sameConstant(each, lengths[0])) ? constant(lengths[0]) : { ...expr, lengths };
}

const RESULT_SORTS: Partial<Record<Operator, Sort>> = {
  equal: "boolean",
  less: "boolean",
  lessOrEqual: "boolean",
  toReal: "real",
  floor: "integer",
  log2: "integer",
  ...{ hostEqual: "boolean", hostLess: "boolean", hostLessOrEqual: "boolean" },
  ...{ singleOfDouble: "single", singleOfBits: "single", bitsOfSingle: "integer", bitsOfDouble: "integer" },
  ...{ doubleOfSingle: "double", doubleOfWord: "double", doubleOfBits: "double" },
};

export const sortOf = (operator: Operator, first: Expr): Sort => RESULT_SORTS[operator] ?? first.sort;
export const isHost = (sort: Sort): sort is HostSort => sort === "single" || sort === "double";

/** Whether an operation takes or gives a host number. */
export const isHostOperation = ({ sort, args }: ExprOf<"operation">): boolean => isHost(sort) || isHost(args[0].sort);

export function operate(operator: Operator, ...args: Expr[]): Expr {
  const [a, b = a] = args;
  const expr: Expr = { kind: "operation", operator, args, sort: sortOf(operator, a) };
  const folded = tabulated(expr, args, (index) => fold(operator, at(a, index) as Constant, at(b, index) as Constant));
  return folded.kind === "constant" ? folded : (identity(operator, a, b) ?? folded);
}

function identity(operator: Operator, a: Expr, b: Expr): Expr | undefined {
  switch (operator) {
    case "add":
      if (a.kind === "operation" && a.operator === "subtract" && same(a.args[1], b)) return a.args[0];
      return is(a, 0n) ? b : is(b, 0n) ? a : undefined;
    case "or":
    case "xor":
      return is(a, 0n) ? b : is(b, 0n) ? a : undefined;
    case "subtract":
      return is(b, 0n) ? a : undefined;
    case "shiftLeft":
    case "shiftRight":
      return is(a, 0n) || is(b, 0n) ? a : undefined;
    case "multiply":
      return is(a, 1n) || is(b, 0n) ? b : is(b, 1n) || is(a, 0n) ? a : undefined;
    case "floorDivide":
      return is(b, 1n) ? a : undefined;
    case "modulo":
      return is(b, 1n) ? ZERO : undefined;
    case "and":
    case "unsigned":
    case "signed":
      return is(a, 0n) || is(b, 0n) ? ZERO : undefined;
    case "not":
      return a.kind === "operation" && a.operator === "not" ? a.args[0] : undefined;
    case "equal":
      if (a.sort === "boolean" && b.kind === "constant") return b.value ? a : not(a);
      return same(a, b) ? TRUE : undefined;
    case "lessOrEqual":
      return same(a, b) ? TRUE : undefined;
    default:
      return undefined;
  }
}

/** Whether two expressions plainly have the same value, when evaluated at the same point. */
export function same(a: Expr, b: Expr): boolean {
  if (a === b) return true;
  const allSame = (left: readonly Expr[], right: readonly Expr[]): boolean =>
    left.every((arg, index) => same(arg, right[index]));
  if (a.lengths && b.lengths) return a.lengths.every((value, index) => value === b.lengths?.[index]);
  if (a.kind === "constant") return b.kind === "constant" && sameConstant(a.value, b.value);
  if (a.kind === "variable") return b.kind === "variable" && a.variable === b.variable;
  if (a.kind === "buffer") return b.kind === "buffer" && a.buffer === b.buffer;
  if (a.kind === "register") return b.kind === "register" && a.bank === b.bank && same(a.index, b.index);
  return a.kind === "operation" && b.kind === "operation" && a.operator === b.operator && allSame(a.args, b.args);
}

export function select(condition: Expr, consequent: Expr, otherwise: Expr): Expr {
  if (condition.kind === "constant") return condition.value ? consequent : otherwise;
  if (same(consequent, otherwise)) return consequent;
  if (is(consequent, true) && is(otherwise, false)) return condition;
  if (is(consequent, false) && is(otherwise, true)) return not(condition);
  return tabulated(
    { kind: "select", condition, consequent, otherwise, sort: consequent.sort },
    [condition, consequent, otherwise],
    (index) => at(at(condition, index) ? consequent : otherwise, index),
  );
}

export const not = (a: Expr): Expr => operate("not", a);
export const both = (a: Expr, b: Expr): Expr => select(a, b, FALSE);
export const either = (a: Expr, b: Expr): Expr => select(a, TRUE, b);
export const add = (a: Expr, b: Expr): Expr => operate("add", a, b);
export const subtract = (a: Expr, b: Expr): Expr => operate("subtract", a, b);
export const multiply = (a: Expr, b: Expr): Expr => operate("multiply", a, b);
export const equal = (a: Expr, b: Expr): Expr => operate("equal", a, b);
export const atMost = (a: Expr, b: Expr): Expr => operate("lessOrEqual", a, b);
export const inRange = (value: Expr, low: Expr, high: Expr): Expr => both(atMost(low, value), atMost(value, high));
export const below = (a: Expr, b: Expr): Expr => operate("less", a, b);
export const ones = (width: Expr): Expr => operate("unsigned", int(-1), width);
export const bytesIn = (width: Expr): Expr => operate("floorDivide", width, int(8));
