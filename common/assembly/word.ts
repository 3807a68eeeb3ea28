/** Instruction words as text. */
import { AssemblyError, quote } from "./error.js";
import { plainCharacters } from "./spelling.js";

export function formatWord(word: number): string {
  return `0x${word.toString(16).padStart(8, "0")}`;
}

/** The words on one line of a list: `0x` numbers, parted by spaces or commas, before any comment. */
export function wordsIn(line: string): number[] {
  const items = plainCharacters(line)
    .split(/\/\/|#/, 1)[0]
    .split(/[ ,;"'[\]]+/)
    .filter((item) => item !== "" && item.toLowerCase() !== ".inst");
  if (items.length > 1 && items.every((item) => /^0x[\da-f]{1,2}$/i.test(item))) {
    throw new AssemblyError("these look like bytes: write each instruction as one 32-bit word, such as 0xc1a01c00");
  }
  return items.map(readWord);
}

function readWord(item: string): number {
  const digits = item.replaceAll("_", "");
  if (/^[\da-f]+$/i.test(digits) && /\d/.test(digits)) {
    throw new AssemblyError(`${quote(item)} has no 0x, so its base is not clear: write ${quote(`0x${item}`)} for hex`);
  }
  if (!/^0x[\da-f]+$/i.test(digits))
    throw new AssemblyError(`expected a word such as 0xc1a01c00, found ${quote(item)}`);
  if (Number(digits) > 0xffff_ffff) throw new AssemblyError(`${quote(item)} is wider than 32 bits`);
  return Number(digits);
}
