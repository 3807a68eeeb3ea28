/** The count of a trace's instructions, by how much of each was checked. */
import type { Case, Result } from "../../cases/case.js";
import type { Verdict } from "../../cases/judge.js";
import type { Gap } from "./comparison.js";

/** Where a run's results go, for its reports. Each gives what it counted a result as. */
export interface Ledger {
  add(verdict: Verdict, observed: Result, place: string): string;
  mismatch(testCase: Case, cause: string, detail: string, place: string): string;
  count(word: number, kind: "agreed" | "skipped", times: number): void;
}

export interface Gaps {
  count: number;
  readonly first: number;
}

const MAX_WORDS = 1 << 16;

export class Tally {
  full = 0;
  readonly partly = new Map<Gap, Gaps>();
  readonly unchecked = new Map<Gap, Gaps>();
  private readonly words = new Map<number, { agreed: number; skipped: number }>();

  constructor(private readonly ledger: Ledger) {}

  get inPart(): number {
    return sum(this.partly);
  }

  get none(): number {
    return sum(this.unchecked);
  }

  /** `word` is given unless the ledger has heard of the instruction already. */
  add(line: number, word: number | undefined, hasCompared: boolean, gap: Gap | undefined): void {
    if (hasCompared && !gap) {
      this.full++;
    } else {
      const gaps = hasCompared ? this.partly : this.unchecked;
      const entry = gaps.get(gap ?? "unseen") ?? { count: 0, first: line };
      gaps.set(gap ?? "unseen", entry);
      entry.count++;
    }
    if (word === undefined) return;
    let counts = this.words.get(word);
    if (!counts) {
      if (this.words.size >= MAX_WORDS) this.flush();
      counts = { agreed: 0, skipped: 0 };
      this.words.set(word, counts);
    }
    if (hasCompared) counts.agreed++;
    else counts.skipped++;
  }

  flush(): void {
    for (const [word, counts] of this.words) {
      for (const kind of ["agreed", "skipped"] as const)
        if (counts[kind] > 0) this.ledger.count(word, kind, counts[kind]);
    }
    this.words.clear();
  }
}

function sum(gaps: ReadonlyMap<Gap, Gaps>): number {
  return [...gaps.values()].reduce((total, { count }) => total + count, 0);
}
