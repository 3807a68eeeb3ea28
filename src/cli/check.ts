import { counted } from "../../common/text/counted.js";
import { atPlace } from "../../common/text/errors.js";
import { paint } from "../../common/text/paint.js";
import { nameOf } from "../../common/text/read.js";
import { Checker, type Failure } from "../cases/checker.js";
import { Evaluator } from "../cases/evaluate.js";
import { QuickPass } from "../cases/quick-pass.js";
import { readCaseBatches } from "../cases/read.js";
import { loadModel } from "../model/load.js";
import { defineCommand, EXIT, MODEL_OPTION } from "./command.js";
import { write } from "./output.js";
import { Progress } from "./progress.js";

export default defineCommand({
  usage: "[OPTION...] [FILE...]",
  description: `Compares each case's recorded \`outcome\` and \`final\` (expected) with the model's (actual), and explains
each mismatch. Exits 1 if there is one, or if the model does not hold a case's word. With no FILE, or with -,
it reads standard input.`,
  options: {
    model: MODEL_OPTION,
    coverage: { help: "Report which statements and branches of the ASL the cases reached" },
    full: { help: "List every lane that differs, however many there are" },
    quiet: { short: "q", help: "Print only the summary" },
  },
  examples: ["aslmodel vectors --seed 1 --count 100 | aslmodel check", "aslmodel check --model model results.jsonl.gz"],

  async run(options, files) {
    const model = await loadModel(options.model);
    const checker = new Checker(model, options.full);
    const measuring = options.coverage ? await import("../coverage/index.js") : undefined;
    const coverage = measuring && new measuring.Coverage(model.core);
    const traced = coverage && new Evaluator(model, coverage.tracer);
    let quickCount = 0;
    const quick = new QuickPass(checker.judge, () => quickCount++);
    const progress = new Progress("Checking");
    let total = 0;
    try {
      for (const file of files.length > 0 ? files : ["-"]) {
        const name = nameOf(file);
        for await (const batch of readCaseBatches(file, model, traced ? undefined : quick)) {
          for (const { line, testCase } of batch) {
            let failure: Failure | undefined;
            try {
              failure = checker.check(testCase, name, line);
              traced?.evaluate(testCase);
            } catch (error) {
              throw atPlace(error, `${name}:${line}`);
            }
            if (!failure || options.quiet) continue;
            // If the reader stops here, the run has failed all the same.
            process.exitCode = EXIT.difference;
            progress.clear();
            await write(formatFailure(`${name}:${line}`, failure));
          }
          total += batch.length;
          progress.update(total + quickCount, undefined, `cases: ${name}`);
        }
      }
    } finally {
      progress.clear();
    }
    checker.counts.agree += quickCount;
    if (coverage) await write(`${measuring.formatCoverage(coverage.summary())}\n`);
    await write(formatSummary(total + quickCount, checker));
    return checker.counts.mismatch + checker.counts.unknown > 0 ? EXIT.difference : EXIT.success;
  },
});

function formatFailure(place: string, { kind, title, lines }: Failure): string {
  return `${place}: ${paint("red", kind)}: ${title}\n${lines.map((line) => `  ${line}\n`).join("")}\n`;
}

function formatSummary(total: number, { counts, allowed }: Checker): string {
  const lines = [...allowed].map(
    ([answers, { count, first }]) =>
      `${paint("yellow", "allowed")}: ${counted(count, "case")} where ${answers} (first at ${first})`,
  );
  const parts = [counted(counts.agree, "passed", "passed")];
  if (counts.allowed > 0) parts.push(`${counted(counts.allowed, "differs", "differ")} as the architecture allows`);
  if (counts.mismatch > 0) parts.push(counted(counts.mismatch, "mismatch", "mismatches"));
  if (counts.unknown > 0) parts.push(`${counted(counts.unknown, "unknown", "unknown")} to this model`);
  const colour = counts.mismatch + counts.unknown > 0 ? "red" : "green";
  return `${[...lines, paint(colour, `${counted(total, "case")}: ${parts.join(", ")}`)].join("\n")}\n`;
}
