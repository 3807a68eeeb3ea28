/** The notation in which an `.asl` file defines a symbol. docs/assembly.md describes it. */
import { both } from "../../common/assembly/bits.js";
import { plainCharacters } from "../../common/assembly/spelling.js";
import type { Bits, Tiles } from "../../common/assembly/syntax.js";
import type { Encoding, SymbolExplanation } from "../read/spec.js";
import { didYouMean } from "../syntax/diagnostic.js";
import type { Span } from "../syntax/source.js";
import { ExpressionReader } from "./expression.js";
import { type BitString, patternOf } from "./formula.js";
import { Meaning, REGISTER_FILES } from "./meaning.js";

/** The most rows in a table. */
export const MAX_TABLE_ROWS = 1024;

const HEADS = [...REGISTER_FILES.keys()].map((file) => file.toUpperCase()).concat("Tiles");

export function readDefinition(symbol: SymbolExplanation, encoding: Encoding): Meaning | Tiles {
  const text = plainCharacters(symbol.text);
  const reader = new ExpressionReader(text, encoding.fields, placer(symbol, text.length));
  const meaning = new Meaning(symbol, encoding);
  const head = reader.peek();
  const isSlice = reader.isField(head) && /^\w+\s*\[\s*\d+\s*(:\s*\d+\s*)?\]/.test(text.trim());
  if (reader.peek(1) === "[" && !isSlice) {
    if (!HEADS.includes(head)) {
      const near = HEADS.find((one) => one.toLowerCase() === head.toLowerCase());
      const hint = near ? `did you mean \`${near}\`?` : didYouMean(head, ["Tiles"]);
      reader.fail(`unknown register file \`${head}\``, hint ?? `the files are ${HEADS.slice(0, -1).join(", ")}`);
    }
    reader.next();
    reader.next();
    if (head === "Tiles") return readTiles(reader);
    meaning.addRegister(head.toLowerCase(), reader.expression());
    reader.expect("]");
  } else if (text.includes("{")) {
    readTable(reader, meaning);
  } else {
    meaning.addNumber(reader.expression());
  }
  if (reader.take("default")) readDefault(reader, meaning);
  reader.expect("", "after the value, only `default` and a value may follow");
  if (meaning.spellings.length === 0) meaning.fail("has no value in this encoding", "add a row that its bits allow");
  return meaning;
}

/** A list of tiles needs its eight bits side by side. */
export function tilesIn(bits: BitString): Tiles | undefined {
  const low = bits[7];
  const isByte = bits.length === 8 && typeof low === "number" && bits.every((bit, index) => bit === low + 7 - index);
  return isByte ? { kind: "tiles", low } : undefined;
}

/** Points into the definition where its text can be found in the file, and otherwise at all of it. */
function placer({ text, span }: SymbolExplanation, length: number): (start: number, end: number) => Span {
  const at = span.source.text.slice(span.start, span.end).lastIndexOf(text);
  if (at < 0 || length !== text.length) return () => span;
  return (start, end) => ({ source: span.source, start: span.start + at + start, end: span.start + at + end });
}

function readTiles(reader: ExpressionReader): Tiles {
  const from = reader.offset;
  const tiles = tilesIn(reader.bits());
  if (!tiles) reader.fail("a list of tiles takes one field of 8 bits", "it has a bit for each of ZA0.D-ZA7.D", from);
  reader.expect("]");
  reader.expect("");
  return tiles;
}

function readTable(reader: ExpressionReader, meaning: Meaning): void {
  const bits = reader.bits();
  const patterns: Bits[] = [];
  const texts = new Set<string>();
  reader.expect("{", "a table is written `sz { 0: S, 1: D }`");
  do {
    if (reader.peek() === "}" && patterns.length > 0) break;
    if (patterns.length >= MAX_TABLE_ROWS) reader.fail(`a table may have ${MAX_TABLE_ROWS} rows`);
    const when = readKey(reader, bits, patterns);
    patterns.push(when);
    reader.expect(":");
    if (reader.peek() === "(") {
      meaning.addNumber(reader.expression(), { when });
      continue;
    }
    const from = reader.offset;
    const text = readText(reader);
    if (text === "reserved") continue;
    if (texts.has(text)) {
      reader.fail(`two rows are both \`${text}\``, "the assembler could not tell which bits are meant", from);
    }
    texts.add(text);
    meaning.addText(text, when);
  } while (reader.take(","));
  reader.expect("}", "put a comma between two rows");
}

function readKey(reader: ExpressionReader, bits: BitString, earlier: readonly Bits[]): Bits {
  const digits = reader.peek().replace(/[' ]/g, "");
  if (!/^[01x]+$/.test(digits) || digits.length !== bits.length) {
    const example = `${"0".repeat(bits.length - 1)}1`;
    reader.unexpected(
      `${bits.length} binary digit${bits.length > 1 ? "s" : ""}`,
      `write the row's bits, as \`${example}\``,
    );
  }
  const when = patternOf(bits, digits);
  if (!when) reader.fail("no word has these bits");
  if (earlier.some((other) => both(other, when))) reader.fail("an earlier row has these bits too", "keep one of them");
  reader.next();
  return when;
}

/** Words and numbers, such as `S`, `VLx2` or `LSL #8`. */
function readText(reader: ExpressionReader): string {
  const from = reader.offset;
  while (/^(\w+|[#.-])$/.test(reader.peek())) reader.next();
  if (reader.offset === from) reader.unexpected("a value", "write it bare, as `S`, or as an expression in brackets");
  return reader.text.slice(from, reader.offset).trim().replace(/ +/g, " ").toLowerCase();
}

function readDefault(reader: ExpressionReader, meaning: Meaning): void {
  const from = reader.offset;
  const text = readText(reader);
  if (!meaning.setDefault(text)) {
    reader.fail(
      `${meaning.symbol.name} can't be \`${text}\``,
      "the default is a value of the symbol, as in assembly",
      from,
    );
  }
}
