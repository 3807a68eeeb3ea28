/** What each operator means, on constants. */
import { PseudocodeError } from "../../runtime/outcome.js";
import * as integers from "../../runtime/values/integer.js";
import { Real } from "../../runtime/values/real.js";
import type { Constant } from "../check/typed.js";
import type { Operator } from "./mir.js";

type Table<T> = Partial<Record<Operator, (a: T, b: T) => Constant>>;

const ON_INTEGERS: Table<bigint> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: integers.multiply,
  power: integers.power,
  log2: integers.log2,
  floorDivide: integers.floorDivide,
  modulo: integers.modulo,
  quotient: (a, b) => a / b,
  shiftLeft: integers.shiftLeft,
  shiftRight: (a, b) => a >> b,
  min: integers.min,
  max: integers.max,
  bitCount: integers.bitCount,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  unsigned: (a, width) => BigInt.asUintN(Number(width), a),
  signed: (a, width) => BigInt.asIntN(Number(width), a),
  toReal: (a) => Real.of(a),
  less: (a, b) => a < b,
  lessOrEqual: (a, b) => a <= b,
};

const ON_REALS: Table<Real> = {
  add: (a, b) => a.add(b),
  subtract: (a, b) => a.sub(b),
  multiply: (a, b) => a.mul(b),
  divide: (a, b) => a.div(b),
  log2: (a) => a.ilog2(),
  floor: (a) => a.floor(),
  less: (a, b) => a.compare(b) < 0,
  lessOrEqual: (a, b) => a.compare(b) <= 0,
};

/** A real such as 2.0^1000000, which stands for infinity, is far cheaper to make than to write out. */
const LARGE_POWER = 2048n;

export function sameConstant(a: Constant, b: Constant): boolean {
  return a === b || (a instanceof Real && b instanceof Real && a.compare(b) === 0);
}

/** The result, unless working it out would fail. That is left for the model to report, if it gets there. */
export function fold(operator: Operator, a: Constant, b: Constant): Constant | undefined {
  if (operator === "equal") return sameConstant(a, b);
  if (typeof a === "boolean") return !a;
  if (typeof a === "string") return `${a}${b}`;
  try {
    if (typeof a === "bigint") return ON_INTEGERS[operator]?.(a, b as bigint);
    if (operator === "root") return a.root(b as bigint);
    if (typeof b === "bigint") return b * b > LARGE_POWER ** 2n ? undefined : a.pow(b);
    return ON_REALS[operator]?.(a, b as Real);
  } catch (error) {
    if (error instanceof RangeError || error instanceof PseudocodeError) return undefined;
    throw error;
  }
}
