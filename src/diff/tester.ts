/** What one thread does with its tasks: it has a model and a peer of its own. */
import { setImmediate } from "node:timers/promises";
import { type Case, Evaluator } from "../cases/index.js";
import { Coverage } from "../coverage/index.js";
import { loadModel, type Model } from "../model/index.js";
import { combineProfiles, type Profile } from "../model/profile.js";
import { Asker, NOT_IMPLEMENTED, openPeer, type Peer } from "../peers/index.js";
import { createVectors, type VectorOptions, type Vectors } from "../vectors/index.js";
import { type Entry, Ledger } from "./ledger.js";
import { encodingName, encodingsNamed } from "./naming.js";
import { DEFAULT_BATCH, type Plan } from "./plan.js";
import { shrink } from "./shrink.js";
import { type Survey, Surveyor } from "./survey.js";
import { BATCH_DIGITS, digitsIn, type NumberedCase, type Reply, type Task } from "./tasks.js";
import { type Trial, Trials } from "./trial.js";

/** The most cases of a survey that the peer is given at a time, unless `--batch` is set lower or higher. */
const SURVEY_BATCH = 10_000;
/** A slow model's batch is cut short after this long, so that an interrupt is soon heard. */
const BATCH_MS = 2000;

export class Tester {
  private readonly trials: Trials;
  private readonly asker: Asker;
  private readonly coverage: Coverage | undefined;
  private readonly traced: Evaluator | undefined;
  private readonly profile: Profile | undefined;
  private vectors: Vectors | undefined;

  private constructor(
    private readonly plan: Plan,
    private readonly model: Model,
    private readonly peer: Peer,
    private readonly signal: AbortSignal,
  ) {
    this.profile = peer.profile ? combineProfiles(peer.profile, plan.profile ?? {}) : plan.profile;
    this.trials = new Trials(model, this.profile, plan.known);
    this.asker = this.newAsker(plan.keepGoing);
    this.coverage = plan.coverage ? new Coverage(model.core) : undefined;
    this.traced = this.coverage && new Evaluator(model, this.coverage.tracer, this.profile);
  }

  static async open(plan: Plan, signal: AbortSignal): Promise<Tester> {
    const model = await loadModel(plan.model);
    return new Tester(plan, model, await openPeer(plan.peer, model, plan.seconds, signal), signal);
  }

  async perform(task: Task): Promise<Reply> {
    const done = await this.outcomeOf(task);
    const { gaveUp, hasAnswered } = this.asker;
    return { ...done, peer: this.peer.name, profile: this.profile, gaveUp, hasAnswered };
  }

  close(): void {
    this.peer.close();
  }

  private async outcomeOf(task: Task): Promise<Partial<Reply>> {
    if (task.kind === "survey") return { survey: await this.survey() };
    if (task.kind === "shrink") return { shrunk: await this.shrink(task.entries) };
    return this.compare(task.kind === "replay" ? task.cases : this.generate(task));
  }

  private newAsker(keepGoing: boolean): Asker {
    const { peer, signal, trials } = this;
    return new Asker(
      peer,
      signal,
      keepGoing,
      (question, failure) => trials.trialOfAnswer(question, failure).kind === "known",
    );
  }

  private drawing(): VectorOptions | undefined {
    const { source } = this.plan;
    if (source.kind !== "generated") return undefined;
    return { seed: source.seed, svl: source.svl, profile: this.profile };
  }

  private async survey(): Promise<Survey> {
    const { source, known, batch } = this.plan;
    // A peer that keeps failing ends the survey, and is then given every encoding.
    const asker = this.newAsker(false);
    const surveyor = new Surveyor(this.trials, async (cases) => {
      const trials: Trial[] = [];
      const size = batch < DEFAULT_BATCH ? batch : Math.max(batch, SURVEY_BATCH);
      for (let at = 0; at < cases.length && trials.length === at; at += size) {
        trials.push(...(await this.trials.run(cases.slice(at, at + size), (questions) => asker.ask(questions))));
      }
      return trials;
    });
    const drawing = this.drawing();
    const selected = encodingsNamed(this.model, source.kind === "generated" ? source.only : undefined);
    // There is no other way to spend the count on a single encoding, so only a profile's word on it is of interest.
    const isWorthAsking = drawing && (selected.length > 1 || this.profile?.without?.length);
    const absent = isWorthAsking ? await surveyor.absentAmong(selected, drawing) : [];
    return { absent, ...(await surveyor.examples(known, new Set(selected.map(({ name }) => name)))) };
  }

  private *generate({ start, end, absent }: Extract<Task, { kind: "generate" }>): Generator<NumberedCase> {
    const { source } = this.plan;
    if (source.kind !== "generated") throw new TypeError("this run generates no cases");
    if (!this.vectors) {
      const selected = encodingsNamed(this.model, source.only).map(({ name }) => name);
      const lacked = new Set(absent);
      // A peer that has none is asked about them all: it may still be wrong to refuse one, or to run one.
      const encodings = lacked.size < selected.length ? selected.filter((name) => !lacked.has(name)) : selected;
      this.vectors = createVectors(this.model.core, { ...(this.drawing() as VectorOptions), encodings });
    }
    for (let index = start; index < end; index++) yield [index, this.vectors.caseAt(index)];
  }

  private async compare(cases: Iterable<NumberedCase>): Promise<Pick<Reply, "ledger" | "coverage">> {
    const ledger = new Ledger();
    for (const batch of batchesOf(cases)) {
      const trials = await this.trials.run(
        batch.map(([, testCase]) => testCase),
        (questions) => this.asker.ask(questions),
      );
      for (const [at, trial] of trials.entries()) {
        const [index, testCase] = batch[at];
        const encoding = encodingName(this.model, testCase);
        ledger.record(encoding, [testCase.svl, index], trial);
        const isOrdinary = !testCase.without?.length && testCase.unallocated !== true;
        if (trial.kind === "skipped" && trial.reason === NOT_IMPLEMENTED && isOrdinary) ledger.noteRefusal(encoding);
        // Coverage says what the peer was tested on, so a case that was not compared adds none.
        if (trial.kind !== "skipped" && trial.kind !== "failure") this.traced?.evaluate(testCase);
      }
      await setImmediate();
      if (this.signal.aborted || this.asker.gaveUp) break;
    }
    return { ledger: ledger.toJSON(), coverage: this.coverage?.toJSON() };
  }

  private async shrink(entries: readonly Entry[]): Promise<Entry[]> {
    // Failures here are sought, so they do not count toward giving up on the run.
    const asker = this.newAsker(true);
    const tryCases = async (cases: readonly Case[], moreSoon: boolean): ReturnType<Trials["run"]> => {
      await setImmediate();
      return this.signal.aborted ? [] : this.trials.run(cases, (questions) => asker.ask(questions, moreSoon));
    };
    const symptoms = entries.map(({ symptom }) => symptom);
    const smallest = await shrink(symptoms, this.model, tryCases);
    return entries.map((entry, at) => ({ ...entry, symptom: smallest[at], shrunk: !this.signal.aborted }));
  }
}

function* batchesOf(cases: Iterable<NumberedCase>): Generator<NumberedCase[]> {
  let batch: NumberedCase[] = [];
  let digits = 0;
  let began = performance.now();
  for (const numbered of cases) {
    batch.push(numbered);
    digits += digitsIn(numbered[1]);
    if (digits < BATCH_DIGITS && performance.now() - began < BATCH_MS) continue;
    yield batch;
    [batch, digits, began] = [[], 0, performance.now()];
  }
  if (batch.length > 0) yield batch;
}
