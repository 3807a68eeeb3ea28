/** Reasoning about widths that are still expressions. What cannot be settled here is checked once they are known. */
import type { Expr, Local, Type } from "./typed.js";
import { expressionsIn, localsIn } from "./walk.js";

/** A sum of multiples of variables. The key `null` holds the constant term. */
type Linear = Map<Local | null, bigint>;

function linear(expr: Expr): Linear | undefined {
  if (expr.kind === "constant") return typeof expr.value === "bigint" ? new Map([[null, expr.value]]) : undefined;
  if (expr.kind === "local") {
    const value = expr.local.definition && plainValue(expr.local.definition);
    return value === undefined ? new Map([[expr.local, 1n]]) : new Map([[null, value]]);
  }
  if (expr.kind !== "operation" || expr.type.kind !== "integer" || expr.args.length !== 2) return undefined;
  const [left, right] = expr.args.map(linear);
  if (!left || !right) return undefined;
  if (expr.operator === "add") return sum(left, right, 1n);
  if (expr.operator === "subtract") return sum(left, right, -1n);
  const [leftValue, rightValue] = [constantIn(left), constantIn(right)];
  if (expr.operator === "multiply") {
    if (leftValue !== undefined) return sum(new Map(), right, leftValue);
    return rightValue === undefined ? undefined : sum(new Map(), left, rightValue);
  }
  const isDivision = expr.operator === "divide" || expr.operator === "floorDivide";
  if (isDivision && leftValue !== undefined && rightValue && leftValue % rightValue === 0n) {
    return new Map([[null, leftValue / rightValue]]);
  }
  return undefined;
}

function sum(left: Linear, right: Linear, factor: bigint): Linear {
  const result = new Map(left);
  for (const [term, coefficient] of right) result.set(term, (result.get(term) ?? 0n) + factor * coefficient);
  return result;
}

function constantIn(form: Linear): bigint | undefined {
  for (const [term, coefficient] of form) if (term !== null && coefficient !== 0n) return undefined;
  return form.get(null) ?? 0n;
}

const values = new WeakMap<Expr, bigint | undefined>();

/** The value of an integer expression, if it plainly has just one. */
export function plainValue(expr: Expr): bigint | undefined {
  if (!values.has(expr)) {
    const form = linear(expr);
    values.set(expr, form && constantIn(form));
  }
  return values.get(expr);
}

/** `left - right`, if that is the same whatever the variables are. */
export function difference(left: Expr, right: Expr): bigint | undefined {
  const [leftForm, rightForm] = [linear(left), linear(right)];
  return leftForm && rightForm && constantIn(sum(leftForm, rightForm, -1n));
}

/** `k`, if `expr` is `k * local`. */
export function multipleOf(expr: Expr, local: Local): bigint | undefined {
  const form = linear(expr);
  const factor = form?.get(local);
  return form && factor && constantIn(sum(form, new Map([[local, factor]]), -1n)) === 0n ? factor : undefined;
}

const isArithmetic = ({ kind }: Expr): boolean => kind === "constant" || kind === "operation";
const isKnown = (bounds: readonly (Expr | undefined)[]): bounds is readonly [Expr, Expr] => !bounds.includes(undefined);

/**
 * A callee's type in its caller's terms. A width that needs a variable which `actuals` lacks becomes unknown. A
 * constraint that names the callee's variables is kept only if they are constants, since the caller's may change.
 */
export function substitute(type: Type, actuals: ReadonlyMap<Local, Expr | undefined>): Type {
  const replace = (expr: Expr): Expr | undefined => {
    if (expr.kind === "constant") return expr;
    if (expr.kind === "local") return actuals.get(expr.local);
    if (expr.kind !== "operation") return undefined;
    const args = expr.args.map(replace);
    return args.every((arg) => arg !== undefined) ? { ...expr, args } : undefined;
  };
  if (type.kind === "integer" && type.ranges) {
    const fixed = (bound: Expr): Expr | undefined => {
      if (localsIn(bound).length === 0) return bound;
      const replaced = replace(bound);
      return replaced && expressionsIn(replaced).every(isArithmetic) ? replaced : undefined;
    };
    const ranges = type.ranges.map(([low, high]) => [fixed(low), fixed(high)] as const);
    return { ...type, ranges: ranges.every(isKnown) ? ranges : undefined };
  }
  if (type.kind === "bits") return { ...type, width: type.width && replace(type.width) };
  if (type.kind === "tuple") return { ...type, items: type.items.map((item) => substitute(item, actuals)) };
  if (type.kind !== "array") return type;
  return { ...type, length: replace(type.length) ?? type.length, element: substitute(type.element, actuals) };
}
