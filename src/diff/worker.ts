/** A worker thread's entry point. thread.ts is the other end. */
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import type { Plan } from "./plan.js";
import { Tester } from "./tester.js";
import type { Request, Response } from "./thread.js";

const port = parentPort as MessagePort;
const interrupt = new AbortController();
let tester: Tester | undefined;

port.on("message", async (request: Request) => {
  if (request === "interrupt") return interrupt.abort();
  if (request === "close") {
    tester?.close();
    return port.close();
  }
  let response: Response;
  try {
    tester ??= await Tester.open(workerData as Plan, interrupt.signal);
    response = { reply: await tester.perform(request) };
  } catch (error) {
    // An error loses its name on the way to another thread, and the name decides the exit status.
    const { name, message, stack } = error as Error;
    response = interrupt.signal.aborted ? {} : { error: { name, message, stack } };
  }
  port.postMessage(response);
});
