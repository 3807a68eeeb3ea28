/** Reads Arm's explanation of a symbol. Wording that no rule here covers is a fault, never a guess. */

import { ANY, maskOf } from "../../common/assembly/bits.js";
import type { Tiles } from "../../common/assembly/syntax.js";
import type { Encoding, SymbolExplanation } from "../read/spec.js";
import { tilesIn } from "./definition.js";
import { constant, formulaOf, patternOf, sumOf } from "./formula.js";
import { Meaning } from "./meaning.js";
import { readCoded } from "./prose-constant.js";
import { readImmediate } from "./prose-immediate.js";
import { readNames } from "./prose-names.js";
import { readRegister, readSecondOfPair } from "./prose-register.js";
import { readTable } from "./prose-table.js";
import { type Pseudocode, Wording } from "./wording.js";

/** Sentences after the one that says how the symbol is encoded, which change nothing about that. */
const REMARKS = [
  /^$|^Defaults to \w+ if absent\.$|^The value returned is:|^This syntax is only for encodings that /,
  /^<\w+> must be an even-numbered register\.$|^The PE ignores the value|^It must be absent when <\w+> is absent,/,
  /^The encodings that are allocated to |^Restricted to the range /,
];
const ENCODED =
  /^(?<description>.*?)(?:,? (?:and |is )?encoded|,(?= in the ")) (?<how>(?:in|as) [^.]*?),?(?:\. ?|$)(?<rest>.*)$/;
const REGISTER = /\b(?:name|number)(?: \[0-3[01]\])? of (?:the|an?)\b.*\b(?:register|tile|SIMD&FP source)\b|\ba name '/;
const DEFAULT = /\b[Dd]efault(?:ing|s) to (LSL #\d+|[#\w']+)|\b(\d+) \(the default\)/;
const IGNORED = /\bUnspecified bits in "(\w+)" are ignored\b/;

export function readProse(symbol: SymbolExplanation, encoding: Encoding, pseudocode?: Pseudocode): Meaning | Tiles {
  const meaning = new Meaning(symbol, encoding);
  const wording = new Wording(meaning, pseudocode);
  const text = symbol.text.replace(/^For the .*? variants?: /, "");
  const tiles = /\blist of up to eight 64-bit element tile names\b.* encoded in the "(\w+)" field\.$/.exec(text);
  if (tiles) return tilesIn(wording.bits(tiles[1])) ?? wording.refuse();
  const rules = [readConstant, readCoded, readNames, readSecondOfPair];
  if (symbol.table) readTable(wording, symbol.table);
  else if (!rules.some((read) => read(wording, text))) readEncoded(wording, text);
  if (meaning.spellings.length === 0) wording.refuse();
  const ignored = IGNORED.exec(text)?.[1];
  if (ignored) meaning.ignored = maskOf(formulaOf(sumOf(wording.bits(ignored)), ANY).terms);

  const [, named, numbered] = DEFAULT.exec(text) ?? [];
  const fallback = (named ?? numbered)?.replace("'11111'", `${symbol.name[1]}zr`);
  if (fallback === undefined) meaning.setDefault("");
  else if (!meaning.setDefault(fallback) && !meaning.setDefault(fallback.replace("#", ""))) wording.refuse();
  return meaning;
}

function readConstant({ meaning }: Wording, text: string): boolean {
  const number = /^[Ii]s the (?:[^"]*, with implicit value|slice index offset) (\d+)\.$/.exec(text)?.[1];
  if (number) meaning.addNumber({ sum: constant(Number(number)) });
  const letter = /^[Ii]s (?:a|the [a-z]*) ?width specifier, ([BHSDQ])\.$/.exec(text)?.[1];
  if (letter) meaning.addText(letter);
  return (number ?? letter) !== undefined;
}

function readEncoded(wording: Wording, text: string): void {
  const presence = /\bit must be (#\d+), encoded in "(\w+)" as 0 if omitted, or as 1 if present\.$/.exec(text);
  if (presence) {
    const bit = wording.bits(presence[2]);
    wording.meaning.addText(presence[1], patternOf(bit, "1"));
    wording.meaning.absent = [patternOf(bit, "0") ?? ANY];
    return;
  }
  const { description, how, rest } = ENCODED.exec(text)?.groups ?? wording.refuse();
  if (!REMARKS.some((remark) => remark.test(rest))) wording.refuse();
  const condition = /^When (\S+) is set to ([01]), /.exec(description);
  const when = condition ? patternOf(wording.bits(condition[1]), condition[2]) : undefined;
  const clause = { description, rest, ...wording.clause(how) };
  if (REGISTER.test(description)) {
    readRegister(wording, clause, when);
  } else if (!condition) {
    readImmediate(wording, clause);
  } else {
    wording.refuse();
  }
}
