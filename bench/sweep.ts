/** The part of the benchmark that times one word of each encoding. */
import type { EncodingInfo } from "../runtime/definition.js";
import { Progress } from "../src/cli/progress.js";
import { figure, printTable, quantile } from "./table.js";
import { type Bench, COLUMNS, cells, measure, ratio, type Timing } from "./timing.js";
import { type Workload, workloadOfEncoding } from "./workload.js";

interface Row {
  readonly encoding: EncodingInfo;
  readonly workload: Workload;
  timing: Timing;
}

const badness = ({ timing }: Row): number => ratio(timing, "run") ?? ratio(timing, "step") ?? timing.step;

/** It takes one encoding in `every`, and lists the `listed` worst pages. */
export async function sweep(given: Bench, every: number, listed: number): Promise<void> {
  const bench = { ...given, copies: 1 };
  const { model, qemu, svl } = bench;
  const encodings = bench.encodings.filter((_, index) => index % every === 0);
  const progress = new Progress("Timing");
  const rows: Row[] = [];
  const left = { model: 0, qemu: 0 };
  for (const [done, encoding] of encodings.entries()) {
    progress.update(done, encodings.length, encoding.name);
    const workload = workloadOfEncoding(model, encoding, svl);
    if (!workload) left.model++;
    const runs = workload && (!qemu || (await qemu.time(workload, 1, 1)) !== undefined);
    const timing = runs ? await measure(bench, workload) : undefined;
    if (workload && timing && (!qemu || timing.qemu)) rows.push({ encoding, workload, timing });
    else if (workload) left.qemu++;
  }
  const worst = (): Row[] =>
    rows
      .sort((a, b) => badness(b) - badness(a))
      .filter((row, at) => rows.findIndex(({ encoding }) => encoding.page === row.encoding.page) === at)
      .slice(0, listed);
  // A row may owe its place to a busy moment, so the worst are measured again.
  for (const row of [...worst(), ...worst()]) row.timing = await measure(bench, row.workload, row.timing);
  progress.clear();

  printTable(`The worst of ${rows.length} encodings at ${svl} bits, one for each page`, [
    ["", ...COLUMNS],
    ...worst().map(({ encoding, workload, timing }) => [`${encoding.name}: ${workload.asm}`, ...cells(timing)]),
  ]);
  const groups = [...new Set(rows.map(({ encoding }) => encoding.group))].sort();
  const summary = groups.map((group) => {
    const own = rows.filter(({ encoding }) => encoding.group === group);
    const spread = (way: "step" | "run", fractions: readonly number[]): string[] => {
      const sorted = own.flatMap(({ timing }) => (qemu ? ratio(timing, way) : timing[way]) ?? []).sort((a, b) => a - b);
      return fractions.map((fraction) => figure(sorted.length > 0 ? quantile(sorted, fraction) : undefined));
    };
    return [group, `${own.length}`, ...spread("step", [0.5]), ...spread("run", [0.25, 0.5, 0.75, 0.9])];
  });
  printTable(qemu ? "Time / QEMU's, by group" : "Nanoseconds, by group", [
    ["", "encodings", "step: median", "run: lower quartile", "median", "upper quartile", "90th percentile"],
    ...summary,
  ]);
  console.log(
    `\nLeft out: ${left.qemu} that QEMU does not run or repeat, ${left.model} with no word that can be repeated`,
  );
}
