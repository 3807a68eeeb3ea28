/** How many cases came to each end. */
export const COUNTS = ["agreed", "mismatched", "failed", "allowed", "known", "skipped"] as const;

export type Counts = Record<(typeof COUNTS)[number], number>;

export function noCounts(): Counts {
  return { agreed: 0, mismatched: 0, allowed: 0, known: 0, skipped: 0, failed: 0 };
}

/** A shard of format 1 has no count of known differences. */
export function addCounts(sum: Counts, counts: Counts): void {
  for (const name of COUNTS) sum[name] += counts[name] ?? 0;
}

export function totalOf(rows: Iterable<Counts>): Counts {
  const sum = noCounts();
  for (const counts of rows) addCounts(sum, counts);
  return sum;
}

/** The cases for which there were two results to compare. */
export function comparedIn({ agreed, mismatched, allowed, known }: Counts): number {
  return agreed + mismatched + allowed + known;
}

export function casesIn(counts: Counts): number {
  return comparedIn(counts) + counts.skipped + counts.failed;
}
