/** Prose that names a register or a tile. */
import { ANY, both, maskOf, numberIn, settingsOf } from "../../common/assembly/bits.js";
import type { Bits } from "../../common/assembly/syntax.js";
import type { Expression } from "./expression.js";
import { add, constant, formulaOf, patternOf, sumOf } from "./formula.js";
import { REGISTER_FILES } from "./meaning.js";
import type { Sentence, Wording } from "./wording.js";

type Range = readonly [least: number, most: number];

/** The file in a symbol's name: `za` for `<ZAda>`. A symbol such as `<n>` is the number alone. */
export function fileOf(name: string): string {
  return /^<(ZA|PN|[A-Z])?/.exec(name)?.[1]?.toLowerCase() ?? "";
}

export function readRegister(wording: Wording, sentence: Sentence, when: Bits = ANY): void {
  const { meaning } = wording;
  const { description, fields, arithmetic, divisor } = sentence;
  const file = fileOf(meaning.symbol.name);
  const size = file ? REGISTER_FILES.get(file) : 32;
  if (!size || divisor) wording.refuse();
  const stated = [...description.matchAll(/\b[A-Z]{1,2}(\d+)(?:-| to )[A-Z]{1,2}(\d+)\b/g)];
  const ranges = stated.map(([, least, most]): Range => [Number(least), Number(most)]);
  const put = (expression: Expression, bits = when): void => {
    const range = /\bexcluding [WX]ZR\b/.test(description) ? ([0, 30] as const) : undefined;
    const last = /\bor (?:the name )?(ZR|SP) \(31\)/.exec(description)?.[1];
    if (file) meaning.addRegister(file, expression, { when: bits, range });
    else meaning.addNumber(expression, { when: bits, last });
  };

  const bits = wording.bits(fields);
  if (arithmetic) {
    const expression = arithmetic(false);
    if (ranges.length > 0 && !staysWithin(expression, ranges)) wording.refuse();
    put(expression);
  } else if (ranges.length === 0) {
    const isLowHalf =
      2 ** bits.length === size / 2 && new RegExp(`'0' ?::? ?${fields}\\b`).test(wording.pseudocode.whole);
    if (2 ** bits.length !== size && !isLowHalf) wording.refuse();
    const place = placeInList(wording, fields);
    put(place ? { sum: add(sumOf(bits), constant(place)), modulo: size } : { sum: sumOf(bits) });
  } else {
    if (placeInList(wording, fields)) wording.refuse();
    // The field counts through the stated ranges in order, so its top bits pick the range.
    const picking = Math.log2(ranges.length);
    const length = 2 ** (bits.length - picking);
    if (!Number.isInteger(picking) || ranges.some(([least, most]) => most - least + 1 !== length)) wording.refuse();
    for (const [index, [least]] of ranges.entries()) {
      const picked = patternOf(bits.slice(0, picking), index.toString(2).padStart(picking, "0")) ?? wording.refuse();
      put({ sum: add(sumOf(bits.slice(picking)), constant(least)) }, both(picked, when));
    }
  }
}

/** Says whether the symbol is the odd register that follows an even one, such as `<X(s+1)>`. */
export function readSecondOfPair(wording: Wording, text: string): boolean {
  const { meaning } = wording;
  const first = meaning.symbol.name.replace(/\((\w)\+1\)/, "$1");
  const held = meaning.encoding.symbols.find(({ name }) => name === first && name !== meaning.symbol.name)?.encodedIn;
  const field =
    /\bsecond\b.*\bgeneral-purpose\b/.test(text) && (held ?? /\bencoded as "(\w+)" ?\+ ?1\./.exec(text)?.[1]);
  if (!field) return false;
  const [bits, file] = [wording.bits(field), fileOf(first)];
  meaning.addRegister(file, { sum: sumOf([...bits.slice(0, -1), "1"]) }, { when: patternOf(bits.slice(-1), "0") });
  if (/\bDefaults to '11111' if\b/.test(text))
    meaning.spellings.unshift({ when: patternOf(bits, "11111"), text: `${file}zr` });
  return true;
}

/** The prose of some lists says that `<Zn1>` and `<Zn2>` are both "in the Zn field". The pseudocode adds 1. */
function placeInList(wording: Wording, fields: string): number {
  const { symbol, encoding } = wording.meaning;
  const [, stem, number] = /^<(\w+)([2-9])>$/.exec(symbol.name) ?? [];
  const first = encoding.symbols.find(({ name }) => name === `<${stem}1>`);
  if (!first?.text.includes(`"${fields}"`)) return 0;
  const place = Number(number) - 1;
  return new RegExp(`\\+ ?${place}\\) MOD `).test(wording.pseudocode.whole) ? place : wording.refuse();
}

function staysWithin({ sum, modulo }: Expression, ranges: readonly Range[]): boolean {
  const formula = { ...formulaOf(sum, ANY), modulo };
  if (sum.weights.size > 5) return false;
  return [...settingsOf(maskOf(formula.terms))].every((word) => {
    const number = numberIn(word, formula) ?? -1;
    return ranges.some(([least, most]) => number >= least && number <= most);
  });
}
