/** Compares pieces of syntax tree by what they say, whatever their spelling. */

import type { Binding, Expr, Pattern, Slice, Stmt, Subprogram, Type } from "../syntax/ast.js";
import { featureTested } from "./features.js";

/** A syntax tree with no spans, in which synonyms have one form. */
export type Meaning = string | undefined | readonly Meaning[] | Fields;
type Fields = { readonly [key: string]: Meaning };

type Node = Expr | Stmt | Type | Pattern | Binding | Slice | Subprogram;

/** `constant` and `let` only forbid what the pseudocode did not do anyway. */
const IGNORED = new Set(["span", "mutable", "elided"]);
/** ASL0 cannot say these. */
const ONLY_ASL1 = new Set(["constraint", "limit", "qualifiers"]);
const MEMORY = /^(AArch\d\d_)?Mem/;

export function isUndefined(statement: Stmt): boolean {
  if (statement.kind !== "call") return statement.kind === "undefined";
  const [first] = statement.call.args;
  const { name } = statement.call;
  return name === "Undefined" || (name === "EndOfDecode" && first?.kind === "name" && first.name === "Decode_UNDEF");
}

/** The usual form of a construct that has several, or undefined if it is in that form. */
function synonymOf(node: Node, acrossDialects: boolean): object | undefined {
  switch (node.kind) {
    case "call": {
      if ("call" in node) {
        if (isUndefined(node)) return { kind: "undefined" };
        if (node.call.name === "UnpredictableProcedure") return { kind: "unpredictable" };
        return node.call.name === "Unreachable" ? { kind: "unreachable" } : undefined;
      }
      const feature = featureTested(node);
      if (feature) return { kind: "feature", key: feature.key };
      const hasParameters = node.parameters.length > 0 || node.elided;
      return node.args.length === 0 && !hasParameters ? { kind: "name", name: node.name } : undefined;
    }
    case "index": {
      if (node.base.kind !== "name") return undefined;
      const [base, index, width] = node.args;
      const isElement = node.base.name === "Elem" && node.args.length === 3;
      if (isElement) return { kind: "slice", base, slices: [{ kind: "element", index, width }] };
      return { kind: "call", name: node.base.name, parameters: [], args: node.args };
    }
    case "element": {
      const { index, width } = node;
      if (index.kind !== "integer" || width.kind !== "integer") return undefined;
      return { kind: "length", low: { ...index, value: index.value * width.value }, width };
    }
    case "in": {
      const { pattern, value: left } = node;
      const only = pattern.kind === "set" && pattern.patterns.length === 1 ? pattern.patterns[0] : pattern;
      return only.kind === "value" ? { kind: "binary", operator: "==", left, right: only.value } : undefined;
    }
    case "binary":
      return node.operator === "!="
        ? { kind: "unary", operator: "!", operand: { ...node, operator: "==" } }
        : undefined;
    case "arrayRange": {
      const { low, high, element } = node;
      if (low.kind !== "integer" || low.value !== 0n || high.kind !== "integer") return undefined;
      return { kind: "array", length: { ...high, value: high.value + 1n }, element };
    }
    case "declare": {
      // `let x : bits(N) = F{}(...)` passes N.
      const { type, value } = node;
      if (value?.kind !== "call" || !value.elided || type?.kind !== "bits") return undefined;
      return { ...node, value: { ...value, elided: false, parameters: [type.width, ...value.parameters] } };
    }
    case "function":
    case "getter":
    case "setter":
      // ASL0 finds the parameters in the formals' widths.
      return acrossDialects && node.parameters.length > 0 ? { ...node, parameters: [] } : undefined;
    case "as":
      return acrossDialects ? node.value : undefined;
    default:
      return undefined;
  }
}

function withWidth(node: Node, inBytes: ReadonlyMap<string, Expr>): Node {
  if (node.kind !== "index" || node.base.kind !== "name" || !MEMORY.test(node.base.name)) return node;
  return { ...node, args: node.args.map((arg) => (arg.kind === "name" && inBytes.get(arg.name)) || arg) };
}

/** `inBytes` has the constants that are a width in bytes, each with its `bits DIV 8`. An access to memory is read with that. */
export function meaningOf(value: unknown, acrossDialects: boolean, inBytes?: ReadonlyMap<string, Expr>): Meaning {
  if (Array.isArray(value)) return value.map((item) => meaningOf(item, acrossDialects, inBytes));
  if (typeof value !== "object" || value === null) return value === undefined ? undefined : String(value);
  const synonym = synonymOf(inBytes ? withWidth(value as Node, inBytes) : (value as Node), acrossDialects);
  if (synonym) return meaningOf(synonym, acrossDialects, inBytes);
  const fields: Record<string, Meaning> = {};
  for (const [key, field] of Object.entries(value)) {
    const isIgnored = field === undefined || IGNORED.has(key) || (acrossDialects && ONLY_ASL1.has(key));
    if (!isIgnored) fields[key] = meaningOf(field, acrossDialects, inBytes);
  }
  return fields;
}

/** With `acrossDialects`, `a` must come from ASL0 and `b` from ASL1. */
export function same(a: Meaning, b: Meaning, acrossDialects: boolean): boolean {
  if (typeof a !== "object" || typeof b !== "object") return a === b;
  if (Array.isArray(a) || Array.isArray(b)) {
    if (!Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) return false;
    return a.every((item, i) => same(item, b[i], acrossDialects));
  }
  const [left, right] = [a as Fields, b as Fields];
  const verdict = acrossDialects ? isTranslation(left, right) : undefined;
  if (verdict !== undefined) return verdict;
  const keys = Object.keys(left);
  if (keys.length !== Object.keys(right).length) return false;
  return keys.every((key) => same(left[key], right[key], acrossDialects));
}

/** Judges the constructs that ASL1 writes with more, or less, than ASL0. For others it gives undefined. */
function isTranslation(asl0: Fields, asl1: Fields): boolean | undefined {
  if (asl1.kind === "call" && asl1.name && (asl0.kind === "call" || asl0.kind === "name")) {
    return asl0.name === asl1.name && sameArguments((asl0.args ?? []) as Meaning[], asl1);
  }
  // ASL0's DIV rounds down, which ASL1 writes DIVRM.
  if (asl0.operator === "DIV" && asl1.operator === "DIVRM") return same(asl0, { ...asl1, operator: "DIV" }, true);
  if (asl1.kind !== "declare") return undefined;
  if (asl0.kind === "assign") return same(asl0.target, asl1.binding, true) && same(asl0.value, asl1.value, true);
  if (asl0.kind !== "declare") return undefined;
  const typesAgree = !asl0.type || !asl1.type || same(asl0.type, asl1.type, true);
  return typesAgree && same(asl0.binding, asl1.binding, true) && same(asl0.value, asl1.value, true);
}

/** ASL0 passes a width as an argument (in bytes, for memory) or leaves it to be inferred; ASL1 passes it in braces. */
function sameArguments(given: readonly Meaning[], call: Fields): boolean {
  const args = call.args as Meaning[];
  const parameters = call.parameters as Meaning[];
  const isMemory = MEMORY.test(call.name as string);
  let matched = 0;
  for (const arg of given) {
    if (matched < args.length && same(arg, args[matched], true)) matched++;
    else if (!parameters.some((width) => same(arg, width, true) || (isMemory && isInBytes(arg, width)))) return false;
  }
  return matched === args.length;
}

function isInBytes(bytes: Meaning, bits: Meaning): boolean {
  const eight = { kind: "integer", value: "8" };
  const binary = (operator: string, left: Meaning, right: Meaning): Fields => ({
    kind: "binary",
    operator,
    left,
    right,
  });
  const { kind, value } = bytes as Fields;
  if (kind === "integer") return same({ kind, value: String(8n * BigInt(value as string)) }, bits, true);
  if (same(bytes, binary("DIV", bits, eight), true)) return true;
  return same(binary("*", bytes, eight), bits, true) || same(binary("*", eight, bytes), bits, true);
}
