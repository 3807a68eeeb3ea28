import type { Point } from "../../runtime/trace.js";

/** What a page's pseudocode suggests about its operands. A hint shifts the odds, and rules nothing out. */
export interface Hints {
  readonly floating: boolean;
  /** Its arithmetic targets ZA, so every NaN that it gives is the default one. */
  readonly defaultNaNs: boolean;
  /** Its 16-bit lanes are BFloat16, not half precision. */
  readonly bfloat: boolean;
  /** It reads predicates as counters. */
  readonly counters: boolean;
  readonly branches: boolean;
  /** It uses FFR, so its accesses matter most at the edge of a page. */
  readonly firstFault: boolean;
  /** What it does depends on whether memory equals a register. */
  readonly compares: boolean;
  /** A general register says how many bytes it copies or sets. */
  readonly copies: boolean;
}

export const NO_HINTS: Hints = {
  floating: false,
  defaultNaNs: false,
  bfloat: false,
  counters: false,
  branches: false,
  firstFault: false,
  compares: false,
  copies: false,
};

/** Arm's pseudocode names its functions after the values that they take: FPAdd, BFMul, CounterToPredicate. */
export function hintsByPage(points: readonly Point[]): ReadonlyMap<string, Hints> {
  const hints = new Map<string, Hints>();
  for (const { page, text } of points) {
    if (page === undefined) continue;
    const known = hints.get(page) ?? NO_HINTS;
    const code = text.replace(/FEAT_\w+|Check\w+/g, "");
    hints.set(page, {
      floating: known.floating || /FP|BF/.test(code),
      defaultNaNs: known.defaultNaNs || code.includes("_ZA"),
      bfloat: known.bfloat || code.includes("BF"),
      counters: known.counters || code.includes("Counter"),
      branches: known.branches || code.includes("Branch"),
      firstFault: known.firstFault || code.includes("FFR"),
      compares: known.compares || code.includes("CAS"),
      copies: known.copies || code.includes("MOPS"),
    });
  }
  return hints;
}
