import { counted } from "../../common/text/counted.js";
import { UsageError } from "../../runtime/outcome.js";
import { formatCoverage } from "../coverage/index.js";
import { INTERRUPTED, runCampaign } from "../diff/campaign.js";
import { writeWhole } from "../diff/files.js";
import { describeMissing, mergeRecords } from "../diff/merge.js";
import { encodingsNamed } from "../diff/naming.js";
import type { Plan } from "../diff/plan.js";
import { formatRecord, type RunRecord } from "../diff/record.js";
import { reportOf } from "../diff/report.js";
import { missingOf } from "../diff/scope.js";
import { conclusionOf, settle } from "../diff/settle.js";
import { formatFindings, formatTotals } from "../diff/summary.js";
import type { Model } from "../model/index.js";
import { shardRange } from "../vectors/index.js";
import { defineCommand, EXIT, listOption, openDevice } from "./command.js";
import { checkMerge, type DiffOptions, OPTIONS, planOf } from "./diff-options.js";
import { type FindingFiles, openFindings } from "./findings.js";
import { write } from "./output.js";
import { Progress } from "./progress.js";

/** As a shell reports a program that Ctrl-C ended. */
const EXIT_INTERRUPTED = 130;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export default defineCommand({
  usage:
    "--against... [OPTION...]\n       aslmodel diff --against qemu --program FILE [OPTION...] [-- ARG...]\n       aslmodel diff --merge FILE... [OPTION...]",
  description: `Runs the same cases on the model and on a peer. Groups the differences by encoding and
cause, and shrinks each group to one minimal case. Exits 1 if the peer mismatched, crashed, hung or gave no valid
answer. A case that the peer can't run is skipped, and never counts as agreement. Ctrl-C keeps the findings so far.`,
  options: OPTIONS,
  examples: [
    "aslmodel diff --against qemu --seed 1 --count 10000 --report report.html",
    "aslmodel diff --against-command 'python3 examples/emulator.py' --out findings.jsonl",
    "aslmodel diff --model new --against-model old --count 100000",
    "aslmodel diff --against qemu --count 1000000 --shard 3/8 --save shard-3.json",
    "aslmodel diff --model model --against qemu --svl 512 --program ./kernel -- 64",
    "aslmodel diff --merge shard-*.json --junit results.xml",
  ],

  async run(options, files) {
    if (options.program !== undefined) {
      return (await import("./diff-program.js")).diffProgram(options.program, files, options);
    }
    if (options.merge) checkMerge(options, files);
    else if (files.length > 0) {
      throw new UsageError(`unexpected argument ${JSON.stringify(files[0])}: a file goes after --cases or --merge`);
    }
    const { model, profile } = await openDevice(options);
    const outputs = await openFindings(options, model, [...files, ...options.cases]);
    const plan = options.merge ? undefined : planOf(options, options.profile ? profile : undefined, outputs.known);
    if (options.require.length > 0) encodingsNamed(model, listOption(options.require), "--require");
    const record = plan ? await runWatched(plan, model) : await mergeRecords(files, model);
    if (options.coverage && !record.coverage)
      throw new UsageError("--coverage: each shard must be run with it too, on this build of the model");
    if (options.save !== undefined) writeWhole(options.save, formatRecord(record));
    const incomplete = [record.incomplete, !plan && describeMissing(record)].filter(Boolean).join("; ") || undefined;
    return present(settle({ ...record, incomplete }, model, outputs.known), model, options, outputs);
  },
});

/** Shows progress, and ends the run at the first signal. A second one ends the process as it usually would. */
async function runWatched(plan: Plan, model: Model): Promise<RunRecord> {
  const range = plan.source.kind === "generated" ? shardRange(plan.source.count, plan.shard) : undefined;
  const progress = new Progress("Comparing");
  const interrupt = new AbortController();
  const onSignal = (): void => interrupt.abort();
  for (const signal of SIGNALS) process.once(signal, onSignal);
  try {
    return await runCampaign(plan, model, {
      signal: interrupt.signal,
      onProgress: (cases, findings) =>
        progress.update(cases, range && range.end - range.start, `cases, ${counted(findings, "finding")}`),
    });
  } finally {
    progress.clear();
    if (plan.source.kind === "files" && plan.source.files.includes("-")) process.stdin.destroy();
  }
}

/** The files come first, so that a reader who closes the pipe early loses none of them. */
async function present(record: RunRecord, model: Model, options: DiffOptions, outputs: FindingFiles): Promise<number> {
  const missing = missingOf(record, model, listOption(options.require));
  await outputs.writeRecord(record, missing);
  const conclusion = conclusionOf(record, missing);
  if (conclusion === "failed") process.exitCode = EXIT.difference;
  await write(formatFindings(record, model, options.full));
  const coverage = options.coverage && reportOf(record, model).coverage;
  if (coverage) await write(`${formatCoverage(coverage)}\n`);
  await write(formatTotals(record, model, missing, options.full));
  if (conclusion === "failed") return EXIT.difference;
  if (record.incomplete === INTERRUPTED) return EXIT_INTERRUPTED;
  if (conclusion === "incomplete") throw new UsageError("the run is incomplete, so it is no pass");
  if (conclusion === "empty") throw new UsageError("every case was skipped, so nothing was compared");
  return EXIT.success;
}
