/** Where values are kept: in variables, or in buffers if they are wide. */
import { always, greatest, isPowerOfTwo } from "../mir/lengths.js";
import { bytesIn, equal, FIRST_VALUES, int, integerIn, is, load, placeOf, read, ZERO } from "../mir/make.js";
import type { Access, Expr, ExprOf, Variable } from "../mir/mir.js";
import type { Builder } from "./builder.js";
import {
  ANY_WIDTH,
  type Bits,
  bits,
  type Leaf,
  leavesOf,
  mapLeaves,
  scalar,
  type Value,
  type Vector,
  zipLeaves,
} from "./values.js";

/** Whether values of this width can lie side by side, each aligned for its elements. */
export function isVectorWidth(b: Builder, width: Expr): boolean {
  const isNarrow = width.kind === "constant" && always(width, (value) => value <= 64n);
  return (
    b.hasBuffers && !isNarrow && always(width, (value) => value >= 8n && (value % 64n === 0n || isPowerOfTwo(value)))
  );
}

function belongsInBuffer(b: Builder, leaf: Leaf): leaf is Bits | Vector {
  if (leaf.kind === "scalar" || !b.hasBuffers) return false;
  const isWide = (greatest(leaf.width) ?? 0n) > 64n && always(leaf.width, (value) => value % 8n === 0n);
  return isWide || isVectorWidth(b, leaf.width);
}

export function newVector({ width, itemWidth }: Bits | Vector, name: string): Vector {
  const capacity = Math.ceil(Number(greatest(width)) / 128) * 16;
  return { kind: "vector", place: placeOf({ name, capacity }), width, itemWidth };
}

/** `access`, as an element if it plainly is one. */
export function aligned(access: Access): Access {
  const [low, width] = [integerIn(access.index), integerIn(access.width)];
  if (access.isElement || low === undefined || !width || low % width !== 0n) return access;
  return { ...access, index: int(low / width), isElement: true };
}

function whole({ place, width }: Vector): Access {
  return { place, index: ZERO, width, isElement: true };
}

/** A leaf's value. That of a bit vector is unsigned. */
export function exprOf(value: Value): Expr {
  if (value.kind === "aggregate") throw new Error("the checker let an aggregate stand for a single value");
  return value.kind === "vector" ? load(whole(value)) : value.expr;
}

export function requireSameWidth(b: Builder, wanted: Expr, actual: Expr): void {
  if (wanted === ANY_WIDTH || actual === ANY_WIDTH) return;
  const [first, second] = [wanted, actual].map((width) => integerIn(b.resolve(width)));
  const failure =
    first === undefined || second === undefined
      ? "two widths that must be equal differ"
      : `this needs bits(${first}), but has bits(${second})`;
  b.require(equal(b.resolve(wanted), b.resolve(actual)), failure, "slice or extend the value");
}

/** Checks that `value` has the widths of `shape`, and gives it those. */
export function conform(b: Builder, shape: Value, value: Value): Value {
  const result = zipLeaves(shape, value, (wanted, leaf) => {
    if (wanted.kind === "scalar" || leaf.kind === "scalar") return leaf;
    requireSameWidth(b, wanted.width, leaf.width);
    if (leaf.kind === "bits") return bits(leaf.expr, wanted.width, wanted.itemWidth);
    const isKnown = !wanted.width.lengths && wanted.width.kind !== "constant";
    return isKnown ? leaf : { ...leaf, width: wanted.width, itemWidth: wanted.itemWidth };
  });
  return value.kind === "aggregate" && value.caught ? value : result;
}

export function storeVector(b: Builder, to: Vector, value: Bits | Vector): void {
  const bytes = bytesIn(to.width);
  if (value.kind === "vector") {
    const overlaps = value.place.region === to.place.region;
    b.emit({ kind: "copy", to: to.place, from: (overlaps ? copied(b, value) : value).place, bytes });
  } else if (is(value.expr, 0n)) {
    b.emit({ kind: "zero", to: to.place, bytes });
  } else {
    b.emit({ kind: "store", ...whole(to), value: value.expr });
  }
}

export function copied(b: Builder, value: Bits | Vector, name = "vector"): Vector {
  const vector = newVector(value, name);
  storeVector(b, vector, value);
  return { ...vector, fresh: true };
}

function asBits(leaf: Leaf, expr: Expr): Leaf {
  return leaf.kind === "scalar" ? scalar(expr) : bits(expr, leaf.width, leaf.itemWidth);
}

/** The same value, with no leaf in the workspace. */
export function unbuffered(value: Value): Value {
  return mapLeaves(value, (leaf) => asBits(leaf, exprOf(leaf)));
}

export interface Binding {
  readonly name: string;
  readonly mutable?: boolean;
  /** The name is only a hint: the source does not declare it here. */
  readonly temporary?: boolean;
}

/** Gives a value storage of its own. */
export function bind(b: Builder, value: Value, { name, mutable = false, temporary = false }: Binding): Value {
  return mapLeaves(value, (leaf) => {
    if (!mutable && leaf.kind !== "vector" && leaf.expr.kind === "constant") return leaf;
    if (belongsInBuffer(b, leaf)) {
      const vector = leaf.kind === "vector" && leaf.fresh ? leaf : copied(b, leaf);
      if (typeof vector.place.region !== "string") vector.place.region.name = name;
      return { ...vector, fresh: false };
    }
    const expr = exprOf(leaf);
    return asBits(leaf, temporary && !mutable ? b.hold(expr, name) : read(b.declare(expr, name, mutable)));
  });
}

/** Variables and buffers for values of this shape. Nothing is emitted: `declareCells` does that. */
export function cellsFor(b: Builder, shape: Value, name: string): Value {
  return mapLeaves(shape, (leaf) => {
    if (belongsInBuffer(b, leaf)) return newVector(leaf, name);
    return asBits(leaf, read({ name, sort: exprOf(leaf).sort, mutable: true, temporary: true }));
  });
}

export function variablesOf(cells: Value): Variable[] {
  return leavesOf(cells).flatMap((leaf) =>
    leaf.kind !== "vector" && leaf.expr.kind === "variable" ? [leaf.expr.variable] : [],
  );
}

export function declareCells(b: Builder, cells: Value): void {
  for (const variable of variablesOf(cells)) b.emit({ kind: "let", variable, value: FIRST_VALUES[variable.sort] });
}

/** Stores a value in the cells of a mutable variable. */
export function put(b: Builder, cells: Value, value: Value): void {
  const source = value.kind === "aggregate" ? bind(b, value, { name: "item", temporary: true }) : value;
  zipLeaves(cells, conform(b, cells, source), (cell, leaf) => {
    if (cell.kind === "vector") storeVector(b, cell, leaf as Bits | Vector);
    else b.assign((cell.expr as ExprOf<"variable">).variable, exprOf(leaf));
    return cell;
  });
}

/** What some cells hold here. */
export function current(b: Builder, cells: Value): Value {
  return mapLeaves(cells, (leaf) => {
    if (leaf.kind === "vector") return leaf;
    const expr = b.resolve(leaf.expr);
    return leaf.kind === "scalar" ? scalar(expr) : bits(expr, b.resolve(leaf.width), leaf.itemWidth);
  });
}
