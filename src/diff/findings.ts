/** Collects the verdicts of any job into the record from which `diff`'s reports are made. */

import { formatWord } from "../../common/assembly/word.js";
import type { Case, Judge, Result, Verdict } from "../cases/index.js";
import type { Model } from "../model/index.js";
import type { Profile } from "../model/profile.js";
import type { Peer } from "../peers/index.js";
import type { Counts } from "../report/counts.js";
import type { Known } from "./known.js";
import { COUNTED_AS, Ledger } from "./ledger.js";
import { encodingName, questionOf } from "./naming.js";
import { modelOf, type RunRecord } from "./record.js";
import { setAside } from "./set-aside.js";
import { settle } from "./settle.js";
import { AGREED, isAlike, isFinding, isSymptom, type Trial, Trials } from "./trial.js";

export interface FindingsOptions {
  readonly known?: Known;
  readonly profile?: Profile;
  /** What to call the other side. */
  readonly other?: "device" | "peer";
  /** The judge whose verdicts these are. The summary gives the answers that it has learnt. */
  readonly judge?: Judge;
}

/** What a job says of its run, for the heading of a report. */
export interface About {
  /** The name of the peer or device, or of its files. */
  readonly peer: string;
  readonly facts?: readonly (readonly [name: string, value: string])[];
  /** Why the run ended early, if it did. */
  readonly incomplete?: string;
}

export class Findings {
  private readonly ledger = new Ledger();
  private readonly trials: Trials;
  private readonly began = performance.now();
  private index = 0;

  constructor(
    readonly model: Model,
    private readonly options: FindingsOptions = {},
  ) {
    this.trials = new Trials(model, options.profile, options.known);
  }

  get total(): Counts {
    return this.ledger.total;
  }

  /** Counts a judged result, and says as what. `_observed` is in the verdict too. */
  add(verdict: Verdict, _observed?: Result, place?: string): keyof Counts {
    const trial = verdict.kind === "agree" ? AGREED : this.trials.trialOf(verdict);
    // The judge has held the device to its answers already.
    const isAllowed = isSymptom(trial) && !isFinding(trial);
    return this.note(verdict.testCase, isAllowed ? { ...trial, need: undefined } : trial, place);
  }

  /** Counts instructions that needed no judging. */
  count(word: number, kind: "agreed" | "skipped", times = 1): void {
    const encoding = this.model.encodingOf(word)?.name ?? encodingName(this.model, { word: formatWord(word) });
    this.ledger.countsOf(encoding)[kind] += times;
  }

  /** Counts a mismatch that no result can express, such as a load from the wrong address. */
  mismatch(testCase: Case, cause: string, detail?: string, place?: string): keyof Counts {
    const own = this.trials.judge.evaluator.evaluate(testCase);
    return this.note(testCase, this.trials.unlessKnown({ kind: "mismatch", cause, detail, testCase, own }), place);
  }

  /** Counts a case on which the peer crashed or hung. */
  failure(testCase: Case, cause: string, detail?: string, place?: string): keyof Counts {
    const own = this.trials.judge.evaluator.evaluate(testCase);
    return this.note(testCase, this.trials.unlessKnown({ kind: "failure", cause, detail, testCase, own }), place);
  }

  /** Shrinks each finding that `peer` shows again when it is given the case alone. */
  async shrink(peer: Peer, signal: AbortSignal): Promise<void> {
    // `check` has no peer, and starts sooner without these.
    const [{ Asker }, { shrink }] = await Promise.all([import("../peers/index.js"), import("./shrink.js")]);
    const asker = new Asker(peer, signal, true);
    const tryCases = async (cases: readonly Case[], moreSoon: boolean): Promise<Trial[]> =>
      signal.aborted ? [] : this.trials.run(cases, (questions) => asker.ask(questions, moreSoon));
    const entries = this.ledger.entries.filter(({ symptom }) => isFinding(symptom));
    const again = await tryCases(
      entries.map(({ symptom }) => symptom.testCase),
      true,
    );
    const repeated = entries.filter(({ symptom }, at) => again[at] && isAlike(symptom, again[at]));
    const smallest = await shrink(
      repeated.map(({ symptom }) => symptom),
      this.model,
      tryCases,
    );
    for (const [at, entry] of repeated.entries()) {
      this.ledger.improve({ ...entry, symptom: { ...smallest[at], place: entry.symptom.place }, shrunk: true });
    }
  }

  /** The lines that say what was allowed or known, and which answers the device gave. */
  summary(): string[] {
    return setAside(this.record({ peer: "" }));
  }

  /** The settled record. */
  record({ peer, facts, incomplete }: About): RunRecord {
    const { profile, known, other = "device", judge } = this.options;
    const record: RunRecord = {
      identity: { model: modelOf(this.model), source: { kind: "files", files: [] }, profile },
      shards: { count: 1, done: [1] },
      peers: [peer],
      other,
      facts,
      incomplete,
      seconds: (performance.now() - this.began) / 1000,
      ledger: this.ledger.toJSON(),
      answers: judge?.answers,
      known,
    };
    return settle(record, this.model);
  }

  private note(testCase: Case, trial: Trial, place?: string): keyof Counts {
    const encoding = encodingName(this.model, testCase);
    const labelled = isSymptom(trial) && { ...trial, testCase: questionOf(testCase, place ?? "", this.model), place };
    this.ledger.record(encoding, [0, this.index++], labelled || trial);
    return COUNTED_AS[trial.kind];
  }
}
