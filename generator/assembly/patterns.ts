/** Sets of words, each held as a list of patterns of which a word must match one. */
import { ANY, both } from "../../common/assembly/bits.js";
import type { Bits } from "../../common/assembly/syntax.js";

export function intersect(one: readonly Bits[], other: readonly Bits[]): Bits[] {
  return one.flatMap((bits) => other.map((more) => both(bits, more))).filter((bits) => bits !== undefined);
}

/** The words of `bits` that `other` does not match. */
function without(bits: Bits, other: Bits): Bits[] {
  if (!both(bits, other)) return [bits];
  const rest: Bits[] = [];
  let [mask, value] = bits;
  for (let bit = 2 ** 31; bit >= 1; bit /= 2) {
    if (!(other[0] & ~mask & bit)) continue;
    mask = (mask | bit) >>> 0;
    rest.push([mask, (value | (~other[1] & bit)) >>> 0]);
    value = (value | (other[1] & bit)) >>> 0;
  }
  return rest;
}

export function complement(patterns: readonly Bits[]): Bits[] {
  return patterns.reduce<Bits[]>((left, other) => left.flatMap((bits) => without(bits, other)), [ANY]);
}

/** The settings of the bits in `mask` for which `holds` is true. No pattern names a bit that makes no difference to it. */
export function where(mask: number, holds: (word: number) => boolean, word = 0): Bits[] {
  if (mask === 0) return holds(word >>> 0) ? [ANY] : [];
  const bit = 2 ** (31 - Math.clz32(mask));
  const [clear, set] = [0, bit].map((value) => where(mask & ~bit, holds, word | value));
  const unpaired = new Map(set.map((bits) => [bits.join(), bits]));
  const withBit = (bits: Bits, value: number): Bits => [bits[0] + bit, bits[1] + value];
  const low = clear.map((bits) => (unpaired.delete(bits.join()) ? bits : withBit(bits, 0)));
  return [...low, ...Array.from(unpaired.values(), (bits) => withBit(bits, bit))];
}
