/** Each operator, on the values of a box. `undefined` is a value of which nothing is known. */
import { log2 } from "../../../runtime/values/integer.js";
import type { Operator } from "../../mir/mir.js";
import {
  type Box,
  constantOf,
  type Form,
  fixed,
  minus,
  plus,
  powerOfTwo,
  product,
  real,
  sameForm,
  scaled,
  sum,
  twoTo,
} from "./box.js";

export type Value = Form | boolean | string | undefined;

export const sameValue = (a: Value, b: Value): boolean =>
  a === b || (typeof a === "object" && typeof b === "object" && sameForm(a, b));

const LONGEST = 4096n;

export function apply(box: Box, operator: Operator, a: Value, b: Value): Value {
  if (a === undefined || b === undefined) return undefined;
  if (typeof a !== "object" || typeof b !== "object")
    return operator === "not" ? !a : operator === "equal" ? a === b : undefined;
  const constant = constantOf(b);
  switch (operator) {
    case "add":
      return sum(a, b);
    case "subtract":
      return sum(a, scaled(b, real(-1)));
    case "multiply":
      return product(a, b);
    case "divide":
      if (b.factors || b.constant.numerator === 0n) return undefined;
      return product(a, { constant: real(1).div(b.constant), powers: b.powers?.map((each) => each.neg()) });
    case "power":
      return sameForm(a, fixed(2)) && !b.powers ? powerOfTwo(b) : undefined;
    case "toReal":
      return a;
    case "floor":
      return box.floor(a);
    case "log2":
      return box.log2(a);
    case "less":
      return box.less(a, b);
    case "lessOrEqual":
      return apply(box, "not", box.less(b, a), true);
    case "equal": {
      const [below, above] = [box.less(a, b), box.less(b, a)];
      return below || above ? false : below === undefined || above === undefined ? undefined : true;
    }
    case "min":
    case "max": {
      const isLess = box.less(a, b);
      return isLess === undefined ? undefined : isLess === (operator === "min") ? a : b;
    }
    default:
      if (a.powers || b.powers) return undefined;
      if (constant) return byConstant(box, operator, a, constant.floor());
      if (operator !== "and" && operator !== "or" && operator !== "xor") return undefined;
      if (constantOf(a)) return apply(box, operator, b, a);
      return liesBelow(box, a, b) || liesBelow(box, b, a) ? (operator === "and" ? fixed(0) : plus(a, b)) : undefined;
  }
}

/** Whether all the bits of `low` are under those of `high`. */
function liesBelow(box: Box, low: Form, { constant, factors = [] }: Form): boolean {
  const bounds = box.bounds(low);
  const width = log2(bounds.high.floor()) + 1n;
  return (
    bounds.low.numerator >= 0n &&
    [constant, ...factors].every((each) => each.numerator === 0n || each.exponent >= width)
  );
}

function remainder(box: Box, a: Form, divisor: bigint): Form | undefined {
  const quotient = box.floor(scaled(a, real(1).div(real(divisor))));
  return quotient && minus(a, scaled(quotient, real(divisor)));
}

/** `a AND mask`, one run of ones at a time. */
function masked(box: Box, a: Form, mask: bigint): Form | undefined {
  if (mask === 0n || mask === -1n) return mask === 0n ? fixed(0) : a;
  const lowest = mask & -mask;
  const below = lowest === 1n ? fixed(0) : remainder(box, a, lowest);
  const others = mask < 0n ? masked(box, a, ~mask) : masked(box, a, mask & (mask + lowest));
  if (mask < 0n) return others && minus(a, others);
  const through = remainder(box, a, (mask + lowest) & ~mask);
  return below && through && others && plus(minus(through, below), others);
}

function byConstant(box: Box, operator: Operator, a: Form, b: bigint): Form | undefined {
  if (operator === "and" || operator === "or" || operator === "xor") {
    const both = masked(box, a, b);
    return operator === "and" ? both : both && minus(plus(a, fixed(b)), scaled(both, real(operator === "or" ? 1 : 2)));
  }
  if (operator === "floorDivide") return b > 0n ? box.floor(scaled(a, real(1).div(real(b)))) : undefined;
  if (operator === "modulo") return b > 0n ? remainder(box, a, b) : undefined;
  if (operator === "quotient") return box.isNegative(a) ? undefined : byConstant(box, "floorDivide", a, b);
  if (b < 0n || b > LONGEST) return undefined;
  if (operator === "shiftLeft") return scaled(a, twoTo(b));
  if (operator === "shiftRight") return box.floor(scaled(a, twoTo(-b)));
  if (operator === "unsigned") return remainder(box, a, 1n << b);
  if (operator !== "signed" || b === 0n) return undefined;
  const half = fixed(1n << (b - 1n));
  const raised = remainder(box, plus(a, half), 1n << b);
  return raised && minus(raised, half);
}
