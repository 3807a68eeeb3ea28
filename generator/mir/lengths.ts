/** Values that depend on the vector lengths alone are worked out for every length, so that they can be compared. */
import { VECTOR_LENGTHS } from "../../runtime/state/layout.js";
import { max } from "../../runtime/values/integer.js";
import type { ByLength, Expr } from "./mir.js";

export interface Configuration {
  readonly SVL: bigint;
  readonly VL: bigint;
}

export const CONFIGURATIONS: readonly Configuration[] = VECTOR_LENGTHS.flatMap((svl) =>
  VECTOR_LENGTHS.map((vl) => ({ SVL: BigInt(svl), VL: BigInt(vl) })),
);

function length(name: keyof Configuration): Expr {
  return { kind: "length", name, sort: "integer", lengths: CONFIGURATIONS.map((each) => each[name]) };
}

export const SVL: Expr = length("SVL");
export const VL: Expr = length("VL");

/** Every value that `expr` can have, if the vector lengths alone decide it. */
export function possibleValues(expr: Expr): ByLength | undefined {
  return expr.kind === "constant" ? [expr.value] : expr.lengths;
}

/** Whether `expr` is an integer that passes `test` at every vector length. */
export function always(expr: Expr, test: (value: bigint) => boolean): boolean {
  return possibleValues(expr)?.every((value) => typeof value === "bigint" && test(value)) ?? false;
}

export function greatest(expr: Expr): bigint | undefined {
  return (possibleValues(expr) as readonly bigint[] | undefined)?.reduce(max);
}

export function isPowerOfTwo(value: bigint): boolean {
  return value > 0n && (value & (value - 1n)) === 0n;
}
