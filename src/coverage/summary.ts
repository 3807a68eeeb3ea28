import type { Point } from "../../runtime/trace.js";

export interface Tally {
  readonly reached: number;
  /** Points that the generator proved unreachable are not counted. */
  readonly reachable: number;
}

export type MissedPoint = Pick<Point, "kind" | "file" | "line" | "text" | "arm">;

/** The coverage of one page, or of the shared pseudocode. */
export interface UnitCoverage {
  readonly name: string;
  readonly statements: Tally;
  readonly branches: Tally;
  /** In the order of their files and lines. */
  readonly missed: readonly MissedPoint[];
}

/** Plain JSON. */
export interface CoverageSummary {
  /** Sorted by name. */
  readonly pages: readonly UnitCoverage[];
  /** The sum over `pages`. */
  readonly total: Pick<UnitCoverage, "statements" | "branches">;
  readonly shared: UnitCoverage;
}

export function summarise(
  points: readonly Point[],
  reached: Uint8Array,
  selected: ReadonlySet<string> | undefined,
): CoverageSummary {
  const numbersByPage = new Map<string | undefined, number[]>();
  points.forEach(({ page, reachable }, number) => {
    if (!reachable && !reached[number]) return;
    if (page !== undefined && selected && !selected.has(page)) return;
    const numbers = numbersByPage.get(page);
    if (numbers) numbers.push(number);
    else numbersByPage.set(page, [number]);
  });

  function unit(name: string, numbers: readonly number[] = []): UnitCoverage {
    const tally = (kind: Point["kind"]): Tally => {
      const ofKind = numbers.filter((number) => points[number].kind === kind);
      return { reached: ofKind.filter((number) => reached[number]).length, reachable: ofKind.length };
    };
    const missed = numbers
      .filter((number) => !reached[number])
      .map((number) => points[number])
      .sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1))
      .map(({ kind, file, line, text, arm }) => ({ kind, file, line, text, ...(arm === undefined ? {} : { arm }) }));
    return { name, statements: tally("statement"), branches: tally("branch"), missed };
  }

  const names = [...numbersByPage.keys()].filter((name) => name !== undefined).sort();
  const pages = names.map((name) => unit(name, numbersByPage.get(name)));
  return {
    pages,
    total: { statements: sum(pages.map((page) => page.statements)), branches: sum(pages.map((page) => page.branches)) },
    shared: unit("shared pseudocode", numbersByPage.get(undefined)),
  };
}

function sum(tallies: readonly Tally[]): Tally {
  return {
    reached: tallies.reduce((total, tally) => total + tally.reached, 0),
    reachable: tallies.reduce((total, tally) => total + tally.reachable, 0),
  };
}
