import { UsageError } from "../../runtime/outcome.js";
import { exec } from "../programs/exec.js";
import { hostOutput } from "../programs/streams.js";
import { defineCommand, MODEL_OPTION, openDevice, PROFILE_OPTION } from "./command.js";
import { tuneEngine } from "./engine.js";
import { PROGRAM_OPTIONS, programOptionsOf } from "./program-options.js";

export default defineCommand({
  usage: "[OPTION...] PROGRAM [ARG...]",
  description: `Runs a static AArch64 Linux program on a model of a whole release. It gets these standard streams, an empty
environment, and no files unless --dir gives it some. What \`exec\` has to say goes to standard error. The exit status is
the program's, or 128 plus the signal that ended it, or 125 for bad usage or input.`,
  options: {
    model: MODEL_OPTION,
    profile: PROFILE_OPTION,
    svl: { value: "BITS", help: "The streaming vector length (default: the profile's first, or 128)" },
    ...PROGRAM_OPTIONS,
    seed: { value: "N", help: "The seed of the program's random numbers (default 1)" },
    stats: { help: "Count instructions by name and by function, and list the features that they needed" },
    coverage: { help: "Report which statements and branches of the ASL the program reached" },
    tarmac: { value: "FILE", help: "Write a Tarmac trace" },
  },
  optionsFirst: true,
  badInput: 125,
  examples: [
    "aslmodel exec --model model --svl 512 ./matmul",
    "aslmodel exec --model model --dir data --limit 100_000_000 --stats ./busybox sort words.txt",
  ],

  async run(options, [program, ...args]) {
    if (program === undefined) throw new UsageError("give a program to run\nSee `aslmodel exec --help`.");
    const { tarmac } = options;
    if (tarmac !== undefined) {
      const { checkOutputs } = await import("../diff/files.js");
      checkOutputs({ tarmac }, [program, ...(options.profile === undefined ? [] : [options.profile])]);
    }
    const settings = programOptionsOf(options);
    const { model, profile } = await openDevice(options);
    // Little of a program stays in JavaScript for long, so optimising that early costs more than it saves.
    tuneEngine("--interrupt-budget=2000000");
    const { status, stop, stats, coverage } = await exec(model, {
      ...settings,
      program,
      args,
      profile,
      tarmac,
      stats: options.stats,
      coverage: options.coverage,
      inherit: true,
      onNote: (note) => say(`aslmodel: ${note}\n`),
    });
    if (coverage) {
      const { formatCoverage } = await import("../coverage/format.js");
      // No program comes near all of the shared pseudocode, so its totals are enough.
      say(formatCoverage({ ...coverage, shared: { ...coverage.shared, missed: [] } }));
    }
    if (stats) say((await import("../programs/stats.js")).formatStats(stats));
    if (stop) say(`aslmodel: ${stop.text}\n`);
    return status;
  },
});

/** In order with what the program writes. With nobody to read it, the exit status must still be the program's. */
function say(text: string): void {
  try {
    hostOutput(2).write(Buffer.from(text));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
  }
}
