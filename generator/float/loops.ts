/** Loops that double or halve a real until it passes a power of two, as older releases do to find its exponent. */
import { Real } from "../../runtime/values/real.js";
import { add, below, constant, FIRST_VALUES, int, multiply, operate, read, subtract, ZERO } from "../mir/make.js";
import type { Expr, Stmt, Variable } from "../mir/mir.js";
import type { Block } from "../mir/walk.js";
import type { Span } from "../syntax/source.js";
import { isScale, realIn } from "./simplify.js";
import { isOperation } from "./terms.js";

/** The exponent of a constant that is a power of two. */
function exponentOf(term: Expr): bigint | undefined {
  const value = realIn(term);
  return value && isScale(value) && value.numerator > 0n ? value.exponent : undefined;
}

/** Statements that do what a loop does. It turns while `goesOn`, and each turn takes `before` to `after`. */
export function closedForm(
  goesOn: Expr,
  before: ReadonlyMap<Variable, Expr>,
  after: ReadonlyMap<Variable, Expr>,
  span: Span,
): Block | undefined {
  const isNegated = isOperation(goesOn, "not");
  const test = isNegated ? goesOn.args[0] : goesOn;
  if (!isOperation(test, "less", "lessOrEqual")) return undefined;
  // The test is `x < limit` or `limit <= x`, so only the binade of `x` matters.
  const [subject, bound] = test.operator === "less" ? test.args : test.args.toReversed();
  const direction = (test.operator === "less") !== isNegated ? 1n : -1n;
  const limit = exponentOf(bound);
  const [x] = [...before].find(([, symbol]) => symbol === subject) ?? [];
  if (!x || limit === undefined) return undefined;

  const turns: Variable = { name: "turns", sort: "integer", mutable: false, temporary: true };
  const binade = operate("log2", read(x));
  const needed = direction > 0n ? subtract(int(limit), binade) : subtract(binade, int(limit - 1n));
  const block: Stmt[] = [
    { kind: "check", condition: below(FIRST_VALUES.real, read(x)), failure: "the loop never ends", span },
    { kind: "let", variable: turns, value: operate("max", needed, ZERO), span },
  ];
  for (const [variable, symbol] of before) {
    const next = after.get(variable) as Expr;
    if (!isOperation(next, "add", "subtract", "multiply") || next.args[0] !== symbol) return undefined;
    const [, step] = next.args;
    const isProduct = next.operator === "multiply";
    if (variable === x ? !isProduct || exponentOf(step) !== direction : isProduct) return undefined;
    if (variable !== x && (step.kind !== "constant" || step.sort !== "integer")) return undefined;
    const value = isProduct
      ? multiply(read(x), operate("power", constant(Real.of(2n)), multiply(read(turns), int(direction))))
      : (next.operator === "add" ? add : subtract)(read(variable), multiply(read(turns), step));
    block.push({ kind: "assign", variable, value, span });
  }
  return block;
}
