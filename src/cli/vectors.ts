import { ONLY_HELP } from "../../common/select.js";
import { formatCase } from "../cases/parse.js";
import { Coverage, formatCoverage } from "../coverage/index.js";
import { drawCases, parseShard } from "../vectors/index.js";
import { defineCommand, EXIT, integerOption, listOption, MODEL_OPTION, openDevice, PROFILE_OPTION } from "./command.js";
import { write } from "./output.js";
import { Progress } from "./progress.js";

const CHUNK_LENGTH = 1 << 16;

export default defineCommand({
  usage: "[OPTION...]",
  description: `Writes test cases with the model's results to standard output, one JSON object a line. The same model,
seed and options give the same cases, and a larger count only adds to them.`,
  options: {
    model: MODEL_OPTION,
    profile: PROFILE_OPTION,
    seed: { value: "N", help: "The seed (default 1)" },
    count: { value: "N", help: "How many cases; the encodings take turns (default 1000)" },
    only: { value: "NAME,...", multiple: true, help: ONLY_HELP },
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
    const shard = options.shard === undefined ? undefined : parseShard(options.shard);
    const { model, profile } = await openDevice(options);
    const coverage = options.coverage ? new Coverage(model.core) : undefined;
    const cases = drawCases(model, {
      seed,
      count,
      svl,
      shard,
      only: listOption(options.only),
      tracer: coverage?.tracer,
      profile: options.profile === undefined ? undefined : profile,
    });
    // Cases that scroll by are progress enough.
    const progress = process.stdout.isTTY ? undefined : new Progress("Generating");
    let output = "";
    let done = 0;
    try {
      for (const testCase of cases) {
        output += `${formatCase(testCase)}\n`;
        done++;
        if (output.length < CHUNK_LENGTH) continue;
        await write(output);
        output = "";
        progress?.update(done, cases.length);
      }
    } finally {
      progress?.clear();
      await write(output);
    }
    if (coverage) process.stderr.write(formatCoverage(coverage.summary(cases.encodings)));
    return EXIT.success;
  },
});
