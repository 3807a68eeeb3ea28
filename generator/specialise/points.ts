/** Numbers the statements and branches of the spec, for tracing and coverage. */
import type { Point } from "../../runtime/trace.js";
import type { Stmt } from "../check/typed.js";
import { statementsIn } from "../check/walk.js";
import type { Code } from "../read/spec.js";
import { lineOf, type Source, shortPlace } from "../syntax/source.js";

type Arm = "then" | "else" | undefined;

export interface PlacedPoint {
  readonly point: Omit<Point, "reachable">;
  /** The number of its block of text, its offset there, and its arm. These are the same on every thread. */
  readonly place: readonly [source: number, offset: number, arm: number];
}

const ARMS: readonly Arm[] = [undefined, "then", "else"];

export class Points {
  readonly all: PlacedPoint[] = [];
  private readonly sources: ReadonlyMap<Source | undefined, number>;
  private readonly numbers = new Map<Source, Map<string, number>>();
  private readonly declared = new WeakSet<readonly Stmt[]>();

  constructor({ pages, own, shared }: Code) {
    const ofPages = pages.flatMap((page) => [
      ...page.encodings.map(({ decode }) => decode),
      page.sharedDecode,
      page.operation,
    ]);
    this.sources = new Map([...ofPages, ...own, ...shared].map((source, at) => [source, at]));
  }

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
    const text = lineOf(span).text.trim();
    this.all.push({
      point: { kind: arm ? "branch" : "statement", page, ...shortPlace(span), text, arm },
      place: [this.sources.get(span.source) ?? -1, span.start, ARMS.indexOf(arm)],
    });
  }
}
