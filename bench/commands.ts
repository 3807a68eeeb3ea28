/** The parts of the benchmark that time whole commands. */
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { figure, printTable } from "./table.js";

export const CLI: string = fileURLToPath(new URL("../src/cli/main.js", import.meta.url));
const DISTINCT_CASES = 10_000;
const COPIES = 30;
/** Makes a Node process write its own use of resources to descriptor 3 as it exits. */
const REPORT_USAGE = `data:text/javascript,import { writeSync } from "node:fs";
  process.on("exit", () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

function node(args: readonly string[]): { seconds: number; stdout: Buffer; usage: string } {
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, args, {
    stdio: ["ignore", "pipe", "inherit", "pipe"],
    maxBuffer: 1 << 30,
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`node ${args.join(" ")} exited with ${status}`);
  return { seconds, stdout: output[1] as Buffer, usage: String(output[3]) };
}

/** `modelArgs` name the model, and `selection` narrows the cases. */
export function checkThroughput(modelArgs: readonly string[], selection: readonly string[], effort: number): void {
  const scratch = mkdtempSync(join(tmpdir(), "aslmodel-bench-"));
  try {
    const file = join(scratch, "cases.jsonl");
    const { stdout } = node([
      CLI,
      "vectors",
      ...modelArgs,
      ...selection,
      ...`--seed 1 --svl 128 --count ${DISTINCT_CASES}`.split(" "),
    ]);
    for (let copy = 0; copy < COPIES; copy++) appendFileSync(file, stdout);
    const runs = Array.from({ length: 1 + effort }, () => {
      const { seconds, usage } = node(["--import", REPORT_USAGE, CLI, "check", ...modelArgs, file]);
      const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(usage) as NodeJS.ResourceUsage;
      return { seconds, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: (maxRSS * 1024) / 1e6 };
    });
    const cases = DISTINCT_CASES * COPIES;
    printTable(
      `\`check\` on ${figure(cases)} cases of 128 bits, ${figure(stdout.length / DISTINCT_CASES)} bytes each`,
      [
        ["", "check"],
        ["cases a second of CPU time, all threads", figure(cases / Math.min(...runs.map((run) => run.cpuSeconds)))],
        ["cases a second", figure(cases / Math.min(...runs.map((run) => run.seconds)))],
        ["peak memory, MB", figure(Math.max(...runs.map((run) => run.megabytes)))],
      ],
    );
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

export function runStartUp(modelArgs: readonly string[], word: string, asm: string, effort: number): void {
  const commands: Readonly<Record<string, readonly string[]>> = {
    "an empty Node process": ["-e", ""],
    "run, with a word": [CLI, "run", ...modelArgs, word],
    "run, with assembly": [CLI, "run", ...modelArgs, asm],
  };
  const rounds = Array.from({ length: 15 * effort }, () => Object.values(commands).map((args) => node(args).seconds));
  const best = rounds[0].map((_, column) => Math.min(...rounds.map((round) => round[column])));
  printTable(`Start-up of \`run '${asm}'\``, [
    ["", "ms", "time / empty"],
    ...Object.keys(commands).map((name, index) => [name, figure(best[index] * 1000), figure(best[index] / best[0])]),
  ]);
}
