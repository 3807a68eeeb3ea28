/** The spec's operators, as arithmetic on integers and reals. */
import type { Operator } from "../check/typed.js";
import * as make from "../mir/make.js";
import { atMost, below, equal, FIRST_VALUES, not, operate, subtract, ZERO } from "../mir/make.js";
import type { Expr } from "../mir/mir.js";
import type { Dialect } from "../syntax/source.js";
import { type Builder, Unsupported } from "./builder.js";
import { checkedWidth } from "./slices.js";
import { conform, exprOf, requireSameWidth } from "./storage.js";
import { ANY_WIDTH, asSized, type Bits, bits, leavesOf, scalar, type Value, type Vector } from "./values.js";

export function applyOperator(b: Builder, operator: Operator, args: readonly Value[], dialect: Dialect): Value {
  const [first, second] = args;
  if (operator === "equal") {
    const others = leavesOf(conform(b, first, second));
    const tests = leavesOf(first).map((leaf, index) => equal(exprOf(leaf), exprOf(others[index])));
    return scalar(tests.reduce(make.both, make.TRUE));
  }
  if (first.kind === "scalar") return scalar(onNumbers(b, operator, args.map(exprOf), dialect));
  return onBits(b, operator, asSized(first), second);
}

function onBits(b: Builder, operator: Operator, first: Bits | Vector, second: Value): Value {
  const width = first.width === ANY_WIDTH && second && second.kind !== "scalar" ? asSized(second).width : first.width;
  const left = exprOf(first);
  if (operator === "bitNot")
    return bits(operate("xor", left, make.ones(width)), width === ANY_WIDTH ? make.ONE : width);
  if (operator === "concatenate") {
    const low = asSized(second);
    if (low.width === ANY_WIDTH && !make.is(left, 0n)) {
      throw new Unsupported({ span: b.span, message: "this needs the width of a system register's field" }, "generate");
    }
    if (first.width === ANY_WIDTH || low.width === ANY_WIDTH) return bits(exprOf(low), ANY_WIDTH);
    const joined = operate("or", operate("shiftLeft", left, low.width), exprOf(low));
    return bits(joined, checkedWidth(b, make.add(width, low.width)));
  }
  if (second.kind !== "scalar") requireSameWidth(b, width, asSized(second).width);
  const right = exprOf(second);
  switch (operator) {
    case "add":
    case "subtract":
    case "multiply":
      return bits(operate("unsigned", operate(operator, left, right), width), width);
    case "bitAnd":
      return bits(operate("and", left, right), width);
    case "bitOr":
      return bits(operate("or", left, right), width);
    case "bitXor":
      return bits(operate("xor", left, right), width);
    default:
      throw new Error(`the checker applied ${operator} to bits`);
  }
}

function onNumbers(b: Builder, operator: Operator, [left, right]: Expr[], dialect: Dialect): Expr {
  switch (operator) {
    case "add":
    case "subtract":
    case "multiply":
    case "less":
    case "lessOrEqual":
      return operate(operator, left, right);
    case "not":
    case "toReal":
      return operate(operator, left);
    case "joinStrings":
      return make.add(left, right);
    case "negate":
      return subtract(FIRST_VALUES[left.sort], left);
    case "power":
      if (left.sort === "integer") b.require(atMost(ZERO, right), "an integer is raised to a negative power");
      return operate("power", left, right);
    case "shiftLeft":
    case "shiftRight":
      return shift(b, operator, left, right, dialect);
    case "divide":
    case "floorDivide":
    case "modulo":
    case "quotient":
    case "remainder":
      return divide(b, operator, left, right, dialect);
    default:
      throw new Error(`the checker applied ${operator} to ${left.sort}`);
  }
}

/** In ASL0, a shift by a negative amount goes the other way. */
function shift(b: Builder, operator: "shiftLeft" | "shiftRight", value: Expr, amount: Expr, dialect: Dialect): Expr {
  const places = b.hold(amount, "places");
  if (dialect === "asl1") {
    b.require(atMost(ZERO, places), "a shift is negative");
    return operate(operator, value, places);
  }
  const held = b.hold(value);
  const reversed = operate(operator === "shiftLeft" ? "shiftRight" : "shiftLeft", held, subtract(ZERO, places));
  return make.select(atMost(ZERO, places), operate(operator, held, places), reversed);
}

type Division = "divide" | "floorDivide" | "modulo" | "quotient" | "remainder";

function divide(b: Builder, operator: Division, left: Expr, right: Expr, dialect: Dialect): Expr {
  const divisor = b.hold(right, "divisor");
  b.require(not(equal(divisor, FIRST_VALUES[divisor.sort])), "division by zero");
  if (divisor.sort === "real") return operate("divide", left, divisor);
  if (dialect === "asl1") b.require(below(ZERO, divisor), "a divisor is negative");
  if (operator !== "divide" && operator !== "remainder") return operate(operator, left, divisor);
  const dividend = b.hold(left, "dividend");
  if (operator === "remainder")
    return subtract(dividend, make.multiply(divisor, operate("quotient", dividend, divisor)));
  b.require(equal(operate("modulo", dividend, divisor), ZERO), "`DIV` leaves a remainder", "`DIVRM` rounds down");
  return operate("floorDivide", dividend, divisor);
}
