/** From a run's record to what its reports are made of. */
import { type Case, formatCase, withResult } from "../cases/index.js";
import { Coverage } from "../coverage/index.js";
import type { Model } from "../model/index.js";
import type { CaseJson, Finding, Report, ResultJson } from "../report/index.js";
import { selectEncodings } from "../vectors/select.js";
import { type Entry, noCounts } from "./ledger.js";
import type { RunRecord } from "./record.js";

export function reportOf(record: RunRecord, model: Model): Report {
  const { identity, ledger, incomplete, seconds } = record;
  const { source } = identity;
  const counts = new Map(ledger.counts);
  const selected =
    source.kind === "generated"
      ? selectEncodings(model.info.encodings, source.only)
      : model.info.encodings.filter(({ name }) => counts.has(name));
  const pages = new Map(selected.map(({ name, page }) => [name, page]));
  for (const name of counts.keys()) if (!pages.has(name)) pages.set(name, name);
  const coverage = record.coverage && new Coverage(model.core);
  if (record.coverage) coverage?.merge(record.coverage);
  return {
    model: identity.model.release,
    peer: record.peers.join(", ") || "the peer",
    facts: factsOf(record),
    incomplete,
    seconds,
    encodings: [...pages].map(([encoding, page]) => ({ encoding, page, ...(counts.get(encoding) ?? noCounts()) })),
    findings: ledger.entries.map((entry) => findingOf(entry, model)),
    coverage: coverage?.summary(selected),
  };
}

function factsOf({ identity: { source }, shards, ledger }: RunRecord): [string, string][] {
  const facts: [string, string | undefined][] =
    source.kind === "files"
      ? [["Files", source.files.join(", ")]]
      : [
          ["Seed", String(source.seed)],
          ["Only", source.only?.join(", ")],
          ["Vector lengths", source.svl?.join(", ")],
        ];
  if (shards.done.length < shards.count) facts.push(["Shards", `${shards.done.join(", ")} of ${shards.count}`]);
  for (const [reason, count] of ledger.skips) facts.push(["Skipped", `${count}: ${reason}`]);
  return facts.filter((fact): fact is [string, string] => Boolean(fact[1]));
}

function findingOf({ encoding, count, symptom }: Entry, model: Model): Finding {
  const { kind, cause, detail, testCase, own, actual } = symptom;
  return {
    kind,
    encoding,
    cause,
    detail,
    count,
    case: (own ? withResult(testCase, own) : testCase) as CaseJson,
    actual: actual as ResultJson | undefined,
    laneSizes: Object.fromEntries(model.assembler.laneSizes(Number(testCase.word))),
  };
}

/** A line of a case file. It records the peer's result where there is one, so `check` shows the difference again. */
export function replayLine({ symptom: { testCase, cause, own, actual } }: Entry): string {
  const labelled: Case = { ...testCase, cause };
  const result = actual ?? own;
  return formatCase(result ? withResult(labelled, result) : labelled);
}
