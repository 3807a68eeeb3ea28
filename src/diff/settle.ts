/** What can be decided only once all of a run's cases are in: contradictions, and a merge's known differences. */
import { type Case, Evaluator, type Result, type Witness } from "../cases/index.js";
import { type Answers, type Need, Needs } from "../cases/judging/needs.js";
import type { Model } from "../model/index.js";
import { combineProfiles, type Profile } from "../model/profile.js";
import { comparedIn, totalOf } from "../report/counts.js";
import { type Known, knownAs } from "./known.js";
import { byRank, type Entry, Ledger } from "./ledger.js";
import type { RunRecord } from "./record.js";
import { isFinding, isSymptom, type Symptom, Trials } from "./trial.js";

interface Contradiction {
  readonly entry: Entry;
  /** The entries that rule its answers out. */
  readonly others: readonly Entry[];
}

/** The device is taken to give the answers that most of its cases need. */
export function contradictionsIn(entries: readonly Entry[]): { answers: Answers; contradictions: Contradiction[] } {
  const needy = entries.filter(({ symptom }) => symptom.need && !isFinding(symptom)).sort(byRank);
  const weights = new Map<string, number>();
  const keyOf = ({ symptom }: Entry): string => JSON.stringify(symptom.need);
  for (const entry of needy) weights.set(keyOf(entry), entry.count + (weights.get(keyOf(entry)) ?? 0));
  const weightOf = (entry: Entry): number => weights.get(keyOf(entry)) as number;
  const needs = new Needs<Entry>();
  const contradictions = needy
    .sort((a, b) => weightOf(b) - weightOf(a))
    .flatMap((entry) => {
      const others = needs.add(entry.symptom.need as Need, entry);
      return others ? [{ entry, others }] : [];
    });
  return { answers: needs.answers, contradictions };
}

function witnessOf({ symptom: { testCase, actual, need, place } }: Entry): Witness {
  return { testCase, observed: actual as Result, need: need as Need, place: place ?? String(testCase.name) };
}

/** The record as it is shown. A settled record is not saved, since more shards could change it. */
export function settle(record: RunRecord, model: Model, known: Known = []): RunRecord {
  const profile = record.identity.profile ?? {};
  const trials = new Trials(model, profile);
  const { answers, contradictions } = contradictionsIn(record.ledger.entries);
  const ledger = new Ledger();
  ledger.merge({ ...record.ledger, entries: [] });
  const contradicted = new Map(contradictions.map(({ entry, others }) => [entry, others]));
  for (const given of record.ledger.entries) {
    let entry = given;
    const others = contradicted.get(given);
    if (others) {
      const { testCase, observed, need } = witnessOf(given);
      const trial = trials.trialOf(
        trials.judge.contradiction({ testCase, need }, observed, answers, others.map(witnessOf)),
      );
      if (isSymptom(trial)) entry = { ...given, symptom: trial };
    }
    const accepted = isFinding(entry.symptom) && knownAs(known, entry.encoding, entry.symptom.cause, entry.traits);
    ledger.recount(given, accepted ? { kind: "known", note: accepted.note } : entry.symptom);
    if (accepted || entry.symptom.kind === "agreed") continue;
    ledger.merge({
      counts: [],
      skips: [],
      entries: [{ ...entry, symptom: standingAlone(entry.symptom, model, profile) }],
    });
  }
  return {
    ...record,
    ledger: ledger.toJSON(),
    answers: { ...record.answers, ...answers },
    known: [
      ...(record.known ?? []),
      ...known.filter(({ note }) => !record.known?.some((other) => other.note === note)),
    ],
  };
}

/** How a settled run ended. `missing` holds the required encodings that are not there. */
export function conclusionOf(
  { ledger, shards, incomplete }: RunRecord,
  missing: ReadonlyMap<string, string>,
): "passed" | "failed" | "incomplete" | "empty" {
  const total = totalOf(ledger.counts.map(([, counts]) => counts));
  if (total.mismatched + total.failed + missing.size > 0) return "failed";
  if (incomplete) return "incomplete";
  // One shard may well hold nothing to compare. The merge of them all is held to this.
  return shards.done.length === shards.count && comparedIn(total) === 0 ? "empty" : "passed";
}

/** The profile with the answers that the device gave. */
export function profileOf({ identity, answers = {} }: RunRecord): Profile {
  return combineProfiles(identity.profile ?? {}, { choices: answers });
}

/** Gives a finding's case those of the device's missing features that matter to it, so that it replays anywhere. */
function standingAlone(symptom: Symptom, model: Model, profile: Profile): Symptom {
  const { testCase, own } = symptom;
  if (!profile.without?.length || !own) return symptom;
  const evaluator = new Evaluator(model, undefined, { choices: profile.choices });
  const withOff = (features: readonly string[]): Case =>
    features.length > 0 ? { ...testCase, without: [...new Set([...(testCase.without ?? []), ...features])] } : testCase;
  const resultWith = (features: readonly string[]): string | undefined => {
    try {
      return JSON.stringify(evaluator.evaluate(withOff(features)));
    } catch {
      return undefined;
    }
  };
  const wanted = resultWith(profile.without);
  let needed = resultWith([]) === wanted ? [] : profile.without;
  for (const feature of needed) {
    const fewer = needed.filter((other) => other !== feature);
    if (resultWith(fewer) === wanted) needed = fewer;
  }
  return { ...symptom, testCase: withOff(needed) };
}
