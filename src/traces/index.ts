/** Checks a recorded trace: Tarmac, or QEMU's log. */
import type { Input } from "../../common/text/read.js";
import { type CheckOptions, TraceChecker } from "./check/checker.js";
import { summarise, type TraceSummary } from "./check/summary.js";
import { readTrace, type TraceFormat } from "./read/input.js";
import { QemuLogReader } from "./read/qemu-log.js";
import { TarmacReader } from "./read/tarmac.js";

export type { TraceFinding } from "./check/reporter.js";
export type { CheckOptions, TraceSummary };

/** `pause` is awaited between batches of lines, with the number of instructions so far. */
export async function checkTrace(
  input: Input,
  format: TraceFormat,
  options: CheckOptions,
  pause?: (instructions: number) => Promise<void>,
): Promise<TraceSummary> {
  const isLog = format === "qemu";
  const checker = new TraceChecker(options, isLog);
  const { tally } = checker;
  const reader = new (isLog ? QemuLogReader : TarmacReader)((step) => checker.take(step));
  const end = await readTrace(input, reader, pause && (() => pause(tally.full + tally.inPart + tally.none)));
  checker.finish();
  return summarise(checker, reader, end, isLog);
}
