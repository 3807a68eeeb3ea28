import type { Model } from "../model/model.js";
import { load } from "./loader.js";
import { felt, type OpenResult, watchChoices } from "./open-results.js";
import { type Ending, Process } from "./process.js";
import { hostStreams, inputOf, KeptOutput } from "./streams.js";
import type { ExecOptions, ExecResult } from "./types.js";

/** Runs a static AArch64 Linux program to its end. The thread does nothing else meanwhile. */
export async function exec(model: Model, options: ExecOptions): Promise<ExecResult> {
  const notes: string[] = [];
  const onNote = (note: string): void => {
    notes.push(note);
    options.onNote?.(note);
  };
  const [stdout, stderr] = [new KeptOutput(), new KeptOutput()];
  const streams = options.inherit ? hostStreams() : [inputOf(options.stdin ?? ""), stdout, stderr];
  const isWatched = options.stats || options.coverage || options.tarmac !== undefined;
  const watcher = isWatched ? new (await import("./watcher.js")).Watcher(model, options) : undefined;
  const process = new Process(model, options, { streams, onNote, tracer: watcher?.tracer });
  const openResults = new Map<string, OpenResult>();
  process.machine.chooser = watchChoices(process, openResults);
  load(process);
  let ending: Ending;
  try {
    ending = watcher ? watcher.run(process) : run(process);
  } finally {
    process.kernel.files.closeAll();
  }
  const open = felt(process, openResults);
  const explain = "signal" in ending || open.length > 0 ? await import("./explain.js") : undefined;
  if (explain) for (const result of open) onNote(explain.describeOpenResult(process, result));
  return {
    status: "status" in ending ? ending.status : 128 + ending.signal,
    stdout: stdout.bytes,
    stderr: stderr.bytes,
    instructions: process.machine.retired,
    ...("signal" in ending && { stop: explain?.explainStop(process, ending) }),
    notes,
    ...watcher?.summary(),
  };
}

function run(process: Process): Ending {
  const { machine, limit } = process;
  for (;;) {
    const outcome = machine.run(limit - machine.retired);
    const ending = (outcome === "ok" ? undefined : process.handle(outcome)) ?? process.overLimit();
    if (ending) return ending;
  }
}
