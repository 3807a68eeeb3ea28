/** Types, once their widths can be worked out. */
import type * as typed from "../check/typed.js";
import type { Type } from "../check/typed.js";
import { greatest } from "../mir/lengths.js";
import {
  atMost,
  constant,
  either,
  FALSE,
  FIRST_VALUES,
  inRange,
  int,
  multiply,
  ONE,
  operate,
  select,
  subtract,
  ZERO,
} from "../mir/make.js";
import type { Expr } from "../mir/mir.js";
import { fail } from "../syntax/diagnostic.js";
import type { Builder } from "./builder.js";
import { evaluateScalar } from "./expressions.js";
import { MAX_ARRAY_LENGTH } from "./limits.js";
import { checkedWidth } from "./slices.js";
import { conform, exprOf } from "./storage.js";
import { type Aggregate, bits, scalar, type Value } from "./values.js";

/** What a variable holds before anything is assigned to it. It also stands for the type's shape. */
export function firstValue(b: Builder, type: Type): Value {
  switch (type.kind) {
    case "integer":
      return scalar(type.ranges?.map((bounds) => nearestZero(b, bounds)).reduce(smaller) ?? ZERO);
    case "boolean":
    case "real":
    case "string":
      return scalar(FIRST_VALUES[type.kind]);
    case "enumeration":
      return scalar(constant(type.members[0] ?? ""));
    case "bits":
      if (!type.width) fail(b.span, "the width of this value is not given", "write it in `bits(...)`");
      return bits(ZERO, checkedWidth(b, evaluateScalar(b, type.width)));
    case "tuple":
      return { kind: "aggregate", items: type.items.map((item) => firstValue(b, item)) };
    case "record":
      // A field whose type the spec never declares holds nothing. To use it is a fault that the checker has noted.
      return {
        kind: "aggregate",
        items: [...type.fields.values()].map((field) => firstValue(b, field.kind === "invalid" ? EMPTY : field)),
      };
    case "array":
      return firstArray(b, type);
    case "invalid":
      return fail(b.span, "this needs a type that the spec does not declare");
  }
}

function nearestZero(b: Builder, [low, high]: readonly [typed.Expr, typed.Expr]): Expr {
  return operate("max", evaluateScalar(b, low), operate("min", evaluateScalar(b, high), ZERO));
}

/** The one nearer to zero, or else the positive one. */
function smaller(first: Expr, second: Expr): Expr {
  const [a, b] = [first, second].map((value) => multiply(value, subtract(multiply(value, int(4)), ONE)));
  return select(atMost(a, b), first, second);
}

const EMPTY: Type = { kind: "tuple", items: [] };

function firstArray(b: Builder, type: Type & { kind: "array" }): Value {
  const length = b.stable(evaluateScalar(b, type.length));
  const item = firstValue(b, type.element);
  if (item.kind === "bits" && !item.itemWidth) {
    return { ...bits(ZERO, checkedWidth(b, multiply(length, item.width))), itemWidth: item.width };
  }
  const room = greatest(length);
  // It has no room for items, so it can be declared and copied, and no more.
  if (room === undefined) return { kind: "aggregate", items: [], length };
  if (room > MAX_ARRAY_LENGTH) fail(b.span, `this array is longer than the limit of ${MAX_ARRAY_LENGTH} elements`);
  return { kind: "aggregate", items: Array.from({ length: Number(room) }, () => item), length };
}

/** Checks the widths of `value` against those that `type` spells out. */
export function fit(b: Builder, value: Value, type: Type): Value {
  if (type.kind === "tuple") {
    return { kind: "aggregate", items: type.items.map((item, at) => fit(b, (value as Aggregate).items[at], item)) };
  }
  const isSized = type.kind === "array" || type.kind === "record" || (type.kind === "bits" && type.width);
  return isSized ? conform(b, firstValue(b, type), value) : value;
}

/** `value as type` */
export function assertType(b: Builder, value: Value, type: Type): Value {
  if (type.kind === "tuple") {
    return {
      kind: "aggregate",
      items: type.items.map((item, at) => assertType(b, (value as Aggregate).items[at], item)),
    };
  }
  if (type.kind !== "integer" || !type.ranges) return fit(b, value, type);
  const held = b.hold(exprOf(value));
  const tests = type.ranges.map(([low, high]) => inRange(held, evaluateScalar(b, low), evaluateScalar(b, high)));
  b.check(tests.reduce(either, FALSE), "a value is outside its constraint");
  return scalar(held);
}
