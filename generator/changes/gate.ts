/** An encoding's feature gate: what its decode requires of the features, if it is not to be UNDEFINED. */

import type { Expr, Stmt } from "../syntax/ast.js";
import { featureTested } from "./features.js";
import { textOf } from "./listing.js";
import { isUndefined, meaningOf } from "./meaning.js";

/** Conditions with the same `key` differ only in spelling, order or repetition. */
export interface Condition {
  readonly key: string;
  readonly text: string;
  readonly testsFeature: boolean;
  readonly operator?: "&&" | "||";
  readonly terms?: readonly Condition[];
}

/** From a feature's key to its `FEAT_` name. */
export type FeatureNames = ReadonlyMap<string, string>;

function join(operator: "&&" | "||", parts: readonly Condition[]): Condition {
  const flat = parts.flatMap((part) => (part.operator === operator ? (part.terms ?? []) : [part]));
  const terms = [...new Map(flat.map((term) => [term.key, term])).values()];
  if (terms.length === 1) return terms[0];
  const keys = terms.map(({ key }) => key).sort();
  return {
    key: `(${keys.join(operator)})`,
    text: terms.map(({ text, operator }) => (operator ? `(${text})` : text)).join(` ${operator} `),
    testsFeature: terms.some(({ testsFeature }) => testsFeature),
    operator,
    terms,
  };
}

/** That `expr` has the value `holds`. */
function conditionOf(expr: Expr, holds: boolean, names: FeatureNames): Condition {
  if (expr.kind === "unary" && expr.operator === "!") return conditionOf(expr.operand, !holds, names);
  if (expr.kind === "binary" && (expr.operator === "&&" || expr.operator === "||")) {
    const sides = [expr.left, expr.right].map((side) => conditionOf(side, holds, names));
    return join((expr.operator === "&&") === holds ? "&&" : "||", sides);
  }
  const sign = holds ? "" : "!";
  const feature = featureTested(expr);
  if (feature) {
    const name = feature.name.startsWith("Have") ? (names.get(feature.key) ?? feature.name) : feature.name;
    return { key: sign + feature.key, text: sign + name, testsFeature: true };
  }
  if (expr.kind === "binary" && (expr.operator === "==" || expr.operator === "!=")) {
    const operator = (expr.operator === "==") === holds ? "==" : "!=";
    return plain({ ...expr, operator }, true, `${textOf(expr.left.span)} ${operator} ${textOf(expr.right.span)}`);
  }
  return plain(expr, holds, holds ? textOf(expr.span) : `!(${textOf(expr.span)})`);
}

function plain(expr: Expr, holds: boolean, text: string): Condition {
  const tree = holds ? expr : { kind: "unary", operator: "!", operand: expr };
  return { key: JSON.stringify(meaningOf(tree, true)), text, testsFeature: false };
}

/** `escapes` are the ways of not reaching `statements`. Each UNDEFINED requires that one of its escapes holds. */
function requirements(statements: readonly Stmt[], escapes: readonly Condition[], names: FeatureNames): Condition[] {
  return statements.flatMap((statement): Condition[] => {
    const within = (body: readonly Stmt[], ...more: Condition[]): Condition[] =>
      requirements(body, [...escapes, ...more], names);
    if (isUndefined(statement)) return escapes.some(({ testsFeature }) => testsFeature) ? [join("||", escapes)] : [];
    if (statement.kind === "if") {
      const { condition, body, otherwise } = statement;
      const branches = [body, otherwise].map((branch, i) => within(branch, conditionOf(condition, i === 1, names)));
      return branches.flat();
    }
    if (statement.kind !== "case") return [];
    const { value, alternatives, otherwise = [] } = statement;
    const subject = textOf(value.span);
    const arms = alternatives.flatMap(({ pattern, guard, body, span }) => {
      const misses = plain({ kind: "in", value, pattern, span }, false, `!(${subject} IN {${textOf(pattern.span)}})`);
      return within(body, misses, ...(guard ? [conditionOf(guard, false, names)] : []));
    });
    const patterns = alternatives.map(({ pattern }) => pattern);
    const listed = `${subject} IN {${patterns.map(({ span }) => textOf(span)).join(", ")}}`;
    const { span } = statement;
    const hits = plain({ kind: "in", value, pattern: { kind: "set", patterns, span }, span }, true, listed);
    return [...arms, ...within(otherwise, hits)];
  });
}

export function gateOf(decode: readonly Stmt[], names: FeatureNames): Condition {
  const all = requirements(decode, [], names);
  const terms = all.flatMap((term) => (term.operator === "&&" ? (term.terms ?? []) : [term]));
  const gates = terms.filter(({ testsFeature }) => testsFeature);
  return gates.length > 0 ? join("&&", gates) : { key: "", text: "none", testsFeature: false };
}
