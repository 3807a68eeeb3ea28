/** Assembly and disassembly from a model's syntax. No Node API is used here. */

import { candidatesOf, complete, covers } from "./candidate.js";
import { Catalogue, type SyntaxSource } from "./catalogue.js";
import { Encoder } from "./encode.js";
import { AssemblyError } from "./error.js";
import { asLlvmPrints, UNPRINTED_ALIASES, unnamedStateWrite } from "./llvm.js";
import { outsideOf } from "./outside.js";
import { printForm, shortenLists } from "./print.js";
import { Listing } from "./source/listing.js";
import { assembleProgram, type Program, type ProgramOptions } from "./source/program.js";
import { Undefined } from "./source/symbols.js";
import type { Syntax } from "./syntax.js";
import { formatWord } from "./word.js";

export { AssemblyError, type Listing, type Program, type ProgramOptions, type SyntaxSource };

export interface Assembler {
  /** The word of the one instruction in `line`. Throws an AssemblyError. */
  assemble(line: string): number;
  /** Assembles a whole text, with its labels, directives and macros. Throws an AssemblyError. */
  program(text: string, options?: ProgramOptions): Program;
  /** Starts on such a text, to be given line by line. */
  listing(): Listing;
  /** LLVM's text for a word, or `.inst 0x...` where the model has none. */
  disassemble(word: number): string;
  /**
   * The lane size in bits that a word's operands give its registers, by name: `z0` to `z31`, `p0` to `p15`, `za`.
   * A scalar such as `d3` counts as `z3`. A register that is named twice has the size of its first operand.
   */
  laneSizes(word: number): ReadonlyMap<string, number>;
  /** Why no encoding of the model has a word, and how to generate a model that has it. It starts in lower case. */
  explainUnknown(word: number): string;
  /** The model's encodings with their syntax and features, and those of its spec that it lacks. */
  readonly catalogue: Catalogue;
}

const SIZED_REGISTER = /\b(?:(za)(?:\d+[hv]?)?|(z|v|p)n?(\d+))\.\d*([bhsdq])\b|(?<=[ ,])([bhsdq])(\d+)\b/g;

/** The syntax is loaded, and its mnemonics indexed, only when first needed. */
export function createAssembler(core: SyntaxSource): Assembler {
  let loaded: Syntax | undefined;
  let indexed: Encoder | undefined;
  let listed: Catalogue | undefined;
  let last: { readonly word: number; readonly text: string | undefined } | undefined;
  const syntax = (): Syntax => (loaded ??= core.syntax() as Syntax);
  const catalogue = (): Catalogue => (listed ??= new Catalogue(core));
  const encoder = (): Encoder =>
    (indexed ??= new Encoder(syntax(), core.info.encodings, outsideOf(syntax(), catalogue)));

  function print(word: number): string | undefined {
    if (word !== word >>> 0) throw new RangeError(`an instruction word is 0x0-0xffffffff, not ${word}`);
    const encoding = core.encodingOf(word);
    if (!encoding) return undefined;
    for (const candidate of candidatesOf(syntax(), encoding)) {
      if (!covers(candidate, word)) continue;
      if (candidate.form.mnemonic === undefined) return undefined;
      const printed =
        !UNPRINTED_ALIASES.has(candidate.form.mnemonic) && printForm(syntax().parts, candidate.form, word);
      if (!printed) continue;
      // A text that would assemble to another instruction is not printed, nor one that hides a wrong should-be bit.
      const told = (printed.told | encoding.mask) >>> 0;
      const text = complete(candidate, [told, (word & told) >>> 0]) === word && asLlvmPrints(printed.text);
      if (text) return text;
    }
    return encoding.shouldBe?.mask ? undefined : unnamedStateWrite(word);
  }

  /** A word's text and its lane sizes are mostly asked for together. */
  function printOnce(word: number): string | undefined {
    if (last?.word !== word) last = { word, text: print(unsigned(word)) };
    return last.text;
  }

  const program = (text: string, options: ProgramOptions = {}): Program =>
    assembleProgram(new Listing(encoder, options), text, options.name);

  return {
    listing: () => new Listing(encoder),
    program,
    get catalogue() {
      return catalogue();
    },
    explainUnknown: (word) => catalogue().explainWord(word >>> 0),
    assemble(text) {
      const { words, unresolved } = program(text);
      for (const { symbol } of unresolved) throw new Undefined(symbol);
      if (words.length !== 1) throw new AssemblyError(`expected one instruction, found ${words.length || "none"}`);
      return words[0].word;
    },
    disassemble(word) {
      const text = printOnce(word);
      return text === undefined ? `.inst ${formatWord(word >>> 0)}` : shortenLists(text);
    },
    laneSizes(word) {
      const sizes = new Map<string, number>();
      for (const [, array, file, vector, lane, scalar, alone] of (printOnce(word) ?? "").matchAll(SIZED_REGISTER)) {
        const [number, size] = [vector ?? alone, lane ?? scalar];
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
