/** `npm run bench`: the model beside QEMU, and the speed of the commands. */
import { cpus } from "node:os";
import { UsageError } from "../runtime/outcome.js";
import { defineCommand, EXIT, integerOption, listOption, MODEL_OPTION, runCommand } from "../src/cli/command.js";
import { reportError } from "../src/cli/errors.js";
import { loadModel } from "../src/model/index.js";
import { DEFAULT_QEMU } from "../src/peers/index.js";
import { selectEncodings } from "../src/vectors/select.js";
import { checkThroughput, runStartUp } from "./commands.js";
import { execStartUp, programs } from "./programs.js";
import { float, headline, memory, modes } from "./steps.js";
import { sweep } from "./sweep.js";
import { QemuTimer } from "./time-qemu.js";
import type { Bench } from "./timing.js";
import { workloadOfEncoding } from "./workload.js";

const TABLES = { headline, float, memory, modes };
const PARTS = [...Object.keys(TABLES), "sweep", "programs", "exec", "check", "run"];

async function startQemu(given: string | undefined): Promise<QemuTimer | undefined> {
  try {
    return await QemuTimer.start(given ?? DEFAULT_QEMU);
  } catch (error) {
    if (given !== undefined || !(error instanceof UsageError)) throw error;
    console.error(`Timing the model alone: ${error.message}`);
    return undefined;
  }
}

const command = defineCommand({
  usage: "[PART...] [OPTION...]",
  description: `Run as \`npm run bench -- ...\`. Times instructions and programs beside QEMU, and times the commands. The parts,
by default all that the model can do: ${PARTS.join(", ")}.`,
  options: {
    model: MODEL_OPTION,
    svl: { value: "BITS,...", multiple: true, help: "Vector lengths (default 512)" },
    only: { value: "NAME,...", multiple: true, help: "Only these pages, encodings or groups" },
    qemu: { value: "FILE", help: "QEMU's program (default: $QEMU, or qemu-aarch64 on PATH)" },
    every: { value: "N", help: "The sweep takes one encoding in N (default 1)" },
    worst: { value: "N", help: "How many pages the sweep lists (default 10)" },
    program: {
      value: "'FILE ARG...'",
      multiple: true,
      help: "Time this static program in place of the benchmark's own",
    },
    effort: { value: "N", help: "Measure N times as long (default 1)" },
  },
  examples: ["npm run bench", "npm run bench -- headline sweep --model model --svl 128,512,2048"],
  async run(values, positionals) {
    const unknown = positionals.find((part) => !PARTS.includes(part));
    if (unknown) throw new UsageError(`unknown part ${unknown}: the parts are ${PARTS.join(", ")}`);
    const lengths = listOption(values.svl.length > 0 ? values.svl : "512").map((text) => integerOption("svl", text));
    const effort = integerOption("effort", values.effort ?? "1", 1, 100);
    const worst = integerOption("worst", values.worst ?? "10");
    const model = await loadModel(values.model);
    const encodings = selectEncodings(model.core, listOption(values.only));
    const runsPrograms = model.info.encodings.some(({ group }) => group === "base");
    const usual = PARTS.filter((part) => runsPrograms || (part !== "programs" && part !== "exec"));
    const parts = new Set(positionals.length > 0 ? positionals : usual);
    const every = integerOption("every", values.every ?? "1", 1);
    const givenQemu = values.qemu ?? (process.env.QEMU || undefined);
    const hasPeer = ["headline", "float", "memory", "sweep", "programs"].some((part) => parts.has(part));
    const qemu = hasPeer ? await startQemu(givenQemu) : undefined;
    const versions = `Node ${process.versions.node}${qemu ? `, QEMU ${qemu.version}` : ""}`;
    console.log(`Model ${model.info.release}; ${versions}; ${cpus()[0]?.model.trim()}`);
    try {
      const benches = lengths.map((svl): Bench => ({ model, encodings, qemu, svl, effort }));
      for (const [part, table] of Object.entries(TABLES))
        if (parts.has(part)) for (const bench of benches) await table(bench);
      if (parts.has("sweep")) for (const bench of benches) await sweep(bench, every, worst);
    } finally {
      qemu?.stop();
    }
    const modelArgs = values.model === undefined ? [] : ["--model", values.model];
    const setups = lengths.map((svl) => ({ modelArgs, qemu: qemu && (givenQemu ?? DEFAULT_QEMU), svl, effort }));
    if (parts.has("programs")) for (const setup of setups) programs(setup, values.program);
    if (parts.has("exec")) execStartUp(setups[0]);
    if (parts.has("check"))
      checkThroughput(
        modelArgs,
        values.only.map((names) => `--only=${names}`),
        effort,
      );
    const sample = parts.has("run") && workloadOfEncoding(model, encodings[0], 512);
    if (sample) runStartUp(modelArgs, sample.testCase.word, sample.asm, effort);
    return EXIT.success;
  },
});

process.exitCode = await runCommand("bench", command, process.argv.slice(2)).catch(reportError);
