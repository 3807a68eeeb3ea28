import type { Expr, StmtOf, Variable } from "../mir/mir.js";
import { assignedIn, type Block, blocksOf, freeVariables, somePart } from "../mir/walk.js";

export interface Step {
  readonly amount: Expr;
  readonly sign: 1 | -1;
}

const found = new WeakMap<StmtOf<"for">, ReadonlyMap<Variable, readonly Step[]>>();

/** The outer variables that a loop changes only by adding or taking away fixed amounts, each at most once a turn. */
export function accumulators(loop: StmtOf<"for">): ReadonlyMap<Variable, readonly Step[]> {
  const known = found.get(loop);
  if (known) return known;
  const outer = new Set(freeVariables([loop]));
  const assigned = assignedIn(loop.body);
  const steps = new Map(
    [...assigned].filter((variable) => outer.has(variable)).map((variable) => [variable, [] as Step[]]),
  );
  const varies = (part: Expr): boolean =>
    part.kind === "variable" && (assigned.has(part.variable) || !outer.has(part.variable));

  const visit = (block: Block, repeats: boolean): void => {
    for (const stmt of block) {
      for (const inner of blocksOf(stmt)) visit(inner, repeats || stmt.kind === "for" || stmt.kind === "loop");
      if (stmt.kind !== "assign") continue;
      const { variable, value } = stmt;
      const isStep = value.kind === "operation" && (value.operator === "add" || value.operator === "subtract");
      const [base, amount] = isStep && value.sort === "integer" ? value.args : [];
      if (isStep && !repeats && base?.kind === "variable" && base.variable === variable && !somePart(amount, varies)) {
        steps.get(variable)?.push({ amount, sign: value.operator === "add" ? 1 : -1 });
      } else {
        steps.delete(variable);
      }
    }
  };
  visit(loop.body, false);
  found.set(loop, steps);
  return steps;
}
