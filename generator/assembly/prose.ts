/** Reads Arm's explanation of a symbol. Wording that no rule here covers is a fault, never a guess. */
import type { Tiles } from "../../common/assembly/syntax.js";
import type { Encoding, SymbolExplanation } from "../read/spec.js";
import { tilesIn } from "./definition.js";
import { constant, patternOf } from "./formula.js";
import { Meaning } from "./meaning.js";
import { readImmediate } from "./prose-immediate.js";
import { readRegister } from "./prose-register.js";
import { readTable } from "./prose-table.js";
import { type Pseudocode, Wording } from "./wording.js";

/** Sentences after the one that says how the symbol is encoded, which change nothing about that. */
const REMARKS = /^(?:Defaults to \w+ if absent\.|The value returned is:.*|This syntax is only for encodings that .*)?$/;
const ENCODED = /^(?<description>.*?),? (?:and |is )?encoded (?<how>(?:in|as) [^.]*)\.? ?(?<rest>.*)$/;
const REGISTER = /\b(?:name|number)(?: \[0-3[01]\])? of (?:the|an?)\b.*\b(?:register|tile)\b|\ba name '/;
const DEFAULT = /\b[Dd]efault(?:ing|s) to ((?:LSL )?[#\w']+)|\b(\d+) \(the default\)/;

export function readProse(symbol: SymbolExplanation, encoding: Encoding, pseudocode: Pseudocode): Meaning | Tiles {
  const meaning = new Meaning(symbol, encoding);
  const wording = new Wording(meaning, pseudocode);
  const text = symbol.text.replace(/^For the .*? variants?: /, "");
  const tiles = /\blist of up to eight 64-bit element tile names\b.* encoded in the "(\w+)" field\.$/.exec(text);
  if (tiles) return tilesIn(wording.bits(tiles[1])) ?? wording.refuse();
  if (symbol.table) readTable(wording, symbol.table);
  else if (!readConstant(meaning, text)) readEncoded(wording, text);
  if (meaning.spellings.length === 0) wording.refuse();

  const [, named, numbered] = DEFAULT.exec(text) ?? [];
  const fallback = (named ?? numbered)?.replace("'11111'", `${symbol.name[1]}zr`);
  if (fallback === undefined) meaning.setDefault("");
  else if (!meaning.setDefault(fallback) && !meaning.setDefault(fallback.replace("#", ""))) wording.refuse();
  return meaning;
}

function readConstant(meaning: Meaning, text: string): boolean {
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
    wording.meaning.absent = patternOf(bit, "0");
    return;
  }
  const { description, how, rest } = ENCODED.exec(text)?.groups ?? wording.refuse();
  if (!REMARKS.test(rest)) wording.refuse();
  const condition = /^When (\S+) is set to ([01]), /.exec(description);
  const when = condition ? patternOf(wording.bits(condition[1]), condition[2]) : undefined;
  const clause = { description, ...wording.clause(how) };
  if (REGISTER.test(description)) {
    readRegister(wording, clause, when);
  } else if (!condition) {
    readImmediate(wording, clause);
  } else {
    wording.refuse();
  }
}
