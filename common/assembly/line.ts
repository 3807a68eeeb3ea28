/** What surrounds an instruction on a line: comments, labels and directives. */
import { AssemblyError, quote } from "./error.js";
import { canonical, plainCharacters } from "./spelling.js";

/** The most characters in an instruction, not counting comments and runs of spaces. */
export const MAX_INSTRUCTION_LENGTH = 1000;

export type Statement =
  | { readonly kind: "instruction"; readonly mnemonic: string; readonly operands: string }
  | { readonly kind: "words"; readonly words: readonly number[] };

/** Directives that put no instruction into the code. */
const SILENT_DIRECTIVE =
  /^\.(text|section|arch(_extension)?|cpu|globa?l|weak|hidden|type|size|variant_pcs|(b|p2)?align|file|loc|ident|addrsig\w*|cfi_\w+)$/;
const PREPROCESSOR = /^ *#(if|ifn?def|elif|else|endif|define|include)\b/;
const LABELS = /^(?:(?:[a-z_.$][\w.$]*|\d+) ?: ?)+/i;
const LIKE_AN_INSTRUCTION = /^(?:\.inst\b|[a-z][\w.]* ?[ {[] ?(?:\}|za[\d.[}]|zt0|(?:pn|[zpxwv])\d+\b ?(?:[.,/[]|$)))/i;

/** Reads the lines of one text in order, since a block comment may span several. */
export class LineScanner {
  /** The line, from 1, that opened the block comment in which the text so far ends. */
  openComment: number | undefined;
  private lineNumber = 0;

  constructor(private readonly isMnemonic: (word: string) => boolean) {}

  scan(line: string): Statement {
    this.lineNumber++;
    const code = this.withoutComments(plainCharacters(line)).replace(/ +/g, " ").trim();
    if (code.length > MAX_INSTRUCTION_LENGTH) {
      throw new AssemblyError(`an instruction may have ${MAX_INSTRUCTION_LENGTH} characters; this has ${code.length}`);
    }
    const text = code.replace(/^(["'`]) ?(.*?) ?\1$/, "$2").replace(LABELS, "");
    const mnemonic = /^[\w.]*/.exec(text)?.[0].toLowerCase() ?? "";
    const operands = text.slice(mnemonic.length).trim();
    if (text === "" || SILENT_DIRECTIVE.test(mnemonic)) return { kind: "words", words: [] };
    if (mnemonic === ".inst") return { kind: "words", words: operands.split(",").map(wordOf) };
    if (mnemonic === "") throw new AssemblyError(`expected a mnemonic, found ${quote(text)}`);
    if (mnemonic.startsWith(".")) {
      throw new AssemblyError(`${quote(mnemonic)} is not supported: only .inst gives words`);
    }
    if (/^(0x[\da-f_]+|[\da-f]{8})$/.test(mnemonic)) {
      throw new AssemblyError(
        `${quote(mnemonic)} is a word, not assembly: write .inst 0x${mnemonic.replace("0x", "")}`,
      );
    }
    return { kind: "instruction", mnemonic, operands };
  }

  private withoutComments(line: string): string {
    if (!this.openComment && line.trimStart().startsWith("#")) {
      const directive = PREPROCESSOR.exec(line)?.[1];
      if (directive)
        throw new AssemblyError(`\`#${directive}\` is for the C preprocessor: run the file through it first`);
      return "";
    }
    let code = "";
    let at = 0;
    const opening = /\/\/|\/\*|;/g;
    for (;;) {
      if (this.openComment) {
        const close = line.indexOf("*/", at);
        if (close < 0) return code;
        [at, this.openComment] = [close + 2, undefined];
      }
      opening.lastIndex = at;
      const mark = opening.exec(line);
      code += `${line.slice(at, mark?.index)} `;
      if (mark?.[0] === ";") this.refuseSecondInstruction(line.slice(mark.index + 1));
      if (mark?.[0] !== "/*") return code;
      [at, this.openComment] = [mark.index + 2, this.lineNumber];
    }
  }

  /** `;` opens a comment for Apple's assembler, but ends a statement for GNU's and for LLVM's on Linux. */
  private refuseSecondInstruction(rest: string): void {
    const code = rest.split("//", 1)[0].replace(/\/\*.{0,200}?\*\/| +/g, " ");
    for (const [piece] of code.matchAll(/[^;]+/g)) {
      const text = piece.trim().slice(0, MAX_INSTRUCTION_LENGTH).replace(LABELS, "");
      if (LIKE_AN_INSTRUCTION.test(text) || this.isMnemonic(text.toLowerCase())) {
        throw new AssemblyError(
          `${quote(text)} after \`;\` could be a comment or an instruction: give it its own line, or put // before it`,
        );
      }
    }
  }
}

function wordOf(operand: string): number {
  const digits = canonical(operand);
  if (/^\d+$/.test(digits) && Number(digits) <= 0xffff_ffff) return Number(digits);
  const found = operand.trim() ? quote(operand.trim()) : "nothing";
  throw new AssemblyError(`the operand of .inst: expected a word of 0x0-0xffffffff, found ${found}`);
}
