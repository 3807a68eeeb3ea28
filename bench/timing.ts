/** A word's time in the model, stepped and in a running loop, beside its time in a loop under QEMU. */
import type { EncodingInfo } from "../runtime/definition.js";
import type { Model } from "../src/model/index.js";
import { figure } from "./table.js";
import { timeRun, timeStep } from "./time-model.js";
import type { QemuTimer } from "./time-qemu.js";
import type { Workload } from "./workload.js";

export interface Bench {
  readonly model: Model;
  readonly encodings: readonly EncodingInfo[];
  readonly qemu: QemuTimer | undefined;
  readonly svl: number;
  /** Multiplies the time spent on each measurement. */
  readonly effort: number;
  /** How often the word stands in QEMU's loop. With more than one, QEMU may drop all but the last. */
  readonly copies?: number;
}

/** In nanoseconds. */
export interface Timing {
  readonly step: number;
  readonly run: number | undefined;
  readonly qemu: number | undefined;
}

export const COLUMNS: readonly string[] = ["step, ns", "run, ns", "QEMU, ns", "step / QEMU", "run / QEMU"];

export const ratio = (timing: Timing, way: "step" | "run"): number | undefined =>
  timing.qemu && timing[way] && timing[way] / timing.qemu;

export const cells = (timing: Timing): string[] =>
  [timing.step, timing.run, timing.qemu, ratio(timing, "step"), ratio(timing, "run")].map(figure);

/** A measurement that has been made `before` can only improve. */
export async function measure(
  { model, qemu, effort, copies }: Bench,
  workload: Workload,
  before?: Timing,
): Promise<Timing> {
  const least = (now: number | undefined, then = now): number | undefined => now && then && Math.min(now, then);
  return {
    step: least(timeStep(model, workload, 20 * effort), before?.step) as number,
    run: least(timeRun(model, workload, 20 * effort), before?.run),
    qemu: least(await qemu?.time(workload, 6 * effort, copies), before?.qemu),
  };
}

/** The workloads take turns, so that a busy spell of the machine spoils one round of each and not all of one. */
export async function measureInRounds(bench: Bench, workloads: readonly Workload[]): Promise<Timing[]> {
  const timings: Timing[] = [];
  for (let round = 0; round < 3; round++) {
    for (const [index, workload] of workloads.entries())
      timings[index] = await measure(bench, workload, timings[index]);
  }
  return timings;
}
