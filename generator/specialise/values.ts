/** What the specialiser knows a value of the spec to be. */
import type { Expr, Label, Place } from "../mir/mir.js";

/** An integer, a boolean, a real, a string or a member of an enumeration. */
export interface Scalar {
  readonly kind: "scalar";
  readonly expr: Expr;
}

interface Sized {
  /** Stable: it reads no variable that can change. */
  readonly width: Expr;
  /** An array of bit vectors is one long bit vector. This is the width of each. */
  readonly itemWidth?: Expr;
}

/** A bit vector, as an unsigned integer. */
export interface Bits extends Sized {
  readonly kind: "bits";
  readonly expr: Expr;
}

/** A bit vector in the workspace. */
export interface Vector extends Sized {
  readonly kind: "vector";
  readonly place: Place;
  /** Nothing else refers to its buffer, so a variable can take that over. */
  readonly fresh?: boolean;
}

/** A tuple, a record or an array. */
export interface Aggregate {
  readonly kind: "aggregate";
  readonly items: readonly Value[];
  /** An array's length. `items` has room for the greatest. */
  readonly length?: Expr;
  /** The `try` that caught this exception. */
  readonly caught?: Label;
}

export type Leaf = Scalar | Bits | Vector;
export type Value = Leaf | Aggregate;

export const scalar = (expr: Expr): Scalar => ({ kind: "scalar", expr });
export const bits = (expr: Expr, width: Expr, itemWidth?: Expr): Bits => ({ kind: "bits", expr, width, itemWidth });
/** The width of a system register's field that the platform does not name: its value is zero, and fits anywhere. */
export const ANY_WIDTH: Expr = { kind: "constant", value: 1n, sort: "integer" };
export const NOTHING: Value = { kind: "aggregate", items: [] };

export function leavesOf(value: Value): Leaf[] {
  const leaves: Leaf[] = [];
  const visit = (each: Value): void => {
    if (each.kind === "aggregate") each.items.forEach(visit);
    else leaves.push(each);
  };
  visit(value);
  return leaves;
}

export function mapLeaves(value: Value, change: (leaf: Leaf) => Leaf): Value {
  if (value.kind !== "aggregate") return change(value);
  return { ...value, items: value.items.map((item) => mapLeaves(item, change)) };
}

/** Combines the leaves of two values of one type. A subtype's further fields are dropped. */
export function zipLeaves(first: Value, second: Value, combine: (first: Leaf, second: Leaf) => Leaf): Value {
  if (first.kind !== "aggregate") return combine(first, second as Leaf);
  const others = (second as Aggregate).items;
  const items = first.items.slice(0, others.length).map((item, index) => zipLeaves(item, others[index], combine));
  return { kind: "aggregate", items, length: first.length };
}

export function asSized(value: Value): Bits | Vector {
  if (value.kind === "bits" || value.kind === "vector") return value;
  throw new Error(`the checker let a ${value.kind} stand for bits`);
}
