/** The score of a run. Ledgers add up in any order to the same, which is what lets workers and shards merge. */
import { addCounts, type Counts, noCounts, totalOf } from "../report/counts.js";
import { joined, type Traits, traitsOf } from "./traits.js";
import { isFinding, isSymptom, type Symptom, type Trial } from "./trial.js";

/** The cases of one encoding that differed for one cause, or needed the same lasting answers. */
export interface Entry {
  readonly encoding: string;
  readonly count: number;
  /** The vector length and the number of the case that stands for them all: the lowest such pair. */
  readonly rank: readonly [svl: number, index: number];
  readonly symptom: Symptom;
  /** Whether the symptom's case has been shrunk. */
  readonly shrunk: boolean;
  /** Of a mismatch or a failure. */
  readonly traits?: Traits;
}

/** A Ledger as plain JSON. */
export interface LedgerData {
  readonly counts: readonly (readonly [encoding: string, counts: Counts])[];
  readonly skips: readonly (readonly [reason: string, count: number])[];
  readonly entries: readonly Entry[];
  /** How many cases of each encoding the peer said it does not implement. */
  readonly refused?: readonly (readonly [encoding: string, count: number])[];
  /** How many cases showed each known difference. */
  readonly known?: readonly (readonly [note: string, count: number])[];
}

export const COUNTED_AS = {
  agreed: "agreed",
  mismatch: "mismatched",
  allowed: "allowed",
  skipped: "skipped",
  failure: "failed",
  known: "known",
} as const satisfies Record<Trial["kind"], keyof Counts>;

const KIND_ORDER: readonly Symptom["kind"][] = ["failure", "mismatch", "allowed", "agreed"];

export function byRank({ rank: a }: Entry, { rank: b }: Entry): number {
  return a[0] - b[0] || a[1] - b[1];
}

function keyOf({ encoding, symptom: { kind, cause, need } }: Entry): string {
  return JSON.stringify([KIND_ORDER.indexOf(kind), encoding, cause, kind === "mismatch" ? undefined : need]);
}

function sorted<Value>(map: ReadonlyMap<string, Value>): [string, Value][] {
  return [...map].sort(([a], [b]) => (a < b ? -1 : 1));
}

function addTo(tally: Map<string, number>, key: string, count: number): void {
  tally.set(key, (tally.get(key) ?? 0) + count);
}

export class Ledger {
  private readonly counts = new Map<string, Counts>();
  private readonly skips = new Map<string, number>();
  private readonly refused = new Map<string, number>();
  private readonly known = new Map<string, number>();
  private readonly held = new Map<string, Entry>();

  get total(): Counts {
    return totalOf(this.counts.values());
  }

  get entries(): Entry[] {
    return [...this.held.values()];
  }

  /** Notes how a case came out. */
  record(encoding: string, rank: Entry["rank"], trial: Trial): void {
    this.countsOf(encoding)[COUNTED_AS[trial.kind]]++;
    if (trial.kind === "known") addTo(this.known, trial.note, 1);
    if (trial.kind === "skipped") addTo(this.skips, trial.reason, 1);
    if (!isSymptom(trial)) return;
    const traits = isFinding(trial) ? traitsOf(trial.testCase, trial.own, trial.actual) : undefined;
    this.addEntry({ encoding, count: 1, rank, symptom: trial, shrunk: false, traits });
  }

  /** Notes that the peer does not implement a case of the encoding. */
  noteRefusal(encoding: string): void {
    addTo(this.refused, encoding, 1);
  }

  /** Moves the cases of an entry, which have been counted, to the count for `trial`. */
  recount({ encoding, count, symptom }: Entry, trial: Trial): void {
    this.countsOf(encoding)[COUNTED_AS[symptom.kind]] -= count;
    this.countsOf(encoding)[COUNTED_AS[trial.kind]] += count;
    if (trial.kind === "known") addTo(this.known, trial.note, count);
  }

  merge({ counts, skips, entries, refused = [], known = [] }: LedgerData): void {
    for (const [encoding, more] of counts) addCounts(this.countsOf(encoding), more);
    for (const [reason, count] of skips) addTo(this.skips, reason, count);
    for (const [encoding, count] of refused) addTo(this.refused, encoding, count);
    for (const [note, count] of known) addTo(this.known, note, count);
    for (const entry of entries) this.addEntry(entry);
  }

  /** Takes a smaller form of an entry's case, unless another case has taken that one's place since. */
  improve(entry: Entry): void {
    const held = this.held.get(keyOf(entry));
    if (held?.rank[1] === entry.rank[1])
      this.held.set(keyOf(entry), { ...held, symptom: entry.symptom, shrunk: entry.shrunk });
  }

  toJSON(): LedgerData {
    return {
      counts: sorted(this.counts),
      skips: sorted(this.skips),
      entries: sorted(this.held).map(([, entry]) => entry),
      refused: sorted(this.refused),
      known: sorted(this.known),
    };
  }

  /** They are live. */
  countsOf(encoding: string): Counts {
    let counts = this.counts.get(encoding);
    if (!counts) {
      counts = noCounts();
      this.counts.set(encoding, counts);
    }
    return counts;
  }

  private addEntry(entry: Entry): void {
    const key = keyOf(entry);
    const held = this.held.get(key);
    const first = held && byRank(held, entry) < 0 ? held : entry;
    this.held.set(
      key,
      held ? { ...first, count: entry.count + held.count, traits: joined(held.traits, entry.traits) } : entry,
    );
  }
}
