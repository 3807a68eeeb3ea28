/** `node dist/bench/lockstep.js`: a C program's steps in lock-step, beside the same steps through `eval`. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { UsageError } from "../runtime/outcome.js";
import { VECTOR_LENGTHS } from "../runtime/state/layout.js";
import { defineCommand, EXIT, integerOption, listOption, MODEL_OPTION, runCommand } from "../src/cli/command.js";
import { reportError } from "../src/cli/errors.js";
import { figure, printTable, quantile } from "./table.js";

const ROOT = join(import.meta.dirname, "../..");
const LOCK_STEPS = 100_000;
const EVAL_STEPS = 3000;

const command = defineCommand({
  usage: "[OPTION...]",
  description: `Run as \`node dist/bench/lockstep.js\`. A device written in C runs ZA additions, and has the model
judge each: through clients/aslmodel.h, and as a case through \`eval\`. Start-up is not timed. It needs \`cc\`.`,
  options: {
    model: MODEL_OPTION,
    svl: { value: "BITS,...", multiple: true, help: "Vector lengths (default 512)" },
    rounds: { value: "N", help: "Give the median of N rounds (default 3)" },
  },
  maxPositionals: 0,
  examples: ["node dist/bench/lockstep.js --svl 128,512,2048"],
  async run({ model, svl, rounds = "3" }) {
    const lengths = listOption(svl.length > 0 ? svl : "512");
    const illegal = lengths.find((bits) => !VECTOR_LENGTHS.includes(Number(bits)));
    if (illegal) throw new UsageError(`illegal vector length ${illegal}`);
    const folder = mkdtempSync(join(tmpdir(), "aslmodel-bench-"));
    try {
      const program = join(folder, "lockstep");
      execFileSync("cc", ["-O2", "-I", join(ROOT, "clients"), join(ROOT, "bench/lockstep.c"), "-o", program]);
      const env = { ...process.env, ASLMODEL: join(ROOT, "dist/src/cli/main.js") };
      const rows = lengths.map((bits) => {
        const args = [bits, `${LOCK_STEPS}`, `${EVAL_STEPS}`, ...(model ? ["--model", model] : [])];
        const runs = Array.from({ length: integerOption("rounds", rounds, 1, 100) }, () =>
          execFileSync(program, args, { env, encoding: "utf8" }).split(" ").map(Number),
        );
        const [waiting, lagging, cases] = [0, 1, 2].map((way) =>
          quantile(
            runs.map((run) => run[way]).sort((a, b) => a - b),
            0.5,
          ),
        );
        return [bits, ...[cases, waiting, waiting / cases, lagging, lagging / cases].map(figure)];
      });
      printTable("Steps a second, from C", [["Bits", "eval", "serve", "Ratio", "serve, lag 64", "Ratio"], ...rows]);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
    return EXIT.success;
  },
});

process.exitCode = await runCommand("lockstep", command, process.argv.slice(2)).catch(reportError);
