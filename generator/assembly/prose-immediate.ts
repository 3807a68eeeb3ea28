/** Prose that describes a number: an offset, an index, a shift, a branch target. */
import { ANY } from "../../common/assembly/bits.js";
import { add, type BitString, constant, formulaOf, limitsOf, patternOf, scale, sumOf } from "./formula.js";
import type { Sentence, Wording } from "./wording.js";

type Range = readonly [least: number, most: number];

const RANGE = /\bin the range (?:of )?(-?\d+) to \+?(-?\d+)(?=$|[, ])/;
/** Numbers with no stated range that are their field, unsigned. */
const PLAIN =
  /^[Ii]s (?:the (?:\w+ )?element index|(?:an?|the) [\w -]*unsigned (?:\(positive\) )?immediate(?:, in the range 0 to .*)?|an? \d+-bit immediate|a rotation right|a \d+-bit element indexed out of <\w+>)$/;
const RESTRICTED = /^Restricted to the range 0 to \d+, encoded in "([^"]+)", when (<\w+>) is (.*)\.$/;
const SHIFT_BY_SIZE =
  /\bshift amount, in the range (?:1 to number of bits per (?:source )?element|0 to number of bits per element minus 1)$/;
const INDEX_BY_SIZE = /\bindex, in the range 0 to one less than the number of (?:vector )?elements in [\w -]+$/;

export function readImmediate(wording: Wording, sentence: Sentence): void {
  const { meaning } = wording;
  const { description, fields, arithmetic } = sentence;
  const bits = wording.bits(fields);
  const range = rangeIn(description);
  if (/\bprogram label\b/.test(description)) {
    readLabel(wording, sentence, bits);
  } else if (RESTRICTED.test(sentence.rest)) {
    readRestricted(wording, sentence, bits);
  } else if (arithmetic) {
    const expression = arithmetic(false);
    const [least, most] = limitsOf(formulaOf(expression.sum, ANY));
    if (range && (range[0] < least || range[1] > most)) wording.refuse();
    meaning.addNumber(expression, { range });
  } else if (range && !description.includes(` ${bits.length}-bit unsigned immediate, in the range 0 to`)) {
    readRange(wording, sentence, bits, range);
  } else if (SHIFT_BY_SIZE.test(description)) {
    readShiftBySize(wording, bits, widthOf(wording, fields, -1), /\brange 1\b/.test(description));
  } else if (INDEX_BY_SIZE.test(description)) {
    readIndexBySize(wording, bits, widthOf(wording, fields, 0));
  } else if (PLAIN.test(description) && !sentence.divisor) {
    meaning.addNumber({ sum: sumOf(bits) });
  } else {
    wording.refuse();
  }
}

function readLabel(wording: Wording, { description, arithmetic, divisor = 1 }: Sentence, bits: BitString): void {
  const { meaning } = wording;
  meaning.label = /\bfrom the page address\b/.test(description) ? "page" : "byte";
  if (/\bnegative offset\b/.test(description) && !arithmetic) {
    meaning.addNumber({ sum: scale(sumOf(bits), -divisor) }, { prefix: "#" });
  } else if (/\bin the range (\+\/-|-\d+ to [1-9])/.test(description)) {
    meaning.addNumber(arithmetic?.(true) ?? { sum: scale(sumOf(bits, true), divisor) }, { prefix: "#" });
  } else {
    wording.refuse();
  }
}

/** A number that has fewer bits when another symbol has one of certain names. */
function readRestricted(wording: Wording, { rest }: Sentence, bits: BitString): void {
  const [, fewer, other, list] = RESTRICTED.exec(rest) ?? [];
  const { columns, rows } =
    wording.meaning.encoding.symbols.find(({ name }) => name === other)?.table ?? wording.refuse();
  const selector = columns.flatMap((column) => wording.bits(column));
  for (const row of rows) {
    const sum = sumOf(list.split(/\W+/).includes(row.text) ? wording.bits(fewer) : bits);
    wording.meaning.addNumber({ sum }, { when: patternOf(selector, row.bits.join("").replaceAll(" ", "")) });
  }
}

function rangeIn(description: string): Range | undefined {
  const [, least, most] = RANGE.exec(description) ?? /\beither (0) \(the default\).* or (\d+)$/.exec(description) ?? [];
  return least === undefined ? undefined : [Number(least), Number(most)];
}

function widthOf(wording: Wording, fields: string, index: number): number {
  return wording.bits(fields.split(":").at(index) ?? "").length;
}

/** The prose gives the range and the fields, and their fit shows the arithmetic. */
function readRange(wording: Wording, { description, divisor }: Sentence, bits: BitString, range: Range): void {
  const step = Number(/\ba multiple of (\d+)\b/.exec(description)?.[1] ?? divisor ?? 1);
  if (divisor && divisor !== step) wording.refuse();
  const count = 2 ** bits.length;
  const [least, most] = range.map((end) => end / step);
  const field = sumOf(bits, least < 0);
  if ((least === 0 && most < count) || (least === -count / 2 && most === count / 2 - 1)) {
    wording.meaning.addNumber({ sum: scale(field, step) }, { range });
    return;
  }
  if (least !== 1 || most !== count || step !== 1) wording.refuse();
  // The same words serve for a number that counts up from 1 and for one that counts down to it.
  const countsUp = /\bUInt\(\w+\) \+ 1\b/.test(wording.pseudocode.decode);
  const countsDown = /- UInt\(/.test(wording.pseudocode.decode);
  if (countsUp === countsDown) wording.refuse();
  wording.meaning.addNumber({ sum: countsUp ? add(field, constant(1)) : add(constant(count), scale(field, -1)) });
}

/** The highest set bit above the last field gives the element size, and the bits below it give the shift. */
function readShiftBySize(wording: Wording, bits: BitString, leastWidth: number, isRight: boolean): void {
  for (let width = leastWidth; width < bits.length; width++) {
    const amount = sumOf(bits.slice(-width));
    const when = patternOf(bits, `1${"x".repeat(width)}`.padStart(bits.length, "0"));
    wording.meaning.addNumber({ sum: isRight ? add(constant(2 ** width), scale(amount, -1)) : amount }, { when });
  }
}

/** The lowest set bit below the first field gives the element size, and the bits above it give the index. */
function readIndexBySize(wording: Wording, bits: BitString, leastWidth: number): void {
  for (let width = leastWidth; width < bits.length; width++) {
    const when = patternOf(bits, `${"x".repeat(width)}1`.padEnd(bits.length, "0"));
    wording.meaning.addNumber({ sum: sumOf(bits.slice(0, width)) }, { when });
  }
}
