/** From a word to its text. */
import { ANY, fits, maskOf, numberIn } from "./bits.js";
import { printCode } from "./codes.js";
import type { Form, Part, Sequence } from "./syntax.js";
import { printTiles } from "./tiles.js";

export interface Printed {
  readonly text: string;
  /** The bits of the word that the text tells. */
  readonly told: number;
}

/** The word in this form, with its lists written out. Nothing if a field holds a reserved value. */
export function printForm(parts: readonly Part[], form: Form, word: number): Printed | undefined {
  const operands = printSequence(parts, form.parts, word);
  return operands && { ...operands, text: `${form.mnemonic} ${operands.text.trim()}`.trimEnd() };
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

function joined(pieces: readonly (Printed | undefined)[], separator: string): Printed | undefined {
  if (!pieces.every((piece) => piece !== undefined)) return undefined;
  return {
    text: pieces.map(({ text }) => text).join(separator),
    told: pieces.reduce((all, { told }) => all | told, 0),
  };
}

function printSequence(parts: readonly Part[], sequence: Sequence, word: number): Printed | undefined {
  return joined(
    sequence.map((index) => printPart(parts, parts[index], word)),
    "",
  );
}

function printPart(parts: readonly Part[], part: Part, word: number): Printed | undefined {
  if (typeof part === "string") return { text: part, told: 0 };
  switch (part.kind) {
    case "value":
      for (const { when = ANY, text, number, code } of part.spellings) {
        if (!fits(word, when)) continue;
        const held = number && numberIn(word, number);
        const digits = !number ? "" : code && held !== undefined ? printCode(code, held) : held;
        if (digits === undefined) continue;
        return { text: text + digits, told: when[0] | maskOf(number?.terms ?? []) | (part.ignored ?? 0) };
      }
      return undefined;
    case "choice":
      for (const { when = ANY, parts: sequence } of part.options) {
        const printed = fits(word, when) && printSequence(parts, sequence, word);
        if (printed) return { ...printed, told: printed.told | when[0] };
      }
      return undefined;
    case "list": {
      const members = joined(
        part.members.map((member) => printSequence(parts, member, word)),
        ", ",
      );
      return members && { ...members, text: `{ ${members.text} }` };
    }
    case "tiles":
      return { text: printTiles((word >>> part.low) & 0xff), told: 0xff << part.low };
  }
}
