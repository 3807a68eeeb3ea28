/** Builds the formulas that turn an encoding's bits into numbers, and the patterns that pick values of its fields. */
import { both, extentOf } from "../../common/assembly/bits.js";
import type { Bits, Formula, Term } from "../../common/assembly/syntax.js";

/** Fields and constants joined, leftmost first: each is a bit's place in the word, or a constant. */
export type BitString = readonly (number | "0" | "1")[];

/** `offset` plus each bit of the word times its weight. */
export interface Sum {
  readonly weights: ReadonlyMap<number, number>;
  readonly offset: number;
}

export const constant = (offset: number): Sum => ({ weights: new Map(), offset });

export function add(one: Sum, other: Sum): Sum {
  const weights = new Map(one.weights);
  for (const [bit, weight] of other.weights) weights.set(bit, (weights.get(bit) ?? 0) + weight);
  return { weights, offset: one.offset + other.offset };
}

export function scale({ weights, offset }: Sum, factor: number): Sum {
  return { weights: new Map([...weights].map(([bit, weight]) => [bit, weight * factor])), offset: offset * factor };
}

export function sumOf(bits: BitString, signed = false): Sum {
  return bits.reduce<Sum>((sum, bit, index) => {
    const one = typeof bit === "number" ? { weights: new Map([[bit, 1]]), offset: 0 } : constant(Number(bit));
    return add(sum, scale(one, (signed && index === 0 ? -1 : 1) * 2 ** (bits.length - 1 - index)));
  }, constant(0));
}

export function valueIn(word: number, { weights, offset }: Sum): number {
  let value = offset;
  for (const [bit, weight] of weights) value += ((word >>> bit) & 1) * weight;
  return value;
}

/** The words whose `bits` read as `digits`, which are 0, 1 and x. */
export function patternOf(bits: BitString, digits: string): Bits | undefined {
  let pattern: Bits | undefined = [0, 0];
  for (const [index, bit] of bits.entries()) {
    if (!pattern || digits[index] === "x") continue;
    if (typeof bit === "number") pattern = both(pattern, [2 ** bit, Number(digits[index]) * 2 ** bit]);
    else if (bit !== digits[index]) return undefined;
  }
  return pattern;
}

/** The sum as a formula, in which the bits that `fixed` settles have become constants. */
export function formulaOf(sum: Sum, [mask, value]: Bits): Formula {
  let offset = sum.offset;
  const terms: Term[] = [];
  for (const [bit, weight] of [...sum.weights].sort(([, one], [, other]) => Math.abs(other) - Math.abs(one))) {
    const above = terms.at(-1);
    if ((mask >>> bit) & 1) offset += ((value >>> bit) & 1) * weight;
    else if (above?.[0] === bit + 1 && above[2] === 2 * weight) terms[terms.length - 1] = [bit, above[1] + 1, weight];
    else if (weight !== 0) terms.push([bit, 1, weight]);
  }
  return { terms, offset: offset + 0 };
}

/** Whether the number tells its bits: each term outweighs all the lighter ones, and nothing wraps onto another. */
export function isReversible(formula: Formula): boolean {
  const spread = (terms: readonly Term[]): number => {
    const [least, most] = extentOf({ terms, offset: 0 });
    return most - least;
  };
  const { terms, modulo = Number.POSITIVE_INFINITY } = formula;
  return spread(terms) < modulo && terms.every((term, index) => Math.abs(term[2]) > spread(terms.slice(index + 1)));
}

/** The least and the most that a formula gives. */
export function limitsOf(formula: Formula): readonly [least: number, most: number] {
  const [least, most] = extentOf(formula);
  if (formula.modulo && (least < 0 || most >= formula.modulo)) return [0, formula.modulo - 1];
  return [least, most];
}
