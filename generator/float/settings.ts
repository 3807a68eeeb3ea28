/** Puts each condition on settings alone, such as FPCR's bits and the features, in its shortest form. */
import type { Expr } from "../mir/mir.js";
import { termOf, valuesOf } from "./proof/diagram.js";
import { Prover } from "./proof/prover.js";
import { memoised, mentioning, type Terms, unlessTooLarge } from "./terms.js";

export function shortest(t: Terms, condition: Expr): Expr {
  const diagram = unlessTooLarge(() => new Prover(t).fixed(condition));
  return !diagram || valuesOf(diagram).includes(undefined) ? condition : termOf(t, diagram);
}

/** Gives a function that does so throughout a term. */
export function shortening(t: Terms, isData: (term: Expr) => boolean): (term: Expr) => Expr {
  // A test of FPSR stays apart, as the one condition under which all the work on exactness is skipped.
  const isOnFlags = mentioning((part) => part.kind === "load" && part.place.region === "FPSR");
  const asks = mentioning(({ kind }) => kind === "query");
  const select = (condition: Expr, first: Expr, second: Expr): Expr => {
    // Two tests of settings that lead to the same place are one.
    for (const [inner, other, test] of [
      [first, second, condition],
      [second, first, t.not(condition)],
    ]) {
      if (
        isData(condition) ||
        isOnFlags(condition) ||
        inner.kind !== "select" ||
        isData(inner.condition) ||
        isOnFlags(inner.condition)
      )
        continue;
      const { condition: next, consequent, otherwise } = inner;
      if (otherwise === other) return t.select(shortest(t, t.all(test, next)), consequent, other);
      if (consequent === other) return t.select(shortest(t, t.all(test, t.not(next))), otherwise, other);
    }
    return t.select(condition, first, second);
  };
  const shortened: (term: Expr) => Expr = memoised((term) => {
    const isSetting = term.sort === "boolean" || (term.sort === "integer" && asks(term));
    if (isSetting && !isData(term)) return shortest(t, term);
    if (term.kind === "select")
      return select(shortened(term.condition), shortened(term.consequent), shortened(term.otherwise));
    if (term.kind !== "operation") return term;
    const args = term.args.map(shortened);
    return args.every((arg, at) => arg === term.args[at]) ? term : t.op(term.operator, ...args);
  });
  return shortened;
}
