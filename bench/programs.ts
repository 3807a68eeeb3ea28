/** The parts of the benchmark that time whole programs: `exec` beside QEMU, in CPU time with start-up. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { UsageError } from "../runtime/outcome.js";
import { CLI } from "./commands.js";
import { figure, printTable } from "./table.js";

const ROOT = join(import.meta.dirname, "../..");
const COMPILERS = ["clang-22", "clang"];
const FLAGS = ["--target=aarch64-linux-gnu", "-O2", "-fno-math-errno", "-fuse-ld=lld", "-static"];

interface Program {
  readonly source: string;
  readonly flags: readonly string[];
  /** They make it take QEMU a few seconds. */
  readonly args: readonly string[];
}

const PROGRAMS: Readonly<Record<string, Program>> = {
  "scalar C": { source: "bench/programs/scalar.c", flags: ["-fno-vectorize", "-fno-slp-vectorize"], args: ["45"] },
  "Advanced SIMD loops": { source: "test/programs/loops.c", flags: ["-march=armv8.4-a+fp16"], args: ["4099", "6000"] },
  "SVE2 loops": {
    source: "test/programs/loops.c",
    flags: ["-march=armv9-a+fp16", "-mtune=a64fx"],
    args: ["4099", "6000"],
  },
  "SME2 matrix product": { source: "bench/programs/matmul.c", flags: ["-march=armv9-a+sme2"], args: ["40"] },
};
const HELLO: Program = { source: "test/programs/hello.c", flags: [], args: [] };

export interface Setup {
  readonly modelArgs: readonly string[];
  readonly qemu: string | undefined;
  readonly svl: number;
  readonly effort: number;
}

interface Run {
  readonly cpu: number;
  readonly wall: number;
  /** Its status and what it printed. */
  readonly result: string;
}

/** The shell's `times` counts all the threads of any program. */
function timed(command: readonly string[]): Run {
  const start = performance.now();
  const script = '"$@"; status=$?; times >&3; exit $status';
  const { status, output } = spawnSync("bash", ["-c", script, "bash", ...command], {
    stdio: ["ignore", "pipe", "inherit", "pipe"],
    maxBuffer: 1 << 30,
    encoding: "latin1",
  });
  const wall = (performance.now() - start) / 1000;
  const times = [...String(output[3]).matchAll(/(\d+)m(\d+)[.,](\d+)s/g)].slice(2);
  const cpu = times.reduce(
    (sum, [, minutes, whole, part]) => sum + 60 * Number(minutes) + Number(`${whole}.${part}`),
    0,
  );
  return { cpu, wall, result: `${status} ${output[1]}` };
}

function withBuilder(use: (build: (program: Program) => string[]) => void): void {
  const compiler = COMPILERS.find((name) => spawnSync(name, ["--version"]).status === 0);
  if (!compiler) throw new UsageError(`the programs need ${COMPILERS.join(" or ")}, and a C library for AArch64`);
  const folder = mkdtempSync(join(tmpdir(), "aslmodel-bench-"));
  try {
    use(({ source, flags, args }) => {
      const path = join(folder, basename(source, ".c"));
      const { status, stderr } = spawnSync(compiler, [...FLAGS, ...flags, join(ROOT, source), "-lm", "-o", path]);
      if (status !== 0) throw new UsageError(`${source} did not build: ${stderr}`);
      return [path, ...args];
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function execOf({ modelArgs, svl }: Setup, command: readonly string[]): string[] {
  return [process.execPath, CLI, "exec", ...modelArgs, ...`--svl ${svl} --vl ${svl} --dir .`.split(" "), ...command];
}

/** `others` are command lines of static programs, which take the place of ours. They may use this folder's files. */
export function programs(setup: Setup, others: readonly string[]): void {
  const { qemu, svl, effort } = setup;
  const cpu = `max,sve-default-vector-length=${svl / 8},sme-default-vector-length=${svl / 8}`;
  const rows = [["", "model, s", "QEMU, s", "time / QEMU's", "output"]];
  const measure = (name: string, command: readonly string[]): void => {
    const rounds = Array.from({ length: effort }, () => ({
      own: timed(execOf(setup, command)),
      peer: qemu ? timed([qemu, "-cpu", cpu, ...command]) : undefined,
    }));
    const own = Math.min(...rounds.map((round) => round.own.cpu));
    const peer = qemu ? Math.min(...rounds.map((round) => round.peer?.cpu as number)) : undefined;
    const isSame = rounds.every((round) => round.own.result === round.peer?.result);
    rows.push([name, ...[own, peer, peer && own / peer].map(figure), qemu ? (isSame ? "same" : "differs") : "-"]);
  };
  for (const line of others) measure(line, line.split(" "));
  if (others.length === 0) {
    withBuilder((build) => {
      for (const [name, program] of Object.entries(PROGRAMS)) measure(name, build(program));
    });
  }
  printTable(`Programs at ${svl} bits, in CPU time with start-up`, rows);
}

export function execStartUp(setup: Setup): void {
  withBuilder((build) => {
    const commands = [[process.execPath, "-e", ""], execOf(setup, build(HELLO))];
    const rounds = Array.from({ length: 7 * setup.effort }, () => commands.map(timed));
    if (!rounds[0][1].result.startsWith("0 ")) throw new Error(`exec failed: ${rounds[0][1].result}`);
    const row = (kind: "wall" | "cpu"): string[] => {
      const [empty, own] = [0, 1].map((column) => 1000 * Math.min(...rounds.map((round) => round[column][kind])));
      return [own, empty, own / empty].map(figure);
    };
    printTable("`exec` of a program that prints one line", [
      ["", "exec, ms", "empty Node process, ms", "time / empty"],
      ["elapsed", ...row("wall")],
      ["CPU", ...row("cpu")],
    ]);
  });
}
