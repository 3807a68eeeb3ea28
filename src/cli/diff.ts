import { counted } from "../../common/text/counted.js";
import { UsageError } from "../../runtime/outcome.js";
import { formatCoverage } from "../coverage/index.js";
import { INTERRUPTED, runCampaign } from "../diff/campaign.js";
import { checkOutputs, writeWhole } from "../diff/files.js";
import { casesIn, totalOf } from "../diff/ledger.js";
import type { Plan } from "../diff/plan.js";
import { describeMissing, formatRecord, mergeRecords, type RunRecord } from "../diff/record.js";
import { replayLine, reportOf } from "../diff/report.js";
import { formatFindings, formatTotals } from "../diff/summary.js";
import { loadModel, type Model } from "../model/index.js";
import { renderHtml, renderJUnit } from "../report/index.js";
import { shardRange } from "../vectors/index.js";
import { defineCommand, EXIT } from "./command.js";
import { checkMerge, type DiffOptions, OPTIONS, planOf } from "./diff-options.js";
import { write } from "./output.js";
import { Progress } from "./progress.js";

/** As a shell reports a program that Ctrl-C ended. */
const EXIT_INTERRUPTED = 130;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export default defineCommand({
  usage: "--against... [OPTION...]\n       aslmodel diff --merge FILE... [OPTION...]",
  description: `Runs the same cases on the model (expected) and on a peer (actual). Groups the differences by encoding and
cause, and shrinks each group to one minimal case. Exits 1 if the peer mismatched, crashed, hung or gave no valid
answer. A case that the peer can't run is skipped, and never counts as agreement. Ctrl-C keeps the findings so far.`,
  options: OPTIONS,
  examples: [
    "aslmodel diff --against qemu --seed 1 --count 10000 --report report.html",
    "aslmodel diff --against-command 'python3 examples/emulator.py' --out findings.jsonl",
    "aslmodel diff --model new --against-model old --count 100000",
    "aslmodel diff --against qemu --count 1000000 --shard 3/8 --save shard-3.json",
    "aslmodel diff --merge shard-*.json --junit results.xml",
  ],

  async run(options, files) {
    if (options.merge) checkMerge(options, files);
    else if (files.length > 0) {
      throw new UsageError(`unexpected argument ${JSON.stringify(files[0])}: a file goes after --cases or --merge`);
    }
    const plan = options.merge ? undefined : planOf(options);
    const { out, report, junit, save } = options;
    checkOutputs({ out, report, junit, save }, [...files, ...options.cases]);
    const model = await loadModel(options.model);
    const record = plan ? await runWatched(plan, model) : await mergeRecords(files, model);
    if (options.coverage && !record.coverage) throw new UsageError("--coverage: each shard must be run with it too");
    if (save !== undefined) writeWhole(save, formatRecord(record));
    const incomplete = [record.incomplete, !plan && describeMissing(record)].filter(Boolean).join("; ") || undefined;
    return present({ ...record, incomplete }, model, options);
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
async function present(record: RunRecord, model: Model, options: DiffOptions): Promise<number> {
  const report = reportOf(record, model);
  const lines = record.ledger.entries.map((entry) => `${replayLine(entry)}\n`);
  if (options.out !== undefined) writeWhole(options.out, lines.join(""));
  if (options.report !== undefined) writeWhole(options.report, renderHtml(report));
  if (options.junit !== undefined) writeWhole(options.junit, renderJUnit(report));

  const total = totalOf(report.encodings);
  const differs = total.mismatched + total.failed > 0;
  if (differs) process.exitCode = EXIT.difference;
  await write(formatFindings(record, model, options.full));
  if (options.coverage && report.coverage) await write(`${formatCoverage(report.coverage)}\n`);
  await write(formatTotals(record));
  if (differs) return EXIT.difference;
  if (record.incomplete === INTERRUPTED) return EXIT_INTERRUPTED;
  if (record.incomplete) throw new UsageError("the run is incomplete, so it is no pass");
  // One shard may well hold nothing to compare. The merge of them all is held to this.
  if (record.shards.done.length === record.shards.count && total.skipped === casesIn(total)) {
    throw new UsageError("every case was skipped, so nothing was compared");
  }
  return EXIT.success;
}
