/** Which types fit which, and how messages name them. */
import type { Expr, Routine, Type } from "./typed.js";
import { difference, plainValue } from "./widths.js";

/** Whether a value of type `actual` can stand for `wanted`, widths aside. */
export function sameShape(wanted: Type, actual: Type): boolean {
  if (wanted.kind === "invalid" || actual.kind === "invalid") return true;
  switch (wanted.kind) {
    case "enumeration":
      return actual.kind === "enumeration" && actual.name === wanted.name;
    case "record":
      return actual.kind === "record" && (actual.name === wanted.name || actual.supertypes.includes(wanted.name));
    case "tuple":
      return (
        actual.kind === "tuple" &&
        actual.items.length === wanted.items.length &&
        wanted.items.every((item, index) => sameShape(item, actual.items[index]))
      );
    case "array":
      return actual.kind === "array" && sameShape(wanted.element, actual.element);
    default:
      return wanted.kind === actual.kind;
  }
}

/** Whether no call could tell two routines apart. Widths play no part in that. */
export function sameSignature(a: Routine, b: Routine): boolean {
  const fits = (x: Type, y: Type): boolean =>
    x.kind !== "invalid" && y.kind !== "invalid" && sameShape(x, y) && sameShape(y, x);
  return (
    a.kind === b.kind &&
    a.parameters.length === b.parameters.length &&
    a.implementationDefined === b.implementationDefined &&
    a.formals.length === b.formals.length &&
    a.formals.every(({ type }, index) => fits(type, b.formals[index].type))
  );
}

/** Whether the two types have sizes that can never be equal. */
export function sizesDiffer(wanted: Type, actual: Type): boolean {
  if (wanted.kind === "bits" && actual.kind === "bits") {
    return Boolean(wanted.width && actual.width && difference(wanted.width, actual.width));
  }
  if (wanted.kind === "tuple" && actual.kind === "tuple") {
    return wanted.items.some((item, index) => sizesDiffer(item, actual.items[index]));
  }
  if (wanted.kind === "array" && actual.kind === "array") {
    return Boolean(difference(wanted.length, actual.length)) || sizesDiffer(wanted.element, actual.element);
  }
  return false;
}

const SYMBOLS: Partial<Record<string, string>> = { add: "+", subtract: "-", multiply: "*", divide: "DIV" };

function describeSize(size: Expr | undefined): string {
  if (!size) return "-";
  const value = plainValue(size);
  if (value !== undefined) return `${value}`;
  if (size.kind === "local") return size.local.name;
  if (size.kind !== "operation" || !SYMBOLS[size.operator]) return "-";
  const operands = size.args.map((arg) => (/ /.test(describeSize(arg)) ? `(${describeSize(arg)})` : describeSize(arg)));
  return operands.join(` ${SYMBOLS[size.operator]} `);
}

export function describe(type: Type): string {
  switch (type.kind) {
    case "bits":
      return `bits(${describeSize(type.width)})`;
    case "enumeration":
    case "record":
      return type.name;
    case "tuple":
      return type.items.length === 0 ? "nothing" : `(${type.items.map(describe).join(", ")})`;
    case "array":
      return `array of ${describe(type.element)}`;
    default:
      return type.kind;
  }
}

/** How to turn `actual` into `wanted`, where there is a usual way. */
export function conversionHint(wanted: Type, actual: Type): string | undefined {
  if (wanted.kind === "integer" && actual.kind === "bits") return "convert it with `UInt(...)` or `SInt(...)`";
  if (wanted.kind === "bits" && actual.kind === "integer") return "take a slice of the integer, or write a bit literal";
  if (wanted.kind === "boolean" && actual.kind === "bits") return "compare it, as in `x == '1'`";
  if (wanted.kind === "real" && actual.kind === "integer") return "convert it with `Real(...)`";
  if (wanted.kind === "bits" && actual.kind === "bits")
    return "slice it, or widen it with `ZeroExtend` or `SignExtend`";
  return undefined;
}
