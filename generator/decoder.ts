/** Makes sure that no word belongs to two encodings. */

import { formatWord } from "../common/assembly/word.js";
import type { BitPattern, Encoding, Page } from "./read/spec.js";
import { type Diagnostic, placeOf } from "./syntax/diagnostic.js";

export interface Entry {
  readonly page: Page;
  readonly encoding: Encoding;
}

const meets = (a: BitPattern, b: BitPattern): boolean => ((a.value ^ b.value) & a.mask & b.mask) === 0;

/** A word that matches `pattern` and none of `excluded`. */
function witness(pattern: BitPattern, excluded: readonly BitPattern[]): number | undefined {
  const relevant = excluded.filter((other) => meets(pattern, other));
  if (relevant.length === 0) return pattern.value >>> 0;
  const open = relevant[0].mask & ~pattern.mask;
  if (open === 0) return undefined;
  const bit = open & -open;
  const having = (value: number): number | undefined =>
    witness({ mask: pattern.mask | bit, value: pattern.value | value }, relevant);
  return having(~relevant[0].value & bit) ?? having(relevant[0].value & bit);
}

const isSpecialCase = (narrow: BitPattern, wide: BitPattern): boolean =>
  narrow.mask !== wide.mask && (wide.mask & ~narrow.mask) === 0;

/**
 * A release may give a special case of an encoding its own page, and then the special case has those words. Any other
 * overlap is a fault of both encodings, and so is every overlap between two of the user's own.
 */
export function separate(entries: readonly Entry[]): {
  excluded: Map<Encoding, BitPattern[]>;
  faults: Map<Encoding, Diagnostic>;
} {
  const excluded = new Map(entries.map(({ encoding }) => [encoding, [...encoding.excluded]]));
  const faults = new Map<Encoding, Diagnostic>();
  for (const [index, second] of entries.entries()) {
    for (let earlier = 0; earlier < index; earlier++) {
      const first = entries[earlier];
      const [a, b] = [first.encoding, second.encoding];
      if (!meets(a, b)) continue;
      const word = witness({ mask: a.mask | b.mask, value: a.value | b.value }, [...a.excluded, ...b.excluded]);
      if (word === undefined) continue;
      const [narrow, wide] = isSpecialCase(a, b) ? [a, b] : [b, a];
      const isOwn = [first, second].map(({ page }) => page.origin === "own");
      if (!isOwn.includes(true) && isSpecialCase(narrow, wide)) {
        excluded.get(wide)?.push({ mask: narrow.mask, value: narrow.value });
        continue;
      }
      const blamed = isOwn[1]
        ? [[b, a]]
        : isOwn[0]
          ? [[a, b]]
          : [
              [a, b],
              [b, a],
            ];
      for (const [one, other] of blamed) {
        faults.set(one, {
          span: one.span,
          message: `${one.name} overlaps ${other.name} (${placeOf(other.span)}): both hold ${formatWord(word)}`,
          suggestion: "give them different fixed bits, or exclude the common words with `!=`",
        });
      }
    }
  }
  return { excluded, faults };
}
