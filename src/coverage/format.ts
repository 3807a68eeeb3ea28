import type { CoverageSummary, MissedPoint, Tally, UnitCoverage } from "./summary.js";

/** Rounded down, so that only a full count reads 100%. */
export function percentage({ reached, reachable }: Tally): string {
  return reachable === 0 ? "-" : `${(Math.floor((reached * 1000) / reachable) / 10).toFixed(1)}%`;
}

/** What was missed at a point, without its place. */
export function describeMissed({ kind, text, arm }: MissedPoint): string {
  const line = text.trim().replace(/\s+/g, " ");
  return kind === "branch" ? `${line}  [branch: ${arm ?? "not taken"}]` : line;
}

/** Whether any case got into the page. The lines of one that none entered are not worth listing. */
export function wasEntered({ statements, branches }: UnitCoverage): boolean {
  return statements.reached + branches.reached > 0;
}

/** The missed lines, then a table whose last rows are the totals. Ends with a newline. */
export function formatCoverage({ pages, total, shared }: CoverageSummary): string {
  const lines: string[] = [];
  const entered = pages.filter(wasEntered);
  for (const { name, missed } of [shared, ...entered]) {
    if (missed.length > 0) lines.push(`Not reached in ${name}:`);
    for (const point of missed) lines.push(`  ${point.file}:${point.line}: ${describeMissed(point)}`);
  }
  const others = pages.filter((page) => !wasEntered(page)).map(({ name }) => name);
  if (others.length > 0) lines.push(`Pages that no case entered (${others.length}): ${others.join(", ")}`);
  if (lines.length > 0) lines.push("");

  const hasShared = shared.statements.reachable + shared.branches.reachable > 0;
  const units = [...entered, { name: "all pages", ...total }, ...(hasShared ? [shared] : [])];
  const cell = (tally: Tally): string => `${tally.reached}/${tally.reachable} ${percentage(tally).padStart(6)}`;
  const rows = [
    ["Coverage", "statements", "branches"],
    ...units.map(({ name, statements, branches }) => [name, cell(statements), cell(branches)]),
  ];
  const widths = [0, 1, 2].map((column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0));
  for (const [name, statements, branches] of rows) {
    lines.push(`${name.padEnd(widths[0])}  ${statements.padStart(widths[1])}  ${branches.padStart(widths[2])}`);
  }
  // A spec's text must not reach a terminal as an escape sequence.
  return `${lines.map((line) => line.replace(/\p{Cc}/gu, "\ufffd")).join("\n")}\n`;
}
