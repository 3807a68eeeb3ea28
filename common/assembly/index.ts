/** Assembly and disassembly from a model's syntax. No Node API is used here. */
import type { Core } from "../../runtime/core.js";
import { candidatesOf, complete, covers } from "./candidate.js";
import { Encoder } from "./encode.js";
import { AssemblyError } from "./error.js";
import { LineScanner } from "./line.js";
import { printForm, shortenLists } from "./print.js";
import type { Syntax } from "./syntax.js";
import { formatWord } from "./word.js";

export { AssemblyError };

export interface Assembler {
  /** The word of the one instruction in `line`. Throws an AssemblyError. */
  assemble(line: string): number;
  /** Starts on a text of many lines. */
  listing(): Listing;
  /** LLVM's text for a word, or `.inst 0x...` where the model has none. */
  disassemble(word: number): string;
  /**
   * The lane size in bits that a word's operands give its registers, by name: `z0` to `z31`, `p0` to `p15`, `za`.
   * A register that is named twice has the size of its first operand.
   */
  laneSizes(word: number): ReadonlyMap<string, number>;
}

export interface Listing {
  /** The words of the next line: none for a blank line, a comment or a label. Throws an AssemblyError. */
  assemble(line: string): readonly number[];
  /** The line, from 1, that opened a block comment which is not yet closed. */
  readonly openComment: number | undefined;
}

/** What an assembler needs of a model. */
export type SyntaxSource = Pick<Core, "syntax" | "encodingOf"> & { readonly info: Pick<Core["info"], "encodings"> };

const SIZED_REGISTER = /\b(?:(za)(?:\d+[hv]?)?|(z|v|p)n?(\d+))\.\d*([bhsdq])\b/g;

/** The syntax is loaded, and its mnemonics indexed, only when first needed. */
export function createAssembler(core: SyntaxSource): Assembler {
  let loaded: Syntax | undefined;
  let indexed: Encoder | undefined;
  let last: { readonly word: number; readonly text: string | undefined } | undefined;
  const syntax = (): Syntax => (loaded ??= core.syntax() as Syntax);
  const encoder = (): Encoder => (indexed ??= new Encoder(syntax(), core.info.encodings));

  function print(word: number): string | undefined {
    if (word !== word >>> 0) throw new RangeError(`an instruction word is 0x0-0xffffffff, not ${word}`);
    const encoding = core.encodingOf(word);
    if (!encoding) return undefined;
    for (const candidate of candidatesOf(syntax(), encoding)) {
      if (!covers(candidate, word)) continue;
      if (candidate.form.mnemonic === undefined) return undefined;
      const printed = printForm(syntax().parts, candidate.form, word);
      if (!printed) continue;
      // A text that would assemble to another word is not printed: an ignored or should-be bit would be lost.
      const told = (printed.told | encoding.mask) >>> 0;
      if (complete(candidate, [told, (word & told) >>> 0]) === word) return printed.text;
    }
    return undefined;
  }

  /** A word's text and its lane sizes are mostly asked for together. */
  function printOnce(word: number): string | undefined {
    if (last?.word !== word) last = { word, text: print(unsigned(word)) };
    return last.text;
  }

  function listing(): Listing {
    const scanner = new LineScanner((word) => encoder().mnemonics.has(word));
    return {
      assemble(line) {
        const statement = scanner.scan(line);
        return statement.kind === "words"
          ? statement.words
          : [encoder().encode(statement.mnemonic, statement.operands)];
      },
      get openComment() {
        return scanner.openComment;
      },
    };
  }

  return {
    listing,
    assemble(text) {
      const lines = listing();
      const words = text.split(/[\r\n]+/).flatMap((line) => lines.assemble(line));
      if (lines.openComment) throw new AssemblyError("a /* comment is not closed");
      if (words.length !== 1) throw new AssemblyError(`expected one instruction, found ${words.length || "none"}`);
      return words[0];
    },
    disassemble(word) {
      const text = printOnce(word);
      return text === undefined ? `.inst ${formatWord(word >>> 0)}` : shortenLists(text);
    },
    laneSizes(word) {
      const sizes = new Map<string, number>();
      for (const [, array, file, number, size] of (printOnce(word) ?? "").matchAll(SIZED_REGISTER)) {
        const name = array ?? `${file === "p" ? "p" : "z"}${number}`;
        if (!sizes.has(name)) sizes.set(name, 8 << "bhsdq".indexOf(size));
      }
      return sizes;
    },
  };
}

/** JavaScript's bit operators leave a word with bit 31 set negative. */
function unsigned(word: number): number {
  return word === (word | 0) ? word >>> 0 : word;
}
