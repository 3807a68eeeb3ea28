/** Instruction words as text: lists of words or bytes, and the listings of disassemblers. */
import { AssemblyError, quote } from "./error.js";
import { plainCharacters } from "./spelling.js";

export function formatWord(word: number): string {
  return `0x${word.toString(16).padStart(8, "0")}`;
}

const HEADING = /: +file format \S+ *$|^ *(?:Disassembly of section |In archive |(?:0x)?[\da-f]+ <.*>: *$)/i;
/** An address, with a symbol if it is a debugger's, and a colon. */
const ADDRESS = /^ *(?:=> )?(?:0x)?[\da-f]{1,16}(?: <[^>]*>)?: +/i;
const LISTED = /^(?:[\da-f]{8}|[\da-f]{2}(?: [\da-f]{2}){3})(?= |$)/i;
/** What a listing has beside its words: a relocation, skipped zeros, or data of less than a word. */
const ASIDE = /^(?:R_AARCH64_|ARM64_RELOC_|IMAGE_REL_|\.\.\. *$|[\da-f ]{2,8} +\.(?:byte|short)\b)/i;
const BYTE = /^(?:0x[\da-f]{1,2}|[\da-f]{2})$/i;

/** Reads the lines of one text in order, since a listing's heading says how to take the lines after it. */
export class WordReader {
  private isListing = false;

  read(written: string): number[] {
    const line = plainCharacters(written);
    const shown = /\bencoding: (\[.*\])/.exec(line)?.[1];
    if (shown) return wordsIn(shown);
    const address = ADDRESS.exec(line)?.[0];
    const rest = line.slice(address?.length).trim();
    const listed = address && LISTED.exec(rest)?.[0];
    if (listed) return wordsIn(/^(?:[\da-f]{8}(?: +|$)){1,16}$/i.test(rest) ? rest : listed);
    this.isListing ||= HEADING.test(line.slice(-1000));
    if (ASIDE.test(rest) || (this.isListing && !address) || /^\.text *$/.test(rest)) return [];
    if (address && !/^0x/i.test(rest)) {
      // A line of the source, among the instructions, may start with a label such as `add:`.
      if (this.isListing && !/^ +[\da-f]+: +[a-z.]/.test(line)) return [];
      throw new AssemblyError("this listing shows no words: make it without --no-show-raw-insn");
    }
    return wordsIn(rest);
  }
}

/** The words on one line of a list, parted by spaces or commas, before any comment. Bytes come lowest first. */
export function wordsIn(line: string): number[] {
  const items = plainCharacters(line)
    .split(/\/\/|#/, 1)[0]
    .split(/[ ,;"'[\]{}]+/)
    .filter((item) => item !== "" && !/^\.(?:inst|word|long|byte)$/i.test(item));
  if (items.length < 2 || !items.every((item) => BYTE.test(item))) return items.map(readWord);
  if (items.length % 4 !== 0) {
    throw new AssemblyError(
      `these look like bytes, but there are ${items.length}: an instruction has four, on one line`,
    );
  }
  const bytes = items.map((item) => Number.parseInt(item, 16));
  return Array.from({ length: bytes.length / 4 }, (_, index) =>
    bytes.slice(4 * index, 4 * index + 4).reduceRight((high, low) => high * 256 + low),
  );
}

function readWord(item: string): number {
  const digits = item.replaceAll("_", "");
  if (/^[\da-f]{8}$/i.test(digits)) return Number.parseInt(digits, 16);
  if (/^[\da-f]+$/i.test(digits) && /\d/.test(digits)) {
    const cure = `write ${quote(`0x${item}`)} for hex`;
    throw new AssemblyError(`${quote(item)} has no 0x and is not eight digits, so its base is not clear: ${cure}`);
  }
  if (!/^0x[\da-f]+$/i.test(digits))
    throw new AssemblyError(`expected a word such as 0xc1a01c00, found ${quote(item)}`);
  if (Number(digits) > 0xffff_ffff) throw new AssemblyError(`${quote(item)} is wider than 32 bits`);
  return Number(digits);
}
