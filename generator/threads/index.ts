/** Compiles a spec's pages on several threads. */
import { existsSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { Worker } from "node:worker_threads";
import type { Work } from "../merge.js";
import type { PageOptions, PagePart } from "../pages.js";
import type { Code } from "../read/spec.js";
import { type Packed, pack } from "./pack.js";

export interface Job {
  readonly packed: Packed;
  readonly options: PageOptions;
  /** For each page, whether a thread has taken it. */
  readonly claimed: Int32Array;
  readonly first: number;
}

export type Report = readonly [position: number, part: PagePart] | "faulty";

const WORKER = new URL("./worker.js", import.meta.url);
/** Each thread parses the shared pseudocode and compiles what it needs of it, which fewer pages would not repay. */
const PAGES_A_THREAD = 40;
const BYTES_A_THREAD = 2 ** 30;
/** Nearly all that the compiler allocates dies young. Under a lower limit, the engine lets less garbage pile up. */
const LIMITS = { maxYoungGenerationSizeMb: 96, maxOldGenerationSizeMb: 1024 };

/** How many threads to start. None means that the caller's is enough. */
export function threadsFor(pages: number, wanted: number | undefined): number {
  if (pages < PAGES_A_THREAD || !existsSync(WORKER)) return 0;
  const memory = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  const usual = Math.min(availableParallelism(), Math.floor(memory / BYTES_A_THREAD));
  return Math.max(1, Math.min(wanted ?? usual, Math.floor(pages / PAGES_A_THREAD)));
}

/** Gives nothing if the user's own ASL has a fault: only the caller's thread can say exactly where. */
export async function compileOnThreads(
  code: Code,
  options: PageOptions,
  { threads, pages }: { threads: number; pages: number },
  onPage: (position: number) => void,
): Promise<Work | undefined> {
  const packed = pack(code);
  const claimed = new Int32Array(new SharedArrayBuffer(pages * 4));
  const workers = Array.from({ length: threads }, (_, at) => {
    const workerData: Job = { packed, options, claimed, first: Math.floor((at * pages) / threads) };
    return new Worker(WORKER, { workerData, resourceLimits: LIMITS });
  });
  let isFaulty = false;
  const finished = workers.map(
    (worker) =>
      new Promise<Work[number]>((resolve, reject) => {
        const parts: Work[number][number][] = [];
        worker.on("message", (report: Report) => {
          if (report === "faulty") {
            isFaulty = true;
            claimed.fill(1);
          } else {
            parts.push(report);
            onPage(report[0]);
          }
        });
        worker.on("error", reject).on("exit", () => resolve(parts));
      }),
  );
  try {
    const work = await Promise.all(finished);
    return isFaulty ? undefined : work;
  } finally {
    for (const worker of workers) await worker.terminate();
  }
}
