/** From a run's record to what its reports are made of. */
import { type Case, formatCase, type Witness, withResult } from "../cases/index.js";
import { describeNeed } from "../cases/judging/needs.js";
import { Operands } from "../cases/operands.js";
import { Coverage } from "../coverage/index.js";
import type { Model } from "../model/index.js";
import { noCounts } from "../report/counts.js";
import type { CaseJson, Finding, Report, ResultJson } from "../report/index.js";
import type { Entry } from "./ledger.js";
import type { RunRecord } from "./record.js";
import { describeCompared, selectedBy, uncompared } from "./scope.js";
import { profileOf } from "./settle.js";

/** `record` is settled. `missing` says what is wrong with each required encoding that is not there. */
export function reportOf(record: RunRecord, model: Model, missing: ReadonlyMap<string, string> = new Map()): Report {
  const { identity, ledger, incomplete, seconds } = record;
  const counts = new Map(ledger.counts);
  const selected = [...selectedBy(record, model), ...model.info.encodings.filter(({ name }) => missing.has(name))];
  const reasons = uncompared(record, selected);
  const pages = new Map(selected.map(({ name, page }) => [name, page]));
  for (const name of counts.keys()) if (!pages.has(name)) pages.set(name, name);
  const coverage = record.coverage && new Coverage(model.core);
  if (record.coverage) coverage?.merge(record.coverage);
  return {
    model: identity.model.release,
    peer: record.peers.join(", ") || "the peer",
    other: record.other,
    facts: factsOf(record, model),
    incomplete,
    seconds,
    encodings: [...pages].map(([encoding, page]) => ({
      encoding,
      page,
      ...(counts.get(encoding) ?? noCounts()),
      uncompared: reasons.get(encoding),
      missing: missing.get(encoding),
    })),
    findings: ledger.entries.map((entry) => findingOf(entry, model)),
    coverage: coverage?.summary(selected),
  };
}

function factsOf(record: RunRecord, model: Model): [string, string][] {
  const {
    identity: { source },
    shards,
    ledger,
  } = record;
  const facts: [string, string | undefined][] =
    source.kind === "files"
      ? [["Files", source.files.join(", ")]]
      : [
          ["Seed", String(source.seed)],
          ["Only", source.only?.join(", ")],
          ["Vector lengths", source.svl?.join(", ")],
        ];
  for (const [name, value] of record.facts ?? []) facts.push([name, value]);
  facts.push(["Compared", describeCompared(record, model)]);
  const profile = JSON.stringify(profileOf(record));
  if (profile !== "{}") facts.push(["Profile", profile]);
  for (const [note, count] of ledger.known ?? []) facts.push(["Known", `${count}: ${note}`]);
  if (shards.done.length < shards.count) facts.push(["Shards", `${shards.done.join(", ")} of ${shards.count}`]);
  for (const [reason, count] of ledger.skips) facts.push(["Skipped", `${count}: ${reason}`]);
  return facts.filter((fact): fact is [string, string] => Boolean(fact[1]));
}

function findingOf({ encoding, count, symptom }: Entry, model: Model): Finding {
  const { kind, cause, place, testCase, own, actual, contradicts = [] } = symptom;
  const others = contradicts.map(
    (other) => `This rules it out, by needing ${describeNeed(other.need)}:\n${witnessLine(other)}`,
  );
  const detail = [place && `First at ${place}.`, symptom.detail, ...others].filter(Boolean).join("\n") || undefined;
  return {
    kind: kind as Finding["kind"],
    encoding,
    cause,
    detail,
    count,
    case: (own ? withResult(testCase, own) : testCase) as CaseJson,
    actual: actual as ResultJson | undefined,
    signs: kind === "mismatch" ? new Operands(model, Number(testCase.word)).signs : undefined,
    laneSizes: Object.fromEntries(model.assembler.laneSizes(Number(testCase.word))),
  };
}

/** A line of a case file. It records the peer's result where there is one, so `check` shows the difference again. */
export function replayLine({ symptom: { kind, testCase, cause, own, actual } }: Entry): string {
  const labelled: Case = { ...testCase, cause, ...(kind === "allowed" && { role: "allowed" }) };
  const result = actual ?? own;
  return formatCase(result ? withResult(labelled, result) : labelled);
}

/** The line for a result that a finding contradicts. */
export function witnessLine({ testCase, observed }: Witness): string {
  const { cause: _, ...rest } = testCase;
  return formatCase(withResult({ ...(rest as Case), role: "witness" }, observed));
}

/** What `--out` writes. Witnesses come first, so that `check` finds each contradiction where `diff` did. */
export function replayLines({ ledger: { entries } }: RunRecord): string {
  const witnesses = new Set(entries.flatMap(({ symptom }) => symptom.contradicts?.map(witnessLine) ?? []));
  return [...witnesses, ...entries.map(replayLine)].map((line) => `${line}\n`).join("");
}
