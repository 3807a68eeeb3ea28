/** What the architecture leaves open: choices, and UNKNOWN values. */
import { defaultChoice } from "../../runtime/choices.js";
import type * as typed from "../check/typed.js";
import { bytesIn, constant, equal, ONE, operate } from "../mir/make.js";
import type { Expr } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import type { Builder } from "./builder.js";
import { settled } from "./controls.js";
import { isVectorWidth, newVector } from "./storage.js";
import { firstValue } from "./types.js";
import { type Bits, bits, mapLeaves, scalar, type Value, type Vector } from "./values.js";

function fixedAnswer(name: Expr): Expr | undefined {
  const choice = name.kind === "constant" ? defaultChoice(String(name.value)) : undefined;
  if (!choice?.fixed) return undefined;
  return constant(typeof choice.value === "number" ? BigInt(choice.value) : choice.value);
}

export function choose(b: Builder, name: Expr): Expr {
  return fixedAnswer(name) ?? settled(b, name, "PlatformAffirms", "PlatformDenies") ?? b.call(PRIMITIVES.Choose, name);
}

export function chooseAmong(b: Builder, name: Expr, permitted: Expr): Expr {
  return fixedAnswer(name) ?? b.call(PRIMITIVES.ChooseAmong, name, permitted);
}

export function unknownBits(b: Builder, name: Expr, shape: Bits | Vector): Bits | Vector {
  const { width, itemWidth } = shape;
  if (!isVectorWidth(b, width)) {
    return { ...bits(operate("unsigned", b.call(PRIMITIVES.Unknown, name, width), width), width), itemWidth };
  }
  const vector = newVector(shape, "unknown");
  const args = [name, vector.place.address, bytesIn(width)];
  b.emit({
    kind: "call",
    callee: PRIMITIVES.fillUnknown,
    args,
    results: [],
    places: { written: vector.place, read: [] },
  });
  return { ...vector, fresh: true };
}

export function openValue(b: Builder, { choice, type, span }: typed.Expr & { kind: "open" }): Value {
  if (type.kind === "boolean" && choice !== undefined) return scalar(choose(b, constant(choice)));
  const first = firstValue(b, type);
  // A release starts its records of faults and translations so, and fills in what it goes on to read.
  const isBookkeeping = type.kind === "record" || type.kind === "enumeration";
  if (isBookkeeping && b.unit.program.layerOf(span.source) === "release") return first;
  const name = constant(choice ?? "UNKNOWN");
  return mapLeaves(first, (leaf) => {
    if (leaf.kind !== "scalar") return unknownBits(b, name, leaf);
    if (leaf.expr.sort === "boolean") return scalar(equal(b.call(PRIMITIVES.Unknown, name, ONE), ONE));
    b.call(PRIMITIVES.noteUnknown, name);
    return leaf;
  });
}
