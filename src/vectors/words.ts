/** Instruction words of one encoding. */
import type { Core } from "../../runtime/core.js";
import { type EncodingInfo, fieldMask } from "../../runtime/definition.js";
import { UsageError } from "../../runtime/outcome.js";
import { hash, type Random } from "./random.js";

const TRIES = 10_000;

/** Field values lean to the ends of their range (SP, a list that wraps) and to each other (operands that overlap). */
export function drawWord(random: Random, encoding: EncodingInfo): number {
  const { fields } = encoding;
  for (let tries = 0; tries < TRIES; tries++) {
    let word = random.next();
    for (const [, low, width] of fields) {
      const top = 2 ** width - 1;
      const kind = random.below(20);
      if (kind < 3) word = withField(word, low, width, top);
      else if (kind < 4) word = withField(word, low, width, Math.max(top - random.between(1, 3), 0));
      else if (kind < 5) word = withField(word, low, width, 0);
    }
    if (fields.length > 1 && random.chance(0.25)) {
      const [[, fromLow, fromWidth], [, low, width]] = [random.pick(fields), random.pick(fields)];
      const value = (word >>> fromLow) % 2 ** fromWidth;
      // A field that numbers a group of registers holds the top bits of the first one's number.
      word = withField(word, low, width, random.chance(0.5) ? value : Math.floor(value * 2 ** (width - fromWidth)));
    }
    word = conform(word, encoding);
    const { shouldBe } = encoding;
    if (shouldBe && random.chance(0.01)) word = (word ^ (random.next() & shouldBe.mask)) >>> 0;
    if (!isExcluded(word, encoding)) return word;
  }
  throw new UsageError(`no word of ${encoding.name} was found: its constraints exclude all, or nearly all`);
}

/** Word number `step` of a sequence in which each field takes all its values, in a new order each time round. */
export function sweptWord(key: number, step: number, encoding: EncodingInfo): number | undefined {
  let word = hash(key, step);
  for (const [, low, width] of encoding.fields) {
    const order = hash(key, low, Math.floor(step / 2 ** width));
    const position = (Math.imul(step, order | 1) + (order >>> 16)) & (2 ** width - 1);
    word = withField(word, low, width, position ^ (position >>> 1));
  }
  word = conform(word, encoding);
  return isExcluded(word, encoding) ? undefined : word;
}

/** A word of the encoding with one bit changed, such that the release leaves it unallocated; if one is found. */
export function unallocatedNear(random: Random, encoding: EncodingInfo, core: Core): number | undefined {
  const word = drawWord(random, encoding);
  const near = Array.from({ length: 32 }, (_, bit) => (word ^ (1 << bit)) >>> 0).filter(
    (other) => core.encodingOf(other) === undefined && core.isUnallocated(other),
  );
  return near.length > 0 ? random.pick(near) : undefined;
}

export function withField(word: number, low: number, width: number, value: number): number {
  const mask = fieldMask(low, width);
  return (word & ~mask) | ((value << low) & mask);
}

function conform(word: number, { mask, value, shouldBe }: EncodingInfo): number {
  return ((word & ~mask & ~(shouldBe?.mask ?? 0)) | value | (shouldBe?.value ?? 0)) >>> 0;
}

export function isExcluded(word: number, { excluded }: EncodingInfo): boolean {
  return excluded?.some(({ mask, value }) => (word & mask) >>> 0 === value) ?? false;
}
