/** Runs a program one instruction at a time, for its statistics, its coverage or its trace. */
import type { Tracer } from "../../runtime/trace.js";
import { Coverage, type CoverageSummary } from "../coverage/index.js";
import type { Model } from "../model/model.js";
import { TarmacWriter } from "../traces/tarmac-writer.js";
import type { Ending, Process } from "./process.js";
import { Counter } from "./stats.js";
import type { ProgramStats, Watching } from "./types.js";

export class Watcher {
  /** The machine must be made with this. */
  readonly tracer: Tracer | undefined;
  private readonly coverage: Coverage | undefined;
  private counter: Counter | undefined;

  constructor(
    private readonly model: Model,
    private readonly options: Watching,
  ) {
    this.coverage = options.coverage ? new Coverage(model.core) : undefined;
    this.tracer = options.coverage || options.tarmac !== undefined ? { ...this.coverage?.tracer } : undefined;
  }

  run(process: Process): Ending {
    const { machine, kernel } = process;
    const { stats, tarmac } = this.options;
    this.counter = stats ? new Counter(process) : undefined;
    // The file is made only now, when the program is known to be one.
    const trace = tarmac === undefined ? undefined : new TarmacWriter(this.model, tarmac);
    Object.assign(this.tracer ?? {}, trace?.tracer);
    try {
      trace?.begin(machine);
      let ending = process.overLimit();
      while (!ending) {
        const [address, before] = [process.pc, machine.retired];
        const word = process.wordAt(address);
        const site = word === undefined ? undefined : this.counter?.siteOf(address, word);
        const outcome = machine.run(1);
        if (word !== undefined) trace?.retired(machine, address, word, outcome);
        if (outcome !== "ok") {
          ending = process.handle(outcome);
          if (!ending) trace?.kernel(machine, kernel.user.written);
        }
        if (site) site.count += machine.retired - before;
        ending ??= process.overLimit();
      }
      return ending;
    } finally {
      trace?.close();
    }
  }

  summary(): { stats?: ProgramStats; coverage?: CoverageSummary } {
    return {
      ...(this.counter && { stats: this.counter.summary() }),
      ...(this.coverage && { coverage: this.coverage.summary(this.coverage.entered()) }),
    };
  }
}
