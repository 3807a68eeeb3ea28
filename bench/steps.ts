/** The parts of the benchmark that time chosen instructions. */
import type { EncodingInfo } from "../runtime/definition.js";
import { figure, geometricMean, printTable } from "./table.js";
import { type Bench, COLUMNS, cells, measureInRounds, ratio } from "./timing.js";
import { workloadOfWord } from "./workload.js";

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
const SVE_FLOATS = [
  "fadd z0.T, p0/m, z0.T, z1.T",
  "fmul z0.T, z1.T, z2.T",
  "fmla z0.T, p0/m, z1.T, z2.T",
  "fdiv z0.T, p0/m, z0.T, z1.T",
  "fsqrt z0.T, p0/m, z1.T",
].flatMap((line) => ["h", "s", "d"].map((size) => line.replaceAll("T", size)));
const CONTIGUOUS = [
  "ld1b {z0.b}, p0/z, [x0]",
  "ld1w {z0.s}, p0/z, [x0, x1, lsl #2]",
  "ld1d {z0.d}, p0/z, [x0, #1, mul vl]",
  "ld1sh {z0.s}, p0/z, [x0]",
  "ld2w {z0.s, z1.s}, p0/z, [x0]",
  "st1b {z0.b}, p0, [x0]",
  "st1w {z0.s}, p0, [x0, x1, lsl #2]",
  "st1d {z0.d}, p0, [x0, #1, mul vl]",
  "st1h {z0.s}, p0, [x0]",
  "st4b {z0.b-z3.b}, p0, [x0]",
  "ld1w {z0.s-z3.s}, pn8/z, [x0]",
  "st1w {z0.s-z3.s}, pn8, [x0]",
  "ld1w {za0h.s[w12, 0]}, p0/z, [x0]",
  "ld1w {za0v.s[w12, 0]}, p0/z, [x0]",
  "st1w {za0h.s[w12, 0]}, p0, [x0]",
  "st1q {za0v.q[w12, 0]}, p0, [x0]",
];
const WHOLE_REGISTERS = ["ldr za[w12, 0], [x0]", "str za[w12, 0], [x0]", "ldr zt0, [x0]", "str zt0, [x0]"];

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

async function table(bench: Bench, title: string, lines: Readonly<Record<string, string>>): Promise<void> {
  const words = wordsOf(bench, lines);
  if (words.length === 0) return;
  const timings = await measureInRounds(
    bench,
    words.map(([, word]) => workloadOfWord(bench.model, word, bench.svl)),
  );
  const means = (["step", "run"] as const).map((way) => {
    const ratios = timings.flatMap((timing) => ratio(timing, way) ?? []);
    return figure(ratios.length > 0 ? geometricMean(ratios) : undefined);
  });
  printTable(`${title} at ${bench.svl} bits`, [
    ["", ...COLUMNS],
    ...timings.map((timing, index) => [words[index][0], ...cells(timing)]),
    ["geometric mean", "", "", "", ...means],
  ]);
}

const byText = (lines: readonly string[]): Record<string, string> =>
  Object.fromEntries(lines.map((line) => [line, line]));

export const headline = (bench: Bench): Promise<void> =>
  table(bench, "Headline instructions (the ZA forms are VGx4)", HEADLINE);
export const float = (bench: Bench): Promise<void> => table(bench, "SVE floating point", byText(SVE_FLOATS));

export async function memory(bench: Bench): Promise<void> {
  await table(bench, "Contiguous loads and stores", byText(CONTIGUOUS));
  await table(bench, "Loads and stores of ZA's rows and ZT0", byText(WHOLE_REGISTERS));
}

export async function modes(bench: Bench): Promise<void> {
  const rows: string[][] = [];
  for (const [name, word] of wordsOf(bench, FLOATS)) {
    const workloads = Object.values(MODES).map((fpcr) => workloadOfWord(bench.model, word, bench.svl, fpcr));
    const [usual, ...others] = await measureInRounds({ ...bench, qemu: undefined }, workloads);
    rows.push([name, figure(usual.step), ...others.map(({ step }) => figure(step / usual.step))]);
  }
  if (rows.length === 0) return;
  const title = `FPCR modes at ${bench.svl} bits: a step's time over its time in the default mode`;
  printTable(title, [["", "default, ns", ...Object.keys(MODES).slice(1)], ...rows]);
}
