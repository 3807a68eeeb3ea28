/** Reads what `run` is given to run. */
import { statSync } from "node:fs";
import { InputError } from "../../common/text/errors.js";
import { nameOf, readText } from "../../common/text/read.js";
import { UsageError } from "../../runtime/outcome.js";

/** The longest file of assembly, in characters. */
export const MAX_SOURCE_LENGTH: number = 1 << 24;

export interface Source {
  readonly text: string;
  /** The file, unless the text was on the command line. */
  readonly name?: string;
  /** If no reading assembles, this one's error is the one to give. */
  readonly isLikeliest?: boolean;
}

/** The readings of the arguments: a file, standard input, the words of one line, or a line each. */
export async function readSources(args: readonly string[]): Promise<Source[]> {
  const [first = process.stdin.isTTY ? "" : "-"] = args;
  if (args.length > 1) return [{ text: args.join(" ") }, { text: args.join("\n"), isLikeliest: /\s/.test(first) }];
  if (!isFile(first)) return [{ text: first }];
  let text = "";
  for await (const piece of readText(first)) {
    text += piece;
    if (text.length <= MAX_SOURCE_LENGTH) continue;
    throw new InputError(`${nameOf(first)}: the file is longer than the limit of ${MAX_SOURCE_LENGTH} characters`);
  }
  return [{ text, name: nameOf(first) }];
}

/** A bare word such as `ret` is an instruction, even if a file has that name. */
function isFile(text: string): boolean {
  if (text === "-" || /^[^\s,]+\.(s|asm|txt|gz)$/i.test(text)) return true;
  try {
    return /[./\\]/.test(text) && statSync(text) !== undefined;
  } catch {
    return /^\.{0,2}\/[^\s/*]\S*$/.test(text);
  }
}

/** The text, with `.inst` before each statement that is only `0x` words. */
export function withWords(text: string): string {
  const plain = text.trim().replaceAll("_", "");
  if (plain === "") throw new UsageError("give an instruction, as a 0x word or assembly\nSee `aslmodel run --help`.");
  if (/^(\d+|[\da-f]{8})$/i.test(plain)) throw new UsageError(`${plain} has no 0x: write a word as 0x and hex digits`);
  return text.replace(/(?<=^|;)[ \t]*((?:0x[\da-f_]+\b[ \t,]*)+)(?=$|;|\/\/)/gim, (_, list: string) => {
    const words = list.replaceAll("_", "").match(/\w+/g) ?? [];
    const wide = words.find((word) => !(Number(word) < 2 ** 32));
    if (wide) throw new UsageError(`${wide} is wider than 32 bits`);
    return `.inst ${words.join(", ")} `;
  });
}
