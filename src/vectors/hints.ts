import type { Point } from "../../runtime/trace.js";

/** What a page's pseudocode suggests about its operands. A hint shifts the odds, and rules nothing out. */
export interface Hints {
  readonly floating: boolean;
  /** Its 16-bit lanes are BFloat16, not half precision. */
  readonly bfloat: boolean;
  /** It reads predicates as counters. */
  readonly counters: boolean;
}

export const NO_HINTS: Hints = { floating: false, bfloat: false, counters: false };

/** Arm's pseudocode names its functions after the values that they take: FPAdd, BFMul, CounterToPredicate. */
export function hintsByPage(points: readonly Point[]): ReadonlyMap<string, Hints> {
  const hints = new Map<string, Hints>();
  for (const { page, text } of points) {
    if (page === undefined) continue;
    const known = hints.get(page) ?? NO_HINTS;
    const code = text.replace(/FEAT_\w+/g, "");
    hints.set(page, {
      floating: known.floating || /FP|BF/.test(code),
      bfloat: known.bfloat || code.includes("BF"),
      counters: known.counters || code.includes("Counter"),
    });
  }
  return hints;
}
