/** The parts of the benchmark that time `machine.step`. */
import type { EncodingInfo } from "../runtime/definition.js";
import { Progress } from "../src/cli/progress.js";
import type { Model } from "../src/model/index.js";
import { figure, geometricMean, printTable, quantile } from "./table.js";
import { timeModel } from "./time-model.js";
import type { QemuTimer } from "./time-qemu.js";
import { type Workload, workloadOfEncoding, workloadOfWord } from "./workload.js";

export interface Bench {
  readonly model: Model;
  readonly encodings: readonly EncodingInfo[];
  readonly qemu: QemuTimer | undefined;
  readonly svl: number;
  /** Multiplies the time spent on each measurement. */
  readonly effort: number;
}

interface Timing {
  readonly model: number;
  readonly qemu: number | undefined;
}

const FLOAT_ADDS = {
  "fadd za.h": "fadd za.h[w8, 0, vgx4], {z0.h-z3.h}",
  "fadd za.s": "fadd za.s[w8, 0, vgx4], {z0.s-z3.s}",
  "fadd za.d": "fadd za.d[w8, 0, vgx4], {z0.d-z3.d}",
  "bfsub za.h": "bfsub za.h[w8, 0, vgx4], {z0.h-z3.h}",
};
const FLOATS = { ...FLOAT_ADDS, "fmopa .s": "fmopa za0.s, p0/m, p1/m, z0.s, z1.s" };
const HEADLINE = {
  "add za.s": "add za.s[w8, 0, vgx4], {z0.s-z3.s}, z4.s",
  "add za.d": "add za.d[w8, 0, vgx4], {z0.d-z3.d}, z4.d",
  ...FLOATS,
  "smopa .b to .s": "smopa za0.s, p0/m, p1/m, z0.b, z1.b",
};
const MODES = {
  default: 0,
  up: 0x400000,
  down: 0x800000,
  "to zero": 0xc00000,
  "FZ, FZ16": 0x1080000,
  "AH, FIZ, FZ, FZ16": 0x1080003,
};
const ROUNDS = 3;

/** Those of `lines` that are selected instructions of the model. */
function wordsOf({ model, encodings }: Bench, lines: Readonly<Record<string, string>>): [name: string, word: number][] {
  return Object.entries(lines).flatMap(([name, line]): [string, number][] => {
    try {
      const word = model.assemble(line);
      return encodings.includes(model.encodingOf(word) as EncodingInfo) ? [[name, word]] : [];
    } catch (error) {
      if ((error as Error).name === "AssemblyError") return [];
      throw error;
    }
  });
}

/** The workloads take turns, so that a busy spell of the machine spoils one round of each and not all of one. */
async function timeInRounds({ model, qemu, effort }: Bench, workloads: readonly Workload[]): Promise<Timing[]> {
  const best: Timing[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, workload] of workloads.entries()) {
      const timing = { model: timeModel(model, workload, 100 * effort), qemu: await qemu?.time(workload, 20 * effort) };
      best[index] = better(timing, best[index] ?? timing);
    }
  }
  return best;
}

function better(a: Timing, b: Timing): Timing {
  return { model: Math.min(a.model, b.model), qemu: a.qemu && b.qemu && Math.min(a.qemu, b.qemu) };
}

function ratio({ model, qemu }: Timing): number | undefined {
  return qemu && model / qemu;
}

const COLUMNS = ["model, ns", "QEMU, ns", "time / QEMU's"];

function cells(timing: Timing): string[] {
  return [timing.model, timing.qemu, ratio(timing)].map(figure);
}

export async function headline(bench: Bench): Promise<void> {
  const words = wordsOf(bench, HEADLINE);
  if (words.length === 0) return;
  const workloads = words.map(([, word]) => workloadOfWord(bench.model, word, bench.svl));
  const timings = await timeInRounds(bench, workloads);
  printTable(`Headline instructions at ${bench.svl} bits (the ZA forms are VGx4)`, [
    ["", ...COLUMNS],
    ...timings.map((timing, index) => [words[index][0], ...cells(timing)]),
  ]);
  const adds = timings.flatMap((timing, index) => (words[index][0] in FLOAT_ADDS && ratio(timing)) || []);
  if (adds.length < Object.keys(FLOAT_ADDS).length) return;
  console.log(`\nFADD and BFSUB, geometric mean: ${figure(1 / geometricMean(adds))}x QEMU's speed`);
}

export async function modes(bench: Bench): Promise<void> {
  const rows: string[][] = [];
  for (const [name, word] of wordsOf(bench, FLOATS)) {
    const workloads = Object.values(MODES).map((fpcr) => workloadOfWord(bench.model, word, bench.svl, fpcr));
    const [usual, ...others] = await timeInRounds({ ...bench, qemu: undefined, effort: bench.effort / 2 }, workloads);
    rows.push([name, figure(usual.model), ...others.map(({ model }) => figure(model / usual.model))]);
  }
  if (rows.length === 0) return;
  const title = `FPCR modes at ${bench.svl} bits: the model's time over its time in the default mode`;
  printTable(title, [["", "default, ns", ...Object.keys(MODES).slice(1)], ...rows]);
}

/** One word of each encoding. `listed` is how many of the worst to show. */
export async function sweep(bench: Bench, listed: number): Promise<void> {
  const { model, encodings, qemu, svl, effort } = bench;
  const progress = new Progress("Timing");
  const rows: { name: string; workload: Workload; timing: Timing }[] = [];
  const left = { model: 0, qemu: 0 };
  for (const [done, encoding] of encodings.entries()) {
    progress.update(done, encodings.length, encoding.name);
    const workload = workloadOfEncoding(model, encoding, svl);
    const theirs = workload && (await qemu?.time(workload, 6 * effort));
    if (!workload) left.model++;
    else if (qemu && theirs === undefined) left.qemu++;
    else
      rows.push({
        name: encoding.name,
        workload,
        timing: { model: timeModel(model, workload, 60 * effort), qemu: theirs },
      });
  }
  const badness = ({ timing }: (typeof rows)[number]): number => ratio(timing) ?? timing.model;
  const worstFirst = (): typeof rows => rows.sort((a, b) => badness(b) - badness(a));
  // A row may owe its place to a busy moment, so the worst are measured again.
  for (const row of worstFirst().slice(0, 20)) {
    row.timing = better(row.timing, { ...row.timing, model: timeModel(model, row.workload, 200 * effort) });
  }
  progress.clear();

  printTable(`The worst of ${rows.length} encodings at ${svl} bits`, [
    ["", ...COLUMNS],
    ...worstFirst()
      .slice(0, listed)
      .map(({ name, workload, timing }) => [`${name}: ${workload.asm}`, ...cells(timing)]),
  ]);
  const sorted = rows.map(badness).reverse();
  if (sorted.length > 0) {
    const [low, median, high, top] = [0.25, 0.5, 0.75, 0.9].map((fraction) => figure(quantile(sorted, fraction)));
    const unit = qemu ? "x QEMU's time" : " ns";
    console.log(`\nMedian: ${median}${unit} (quartiles ${low} and ${high}, 90th percentile ${top})`);
  }
  console.log(`Left out: ${left.qemu} that QEMU does not run, ${left.model} with no word that runs at this length`);
}
