import { atPlace } from "../../common/text/errors.js";
import { withResult } from "../cases/case.js";
import { Evaluator } from "../cases/evaluate.js";
import { formatCase } from "../cases/parse.js";
import { Coverage, formatCoverage } from "../coverage/index.js";
import { loadModel } from "../model/load.js";
import { createVectors, parseShard, shardRange, WHOLE_RUN } from "../vectors/index.js";
import { defineCommand, EXIT, integerOption, listOption, MODEL_OPTION } from "./command.js";
import { write } from "./output.js";
import { Progress } from "./progress.js";

const CHUNK_LENGTH = 1 << 16;

export default defineCommand({
  usage: "[OPTION...]",
  description: `Writes test cases with the model's results to standard output, one JSON object a line. The same model,
seed and options give the same cases, and a larger count only adds to them.`,
  options: {
    model: MODEL_OPTION,
    seed: { value: "N", help: "The seed (default 1)" },
    count: { value: "N", help: "How many cases; the encodings take turns (default 1000)" },
    only: { value: "NAME,...", multiple: true, help: "Only these pages, encodings or groups" },
    svl: { value: "BITS,...", multiple: true, help: "Only these streaming vector lengths" },
    shard: { value: "I/N", help: "Only part I of N; parts 1 to N, in order, are the whole run" },
    coverage: { help: "Report on standard error which statements and branches of the ASL the cases reached" },
  },
  maxPositionals: 0,
  examples: [
    "aslmodel vectors --seed 1 --count 1000 > cases.jsonl",
    "aslmodel vectors --only fadd_za_zw --svl 128,512 --coverage > fadd.jsonl",
  ],

  async run(options) {
    const seed = integerOption("seed", options.seed ?? "1");
    const count = integerOption("count", options.count ?? "1000", 1);
    const svl = listOption(options.svl).map((bits) => integerOption("svl", bits));
    const { start, end } = shardRange(count, options.shard === undefined ? WHOLE_RUN : parseShard(options.shard));
    const model = await loadModel(options.model);
    const vectors = createVectors(model.core, { seed, svl, only: listOption(options.only) });
    const evaluator = new Evaluator(model);
    const coverage = options.coverage ? new Coverage(model.core) : undefined;
    const traced = coverage && new Evaluator(model, coverage.tracer);
    // Cases that scroll by are progress enough.
    const progress = process.stdout.isTTY ? undefined : new Progress("Generating");
    let output = "";
    try {
      for (let index = start; index < end; index++) {
        const testCase = vectors.caseAt(index);
        try {
          output += `${formatCase(withResult(testCase, evaluator.evaluate(testCase)))}\n`;
          traced?.evaluate(testCase);
        } catch (error) {
          throw atPlace(error, `${testCase.name} (${testCase.asm})`);
        }
        if (output.length < CHUNK_LENGTH) continue;
        await write(output);
        output = "";
        progress?.update(index + 1 - start, end - start);
      }
    } finally {
      progress?.clear();
      await write(output);
    }
    if (coverage) process.stderr.write(formatCoverage(coverage.summary(vectors.encodings)));
    return EXIT.success;
  },
});
