import { counted } from "../../common/text/counted.js";
import { COUNTS, type Counts, casesIn, comparedIn, totalOf } from "./counts.js";
import { coverageSection } from "./coverage.js";
import { type Markup, markup } from "./markup.js";
import { comparisonOf, groupBy } from "./results.js";
import { stateTables } from "./state.js";
import { STYLE } from "./style.js";
import type { EncodingResult, Finding, Report } from "./types.js";

const HEADINGS: Readonly<Record<keyof Counts, readonly [title: string, meaning: string]>> = {
  agreed: ["Agreed", "The same outcome and state"],
  mismatched: ["Mismatched", "A result that the model rules out"],
  failed: ["Peer failed", "A crash, a hang or no valid answer"],
  allowed: ["Allowed", "A difference that the architecture permits"],
  known: ["Known", "A difference that has been accepted"],
  skipped: ["Not compared", "The peer can't set it up, or lacks it"],
};

const KINDS: readonly Finding["kind"][] = ["mismatch", "failure", "allowed"];
/** A browser lays out only the findings that are open, so a page with thousands still shows at once. */
const OPEN_FINDINGS = 10;
/** Past this many, a finding has its case but no grids. */
const DRAWN_FINDINGS = 1000;

/** One self-contained page. It has no script, and its policy lets it run none and fetch nothing. */
export function renderHtml(report: Report): string {
  const total = totalOf(report.encodings);
  const findings = KINDS.flatMap((kind) => report.findings.filter((finding) => finding.kind === kind));
  const [tone, verdict] = verdictOf(
    total,
    report.incomplete !== undefined,
    report.encodings.filter(({ missing }) => missing).length,
  );
  const facts = [["Model", report.model], ["Peer", report.peer], ...(report.facts ?? [])];
  if (report.seconds !== undefined) facts.push(["Time", `${report.seconds.toFixed(1)} s`]);
  const tiles = COUNTS.map((name) => {
    const [title, meaning] = HEADINGS[name];
    return markup`<li class="${total[name] > 0 ? name : "none"}"><b>${figure(total[name])}</b>${title}<small>${meaning}</small></li>`;
  });
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>aslmodel diff: ${verdict}</title>
<style>${STYLE}</style></head>
<body><header><p class="note">aslmodel diff</p><h1 class="${tone}">${verdict}</h1>
${report.incomplete !== undefined && markup`<p class="warning" role="alert">The run is incomplete: ${report.incomplete}</p>`}
<dl>${facts.map(([name, value]) => markup`<dt>${name}</dt><dd>${value}</dd>`)}</dl>
<ul class="tiles">${tiles}</ul>
<nav>${findings.length > 0 && markup`<a href="#findings">Findings</a>`}<a href="#encodings">Results by encoding</a>${report.coverage && markup`<a href="#coverage">Coverage</a>`}</nav>
</header><main>
${findings.length > 0 && findingsSection(findings, report.other)}${encodingsSection(report.encodings, findings)}${report.coverage && coverageSection(report.coverage)}</main></body></html>
`.source;
}

function figure(count: number): string {
  return count.toLocaleString("en-US");
}

function verdictOf(total: Counts, incomplete: boolean, missing: number): [tone: keyof Counts, text: string] {
  const problems = [];
  if (total.mismatched > 0) problems.push(counted(total.mismatched, "mismatch", "mismatches"));
  if (total.failed > 0) problems.push(counted(total.failed, "failure of the peer", "failures of the peer"));
  if (missing > 0) problems.push(counted(missing, "required encoding missing", "required encodings missing"));
  if (problems.length > 0) return ["mismatched", `${problems.join(" and ")} in ${counted(casesIn(total), "case")}`];
  if (comparedIn(total) === 0) return ["failed", "No case was compared"];
  return [incomplete ? "failed" : "agreed", `No mismatch in ${counted(comparedIn(total), "compared case")}`];
}

function findingsSection(findings: readonly Finding[], other?: string): Markup {
  return markup`<section id="findings"><h2>Findings</h2>
<p class="note">Each finding is the cases of one encoding that share a cause, shown by one of them. Lane 0 is at the
left, lanes that differ are <mark>marked</mark>, and whatever is not drawn is zero. <code>aslmodel check</code> and
<code>aslmodel eval</code> replay a case's line.</p>
${findings.map((finding, index) => findingDetails(finding, index, other))}</section>\n`;
}

function findingDetails(finding: Finding, index: number, other?: string): Markup {
  const comparison = comparisonOf(finding, other);
  const { word, svl, vl, without } = finding.case;
  const setting = [word, `svl ${svl}`];
  if (vl !== undefined) setting.push(`vl ${vl}`);
  if (without?.length) setting.push(`without ${without.join(", ")}`);
  return markup`<details class="finding"${index < OPEN_FINDINGS && markup` open`}>
<summary id="finding-${index + 1}"><span class="badge ${finding.kind}">${finding.kind}</span> <b>${finding.encoding}</b>: ${finding.cause} <span class="note">${counted(finding.count, "case")}</span></summary>
<p><code class="assembly">${comparison.operands.assembly}</code> <span class="note">${setting.join(" · ")}</span></p>
${finding.detail !== undefined && markup`<pre>${finding.detail}</pre>`}
${index < DRAWN_FINDINGS && stateTables(comparison)}
<details><summary>The case, with the model's result</summary><pre class="case">${JSON.stringify(finding.case)}</pre></details>
</details>\n`;
}

function encodingsSection(results: readonly EncodingResult[], findings: readonly Finding[]): Markup {
  const numbered = groupBy([...findings.entries()], ([, { encoding }]) => encoding);
  const rank = (result: EncodingResult): number =>
    [
      result.mismatched + result.failed > 0 || result.missing !== undefined,
      result.allowed > 0,
      comparedIn(result) === 0,
      true,
    ].indexOf(true);
  const rows = results
    .toSorted((a, b) => rank(a) - rank(b))
    .map((result) => {
      const counts = COUNTS.map(
        (name) => markup`<td class="${result[name] > 0 ? name : "none"}">${figure(result[name])}</td>`,
      );
      const links = numbered
        .get(result.encoding)
        ?.map(([index, { cause }]) => markup`<a href="#finding-${index + 1}">${cause}</a>`);
      return markup`<tr><th scope="row">${result.encoding}</th><td class="text">${result.page}</td>${counts}<td class="text links">${links}${result.missing ? `Required: ${result.missing}` : result.uncompared}</td></tr>\n`;
    });
  return markup`<section id="encodings"><h2>Results by encoding</h2>
<div class="scroll"><table class="list"><thead><tr><th>Encoding</th><th>Page</th>${COUNTS.map((name) => markup`<th class="count">${HEADINGS[name][0]}</th>`)}<th>Findings</th></tr></thead>
${rows}</table></div></section>\n`;
}
