/** Brings the many spellings of an instruction's operands to one, which is all that the matcher knows. */
import { AssemblyError, quote } from "./error.js";

const REGISTER_NICKNAMES: Readonly<Record<string, string>> = {
  ip0: "x16",
  ip1: "x17",
  fp: "x29",
  lr: "x30",
  w31: "wzr",
  x31: "xzr",
};
const NUMERAL = /(?<![\w.])(?:0x[\da-f_]+|0b[01_]+|\d[\d_]*(?:\.\d+)?(?:e[-+]?\d+)?)(?![\w.])/g;
const RANGE = /\b([zvp])(0|[1-9]\d?)(\.\w+)?-\1(0|[1-9]\d?)\b/g;

/** Undoes what a PDF or a word processor does to spaces, dashes, quotes and the letters `fi` and `fl`. */
export function plainCharacters(text: string): string {
  return text
    .replace(/[\u00ad\u200b-\u200f\u2060\ufeff]/g, "")
    .replace(/[\u2010-\u2015\u2212]/g, "-")
    .replace(/[\u2018\u2019]/g, "'")
    .replace(/[\u201c\u201d]/g, '"')
    .replace(/[\ufb00-\ufb04]/g, (ligature) => ligature.normalize("NFKC"))
    .replace(/\s/g, " ");
}

/**
 * Lower case, numbers in decimal with no `#`, register ranges written out, and no space but one between
 * two words.
 */
export function canonical(operands: string): string {
  return operands
    .toLowerCase()
    .replace(NUMERAL, decimal)
    .replace(/#(?= *-? *\d)/g, " ")
    .replace(/ +/g, " ")
    .replace(/(?<!\w) | (?!\w)/g, "")
    .replace(/\b(?:ip0|ip1|fp|lr|[wx]31)\b/g, (name) => REGISTER_NICKNAMES[name])
    .replace(/\{[^{}]*/g, (list) => list.replace(RANGE, writeOut));
}

export function decimal(numeral: string): string {
  const digits = numeral.replaceAll("_", "");
  const number = Number(digits);
  if (/^0\d+$/.test(digits) && number > 7) {
    throw new AssemblyError(`${quote(numeral)} could be octal or decimal: drop the leading zero, or write it with 0x`);
  }
  return /^\d+[.e]/.test(digits) || Number.isNaN(number) ? String(number) : String(BigInt(digits));
}

/** `z30.s-z1` becomes `z30.s,z31.s,z0.s,z1`. The last register keeps the suffix that follows it. */
function writeOut(_range: string, file: string, from: string, suffix: string | undefined, to: string): string {
  const size = file === "p" ? 16 : 32;
  const [first, last] = [Number(from), Number(to)];
  const wraps = first > last && first < size;
  const count = Math.max(1, last - first + (wraps ? size : 0));
  const leading = Array.from({ length: count }, (_, index) => (wraps ? (first + index) % size : first + index));
  return `${leading.map((number) => `${file}${number}${suffix ?? ""},`).join("")}${file}${last}`;
}

const tokensByLiteral = new Map<string, readonly string[]>();

/** A literal of the syntax as the words, marks and spaces that canonical text has for it. */
export function tokensOf(literal: string): readonly string[] {
  let tokens = tokensByLiteral.get(literal);
  if (!tokens) {
    const bare = literal.toLowerCase().replace(/#[\d.]*/g, (number) => ` ${canonical(number.slice(1))}`);
    tokens = bare.match(/\w+| +|./g)?.map((token) => token.trim() || " ") ?? [];
    tokensByLiteral.set(literal, tokens);
  }
  return tokens;
}
