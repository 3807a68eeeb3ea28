import { describeMissed, percentage, wasEntered } from "../coverage/format.js";
import type { CoverageSummary, Tally, UnitCoverage } from "../coverage/index.js";
import { type Markup, markup } from "./markup.js";

export function coverageSection({ pages, total, shared }: CoverageSummary): Markup {
  const hasShared = shared.statements.reachable + shared.branches.reachable > 0;
  const units = [...(hasShared ? [shared] : []), ...pages];
  return markup`<section id="coverage"><h2>Coverage of the ASL</h2>
<table class="list"><thead><tr><th>Page</th><th colspan="2">Statements</th><th colspan="2">Branches</th><th>Not reached</th></tr></thead>
<tr class="total"><th scope="row">All pages</th>${cells(total.statements)}${cells(total.branches)}<td></td></tr>
${units.map(
  (unit) =>
    markup`<tr><th scope="row">${unit.name}</th>${cells(unit.statements)}${cells(unit.branches)}<td class="text">${missed(unit)}</td></tr>\n`,
)}</table></section>\n`;
}

function cells(tally: Tally): Markup {
  const { reached, reachable } = tally;
  const bar = reachable > 0 && markup`<meter max="${reachable}" value="${reached}"></meter> `;
  return markup`<td>${reached}/${reachable}</td><td class="text share">${bar}${percentage(tally)}</td>`;
}

function missed(unit: UnitCoverage): Markup | string {
  if (unit.missed.length === 0) return "";
  if (!wasEntered(unit)) return "no case entered it";
  const lines = unit.missed.map((point) => `${point.file}:${point.line}: ${describeMissed(point)}`);
  return markup`<details><summary>${lines.length}</summary><pre>${lines.join("\n")}</pre></details>`;
}
