import type { Point } from "../../runtime/trace.js";

/** Where a set of cases has met a branch and gone only one way: the places at which a search may yet find more. */
export type Frontier = "page" | "shared" | "none";

export class Branches {
  /** For each arm, the reachable arms on its line. */
  private readonly siblings = new Map<number, number[]>();

  constructor(private readonly points: readonly Point[]) {
    const lines = new Map<string, number[]>();
    points.forEach(({ kind, page, file, line, reachable }, number) => {
      if (kind !== "branch" || !reachable) return;
      const key = `${page} ${file} ${line}`;
      const arms = lines.get(key) ?? [];
      arms.push(number);
      lines.set(key, arms);
      this.siblings.set(number, arms);
    });
  }

  /** `page` if there is such a branch in an instruction's own pseudocode. */
  frontierOf(reached: ReadonlySet<number>): Frontier {
    const open = [...reached].filter((point) => this.siblings.get(point)?.some((arm) => !reached.has(arm)));
    if (open.length === 0) return "none";
    return open.some((point) => this.points[point].page !== undefined) ? "page" : "shared";
  }
}
