/**
 * Runs the turns of an innermost loop in groups, one turn in each lane of a vector. Both arms of a branch are
 * evaluated, and each lane keeps its own. A group's stores wait until its end, so a group in which a check fails can
 * be left to the scalar loop, which then fails at the right turn. So is a group in which a fast path declines.
 */
import { is, ONE, operate, subtract } from "../mir/make.js";
import type { Region, StmtOf } from "../mir/mir.js";
import { assignedIn, eachStatement, regionsRead, someStatement } from "../mir/walk.js";
import { attempt, block, type Code, get, jumpIf, type Local, loop, set } from "./code.js";
import { hasFastPath } from "./floats.js";
import { Group } from "./group.js";
import { i32, op } from "./instructions.js";
import type { Scalars } from "./scalars.js";

export interface Vectorised {
  readonly code: Code;
  /** Whether it makes every turn. If not, it leaves the counter at the first that it has not made. */
  readonly isWhole: boolean;
}

const SIZES = [8, 16, 32, 64] as const;
const STRAIGHT = ["let", "assign", "store", "check", "if"];

/** The counter's local holds its first value, and `last` its last. The narrowest lanes that work are used. */
export function vectorise(x: Scalars, stmt: StmtOf<"for">, last: Local): Vectorised | undefined {
  const { variable, from, to, body } = stmt;
  if (
    stmt.down ||
    !x.isSmall(variable) ||
    someStatement(body, (each) => !STRAIGHT.includes(each.kind) && !hasFastPath(each))
  )
    return undefined;
  const assigned = assignedIn(body);
  const written = new Set<Region>();
  let widest = 0n;
  eachStatement(body, (each) => {
    if (each.kind !== "store") return;
    written.add(each.place.region);
    if (x.range(each.width).high > widest) widest = x.range(each.width).high;
  });
  if ([...assigned].some((each) => x.facts.carried.has(each))) return undefined;

  const end =
    to.kind === "operation" && to.operator === "subtract" && is(to.args[1], 1n) ? to.args[0] : operate("add", to, ONE);
  const zeros = x.facts.zeros(subtract(end, from));
  const hasCalls = someStatement(body, hasFastPath);
  if (hasCalls && (written.has("FPSR") || someStatement(body, (each) => regionsRead(each).includes("FPSR"))))
    return undefined;
  const hasChecks = hasCalls || someStatement(body, ({ kind }) => kind === "check");
  const [counter] = x.localsOf(variable);
  for (const size of SIZES) {
    const count = 128 / size;
    if (size < widest || (hasCalls && size < 32) || x.range(to).high - x.range(from).low + 1n < count) continue;
    const first = { code: get(counter), zeros: Math.min(x.facts.zeros(from), Math.log2(count)) };
    const offsets = Array.from({ length: count }, (_, lane) => lane);
    const group = new Group(x, size, written);
    for (const each of assigned) group.lanes.values.set(each, undefined);
    group.lanes.values.set(variable, { terms: new Map([[first, 1]]), offsets });
    // What is invariant runs before any check that guards it.
    const code = attempt(() => (hasChecks ? x.speculate(() => group.compile(body)) : group.compile(body)));
    if (code === undefined) continue;
    const divides = 2 ** zeros >= count;
    const fits = op(
      32,
      "lessOrEqualS",
      divides ? get(counter) : op(32, "add", get(counter), i32(count - 1)),
      get(last),
    );
    const [step, again] = [set(counter, op(32, "add", get(counter), i32(count))), {}];
    const entry = divides && x.range(from).high <= x.range(to).low ? [] : jumpIf(group, op(32, "isZero", fits));
    return {
      code: block(group, entry, group.lanes.invariant, loop(again, code, step, jumpIf(again, fits))),
      isWhole: divides && !hasChecks,
    };
  }
  return undefined;
}
