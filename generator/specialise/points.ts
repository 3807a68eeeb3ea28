/** Numbers the statements and branches of the spec, for tracing and coverage. */
import type { Point } from "../../runtime/trace.js";
import type { Stmt } from "../check/typed.js";
import { statementsIn } from "../check/walk.js";
import { lineOf, type Source, shortPlace } from "../syntax/source.js";

type Arm = "then" | "else" | undefined;

export class Points {
  readonly all: Omit<Point, "reachable">[] = [];
  private readonly numbers = new Map<Source, Map<string, number>>();
  private readonly declared = new WeakSet<readonly Stmt[]>();

  /** Gives a number to each point of a block, whether or not anything reaches it. */
  declare(block: readonly Stmt[], page?: string): void {
    if (this.declared.has(block)) return;
    this.declared.add(block);
    for (const stmt of statementsIn(block)) {
      if (stmt.hidden) continue;
      this.add(stmt, undefined, page);
      if (stmt.kind !== "if") continue;
      this.add(stmt, "then", page);
      // Where no `when` matches, the spec is at fault, so that is no branch to cover.
      const [first] = stmt.otherwise;
      if (!(first?.hidden && first.kind === "assert")) this.add(stmt, "else", page);
    }
  }

  numberOf({ span, hidden }: Stmt, arm: Arm): number | undefined {
    return hidden ? undefined : this.numbers.get(span.source)?.get(`${span.start} ${arm}`);
  }

  private add(stmt: Stmt, arm: Arm, page: string | undefined): void {
    if (this.numberOf(stmt, arm) !== undefined) return;
    const { span } = stmt;
    const numbers = this.numbers.get(span.source) ?? new Map<string, number>();
    this.numbers.set(span.source, numbers.set(`${span.start} ${arm}`, this.all.length));
    this.all.push({
      kind: arm ? "branch" : "statement",
      page,
      ...shortPlace(span),
      text: lineOf(span).text.trim(),
      arm,
    });
  }
}
