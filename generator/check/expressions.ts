import { Real } from "../../runtime/values/real.js";
import type * as ast from "../syntax/ast.js";
import { didYouMean } from "../syntax/diagnostic.js";
import type { Span } from "../syntax/source.js";
import { warnOfMixing } from "./brackets.js";
import * as make from "./build.js";
import { BOOLEAN, bitsOf, constant, INTEGER, integer, once, REAL, STRING } from "./build.js";
import { type CallSite, checkCall, findRoutine } from "./calls.js";
import { describe, sameShape } from "./compatibility.js";
import { CONTROL_RECORDS, controlField } from "./controls.js";
import { checkBinary, checkUnary } from "./operators.js";
import { checkPattern, isMask, matchMask } from "./patterns.js";
import type { Scope } from "./scope.js";
import { checkSlice, elementSlice, fieldSlices, sliceFault, unknownField } from "./slices.js";
import type { Expr, Slice, Type } from "./typed.js";
import { checkType } from "./types.js";
import { difference, plainValue } from "./widths.js";

type Node<Kind extends ast.Expr["kind"]> = ast.Expr & { kind: Kind };

export function checkInteger(expr: ast.Expr, scope: Scope, what: string): Expr {
  return scope.expect(checkExpr(expr, scope), INTEGER, what);
}

export function checkCondition(expr: ast.Expr, scope: Scope): Expr {
  return scope.expect(checkExpr(expr, scope), BOOLEAN, "a condition");
}

/** `expected` is the type that the context wants. It serves only to infer widths. */
export function checkExpr(expr: ast.Expr, scope: Scope, expected?: Type): Expr {
  const { span } = expr;
  switch (expr.kind) {
    case "integer":
      return integer(expr.value, span);
    case "real":
      return constant(Real.of(expr.numerator, expr.denominator), REAL, span);
    case "boolean":
      return constant(expr.value, BOOLEAN, span);
    case "string":
      return constant(expr.value, STRING, span);
    case "bits":
      if (expr.digits.includes("x"))
        return scope.report(span, "`x` digits can only be matched against", "write 0 or 1");
      return constant(BigInt(`0b0${expr.digits}`), bitsOf(integer(expr.digits.length, span)), span);
    case "name":
      return checkName(expr.name, span, scope, expected);
    case "discard":
      return scope.report(span, "`-` has no value");
    case "unary":
      return checkUnary(expr.operator, checkExpr(expr.operand, scope, expected), span, scope);
    case "binary":
      warnOfMixing(expr, scope);
      return checkOperands(expr, scope, expected);
    case "conditional":
      return checkConditional(expr, scope, expected);
    case "call":
      return checkCall(callSite(expr, ["function", "getter"], scope, expected), scope);
    case "index":
      return checkIndex(expr, scope, expected);
    case "slice": {
      const slices = expr.slices.map((slice) => checkSlice(slice, scope));
      return sliceOf(checkExpr(expr.base, scope), slices, span, scope);
    }
    case "field":
      return checkFields(expr.base, [expr.name], span, scope);
    case "fields":
      return checkFields(expr.base, expr.names, span, scope);
    case "tuple": {
      const wanted = expected?.kind === "tuple" ? expected.items : [];
      const items = expr.items.map((item, index) => checkExpr(item, scope, wanted[index]));
      return { kind: "aggregate", items, type: { kind: "tuple", items: items.map(({ type }) => type) }, span };
    }
    case "join":
      return join(
        expr.items.map((item) => checkExpr(item, scope)),
        span,
        scope,
      );
    case "record":
      return checkRecord(expr, scope);
    case "in":
      return once(checkExpr(expr.value, scope), (subject) => checkPattern(expr.pattern, subject, scope));
    case "arbitrary":
      return { kind: "open", type: checkType(expr.type, scope), span };
    case "implementationDefined":
      return checkImplementationDefined(expr, scope);
    case "as": {
      const type = checkType(expr.type, scope);
      const value = scope.expect(checkExpr(expr.value, scope, type), type, "the value before `as`");
      return { kind: "assertType", value, type, span };
    }
  }
}

function checkImplementationDefined({ what, span, ...expr }: Node<"implementationDefined">, scope: Scope): Expr {
  const type = checkType(expr.type, scope);
  const choice = what || scope.routine?.name || "IMPLEMENTATION_DEFINED";
  if (type.kind !== "integer") return { kind: "open", choice, type, span };
  const args = [constant(choice, STRING, span)];
  return checkCall({ name: "ImpDefInt", span, parameters: [], args, kinds: ["function"] }, scope);
}

function checkName(name: string, span: Span, scope: Scope, expected?: Type): Expr {
  const local = scope.local(name);
  if (local) return make.read(local, span);
  const enumeration = scope.type(name);
  if (enumeration?.kind === "enumeration" && enumeration.name !== name) return constant(name, enumeration, span);
  const site: CallSite = { name, span, parameters: [], args: [], kinds: ["getter"], expected };
  if (!scope.program.isOwnVariable(name) && findRoutine(site, scope)) return checkCall(site, scope);
  const value = scope.program.value(name, span);
  if (value) return value;
  if (scope.program.routinesNamed(name).length > 0) return checkCall(site, scope);
  const suggestion = (): string | undefined =>
    didYouMean(name, scope.localNames()) ?? didYouMean(name, scope.program.valueNames());
  return scope.undeclared(span, "name", name, suggestion);
}

function checkOperands({ operator, left, right, span }: Node<"binary">, scope: Scope, expected?: Type): Expr {
  const first = checkExpr(left, scope, operator === "AND" || operator === "OR" ? expected : undefined);
  if ((operator === "==" || operator === "!=") && isMask(right)) {
    const match = matchMask(right, first, scope);
    return operator === "==" ? match : make.not(match);
  }
  const second = checkExpr(right, scope, operator === "::" ? undefined : first.type);
  const [a, b] = [first, second].map((operand) => (operator === "++" ? asText(operand, scope) : operand));
  return checkBinary(operator, a, b, span, scope);
}

function asText(value: Expr, scope: Scope): Expr {
  const { type, span } = value;
  if (type.kind === "enumeration") return { ...value, type: STRING };
  if (!["integer", "real", "boolean", "bits"].includes(type.kind)) return value;
  return checkCall({ name: "TextOf", span, parameters: [], args: [value], kinds: ["function"] }, scope);
}

function checkConditional(expr: Node<"conditional">, scope: Scope, expected?: Type): Expr {
  const condition = checkCondition(expr.condition, scope);
  const consequent = checkExpr(expr.consequent, scope, expected);
  let otherwise = checkExpr(expr.otherwise, scope, expected ?? consequent.type);
  if (!sameShape(consequent.type, otherwise.type)) otherwise = scope.expect(otherwise, consequent.type, "each arm");
  const [first, second] = [consequent.type, otherwise.type];
  let type = first.kind === "invalid" ? second : first;
  if (first.kind === "bits" && second.kind === "bits") {
    const same = first.width && second.width && difference(first.width, second.width) === 0n;
    if (!same) type = { ...first, width: undefined };
  }
  return { kind: "conditional", condition, consequent, otherwise, type, span: expr.span };
}

export function callSite(call: Node<"call">, kinds: CallSite["kinds"], scope: Scope, expected?: Type): CallSite {
  const parameters = call.parameters.map((parameter) => checkInteger(parameter, scope, "a parameter"));
  const declaredWidth = expected?.kind === "bits" ? expected.width : undefined;
  if (call.elided && declaredWidth) parameters.unshift(declaredWidth);
  else if (call.elided && parameters.length > 0) {
    parameters.unshift(scope.report(call.span, "only a declaration of bits can supply the missing parameter"));
  }
  const args = call.args.map((arg) => checkExpr(arg, scope));
  return { name: call.name, span: call.span, parameters, args, kinds, expected };
}

/** The name before ASL0's `[...]`, if it is that of an accessor and not of an array. */
export function accessorName({ base, span }: Node<"index">, scope: Scope): string | undefined {
  if (base.kind !== "name" || scope.local(base.name) || span.source.dialect !== "asl0") return undefined;
  const isArray = scope.program.value(base.name, span) && scope.program.routinesNamed(base.name).length === 0;
  return isArray ? undefined : base.name;
}

/** ASL0's `Elem[vector, e, size]` is ASL1's `vector[e*:size]`, unless the spec defines it in a way of its own. */
export function elemSlice(name: string, args: readonly ast.Expr[], scope: Scope): Slice | undefined {
  return name === "Elem" && args.length === 3 && !scope.program.redefines(name)
    ? elementSlice(args[1], args[2], scope)
    : undefined;
}

function checkIndex(expr: Node<"index">, scope: Scope, expected?: Type): Expr {
  const { span } = expr;
  const name = accessorName(expr, scope);
  if (name !== undefined) {
    const element = elemSlice(name, expr.args, scope);
    if (element) {
      const vector = scope.expect(checkExpr(expr.args[0], scope), bitsOf(undefined), "a vector");
      return sliceOf(vector, [element], span, scope);
    }
    const args = expr.args.map((arg) => checkExpr(arg, scope));
    return checkCall({ name, span, parameters: [], args, kinds: ["getter"], isIndexed: true, expected }, scope);
  }
  const base = checkExpr(expr.base, scope);
  if (base.type.kind === "invalid") return base;
  // Release 2022-09 takes a bit of a system register's field so.
  if (base.kind === "controlField" && expr.args.length === 1) {
    return sliceOf(base, [checkSlice({ kind: "bit", index: expr.args[0], span }, scope)], span, scope);
  }
  const index = checkArrayIndex(base.type, expr, scope);
  return base.type.kind === "array" ? { kind: "item", base, index, type: base.type.element, span } : index;
}

/** The position, counted from 0, that an index picks in an array. */
export function checkArrayIndex(array: Type, { args, span }: Node<"index">, scope: Scope): Expr {
  if (array.kind !== "array") {
    const suggestion = span.source.dialect === "asl0" ? "a slice is written `x<i>`" : "a slice is written `x[i]`";
    return scope.report(span, `${describe(array)} is not an array`, array.kind === "bits" ? suggestion : undefined);
  }
  if (args.length !== 1) return scope.report(span, "an array takes one index");
  const index = scope.expect(checkExpr(args[0], scope), array.indexedBy ?? INTEGER, "an index");
  if (!array.indexedBy) return plainValue(array.low) === 0n ? index : make.arithmetic("subtract", index, array.low);
  const { members } = array.indexedBy;
  return once(index, (member) =>
    members.slice(0, -1).reduceRight(
      (otherwise: Expr, name, position): Expr => ({
        kind: "conditional",
        condition: make.operation("equal", [member, constant(name, member.type, span)], BOOLEAN, span),
        consequent: integer(position, span),
        otherwise,
        type: INTEGER,
        span,
      }),
      integer(members.length - 1, span),
    ),
  );
}

function sliceOf(base: Expr, slices: readonly Slice[], span: Span, scope: Scope): Expr {
  if (base.type.kind === "invalid") return base;
  const fault = sliceFault(base.type, slices, span, scope);
  if (fault) return fault;
  const take = (from: Expr, slice: Slice): Expr => ({
    kind: "slice",
    base: from,
    ...slice,
    type: bitsOf(slice.width),
    span,
  });
  if (slices.length === 1) return take(base, slices[0]);
  return once(base, (value) =>
    make.concatenate(
      slices.map((slice) => take(value, slice)),
      span,
    ),
  );
}

function join(items: readonly Expr[], span: Span, scope: Scope): Expr {
  const parts = items.map((item) => scope.expect(item, bitsOf(undefined), "each part"));
  return parts.find(({ type }) => type.kind === "invalid") ?? make.concatenate(parts, span);
}

/** `PSTATE.SM` stands for the prelude's accessor `PSTATE_SM`, where there is one. */
export function fieldAccessors(base: ast.Expr, names: readonly string[], scope: Scope): ast.Expr[] | undefined {
  if (base.kind !== "name" || scope.local(base.name)) return undefined;
  const accessors = names.map((name) => `${base.name}_${name}`);
  const isAccessor = (name: string): boolean =>
    scope.program.routinesNamed(name).some(({ kind, layer }) => kind === "getter" && layer === "prelude") ||
    (CONTROL_RECORDS.includes(base.name) && scope.program.value(name, base.span) !== undefined);
  return accessors.every(isAccessor) ? accessors.map((name) => ({ kind: "name", name, span: base.span })) : undefined;
}

function checkFields(baseExpr: ast.Expr, names: readonly string[], span: Span, scope: Scope): Expr {
  const accessors = fieldAccessors(baseExpr, names, scope)?.map((accessor) => checkExpr(accessor, scope));
  if (accessors) return accessors.length === 1 ? accessors[0] : join(accessors, span, scope);
  const base = checkExpr(baseExpr, scope);
  const { type } = base;
  if (type.kind === "invalid") return base;
  if (type.kind === "record" || type.kind === "tuple") {
    const member = (value: Expr, name: string): Expr => {
      const key = type.kind === "tuple" ? Number(/^item(\d+)$/.exec(name)?.[1]) : name;
      const found = type.kind === "tuple" ? type.items[Number(key)] : type.fields.get(name);
      return found ? { kind: "member", base: value, key, type: found, span } : unknownField(type, name, span, scope);
    };
    if (names.length === 1) return member(base, names[0]);
    return once(base, (value) =>
      join(
        names.map((name) => member(value, name)),
        span,
        scope,
      ),
    );
  }
  if (type.kind === "bits" && type.isControl) {
    const fields = names.map((name) => controlField(base, name, span));
    return join(fields, span, scope);
  }
  const found = fieldSlices(type, names, span, scope);
  if ("kind" in found) return found;
  const value = sliceOf(base, found.slices, span, scope);
  return value.type.kind === "bits" ? { ...value, type: { ...value.type, fields: found.fields } } : value;
}

function checkRecord({ type: name, fields, span }: Node<"record">, scope: Scope): Expr {
  const type = checkType({ kind: "named", name, span }, scope);
  if (type.kind !== "record") return scope.report(span, `\`${name}\` is not a record type`);
  const stray = fields.find((field) => !type.fields.has(field.name));
  if (stray) return unknownField(type, stray.name, stray.value.span, scope);
  const items = [...type.fields].map(([field, wanted]) => {
    const given = fields.filter((candidate) => candidate.name === field);
    if (given.length !== 1) return scope.report(span, `the field \`${field}\` must be given once`);
    return scope.expect(checkExpr(given[0].value, scope, wanted), wanted, `\`${field}\``);
  });
  return { kind: "aggregate", items, type, span };
}
