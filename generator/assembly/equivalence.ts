/** The numbers of an alias that no field holds, such as a bitfield's width: the instruction that it spells defines them. */
import { ANY, maskOf } from "../../common/assembly/bits.js";
import type { Bits } from "../../common/assembly/syntax.js";
import type { Encoding, Field, SymbolExplanation } from "../read/spec.js";
import { ExpressionReader } from "./expression.js";
import { add, constant, formulaOf, type Sum, scale, valueIn } from "./formula.js";
import { Meaning } from "./meaning.js";
import { where } from "./patterns.js";
import { readProse } from "./prose.js";
import { Wording } from "./wording.js";

const RANGE = /\bin the range (\d+) to (\d+)(?:-(<\w+>))?\.$/;

/** A number of the instruction, such as `immr`, and what the alias makes it: `offset` plus its symbols times `factors`. */
interface Equation {
  readonly field: Sum;
  readonly factors: readonly number[];
  readonly offset: number;
  readonly modulo?: number;
}

export interface Solved {
  readonly meanings: ReadonlyMap<string, Meaning>;
  /** The words that some values of the symbols give. */
  readonly patterns: readonly Bits[];
}

/** Nothing if every symbol of the alias says how it is encoded. */
export function solveEquivalence(alias: Encoding, base: Encoding): Solved | undefined {
  const symbols = alias.symbols.filter(({ text }) => RANGE.test(text) && !/\bencoded\b/.test(text));
  if (symbols.length === 0 || symbols.length > 2 || !alias.equivalent) return undefined;
  const meanings = symbols.map((symbol) => new Meaning(symbol, alias));
  const equations = equationsOf(alias.equivalent.template, base, meanings);

  const solutions: Sum[] = [];
  for (const [index, meaning] of meanings.entries()) {
    const isLast = ({ factors }: Equation): boolean => factors.findLastIndex((factor) => factor !== 0) === index;
    const { field, factors, offset, modulo } = equations.find(isLast) ?? new Wording(meaning).refuse();
    if (Math.abs(factors[index]) !== 1) new Wording(meaning).refuse();
    const earlier = solutions.map((sum, at) => scale(sum, -factors[at] * factors[index])).reduce(add, constant(0));
    const sum = scale(add(field, constant(-offset)), factors[index]);
    const [least, most] = rangeOf(meaning.symbol);
    // A number that wraps needs only the bits below its modulus.
    const weights = new Map([...sum.weights].filter(([, weight]) => !modulo || Math.abs(weight) < modulo));
    meaning.addNumber({ sum: { ...sum, weights }, modulo }, { range: [least, most], given: earlier });
    solutions.push(add(sum, earlier));
  }

  const mask = equations.reduce((all, { field }) => all | maskOf(formulaOf(field, ANY).terms), 0);
  const words = new Set(valuesOf(symbols).map((values) => wordOf(equations, values)));
  return {
    meanings: new Map(meanings.map((meaning) => [meaning.symbol.name, meaning])),
    patterns: where(mask, (word) => words.has(word)),
  };
}

/** Where the instruction has an optional last operand and the alias has none, the operand has its default. */
export function impliedBy(alias: Encoding, base: Encoding): readonly Bits[] {
  const name = /\{, (<\w+>)\}$/.exec(alias.equivalent?.template ?? "")?.[1];
  const symbol = base.symbols.find((one) => one.name === name && !alias.template.includes(name));
  const meaning = symbol && readProse(symbol, base);
  return (meaning instanceof Meaning && meaning.absent) || [ANY];
}

function rangeOf({ text }: SymbolExplanation): [least: number, most: number, less: string | undefined] {
  const [, least, most, less] = RANGE.exec(text) ?? [];
  return [Number(least), Math.min(Number(most), 64), less];
}

/** Every choice of values that the ranges allow. The end of a range may be less an earlier symbol. */
function valuesOf(symbols: readonly SymbolExplanation[]): number[][] {
  return symbols.reduce<number[][]>(
    (choices, symbol) => {
      const [least, most, less] = rangeOf(symbol);
      const at = symbols.findIndex(({ name }) => name === less);
      return choices.flatMap((values) =>
        Array.from({ length: most - (values[at] ?? 0) - least + 1 }, (_, step) => [...values, least + step]),
      );
    },
    [[]],
  );
}

function wordOf(equations: readonly Equation[], values: readonly number[]): number {
  let word = 0;
  for (const { field, factors, offset, modulo } of equations) {
    let number = values.reduce((sum, value, index) => sum + value * factors[index], offset);
    if (modulo) number = ((number % modulo) + modulo) % modulo;
    for (const [bit, weight] of field.weights) if (number & weight) word |= 1 << bit;
  }
  return word >>> 0;
}

/** Pairs the operands of the instruction with what the alias writes in their places. */
function equationsOf(equivalent: string, base: Encoding, meanings: readonly Meaning[]): Equation[] {
  const wording: Wording = new Wording(meanings[0]);
  const [given, operands] = [equivalent, base.template].map((template) => template.replace(/^\S+ +/, "").split(/, */));
  // Each symbol is read as a field of one bit, whose weight is then its factor.
  const fields = meanings.map(({ symbol }, low): Field => ({ name: symbol.name.slice(1, -1), low, width: 1 }));
  return given.flatMap((operand, index) => {
    if (!meanings.some(({ symbol }) => operand.includes(symbol.name))) return [];
    const target = base.symbols.find(({ name }) => `#${name}` === operands[index]);
    const held = /\bencoded in the "([^"]+)" field\.$/.exec(target?.text ?? "")?.[1] ?? wording.refuse();
    const text = operand.replace(/^#\((.*)\)$|^#(.*)$/, "$1$2").replace(/[<>]/g, "");
    const { sum, modulo } = new ExpressionReader(text, fields, () => meanings[0].symbol.span).expression();
    const factors = fields.map(({ low }) => sum.weights.get(low) ?? 0);
    return [{ field: wording.expression(held).sum, factors, offset: valueIn(0, sum), modulo }];
  });
}
