/**
 * Floating point at speed, from the release's own code. For each procedure that works on reals, two more are derived,
 * each of which answers exactly or declines: a fast path, and a general path. See docs/floating-point.md.
 */
import { SAFE, unsignedRange, within } from "../analyse/range.js";
import { Ranges } from "../analyse/ranges.js";
import { isHost } from "../mir/make.js";
import type { Expr, Primitive, Procedure, StmtOf } from "../mir/mir.js";
import { type Block, expressionsOf, somePart, someStatement, transform } from "../mir/walk.js";
import { ADDITIONS, type Addition } from "../tuned/additions.js";
import { bodyOf } from "./body.js";
import { Estimates } from "./estimates.js";
import { execute } from "./execute.js";
import { Host } from "./host/index.js";
import { isAddition } from "./proof/addition.js";
import { Lemmas, realsAmong } from "./proof/index.js";
import { type Policy, schedule } from "./schedule.js";
import { shortening } from "./settings.js";
import { mentioning, smallness, Terms, unlessTooLarge } from "./terms.js";

type Call = StmtOf<"call">;

/** `isData` tells the terms that are not mere settings. */
type Plan = Policy & { isData(term: Expr): boolean };

/** Lanes differ in their operands, so a fast path branches only on settings. */
function fastPolicy(host: Host): Plan {
  const isData = mentioning((part) => host.operands.has(part) || isHost(part.sort));
  return { isData, isCostly: () => true, skipsUnder: (condition) => !isData(condition) };
}

function generalPolicy(t: Terms): Plan {
  const isSmall = smallness();
  const isCostly = (term: Expr): boolean =>
    term.kind === "query" || (term.sort === "integer" && !within(t.range(term), SAFE));
  return { isData: (term) => !isSmall(term), isCostly, skipsUnder: () => true };
}

export class Floats {
  /** The functions of which a proof failed, so that what calls them has no fast path. */
  readonly unproved = new Set<string>();
  private readonly lemmas: Lemmas;
  private readonly quickest = new Map<Procedure, Procedure>();
  private readonly withReals = new Map<Procedure, boolean>();

  constructor(private readonly isTraced: boolean) {
    this.lemmas = new Lemmas(!isTraced);
  }

  /** An instruction's code, calling the derived procedures in place of the release's. */
  quicken(body: Block): Block {
    return transform(body, (stmt) => {
      if (stmt.kind !== "call" || stmt.callee.kind !== "procedure") return stmt;
      const callee = this.quickest.get(stmt.callee) ?? this.derive(stmt.callee, stmt);
      this.quickest.set(stmt.callee, callee);
      // A result whose width is not a constant may have other bounds here than where the procedure was derived.
      const suits = stmt.results.every(({ bounds }, at) => bounds?.high === callee.results[at].bounds?.high);
      return callee === stmt.callee || !suits ? stmt : { ...stmt, callee };
    });
  }

  private hasReals(procedure: Procedure): boolean {
    const known = this.withReals.get(procedure);
    if (known !== undefined) return known;
    this.withReals.set(procedure, false);
    const found = someStatement(
      procedure.body,
      (stmt) =>
        expressionsOf(stmt).some((expr) => somePart(expr, ({ sort }) => sort === "real")) ||
        (stmt.kind === "call" && stmt.callee.kind === "procedure" && this.hasReals(stmt.callee)),
    );
    this.withReals.set(procedure, found);
    return found;
  }

  private derive(exact: Procedure, call: Call): Procedure {
    if (realsAmong([...exact.parameters, ...exact.results]) > 0 || !this.hasReals(exact)) return exact;
    // A tracer follows the release's own statements for all but ordinary operands.
    const general =
      (this.isTraced ? undefined : unlessTooLarge(() => this.path(exact, exact, call, "general"))) ?? exact;
    return unlessTooLarge(() => this.path(exact, general, call, "fast")) ?? general;
  }

  /** A procedure that does what `exact` does, or else calls `next`. */
  private path(exact: Procedure, next: Procedure, call: Call, kind: "fast" | "general"): Procedure | undefined {
    const t = new Terms();
    const args = exact.parameters.map((parameter) => t.variable(parameter));
    const host = kind === "fast" ? new Host(t, this.lemmas, this.isTraced) : undefined;
    const outcome = execute(t, exact, args, host ?? new Estimates(t));
    for (const name of host?.unproved ?? []) this.unproved.add(name);
    if (!outcome || host?.isLost) return undefined;

    const ranges = new Ranges();
    const raised = [...outcome.raised].sort(([a], [b]) => a - b);
    const roots = [outcome.declined, ...raised.map(([, when]) => when), ...outcome.values];
    const { isData, ...policy } = host ? fastPolicy(host) : generalPolicy(t);
    const { steps, values } = schedule(t, roots.map(shortening(t, isData)), policy, ranges);
    const flags = raised.map(([bit], at) => ({ bit, when: values[1 + at] }));
    const path = { steps, declined: values[0], flags, values: values.slice(1 + flags.length) };
    const code = bodyOf({ path, next, shapes: call.results, ranges, isTraced: this.isTraced, mayDoubt: !host });
    return {
      ...exact,
      ...code,
      name: `${exact.name}$${kind}`,
      ranges,
      fast: host && { ...path, twin: flags.length > 0 ? undefined : this.twinOf(exact) },
    };
  }

  private twinOf(exact: Procedure): Primitive | undefined {
    const { parameters, results } = exact;
    if (this.isTraced || parameters.length !== 3 || results.length !== 1 || parameters[2].sort !== "integer")
      return undefined;
    const fits = ({ width }: Addition): boolean =>
      parameters.slice(0, 2).every(({ bounds }) => bounds?.high === unsignedRange(width).high);
    return ADDITIONS.find((each) => fits(each) && unlessTooLarge(() => isAddition(exact, each, this.lemmas)))?.values;
  }
}
