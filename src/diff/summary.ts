/** A run's findings and totals, as text for a terminal. */

import { counted } from "../../common/text/counted.js";
import { printable } from "../../common/text/errors.js";
import { paint } from "../../common/text/paint.js";
import { explainContradiction, explainDifferences } from "../cases/explain.js";
import { compareResults } from "../cases/index.js";
import { describeInstruction, Operands } from "../cases/instruction.js";
import type { Model } from "../model/index.js";
import { casesIn, totalOf } from "../report/counts.js";
import type { Entry } from "./ledger.js";
import type { RunRecord } from "./record.js";
import { replayLine, witnessLine } from "./report.js";
import { byReason, describeCompared, LACKS_FEATURE, selectedBy, uncompared } from "./scope.js";
import { setAside } from "./set-aside.js";
import { isFinding } from "./trial.js";

const EXPLAINED = 20;
const LONGEST_CASE = 4000;

/** Unless `full`, only the first findings are explained and the allowed differences are summed by their cause. */
export function formatFindings({ ledger, other = "peer" }: RunRecord, model: Model, full: boolean): string {
  const listed = ledger.entries.filter(({ symptom }) => full || symptom.kind !== "allowed");
  const explained = full ? listed.length : EXPLAINED;
  const blocks = listed.slice(0, explained).map((entry) => [heading(entry), ...explain(entry, model, full, other)]);
  if (listed.length > explained) {
    blocks.push([
      ...listed.slice(explained).map(heading),
      "(--full explains these too, and --out FILE has their cases)",
    ]);
  }
  return blocks.map((lines) => `${lines.join("\n")}\n\n`).join("");
}

function heading({ encoding, count, symptom: { kind, cause } }: Entry): string {
  const label = paint(kind === "allowed" ? "yellow" : "red", kind);
  return `${label}: ${printable(`${encoding}: ${cause}`)} (${counted(count, "case")})`;
}

function explain(entry: Entry, model: Model, full: boolean, other: string): string[] {
  const { testCase, own, actual, detail, need, contradicts } = entry.symptom;
  const lines = [describeInstruction(model, testCase), ...(detail?.split(/\r?\n/).map(printable) ?? [])];
  if (own && actual) {
    const differences = compareResults(testCase, own, actual);
    const operands = new Operands(model, Number(testCase.word));
    lines.push(...explainDifferences(differences, { expected: own, actual }, operands, full, ["model", other]));
  }
  const shown = (line: string): string =>
    full || line.length <= LONGEST_CASE
      ? printable(line)
      : "(the case is long: --full prints it, and --out FILE writes it)";
  if (need && contradicts) {
    lines.push(
      ...explainContradiction(model, need, contradicts, other),
      ...contradicts.map((one) => `  ${shown(witnessLine(one))}`),
    );
  }
  lines.push(
    `${entry.shrunk ? "shrunk from" : "not shrunk:"} ${printable(String(testCase.name))}:`,
    shown(replayLine(entry)),
  );
  return lines.map((text) => `  ${text}`);
}

/** The line that says how much was compared, and one for each reason why something was not. */
export function scopeLines(record: RunRecord, model: Model, full: boolean): string[] {
  const lacking = (record.survey?.absent ?? []).filter(([, reason]) => reason === LACKS_FEATURE).length;
  const selected = selectedBy(record, model);
  const left = uncompared(record, selected);
  const isAllUndefined = lacking === selected.length && left.size < lacking;
  return [
    ...byReason(left, full).map((line) => `not compared: ${line}`),
    `compared: ${describeCompared(record, model)}${isAllUndefined ? "; the device lacks them all, so each was only UNDEFINED" : ""}`,
  ];
}

/** `missing` is as for a report. */
export function formatTotals(
  record: RunRecord,
  model: Model,
  missing: ReadonlyMap<string, string>,
  full: boolean,
): string {
  const { ledger, peers, incomplete } = record;
  const total = totalOf(ledger.counts.map(([, counts]) => counts));
  const lines = [
    ...setAside(record),
    ...ledger.skips.map(([reason, count]) => `skipped: ${counted(count, "case")}: ${printable(reason)}`),
    ...scopeLines(record, model, full),
    ...byReason(missing, full).map((line) => `${paint("red", "required, and missing")}: ${line}`),
  ];
  if (incomplete) lines.push(`${paint("red", "incomplete")}: ${printable(incomplete)}`);
  const parts = Object.entries(total)
    .filter(([name, count]) => count > 0 || name === "agreed" || name === "mismatched")
    .map(([name, count]) => counted(count, name, name));
  const findings = ledger.entries.filter(({ symptom }) => isFinding(symptom)).length;
  const against = peers.length > 0 ? ` against ${printable(peers.join(", "))}` : "";
  const verdict = [
    `${counted(casesIn(total), "case")}${against}: ${parts.join(", ")}`,
    ...(findings > 0 ? [counted(findings, "finding")] : []),
    ...(missing.size > 0 ? [`${counted(missing.size, "required encoding")} missing`] : []),
  ];
  const colour = verdict.length > 1 ? "red" : incomplete || total.agreed === 0 ? "yellow" : "green";
  return `${[...lines, paint(colour, verdict.join("; "))].join("\n")}\n`;
}
