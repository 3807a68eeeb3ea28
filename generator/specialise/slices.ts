/** Reading and writing part of a bit vector. */
import { NAMED_BANKS } from "../../runtime/state/layout.js";
import { always } from "../mir/lengths.js";
import { add, atMost, both, bytesIn, int, load, multiply, ones, operate, ZERO } from "../mir/make.js";
import type { Expr } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import type { Builder } from "./builder.js";
import { MAX_WIDTH } from "./limits.js";
import { aligned, copied, exprOf, isVectorWidth, requireSameWidth, storeVector } from "./storage.js";
import { type Bits, bits, type Leaf, type Vector } from "./values.js";

export interface Part {
  readonly index: Expr;
  readonly width: Expr;
  readonly isElement: boolean;
}

export const lowBit = ({ index, width, isElement }: Part): Expr => (isElement ? multiply(index, width) : index);

/** A width that may be used in a type. */
export function checkedWidth(b: Builder, expr: Expr): Expr {
  const width = b.stable(expr);
  b.require(atMost(ZERO, width), "a width is negative");
  b.require(atMost(width, int(MAX_WIDTH)), `a width is over the limit of ${MAX_WIDTH} bits`);
  return width;
}

/** Checks that `part` lies within `total` bits. An integer has no end. */
export function requireWithin(b: Builder, part: Part, total: Expr | undefined): void {
  const fits = atMost(add(lowBit(part), part.width), total ?? int(MAX_WIDTH));
  b.require(both(atMost(ZERO, part.index), fits), "a slice or an index is out of range");
}

/** The part as a vector of its own, if it is wide and aligned. */
function viewOf(b: Builder, { place }: Vector, part: Part): Vector | undefined {
  const { index, width, isElement } = part;
  if (!isVectorWidth(b, width) || !(isElement || always(index, (low) => low % 64n === 0n))) return undefined;
  const offset = isElement ? multiply(index, bytesIn(width)) : bytesIn(index);
  return { kind: "vector", place: { region: place.region, address: add(place.address, b.stable(offset)) }, width };
}

/** The bounds have been checked. What comes from a register is copied at once, since the register may change. */
export function readPart(b: Builder, base: Leaf, part: Part): Bits | Vector {
  const { width } = part;
  if (base.kind !== "vector") {
    return bits(operate("unsigned", operate("shiftRight", base.expr, lowBit(part)), width), width);
  }
  const view = viewOf(b, base, part);
  const value = load(aligned({ place: base.place, ...part }));
  if (typeof base.place.region !== "string") return view ?? bits(value, width);
  if (isTraced(b, base)) b.call(PRIMITIVES.reading, base.place.address);
  return view ? copied(b, view) : bits(b.hold(value), width);
}

export function storePart(b: Builder, base: Vector, part: Part, value: Bits | Vector): void {
  requireSameWidth(b, part.width, value.width);
  const view = viewOf(b, base, part);
  if (view) storeVector(b, view, value);
  else b.emit({ kind: "store", ...aligned({ place: base.place, ...part }), value: exprOf(value) });
  if (isTraced(b, base)) b.call(PRIMITIVES.written, base.place.address);
  if (base.place.region === "SVCR") b.facts.mode = "changed";
}

const wholeOf = ({ width }: Vector): Part => ({ index: ZERO, width, isElement: true });

export const readWhole = (b: Builder, register: Vector): Bits | Vector => readPart(b, register, wholeOf(register));

export function storeWhole(b: Builder, register: Vector, value: Bits | Vector): void {
  storePart(b, register, wholeOf(register), value);
}

function isTraced(b: Builder, { place: { region } }: Vector): boolean {
  return b.unit.traced && typeof region === "string" && NAMED_BANKS.includes(region);
}

/** `whole`, with `value` in place of one part. */
export function inserted(b: Builder, whole: Expr, part: Part, value: Bits | Vector): Expr {
  requireSameWidth(b, part.width, value.width);
  const low = lowBit(part);
  const kept = operate("xor", operate("shiftLeft", ones(part.width), low), int(-1));
  return operate("or", operate("and", whole, kept), operate("shiftLeft", exprOf(value), low));
}
