import { counted } from "../../common/text/counted.js";
import { compareResults } from "../cases/compare.js";
import { explainDifferences } from "../cases/explain.js";
import { COUNTS, casesIn, comparedIn, totalOf } from "./counts.js";
import { type Markup, markup } from "./markup.js";
import { comparisonOf, groupBy } from "./results.js";
import type { EncodingResult, Finding, Report } from "./types.js";

interface Test {
  readonly suite: string;
  readonly name: string;
  /** The element that says why it did not pass. */
  readonly verdict?: {
    readonly tag: "failure" | "error" | "skipped";
    readonly message: string;
    readonly text?: string;
  };
  readonly output?: string;
}

/** A test suite for each page, and a test case for each encoding. */
export function renderJUnit(report: Report): string {
  const findings = groupBy(report.findings, ({ encoding }) => encoding);
  const tests = report.encodings.map((result) => testOf(result, findings.get(result.encoding) ?? [], report.other));
  // Without this, CI would show a run that stopped early, or that tested nothing, as a pass.
  const message =
    report.incomplete ?? (comparedIn(totalOf(report.encodings)) === 0 ? "no case was compared" : undefined);
  if (message !== undefined) tests.push({ suite: "aslmodel", name: "run", verdict: { tag: "error", message } });

  const properties = [["Model", report.model], ["Peer", report.peer], ...(report.facts ?? [])].map(
    ([name, value]) => markup`      <property name="${name}" value="${value}"/>\n`,
  );
  const suites = [...groupBy(tests, ({ suite }) => suite)].map(
    ([name, members]) => markup`  <testsuite name="${name}" ${tally(members)}>
    <properties>\n${properties}    </properties>
${members.map(testElement)}  </testsuite>\n`,
  );
  const time = report.seconds !== undefined && markup` time="${report.seconds.toFixed(3)}"`;
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="aslmodel diff" ${tally(tests)}${time}>
${suites}</testsuites>\n`.source;
}

function testOf(result: EncodingResult, findings: readonly Finding[], other = "peer"): Test {
  const counts = COUNTS.filter((name) => result[name] > 0).map((name) => `${result[name]} ${name}`);
  const message = `${counted(casesIn(result), "case")}${counts.length > 0 ? ": " : ""}${counts.join(", ")}`;
  const text = findings.map((finding) => describe(finding, other)).join("\n\n");
  const test = { suite: result.page, name: result.encoding };
  if (result.mismatched > 0) return { ...test, verdict: { tag: "failure", message, text } };
  if (result.failed > 0) return { ...test, verdict: { tag: "error", message, text } };
  if (result.missing) return { ...test, verdict: { tag: "failure", message: `required: ${result.missing}` } };
  if (comparedIn(result) === 0) return { ...test, verdict: { tag: "skipped", message, text: result.uncompared } };
  return { ...test, output: text === "" ? message : `${message}\n\n${text}` };
}

function describe(finding: Finding, other: string): string {
  const { testCase, model, peer, operands } = comparisonOf(finding);
  const differences = peer
    ? explainDifferences(compareResults(testCase, model, peer), { expected: model, actual: peer }, operands, false, [
        "model",
        other,
      ])
    : [];
  return [
    `${finding.kind}: ${finding.cause} (${counted(finding.count, "case")})`,
    operands.assembly,
    ...(finding.detail === undefined ? [] : [finding.detail]),
    ...differences,
    JSON.stringify(finding.case),
  ].join("\n");
}

function tally(tests: readonly Test[]): Markup {
  const count = (tag: string): number => tests.filter(({ verdict }) => verdict?.tag === tag).length;
  return markup`tests="${tests.length}" failures="${count("failure")}" errors="${count("error")}" skipped="${count("skipped")}"`;
}

function testElement({ suite, name, verdict, output }: Test): Markup {
  const child = verdict
    ? markup`<${verdict.tag} message="${verdict.message}">${verdict.text}</${verdict.tag}>`
    : markup`<system-out>${output}</system-out>`;
  return markup`    <testcase classname="${suite}" name="${name}">\n      ${child}\n    </testcase>\n`;
}
