import type * as ast from "../syntax/ast.js";
import { didYouMean } from "../syntax/diagnostic.js";
import { arithmetic, INTEGER, integer } from "./build.js";
import { checkExpr, checkInteger } from "./expressions.js";
import type { Scope } from "./scope.js";
import { checkSlice, lowBitOf } from "./slices.js";
import type { BitField, Expr, Type } from "./typed.js";

/** `name` is the name under which the type is being declared. */
export function checkType(type: ast.Type, scope: Scope, name = "(anonymous)"): Type {
  const { span } = type;
  switch (type.kind) {
    case "boolean":
    case "real":
    case "string":
      return { kind: type.kind };
    case "integer":
      return type.constraint ? { kind: "integer", ranges: rangesOf(type.constraint, scope) } : INTEGER;
    case "bits": {
      const width = type.width && checkInteger(type.width, scope, "a width");
      return { kind: "bits", width, fields: type.fields.length > 0 ? checkFields(type.fields, scope) : undefined };
    }
    case "named": {
      const suggestion = (): string | undefined =>
        didYouMean(type.name, [...scope.program.typeNames(), "integer", "boolean", "real", "bit"]);
      return (
        scope.type(type.name) ??
        scope.program.type(type.name, span) ??
        scope.report(span, `unknown type \`${type.name}\``, suggestion).type
      );
    }
    case "tuple":
      return { kind: "tuple", items: type.items.map((item) => checkType(item, scope)) };
    case "arrayRange": {
      const [low, high] = [type.low, type.high].map((bound) => checkInteger(bound, scope, "an array's bound"));
      const length = arithmetic("add", arithmetic("subtract", high, low), integer(1, span));
      return { kind: "array", low, length, element: checkType(type.element, scope) };
    }
    case "array": {
      const element = checkType(type.element, scope);
      const low = integer(0, span);
      const index = type.length.kind === "name" ? scope.program.type(type.length.name, span) : undefined;
      return index?.kind === "enumeration"
        ? { kind: "array", low, length: integer(index.members.length, span), element, indexedBy: index }
        : { kind: "array", low, length: checkInteger(type.length, scope, "an array's length"), element };
    }
    case "enumeration":
      return { kind: "enumeration", name, members: type.members };
    case "record": {
      const fields = new Map(type.fields.map((field) => [field.name, checkType(field.type, scope)]));
      return { kind: "record", name, supertypes: [], fields };
    }
    case "typeof":
      return checkExpr(type.value, scope).type;
  }
}

function rangesOf(constraint: ast.Pattern, scope: Scope): [Expr, Expr][] | undefined {
  const bound = (value: ast.Expr): Expr => checkInteger(value, scope, "a constraint");
  if (constraint.kind === "value") {
    const value = bound(constraint.value);
    return [[value, value]];
  }
  if (constraint.kind === "range" && constraint.low && constraint.high) {
    return [[bound(constraint.low), bound(constraint.high)]];
  }
  if (constraint.kind !== "set" || constraint.patterns.length === 0) return undefined;
  const parts = constraint.patterns.map((pattern) => rangesOf(pattern, scope));
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

function checkFields(fields: readonly ast.BitField[], scope: Scope): Map<string, BitField> {
  return new Map(
    fields.map((field) => {
      const slices = field.slices
        .map((slice) => checkSlice(slice, scope))
        .map((slice) => ({ low: lowBitOf(slice), width: slice.width }));
      const named = field.named && checkType(field.named, scope);
      const inner = (named?.kind === "bits" && named.fields) || checkFields(field.fields, scope);
      return [field.name, { slices, fields: inner }];
    }),
  );
}
