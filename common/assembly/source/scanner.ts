/** From a line to its statements: takes out comments, and splits at `;`. */
import { AssemblyError, quote } from "../error.js";
import { plainCharacters } from "../spelling.js";
import { NAME } from "./expression.js";

const PREPROCESSOR = /^ *#(if|ifn?def|elif|else|endif|define|include)\b/;
export const LABEL = new RegExp(`^(${NAME}|\\d+) ?: ?`);
const LABELS = new RegExp(`^(?:(?:${NAME}|\\d+) ?: ?){0,8}`);
const ASSIGNMENT = new RegExp(`^${NAME} ?(?:=|\\.req )`);
const LIKE_AN_INSTRUCTION = /^(?:\.inst\b|[a-z][\w.]* ?[ {[] ?(?:\}|za[\d.[}]|zt0|(?:pn|[zpxwv])\d+\b ?(?:[.,/[]|$)))/i;
const CHARACTER = /'(\\?[^\\])'/y;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", b: "\b", f: "\f", 0: "\0" };
/** Only this much of what follows a `;` is looked at, to tell a statement from a comment. */
const GLANCE = 200;

export const unescaped = (letter: string): string => ESCAPES[letter] ?? letter;

/** Reads the lines of one text in order, since a block comment may span several. */
export class LineScanner {
  /** The line, from 1, that opened the block comment in which the text so far ends. */
  openComment: number | undefined;
  lineNumber = 0;

  /** `isInstruction` says whether some text is surely one, or a call of a macro. */
  constructor(private readonly isInstruction: (text: string) => boolean) {}

  /** Runs of spaces become one, except in strings. A character in quotes becomes its number. */
  scan(written: string): string[] {
    this.lineNumber++;
    const line = plainCharacters(written);
    if (!this.openComment && line.trimStart().startsWith("#")) {
      const directive = PREPROCESSOR.exec(line)?.[1];
      if (!directive) return [];
      throw new AssemblyError(`\`#${directive}\` is for the C preprocessor: run the file through it first`);
    }
    const statements = [""];
    const add = (text: string): void => {
      statements[statements.length - 1] += text;
    };
    const marks = /\/\/|\/\*|[;"']/g;
    for (let at = 0; at < line.length; ) {
      if (this.openComment) {
        const close = line.indexOf("*/", at);
        if (close < 0) break;
        [at, this.openComment] = [close + 2, undefined];
        if (!statements[statements.length - 1].endsWith(" ")) add(" ");
      }
      marks.lastIndex = at;
      const { 0: mark, index = line.length } = marks.exec(line) ?? ({} as Partial<RegExpExecArray>);
      add(line.slice(at, index).replace(/ +/g, " "));
      at = index + (mark?.length ?? 0);
      if (mark === "/*") {
        this.openComment = this.lineNumber;
      } else if (mark === '"' || mark === "'") {
        const [text, end] = quotation(line, index);
        add(text);
        at = end;
      } else if (mark === ";" && this.goesOn(statements, line, at)) {
        statements.push("");
      } else {
        break;
      }
    }
    return statements.map((text) => text.trim().replace(/^(["'`]) ?(.*?) ?\1$/, "$2")).filter((text) => text !== "");
  }

  /** `;` ends a statement for GNU's assembler and for LLVM's on Linux, but opens a comment for Apple's. */
  private goesOn(before: readonly string[], line: string, from: number): boolean {
    const last = before[before.length - 1].trim();
    const pieces = line
      .slice(from, from + 5 * GLANCE)
      .split("//", 1)[0]
      .replace(/\/\*.{0,200}?\*\/| +/g, " ")
      .split(";", 8)
      .map((piece) => piece.trim().slice(0, GLANCE))
      .filter((piece) => piece !== "");
    const isCode = (piece: string): boolean => {
      const text = piece.replace(LABELS, "");
      return LIKE_AN_INSTRUCTION.test(text) || this.isInstruction(text);
    };
    const [next = ""] = pieces;
    const isMore =
      isCode(next) ||
      /^(?:(?:\d+|\.L\w*) ?:$|(?:\w+ ?: ?)?\.[a-z]\w+(?: |$))/i.test(next) ||
      (ASSIGNMENT.test(next) && (ASSIGNMENT.test(last) || last.startsWith("."))) ||
      (LABEL.test(next) && pieces.some(isCode));
    if (isMore && (last !== "" || before.length > 1)) return true;
    const doubtful = pieces.find(isCode);
    if (doubtful === undefined) return false;
    throw new AssemblyError(
      `${quote(doubtful)} after \`;\` could be a comment or an instruction: give it its own line, or put // before it`,
    );
  }
}

/** The string or character that starts at `from`, and where it ends. A lone quote stands for itself. */
function quotation(line: string, from: number): [text: string, end: number] {
  if (line[from] === "'") {
    CHARACTER.lastIndex = from;
    const inside = line.startsWith("'\\\\'", from) ? "\\\\" : CHARACTER.exec(line)?.[1];
    if (!inside) return ["'", from + 1];
    return [String((inside[1] ? unescaped(inside[1]) : inside).charCodeAt(0)), from + inside.length + 2];
  }
  let end = from + 1;
  while (end < line.length && line[end] !== '"') end += line[end] === "\\" ? 2 : 1;
  return [line.slice(from, end + 1), end + 1];
}

/** The parts of a text between its commas, leaving alone those in strings and brackets. `isGap` may name more places. */
export function splitAtCommas(text: string, isGap?: (at: number) => boolean): string[] {
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '"') at = quotation(text, at)[1] - 1;
    else if ("([{".includes(text[at])) depth++;
    else if (")]}".includes(text[at])) depth--;
    else if (depth <= 0 && (text[at] === "," || isGap?.(at))) {
      parts.push(text.slice(start, at).trim());
      start = at + 1;
    }
  }
  return [...parts, text.slice(start).trim()];
}

/** A statement's first word in lower case, and the rest. */
export function headOf(statement: string): [name: string, operands: string] {
  const name = /^[\w.$]*/.exec(statement)?.[0] ?? "";
  return [name.toLowerCase(), statement.slice(name.length).trim()];
}
