/** A worker thread, as the main thread sees it. */
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Plan } from "./plan.js";
import type { Reply, Task } from "./tasks.js";

export type Request = Task | "interrupt" | "close";

/** It has neither if an interrupt came before the task could start. */
export interface Response {
  readonly reply?: Reply;
  readonly error?: Pick<Error, "name" | "message" | "stack">;
}

export class Thread {
  private readonly worker: Worker;
  private readonly exited: Promise<unknown>;

  constructor(plan: Plan) {
    this.worker = new Worker(new URL("./worker.js", import.meta.url), { workerData: plan });
    this.exited = new Promise((resolve) => this.worker.once("exit", resolve));
  }

  /** One task at a time. After an interrupt, the reply holds what was done so far. */
  async perform(task: Task): Promise<Reply | undefined> {
    this.send(task);
    const [{ reply, error }] = (await once(this.worker, "message")) as [Response];
    if (error) throw Object.assign(new Error(), error);
    return reply;
  }

  interrupt(): void {
    this.send("interrupt");
  }

  /** Stops the thread's peer, and then the thread. */
  async close(): Promise<void> {
    this.send("close");
    await this.exited;
  }

  private send(request: Request): void {
    this.worker.postMessage(request);
  }
}
