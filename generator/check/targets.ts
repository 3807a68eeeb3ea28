/** The left-hand sides of assignments and declarations. */
import type * as ast from "../syntax/ast.js";
import { didYouMean } from "../syntax/diagnostic.js";
import type { Span } from "../syntax/source.js";
import { bitsOf, INVALID, localOf, totalWidth } from "./build.js";
import { type CallSite, checkCall, findRoutine } from "./calls.js";
import { describe } from "./compatibility.js";
import { controlField } from "./controls.js";
import { accessorName, callSite, checkArrayIndex, checkExpr, elemSlice, fieldAccessors } from "./expressions.js";
import type { Scope } from "./scope.js";
import { checkSlice, fieldSlices, sliceFault, unknownField } from "./slices.js";
import type { Expr, Slice, Target, Type } from "./typed.js";
import { checkType } from "./types.js";

function invalid(fault: Expr): Target {
  return { kind: "invalid", fault, type: INVALID, span: fault.span };
}

function controlTarget(value: Expr): Target {
  return { kind: "control", value, type: value.type, span: value.span };
}

/** Whether an ASL0 assignment to this would declare a variable. */
export function declaresImplicitly(target: ast.Expr, scope: Scope): boolean {
  if (target.kind === "tuple") return target.items.some((item) => declaresImplicitly(item, scope));
  if (target.kind !== "name" || target.span.source.dialect !== "asl0" || scope.local(target.name)) return false;
  const { name, span } = target;
  const setter = findRoutine({ name, span, parameters: [], args: [], kinds: ["setter"] }, scope);
  return !setter && !scope.program.value(name, span) && !/_EL\d+$/.test(name);
}

/** `incoming` is the type of the value to be stored, where that is known. */
export function checkTarget(target: ast.Expr, scope: Scope, incoming?: Type): Target {
  const { span } = target;
  switch (target.kind) {
    case "discard":
      return { kind: "discard", type: incoming ?? INVALID, span };
    case "name":
      return checkNamed(target, scope, incoming);
    case "tuple": {
      const types = itemTypes(incoming, target.items.length);
      const items = target.items.map((item, index) => checkTarget(item, scope, types[index]));
      return { kind: "tuple", items, type: { kind: "tuple", items: items.map(({ type }) => type) }, span };
    }
    case "join":
      return join(
        target.items.map((item) => checkTarget(item, scope)),
        span,
        scope,
      );
    case "call":
      return checkAccessor(callSite(target, ["setter"], scope, incoming), target.args, scope);
    case "index":
      return checkIndexed(target, scope, incoming);
    case "slice": {
      const slices = target.slices.map((slice) => checkSlice(slice, scope));
      return sliceOf(checkTarget(target.base, scope), slices, span, scope);
    }
    case "field":
      return checkFields(target.base, [target.name], span, scope);
    case "fields":
      return checkFields(target.base, target.names, span, scope);
    default:
      return invalid(scope.report(span, "this cannot be assigned to"));
  }
}

function itemTypes(incoming: Type | undefined, count: number): readonly (Type | undefined)[] {
  if (incoming?.kind === "tuple" && incoming.items.length === count) return incoming.items;
  return Array.from({ length: count }, () => incoming && INVALID);
}

function checkNamed(target: ast.Expr & { kind: "name" }, scope: Scope, incoming?: Type): Target {
  const { name, span } = target;
  const local = scope.local(name);
  if (local) {
    if (!local.mutable) {
      const suggestion = span.source.dialect === "asl0" ? "copy it to a variable" : "declare a copy with `var`";
      return invalid(scope.report(span, `\`${name}\` cannot be changed`, suggestion));
    }
    local.assigned = true;
    return { kind: "local", local, type: local.type, span };
  }
  if (incoming && declaresImplicitly(target, scope)) {
    // A misspelt name would silently become a new variable, so the user's own code must not come that close.
    const suggestion = scope.program.layerOf(span.source) === "own" ? slipOf(name, scope) : undefined;
    if (suggestion) scope.report(span, `unknown name \`${name}\``, `${suggestion} A new variable needs its type.`);
    const declared = scope.declare(localOf(name, incoming, true), span);
    return { kind: "declare", local: declared, declared: false, type: incoming, span };
  }
  const site: CallSite = { name, span, parameters: [], args: [], kinds: ["setter"], expected: incoming };
  if (!scope.program.isOwnVariable(name) && findRoutine(site, scope)) return checkAccessor(site, [], scope);
  const value = checkExpr(target, scope);
  if (value.kind === "bank") return { kind: "bank", bank: value.bank, type: value.type, span };
  if (value.kind === "global" && !value.isConstant) return value;
  if (value.kind === "control") return controlTarget(value);
  if (value.kind === "invalid") return { kind: "invalid", fault: value, type: value.type, span };
  return invalid(scope.report(span, `\`${name}\` cannot be changed`));
}

/** A variable from which `name` differs by a slip. Short names, and names that differ in digits, are meant to. */
function slipOf(name: string, scope: Scope): string | undefined {
  const stem = (text: string): string => text.replace(/(\d+|_?[A-Z]|_[a-z])$/, "");
  const others = scope.localNames().filter((other) => other.length > 2 && stem(other) !== stem(name));
  return name.length > 2 ? didYouMean(name, others) : undefined;
}

function checkAccessor(site: CallSite, args: readonly ast.Expr[], scope: Scope): Target {
  const setter = checkCall(site, scope);
  if (setter.kind === "control") return controlTarget(setter);
  if (setter.kind !== "call") return invalid(setter);
  const reading: CallSite = { ...site, kinds: ["getter"], expected: setter.type };
  const getter = findRoutine(reading, scope) && checkCall(reading, scope.silent());
  const { reference } = setter.callee;
  return {
    kind: "accessor",
    getter: getter?.kind === "call" ? getter : undefined,
    setter,
    reference: reference === undefined ? undefined : checkTarget(args[reference], scope),
    type: setter.type,
    span: site.span,
  };
}

function checkIndexed(target: ast.Expr & { kind: "index" }, scope: Scope, incoming?: Type): Target {
  const { span } = target;
  const name = accessorName(target, scope);
  if (name !== undefined) {
    const element = elemSlice(name, target.args, scope);
    if (element) return sliceOf(checkTarget(target.args[0], scope), [element], span, scope);
    const args = target.args.map((arg) => checkExpr(arg, scope));
    return checkAccessor(
      { name, span, parameters: [], args, kinds: ["setter"], expected: incoming },
      target.args,
      scope,
    );
  }
  const base = checkTarget(target.base, scope);
  if (base.type.kind === "invalid") return base;
  const index = checkArrayIndex(base.type, target, scope);
  return base.type.kind === "array" ? { kind: "item", base, index, type: base.type.element, span } : invalid(index);
}

function sliceOf(base: Target, slices: readonly Slice[], span: Span, scope: Scope): Target {
  if (base.type.kind === "invalid") return base;
  const fault = sliceFault(base.type, slices, span, scope);
  if (fault) return invalid(fault);
  const items = slices.map((slice): Target => ({ kind: "slice", base, ...slice, type: bitsOf(slice.width), span }));
  return join(items, span, scope);
}

function join(items: readonly Target[], span: Span, scope: Scope): Target {
  if (items.length === 1) return items[0];
  const stray = items.find(({ type }) => type.kind !== "bits");
  if (stray?.kind === "invalid") return stray;
  if (stray) return invalid(scope.report(stray.span, `each part must be bits, but this is ${describe(stray.type)}`));
  return { kind: "join", items, type: bitsOf(totalWidth(items.map(({ type }) => type))), span };
}

function checkFields(baseExpr: ast.Expr, names: readonly string[], span: Span, scope: Scope): Target {
  const accessors = fieldAccessors(baseExpr, names, scope)?.map((accessor) => {
    const value = checkExpr(accessor, scope.silent());
    return value.kind === "constant" ? controlTarget(value) : checkTarget(accessor, scope);
  });
  if (accessors) return join(accessors, span, scope);
  const base = checkTarget(baseExpr, scope);
  const { type } = base;
  if (type.kind === "invalid") return base;
  if (type.kind === "record") {
    const members = names.map((key): Target => {
      const found = type.fields.get(key);
      return found ? { kind: "member", base, key, type: found, span } : invalid(unknownField(type, key, span, scope));
    });
    return join(members, span, scope);
  }
  if (type.kind === "bits" && type.isControl) {
    const register = checkExpr(baseExpr, scope);
    const fields = names.map((name) => controlTarget(controlField(register, name, span)));
    return join(fields, span, scope);
  }
  const found = fieldSlices(type, names, span, scope);
  if ("kind" in found) return invalid(found);
  const target = sliceOf(base, found.slices, span, scope);
  return target.type.kind === "bits" ? { ...target, type: { ...target.type, fields: found.fields } } : target;
}

/** Declares the names of a binding. `declared` says whether the source spells out `type`. */
export function checkBinding(
  binding: ast.Binding,
  type: Type,
  { mutable, declared, value }: { mutable: boolean; declared: boolean; value?: Expr },
  scope: Scope,
): Target {
  const { span } = binding;
  if (binding.kind === "discard") return { kind: "discard", type, span };
  if (binding.kind === "name") {
    const own = binding.type ? checkType(binding.type, scope) : type;
    const local = {
      ...localOf(binding.name, own, mutable),
      isTyped: declared || own !== type,
      definition: mutable ? undefined : value,
    };
    return { kind: "declare", local: scope.declare(local, span), declared: declared || own !== type, type: own, span };
  }
  const types = itemTypes(type, binding.items.length);
  const items = binding.items.map((item, index) =>
    checkBinding(item, types[index] ?? INVALID, { mutable, declared }, scope),
  );
  return { kind: "tuple", items, type: { kind: "tuple", items: items.map((item) => item.type) }, span };
}
