/** The score of a run. Ledgers add up in any order to the same, which is what lets workers and shards merge. */
import type { EncodingResult } from "../report/index.js";
import { isSymptom, type Symptom, type Trial } from "./trial.js";

export type Counts = Record<Exclude<keyof EncodingResult, "encoding" | "page">, number>;

/** The cases of one encoding that went wrong for one cause. */
export interface Entry {
  readonly encoding: string;
  readonly count: number;
  /** The vector length and the number of the case that stands for them all: the lowest such pair. */
  readonly rank: readonly [svl: number, index: number];
  readonly symptom: Symptom;
  /** Whether the symptom's case has been shrunk. */
  readonly shrunk: boolean;
}

/** A Ledger as plain JSON. */
export interface LedgerData {
  readonly counts: readonly (readonly [encoding: string, counts: Counts])[];
  readonly skips: readonly (readonly [reason: string, count: number])[];
  readonly entries: readonly Entry[];
}

const COUNTED_AS = {
  agreed: "agreed",
  mismatch: "mismatched",
  allowed: "allowed",
  skipped: "skipped",
  failure: "failed",
} as const satisfies Record<Trial["kind"], keyof Counts>;

const KIND_ORDER: readonly Symptom["kind"][] = ["failure", "mismatch", "allowed"];

export function noCounts(): Counts {
  return { agreed: 0, mismatched: 0, allowed: 0, skipped: 0, failed: 0 };
}

function addCounts(sum: Counts, counts: Counts): void {
  for (const key of Object.values(COUNTED_AS)) sum[key] += counts[key];
}

export function totalOf(rows: Iterable<Counts>): Counts {
  const sum = noCounts();
  for (const counts of rows) addCounts(sum, counts);
  return sum;
}

export function casesIn({ agreed, mismatched, allowed, skipped, failed }: Counts): number {
  return agreed + mismatched + allowed + skipped + failed;
}

function keyOf({ encoding, symptom: { kind, cause } }: Entry): string {
  return JSON.stringify([KIND_ORDER.indexOf(kind), encoding, cause]);
}

function sorted<Value>(map: ReadonlyMap<string, Value>): [string, Value][] {
  return [...map].sort(([a], [b]) => (a < b ? -1 : 1));
}

export class Ledger {
  private readonly counts = new Map<string, Counts>();
  private readonly skips = new Map<string, number>();
  private readonly entries = new Map<string, Entry>();

  get total(): Counts {
    return totalOf(this.counts.values());
  }

  get findings(): Entry[] {
    return [...this.entries.values()];
  }

  /** Notes how case number `index` came out. */
  record(encoding: string, index: number, trial: Trial): void {
    this.countsOf(encoding)[COUNTED_AS[trial.kind]]++;
    if (trial.kind === "skipped") this.addSkips(trial.reason, 1);
    if (isSymptom(trial)) {
      this.addEntry({ encoding, count: 1, rank: [trial.testCase.svl, index], symptom: trial, shrunk: false });
    }
  }

  merge({ counts, skips, entries }: LedgerData): void {
    for (const [encoding, more] of counts) addCounts(this.countsOf(encoding), more);
    for (const [reason, count] of skips) this.addSkips(reason, count);
    for (const entry of entries) this.addEntry(entry);
  }

  /** Takes a smaller form of an entry's case, unless another case has taken that one's place since. */
  improve(entry: Entry): void {
    const held = this.entries.get(keyOf(entry));
    if (held?.rank[1] === entry.rank[1]) this.entries.set(keyOf(entry), { ...entry, count: held.count });
  }

  toJSON(): LedgerData {
    const entries = sorted(this.entries).map(([, entry]) => entry);
    return { counts: sorted(this.counts), skips: sorted(this.skips), entries };
  }

  private countsOf(encoding: string): Counts {
    const counts = this.counts.get(encoding) ?? noCounts();
    this.counts.set(encoding, counts);
    return counts;
  }

  private addSkips(reason: string, count: number): void {
    this.skips.set(reason, (this.skips.get(reason) ?? 0) + count);
  }

  private addEntry(entry: Entry): void {
    const key = keyOf(entry);
    const held = this.entries.get(key);
    const staysFirst = held && (held.rank[0] - entry.rank[0] || held.rank[1] - entry.rank[1]) < 0;
    this.entries.set(key, { ...(staysFirst ? held : entry), count: entry.count + (held?.count ?? 0) });
  }
}
