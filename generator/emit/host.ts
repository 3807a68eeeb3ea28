/** Prints the host's floating-point operators. A single is a number that `Math.fround` leaves as it is. */
import { doubleOfBits, singleOfBits } from "../../runtime/float/bits.js";
import { integerIn } from "../mir/make.js";
import type { Expr, ExprOf, Form, Operator } from "../mir/mir.js";
import { atom, binary, type Code, call, unary } from "./code.js";
import type { Imports } from "./imports.js";

const ARITHMETIC: Partial<Record<Operator, string>> = {
  hostAdd: "+",
  hostSubtract: "-",
  hostMultiply: "*",
  hostDivide: "/",
};
const TESTS: Partial<Record<Operator, string>> = { hostEqual: "===", hostLess: "<", hostLessOrEqual: "<=" };
const FUNCTIONS: Partial<Record<Operator, string>> = {
  hostAbs: "Math.abs",
  hostFloor: "Math.floor",
  singleOfDouble: "Math.fround",
};

function numeral(value: number): Code {
  return value < 0 || Object.is(value, -0) ? unary("-", numeral(-value)) : atom(`${value}`);
}

/** `bitsOfSingle` gives a word, and `bitsOfDouble` a bigint. */
export function printHost(
  { operator, args, sort }: ExprOf<"operation">,
  print: (expr: Expr, form?: Form) => Code,
  imports: Imports,
): Code {
  const [a, b] = args;
  const rounded = (code: Code): Code => (sort === "single" ? call("Math.fround", code) : code);
  const [arithmetic, test, name] = [ARITHMETIC[operator], TESTS[operator], FUNCTIONS[operator]];
  if (arithmetic) return rounded(binary(print(a), arithmetic, print(b)));
  if (test) return binary(print(a), test, print(b));
  if (name) return call(name, print(a));
  if (operator === "hostRoot") return rounded(call("Math.sqrt", print(a)));
  if (operator === "doubleOfSingle" || operator === "doubleOfWord") return print(a, "number");
  const bits = integerIn(a);
  if (bits !== undefined) return numeral(sort === "single" ? singleOfBits(Number(bits)) : doubleOfBits(bits));
  return call(imports.runtime("float/bits", operator), print(a, operator === "singleOfBits" ? "word" : "bigint"));
}
