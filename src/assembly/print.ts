/** From a word to its text. */
import { fits, numberIn } from "./bits.js";
import type { Form, Part, Sequence } from "./syntax.js";
import { printTiles } from "./tiles.js";

export function covers({ when, unless }: Form, word: number): boolean {
  return (when?.some((bits) => fits(word, bits)) ?? true) && !unless?.some((bits) => fits(word, bits));
}

/** The word in this form, with its lists written out. Nothing if a field holds a reserved value. */
export function printForm(parts: readonly Part[], form: Form, word: number): string | undefined {
  const operands = printSequence(parts, form.parts, word);
  return operands === undefined ? undefined : `${form.mnemonic} ${operands.trim()}`.trimEnd();
}

/** Writes three or more consecutive Z registers as a range, unless they wrap past z31. */
export function shortenLists(text: string): string {
  return text.replace(/(?<=\{ )z\d[^}]*(?= \})/g, (list) => {
    const members = list.split(", ");
    const numbers = members.map((member) => Number.parseInt(member.slice(1), 10));
    const isRun = members.length > 2 && numbers.every((number, index) => number === numbers[0] + index);
    return isRun ? `${members[0]} - ${members.at(-1)}` : list;
  });
}

function printSequence(parts: readonly Part[], sequence: Sequence, word: number): string | undefined {
  let text = "";
  for (const index of sequence) {
    const piece = printPart(parts, parts[index], word);
    if (piece === undefined) return undefined;
    text += piece;
  }
  return text;
}

function printPart(parts: readonly Part[], part: Part, word: number): string | undefined {
  if (typeof part === "string") return part;
  switch (part.kind) {
    case "value":
      for (const { when, text, number } of part.spellings) {
        const digits = number ? numberIn(word, number) : "";
        if (fits(word, when) && digits !== undefined) return text + digits;
      }
      return undefined;
    case "choice":
      for (const option of part.options) {
        const text = fits(word, option.when) ? printSequence(parts, option.parts, word) : undefined;
        if (text !== undefined) return text;
      }
      return undefined;
    case "list": {
      const members = part.members.map((member) => printSequence(parts, member, word));
      return members.includes(undefined) ? undefined : `{ ${members.join(", ")} }`;
    }
    case "tiles":
      return printTiles((word >>> part.low) & 0xff);
  }
}
