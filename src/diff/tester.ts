/** What one thread does with its tasks: it has a model and a peer of its own. */
import { setImmediate } from "node:timers/promises";
import { type Case, Evaluator } from "../cases/index.js";
import { Coverage } from "../coverage/index.js";
import { loadModel, type Model } from "../model/index.js";
import { Asker, openPeer, type Peer } from "../peers/index.js";
import { createVectors, type Vectors } from "../vectors/index.js";
import { type Entry, Ledger } from "./ledger.js";
import type { Plan } from "./plan.js";
import { shrink } from "./shrink.js";
import { BATCH_DIGITS, digitsIn, type NumberedCase, type Reply, type Task } from "./tasks.js";
import { Trials } from "./trial.js";

/** Stands for the encoding of a word that the model does not hold. */
const NO_ENCODING = "(unknown)";
/** A slow model's batch is cut short after this long, so that an interrupt is soon heard. */
const BATCH_MS = 2000;

export class Tester {
  private readonly trials: Trials;
  private readonly asker: Asker;
  private readonly coverage: Coverage | undefined;
  private readonly traced: Evaluator | undefined;
  private vectors: Vectors | undefined;

  private constructor(
    private readonly plan: Plan,
    private readonly model: Model,
    private readonly peer: Peer,
    private readonly signal: AbortSignal,
  ) {
    this.trials = new Trials(model);
    this.asker = new Asker(peer, signal, plan.keepGoing);
    this.coverage = plan.coverage ? new Coverage(model.core) : undefined;
    this.traced = this.coverage && new Evaluator(model, this.coverage.tracer);
  }

  static async open(plan: Plan, signal: AbortSignal): Promise<Tester> {
    const model = await loadModel(plan.model);
    return new Tester(plan, model, await openPeer(plan.peer, model, plan.seconds, signal), signal);
  }

  async perform(task: Task): Promise<Reply> {
    const outcome =
      task.kind === "shrink"
        ? { shrunk: await this.shrink(task.entries) }
        : await this.compare(task.kind === "replay" ? task.cases : this.generate(task.start, task.end));
    return { ...outcome, peer: this.peer.name, gaveUp: this.asker.gaveUp, hasAnswered: this.asker.hasAnswered };
  }

  close(): void {
    this.peer.close();
  }

  private *generate(start: number, end: number): Generator<NumberedCase> {
    const { source } = this.plan;
    if (source.kind !== "generated") throw new TypeError("this run generates no cases");
    this.vectors ??= createVectors(this.model.core, source);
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
        ledger.record(this.model.encodingOf(Number(testCase.word))?.name ?? NO_ENCODING, index, trial);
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
    const asker = new Asker(this.peer, this.signal, true);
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
