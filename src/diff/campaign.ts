/** Runs a plan on worker threads, and keeps the score. */
import { setMaxListeners } from "node:events";
import { Coverage } from "../coverage/index.js";
import type { Model } from "../model/index.js";
import type { Profile } from "../model/profile.js";
import { casesIn } from "../report/counts.js";
import { type Entry, Ledger } from "./ledger.js";
import type { Plan } from "./plan.js";
import { identityOf, type RunRecord } from "./record.js";
import { contradictionsIn } from "./settle.js";
import type { Survey } from "./survey.js";
import { type Reply, type Task, tasksOf } from "./tasks.js";
import { Thread } from "./thread.js";
import { isFinding } from "./trial.js";

export const INTERRUPTED = "it was interrupted";
const SHRUNK_AT_A_TIME = 64;

export interface Watcher {
  /** Ends the run early, with what has been found so far. */
  readonly signal: AbortSignal;
  onProgress(cases: number, findings: number): void;
}

export function runCampaign(plan: Plan, model: Model, watcher: Watcher): Promise<RunRecord> {
  return new Campaign(plan, model, watcher).run();
}

class Campaign {
  private readonly ledger = new Ledger();
  private readonly coverage: Coverage | undefined;
  private tasks: AsyncGenerator<Task> | undefined;
  private survey: Survey | undefined;
  private profile: Profile | undefined;
  private readonly threads: Thread[] = [];
  /** The numbers of the cases that have been handed out for shrinking. */
  private readonly handedOut = new Set<number>();
  private readonly stop = new AbortController();
  private peer: string | undefined;
  private hasAnswered = false;
  /** Why no more cases are started, if some are left. */
  private incomplete: string | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly model: Model,
    private readonly watcher: Watcher,
  ) {
    this.coverage = plan.coverage ? new Coverage(model.core) : undefined;
  }

  async run(): Promise<RunRecord> {
    const began = performance.now();
    const identity = identityOf(this.plan.source, this.model);
    setMaxListeners(0, this.stop.signal);
    this.stop.signal.addEventListener("abort", () => {
      for (const thread of this.threads) thread.interrupt();
    });
    this.watcher.signal.addEventListener("abort", () => {
      this.incomplete = INTERRUPTED;
      this.stop.abort();
    });
    const first = this.newThread();
    await this.using(first, () => this.perform(first, { kind: "survey" }), false);
    this.tasks = tasksOf(this.plan, this.model, this.survey);
    const ends = await Promise.allSettled(
      Array.from({ length: this.plan.jobs }, (_, job) => this.work(job ? undefined : first)),
    );
    for (const end of ends) if (end.status === "rejected") throw end.reason;
    await this.shrinkContradictions();
    return {
      identity: { ...identity, profile: this.profile },
      survey: this.survey,
      known: this.plan.known,
      shards: { count: this.plan.shard.count, done: [this.plan.shard.index] },
      peers: this.peer === undefined ? [] : [this.peer],
      incomplete: this.incomplete,
      seconds: (performance.now() - began) / 1000,
      ledger: this.ledger.toJSON(),
      coverage: this.coverage?.toJSON(),
    };
  }

  private newThread(): Thread {
    const thread = new Thread(this.plan);
    this.threads.push(thread);
    return thread;
  }

  private async perform(thread: Thread, task: Task): Promise<void> {
    const reply = await thread.perform(task);
    if (reply) this.absorb(reply);
  }

  /** An error ends the whole run. The thread is closed then, and otherwise if this is its `last` use. */
  private async using(thread: Thread, use: () => Promise<void>, last = true): Promise<void> {
    try {
      await use();
    } catch (error) {
      this.stop.abort();
      await thread.close();
      throw error;
    }
    if (last) await thread.close();
  }

  /** One thread's life. It is started only if there is a task for it. */
  private async work(started?: Thread): Promise<void> {
    let task = started ? undefined : await this.next().catch((error) => this.abandon(error));
    const thread = started ?? (task && this.newThread());
    if (!thread) return;
    await this.using(thread, async () => {
      for (task ??= await this.next(); task; task = await this.next()) await this.perform(thread, task);
    });
  }

  private abandon(error: unknown): never {
    this.stop.abort();
    throw error;
  }

  /** Which cases contradict each other is known only at the end. */
  private async shrinkContradictions(): Promise<void> {
    const { contradictions } = contradictionsIn(this.ledger.entries);
    if (contradictions.length === 0 || !this.plan.shrink || this.stop.signal.aborted) return;
    const entries = [...new Set(contradictions.flatMap(({ entry, others }) => [entry, ...others]))];
    const thread = this.newThread();
    await this.using(thread, () => this.perform(thread, { kind: "shrink", entries }));
  }

  /** Shrinking comes first, so that a run which is interrupted has its findings small already. */
  private async next(): Promise<Task | undefined> {
    if (this.stop.signal.aborted) return undefined;
    const entries = this.toShrink();
    if (entries.length > 0) return { kind: "shrink", entries };
    if (this.incomplete || !this.tasks) return undefined;
    const next = await this.unlessStopped(this.tasks.next());
    if (!next || next.done || this.stop.signal.aborted) return undefined;
    const { mismatched, failed } = this.ledger.total;
    const hasFinding = (): boolean =>
      mismatched + failed + contradictionsIn(this.ledger.entries).contradictions.length > 0;
    if (!this.plan.failFast || !hasFinding()) return next.value;
    this.incomplete ??= "--fail-fast ended it at the first finding";
    return undefined;
  }

  /** Standard input may keep a run waiting for cases, but not past an interrupt. */
  private unlessStopped<T>(promise: Promise<T>): Promise<T | undefined> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => resolve(undefined);
      this.stop.signal.addEventListener("abort", giveUp);
      promise.then(resolve, reject).finally(() => this.stop.signal.removeEventListener("abort", giveUp));
    });
  }

  private get findings(): Entry[] {
    return this.ledger.entries.filter(({ symptom }) => isFinding(symptom));
  }

  private toShrink(): Entry[] {
    // A peer that fails whatever it is given has no smallest case.
    if (!this.plan.shrink || !this.hasAnswered) return [];
    const entries = this.findings.filter(({ rank }) => !this.handedOut.has(rank[1])).slice(0, SHRUNK_AT_A_TIME);
    for (const { rank } of entries) this.handedOut.add(rank[1]);
    return entries;
  }

  private absorb({ peer, profile, survey, ledger, shrunk = [], coverage, gaveUp, hasAnswered }: Reply): void {
    this.peer = peer;
    this.profile = profile;
    this.survey ??= survey;
    this.hasAnswered ||= hasAnswered;
    this.incomplete ??= gaveUp;
    if (ledger) this.ledger.merge(ledger);
    for (const entry of shrunk) this.ledger.improve(entry);
    if (coverage) this.coverage?.merge(coverage);
    this.watcher.onProgress(casesIn(this.ledger.total), this.findings.length);
  }
}
