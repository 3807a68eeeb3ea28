/** What the architecture leaves open: choices, and UNKNOWN values. */
import { defaultChoice } from "../../runtime/choices.js";
import type * as typed from "../check/typed.js";
import { bytesIn, constant, equal, FALSE, int, operate, select, TRUE, ZERO } from "../mir/make.js";
import type { Expr } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import type { Builder } from "./builder.js";
import { settled } from "./controls.js";
import { evaluateScalar } from "./expressions.js";
import { isVectorWidth, newVector } from "./storage.js";
import { firstValue } from "./types.js";
import { type Bits, bits, scalar, type Value, type Vector } from "./values.js";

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
  return unknownOf(b, name, type, first);
}

/** `first` is what the value is unless a chooser says otherwise. */
function unknownOf(b: Builder, name: Expr, type: typed.Type, first: Value): Value {
  if (first.kind === "aggregate") {
    const types = type.kind === "tuple" ? type.items : type.kind === "record" ? [...type.fields.values()] : [];
    const typeAt = (at: number): typed.Type => (type.kind === "array" ? type.element : types[at]);
    return { ...first, items: first.items.map((item, at) => unknownOf(b, name, typeAt(at), item)) };
  }
  if (first.kind !== "scalar") return unknownBits(b, name, first);
  const number = operate("unsigned", b.call(PRIMITIVES.Unknown, name, int(32)), int(32));
  const oneOf = (values: readonly Expr[]): Expr => {
    const index = operate("modulo", number, int(values.length));
    return values.reduceRight((otherwise, value, at) => select(equal(index, int(at)), value, otherwise));
  };
  switch (type.kind) {
    case "boolean":
      return scalar(oneOf([FALSE, TRUE]));
    case "enumeration":
      return scalar(oneOf([first.expr, ...type.members.slice(1).map(constant)]));
    case "real":
      return scalar(operate("toReal", number));
    case "integer": {
      const signed = operate("signed", number, int(32));
      const within = type.ranges?.map((bounds) => {
        const [low, high] = bounds.map((bound) => evaluateScalar(b, bound));
        return operate("max", low, operate("min", high, signed));
      });
      return scalar(within ? select(equal(number, ZERO), first.expr, oneOf(within)) : signed);
    }
    default:
      return first;
  }
}
