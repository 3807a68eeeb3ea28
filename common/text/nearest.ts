import { distance } from "fastest-levenshtein";

/** The candidate nearest to `name`, if one is near enough for `name` to be a slip for it. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const typed = name.toLowerCase();
  const swapped = new Set(
    Array.from(typed.slice(1, 100), (next, at) => typed.slice(0, at) + next + typed[at] + typed.slice(at + 2)),
  );
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= bestDistance) continue;
    const known = candidate.toLowerCase();
    const away = known !== typed && swapped.has(known) ? 1 : distance(typed, known);
    if (away < bestDistance) [best, bestDistance] = [candidate, away];
  }
  return best;
}
