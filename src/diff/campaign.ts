/** Runs a plan on worker threads, and keeps the score. */
import { setMaxListeners } from "node:events";
import { Coverage } from "../coverage/index.js";
import type { Model } from "../model/index.js";
import { casesIn, type Entry, Ledger } from "./ledger.js";
import type { Plan } from "./plan.js";
import { identityOf, type RunRecord } from "./record.js";
import { type Reply, type Task, tasksOf } from "./tasks.js";
import { Thread } from "./thread.js";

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
  private readonly tasks: AsyncGenerator<Task>;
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
    this.tasks = tasksOf(plan, model);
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
    const ends = await Promise.allSettled(Array.from({ length: this.plan.jobs }, () => this.work()));
    for (const end of ends) if (end.status === "rejected") throw end.reason;
    return {
      identity,
      shards: { count: this.plan.shard.count, done: [this.plan.shard.index] },
      peers: this.peer === undefined ? [] : [this.peer],
      incomplete: this.incomplete,
      seconds: (performance.now() - began) / 1000,
      ledger: this.ledger.toJSON(),
      coverage: this.coverage?.toJSON(),
    };
  }

  /** One thread's life. It is started only if there is a task for it. */
  private async work(): Promise<void> {
    let thread: Thread | undefined;
    try {
      for (let task = await this.next(); task; task = await this.next()) {
        thread ??= this.threads[this.threads.push(new Thread(this.plan)) - 1];
        const reply = await thread.perform(task);
        if (reply) this.absorb(reply);
      }
    } catch (error) {
      this.stop.abort();
      throw error;
    } finally {
      await thread?.close();
    }
  }

  /** Shrinking comes first, so that a run which is interrupted has its findings small already. */
  private async next(): Promise<Task | undefined> {
    if (this.stop.signal.aborted) return undefined;
    const entries = this.toShrink();
    if (entries.length > 0) return { kind: "shrink", entries };
    if (this.incomplete) return undefined;
    const next = await this.unlessStopped(this.tasks.next());
    if (!next || next.done || this.stop.signal.aborted) return undefined;
    const { mismatched, failed } = this.ledger.total;
    if (!this.plan.failFast || mismatched + failed === 0) return next.value;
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

  private toShrink(): Entry[] {
    // A peer that fails whatever it is given has no smallest case.
    if (!this.plan.shrink || !this.hasAnswered) return [];
    const entries = this.ledger.findings.filter(({ rank }) => !this.handedOut.has(rank[1])).slice(0, SHRUNK_AT_A_TIME);
    for (const { rank } of entries) this.handedOut.add(rank[1]);
    return entries;
  }

  private absorb({ peer, ledger, shrunk = [], coverage, gaveUp, hasAnswered }: Reply): void {
    this.peer = peer;
    this.hasAnswered ||= hasAnswered;
    this.incomplete ??= gaveUp;
    if (ledger) this.ledger.merge(ledger);
    for (const entry of shrunk) this.ledger.improve(entry);
    if (coverage) this.coverage?.merge(coverage);
    this.watcher.onProgress(casesIn(this.ledger.total), this.ledger.findings.length);
  }
}
