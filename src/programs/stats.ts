/** Counts what a program runs. */
import { counted } from "../../common/text/counted.js";
import { BANKS } from "../../runtime/state/layout.js";
import { neededFeatures, type Sample } from "./needed-features.js";
import type { Process } from "./process.js";
import type { ProgramStats } from "./types.js";

interface Site extends Sample {
  readonly address: bigint;
  count: number;
}

/** A program that keeps writing new code would have no end of sites. */
const MAX_SITES = 1 << 18;

export class Counter {
  /** For each address, a site for each word and mode that ran there. */
  private readonly sites = new Map<bigint, Site[]>();
  private size = 0;
  private readonly byInstruction = new Map<string, number>();
  private readonly byFunction = new Map<string, number>();
  private readonly samples = new Map<string, Sample>();

  constructor(private readonly process: Process) {}

  /** The site of the instruction that is about to run. Whoever sees it complete adds one to its count. */
  siteOf(address: bigint, word: number): { count: number } {
    const { state, svl, vl } = this.process.machine;
    const svcr = state[BANKS.SVCR.offset];
    const known = this.sites.get(address)?.findLast((site) => site.word === word && site.svcr === svcr);
    if (known?.svl === svl && known.vl === vl) return known;
    if (++this.size > MAX_SITES) this.addUp();
    const site = { address, word, svcr, svl, vl, count: 0 };
    this.sites.set(address, [...(this.sites.get(address) ?? []), site]);
    if ((this.sites.get(address)?.length ?? 0) > 64) this.size = MAX_SITES;
    return site;
  }

  summary(): ProgramStats {
    const { model, machine, options } = this.process;
    this.addUp();
    const ranked = (counts: Map<string, number>): [string, number][] =>
      [...counts].sort(([a, x], [b, y]) => y - x || (a < b ? -1 : 1));
    return {
      instructions: machine.retired,
      byInstruction: ranked(this.byInstruction),
      byFunction: ranked(this.byFunction),
      features: neededFeatures(
        model,
        [...this.samples.values()],
        [...(options.profile?.without ?? []), ...(options.without ?? [])],
      ),
    };
  }

  private addUp(): void {
    const { model, symbols } = this.process;
    const add = (counts: Map<string, number>, name: string, count: number): unknown =>
      counts.set(name, (counts.get(name) ?? 0) + count);
    const mnemonics = new Map<number, string>();
    for (const site of [...this.sites.values()].flat()) {
      const { address, word, svcr, svl, vl, count } = site;
      if (count === 0) continue;
      const mnemonic = mnemonics.get(word) ?? model.disassemble(word).split(/\s/)[0];
      mnemonics.set(word, mnemonic);
      add(this.byInstruction, mnemonic, count);
      add(this.byFunction, symbols.find(address)?.symbol.name ?? "(no symbol)", count);
      if (this.samples.size < MAX_SITES) this.samples.set(`${word} ${svcr} ${svl} ${vl}`, site);
    }
    this.sites.clear();
    this.size = 0;
  }
}

/** Ends with a newline. */
export function formatStats({ instructions, byInstruction, byFunction, features }: ProgramStats): string {
  const table = (title: string, rows: ProgramStats["byFunction"]): string[] => [
    `By ${title}:`,
    ...rows.map(([name, count]) => {
      const share = `${((count * 100) / instructions).toFixed(1)}%`;
      return `  ${String(count).padStart(String(instructions).length)} ${share.padStart(6)}  ${name}`;
    }),
  ];
  const lines = [
    ...table("instruction", byInstruction),
    ...table("function", byFunction),
    `Features needed: ${features.join(", ") || "none"}`,
    counted(instructions, "instruction"),
  ];
  return `${lines.join("\n")}\n`;
}
