/** A count that a loop changes often has no bound that can be proved. A template can assume one, and leave if that fails. */
import { isBounded, SAFE } from "../analyse/range.js";
import { inRange, int, read } from "../mir/make.js";
import type { Stmt, Variable } from "../mir/mir.js";
import { type Block, transform } from "../mir/walk.js";
import type { Optimised } from "../optimise/index.js";

/** The body with a check of each value that is given to a variable without bounds, if it has such a variable. */
export function guardCounts({ body, ranges }: Optimised): Block | undefined {
  let isGuarded = false;
  const guarded = transform(body, (stmt) => {
    if (stmt.kind !== "let" && stmt.kind !== "assign") return stmt;
    const { variable, value, span } = stmt;
    if (variable.sort !== "integer" || !variable.mutable || isBounded(ranges.of(variable))) return stmt;
    const count: Variable = { name: "count", sort: "integer", mutable: false, temporary: true };
    const condition = inRange(read(count), int(SAFE.low), int(SAFE.high));
    const guard: Stmt = { kind: "check", condition, failure: "the count is large", span };
    isGuarded = true;
    return [{ kind: "let", variable: count, value, span }, guard, { ...stmt, value: read(count) }];
  });
  return isGuarded ? guarded : undefined;
}
