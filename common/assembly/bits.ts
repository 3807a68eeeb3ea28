/** Bit patterns, and the arithmetic from bits to a number and back. */
import { fieldMask } from "../../runtime/definition.js";
import type { Bits, Formula, Term } from "./syntax.js";

export const ANY: Bits = [0, 0];

export function fits(word: number, [mask, value]: Bits = ANY): boolean {
  return (word & mask) >>> 0 === value;
}

/** The words that match both patterns, if there are any. */
export function both(one: Bits, other: Bits = ANY): Bits | undefined {
  if ((one[1] ^ other[1]) & one[0] & other[0]) return undefined;
  return [(one[0] | other[0]) >>> 0, (one[1] | other[1]) >>> 0];
}

export function maskOf(terms: readonly Term[]): number {
  return terms.reduce((mask, [low, width]) => mask | fieldMask(low, width), 0) >>> 0;
}

export function bitCount(mask: number): number {
  return (mask >>> 0).toString(2).replaceAll("0", "").length;
}

/** Every setting of the bits in `mask`, from none to all. */
export function* settingsOf(mask: number): Generator<number> {
  let value = 0;
  do {
    yield value;
    value = ((value - mask) & mask) >>> 0;
  } while (value !== 0);
}

/** The least and the most that the bits can give, before any modulo or range. */
export function extentOf({ terms, offset }: Formula): [least: number, most: number] {
  const extent: [number, number] = [offset, offset];
  for (const [, width, weight] of terms) extent[weight < 0 ? 0 : 1] += weight * (2 ** width - 1);
  return extent;
}

const wrap = (number: number, modulo: number): number => ((number % modulo) + modulo) % modulo;

function sumIn(word: number, terms: readonly Term[]): number {
  let sum = 0;
  for (const [low, width, weight] of terms) sum += ((word >>> low) % 2 ** width) * weight;
  return sum;
}

/** The number that a word holds, unless it is out of range. */
export function numberIn(word: number, { terms, offset, modulo, range, given }: Formula): number | undefined {
  let number = offset + sumIn(word, terms) + (given ? sumIn(word, given) : 0);
  if (modulo) number = wrap(number, modulo);
  return range && (number < range[0] || number > range[1]) ? undefined : number;
}

/** The bits that hold `number`, if it can be held. `word` has the bits that the formula is given. */
export function bitsFor(number: number, formula: Formula, word = 0): Bits | undefined {
  let rest = number - extentOf(formula)[0] - sumIn(word, formula.given ?? []);
  if (formula.modulo) rest = wrap(rest, formula.modulo);
  let value = 0;
  for (const [low, width, weight] of formula.terms) {
    const most = 2 ** width - 1;
    const steps = Math.max(0, Math.min(most, Math.floor(rest / Math.abs(weight))));
    rest -= steps * Math.abs(weight);
    value |= (weight < 0 ? most - steps : steps) << low;
  }
  return numberIn(value | (word & maskOf(formula.given ?? [])), formula) === number
    ? [maskOf(formula.terms), value >>> 0]
    : undefined;
}
