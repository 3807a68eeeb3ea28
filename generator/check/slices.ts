/** Slices and named bit fields, which are read and written alike. */
import type * as ast from "../syntax/ast.js";
import { didYouMean } from "../syntax/diagnostic.js";
import type { Span } from "../syntax/source.js";
import { arithmetic, integer } from "./build.js";
import { describe } from "./compatibility.js";
import { checkInteger } from "./expressions.js";
import type { Scope } from "./scope.js";
import type { BitField, Expr, Slice, Type } from "./typed.js";
import { difference, plainValue } from "./widths.js";

export function checkSlice(slice: ast.Slice, scope: Scope): Slice {
  const position = (value: ast.Expr): Expr => checkInteger(value, scope, "a bit's position");
  const one = integer(1, slice.span);
  switch (slice.kind) {
    case "bit":
      return { index: position(slice.index), width: one, isElement: true };
    case "range": {
      const [high, low] = [position(slice.high), position(slice.low)];
      const gap = difference(high, low);
      const width =
        gap === undefined ? arithmetic("add", arithmetic("subtract", high, low), one) : integer(gap + 1n, slice.span);
      return { index: low, width, isElement: false };
    }
    case "length":
      return { index: position(slice.low), width: checkInteger(slice.width, scope, "a width"), isElement: false };
    case "element":
      return elementSlice(slice.index, slice.width, scope);
  }
}

export function elementSlice(index: ast.Expr, width: ast.Expr, scope: Scope): Slice {
  return {
    index: checkInteger(index, scope, "an element's number"),
    width: checkInteger(width, scope, "an element's size"),
    isElement: true,
  };
}

export function lowBitOf({ index, width, isElement }: Slice): Expr {
  return isElement ? arithmetic("multiply", index, width) : index;
}

/** A fault, if these slices of a value of type `base` can never be taken. */
export function sliceFault(base: Type, slices: readonly Slice[], span: Span, scope: Scope): Expr | undefined {
  if (base.kind !== "bits" && base.kind !== "integer" && base.kind !== "invalid") {
    return scope.report(span, `only bits and integers can be sliced, but this is ${describe(base)}`);
  }
  // A release guards such slices with tests of the width, so they are faults only where they are reached.
  if (scope.program.layerOf(span.source) !== "own") return undefined;
  const total = base.kind === "bits" && base.width ? plainValue(base.width) : undefined;
  for (const slice of slices) {
    const [low, width] = [plainValue(lowBitOf(slice)), plainValue(slice.width)];
    if (width !== undefined && width < 0n) {
      return scope.report(span, "this slice runs backwards", "write the higher bit first");
    }
    if (low !== undefined && width !== undefined && total !== undefined && (low < 0n || low + width > total)) {
      return scope.report(span, `bits ${low + width - 1n}:${low} lie outside ${describe(base)}`);
    }
  }
  return undefined;
}

/** The slices that hold some named fields, and the fields within them if there is just one. */
export function fieldSlices(
  base: Type,
  names: readonly string[],
  span: Span,
  scope: Scope,
): { slices: Slice[]; fields?: ReadonlyMap<string, BitField> } | Expr {
  const fields = base.kind === "bits" ? base.fields : undefined;
  const found: BitField[] = [];
  for (const name of names) {
    const field = fields?.get(name);
    if (!field) return unknownField(base, name, span, scope);
    found.push(field);
  }
  const slices = found.flatMap((field) =>
    field.slices.map(({ low, width }) => ({ index: low, width, isElement: false })),
  );
  return { slices, fields: found.length === 1 ? found[0].fields : undefined };
}

export function unknownField(base: Type, name: string, span: Span, scope: Scope): Expr {
  const known = base.kind === "bits" || base.kind === "record" ? base.fields : undefined;
  return scope.report(span, `${describe(base)} has no field \`${name}\``, () => didYouMean(name, known?.keys() ?? []));
}
