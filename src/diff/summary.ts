/** A run's findings and totals, as text for a terminal. */

import { counted } from "../../common/text/counted.js";
import { printable } from "../../common/text/errors.js";
import { paint } from "../../common/text/paint.js";
import { explainDifferences } from "../cases/explain.js";
import { compareResults } from "../cases/index.js";
import { describeInstruction, Operands } from "../cases/instruction.js";
import type { Model } from "../model/index.js";
import { casesIn, type Entry, totalOf } from "./ledger.js";
import type { RunRecord } from "./record.js";
import { replayLine } from "./report.js";

const EXPLAINED = 20;
const LONGEST_CASE = 4000;

/** Unless `full`, only the first findings are explained and the allowed differences are summed by their cause. */
export function formatFindings({ ledger }: RunRecord, model: Model, full: boolean): string {
  const listed = ledger.entries.filter(({ symptom }) => full || symptom.kind !== "allowed");
  const explained = full ? listed.length : EXPLAINED;
  const blocks = listed.slice(0, explained).map((entry) => [heading(entry), ...explain(entry, model, full)]);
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

function explain(entry: Entry, model: Model, full: boolean): string[] {
  const { testCase, own, actual, detail } = entry.symptom;
  const lines = [describeInstruction(model, testCase), ...(detail?.split(/\r?\n/).map(printable) ?? [])];
  if (own && actual) {
    const differences = compareResults(testCase, own, actual);
    const operands = new Operands(model, Number(testCase.word));
    lines.push(...explainDifferences(differences, { expected: own, actual }, operands, full));
  }
  const line = printable(replayLine(entry));
  const isShown = full || line.length <= LONGEST_CASE;
  lines.push(
    `${entry.shrunk ? "shrunk from" : "not shrunk:"} ${printable(String(testCase.name))}${isShown ? ":" : ""}`,
  );
  lines.push(isShown ? line : "(the case is long: --full prints it, and --out FILE writes it)");
  return lines.map((text) => `  ${text}`);
}

export function formatTotals({ ledger, peers, incomplete }: RunRecord): string {
  const total = totalOf(ledger.counts.map(([, counts]) => counts));
  const allowed = new Map<string, number>();
  for (const { count, symptom } of ledger.entries) {
    if (symptom.kind === "allowed") allowed.set(symptom.cause, count + (allowed.get(symptom.cause) ?? 0));
  }
  const lines = [
    ...[...allowed].map(([cause, count]) => `${paint("yellow", "allowed")}: ${counted(count, "case")} where ${cause}`),
    ...ledger.skips.map(([reason, count]) => `skipped: ${counted(count, "case")}: ${printable(reason)}`),
  ];
  if (incomplete) lines.push(`${paint("red", "incomplete")}: ${printable(incomplete)}`);
  const parts = Object.entries(total)
    .filter(([name, count]) => count > 0 || name === "agreed" || name === "mismatched")
    .map(([name, count]) => counted(count, name, name));
  const findings = ledger.entries.filter(({ symptom }) => symptom.kind !== "allowed").length;
  const against = peers.length > 0 ? ` against ${printable(peers.join(", "))}` : "";
  const verdict = `${counted(casesIn(total), "case")}${against}: ${parts.join(", ")}`;
  const colour = findings > 0 ? "red" : incomplete || total.agreed === 0 ? "yellow" : "green";
  lines.push(paint(colour, findings > 0 ? `${verdict}; ${counted(findings, "finding")}` : verdict));
  return `${lines.join("\n")}\n`;
}
