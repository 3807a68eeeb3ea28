/** Cuts an `.asl` file at its `@` lines. */
import { didYouMean, fail } from "../../syntax/diagnostic.js";
import { type Dialect, plainSource, type Source, type Span } from "../../syntax/source.js";
import type { Faults } from "../faults.js";

/** Each directive, and what stands on the rest of its line and on the lines below it. */
const DIRECTIVES = {
  instruction: { argument: "a title", body: "none" },
  amend: { argument: "the name of a page", body: "none" },
  dialect: { argument: "asl0 or asl1", body: "none" },
  encoding: { argument: "a name", body: "none" },
  bits: { argument: "a bit diagram", body: "none" },
  where: { argument: "a condition", body: "none" },
  requires: { argument: "features, or `none`", body: "none" },
  syntax: { argument: "an assembler template", body: "none" },
  symbols: { argument: undefined, body: "definitions" },
  decode: { argument: undefined, body: "pseudocode" },
  "shared-decode": { argument: undefined, body: "pseudocode" },
  operation: { argument: undefined, body: "pseudocode" },
  declarations: { argument: undefined, body: "pseudocode" },
} as const;

export type Directive = keyof typeof DIRECTIVES;

/** A stretch of the file, with comments blanked out and typographic spaces made plain. */
export interface Piece extends Span {
  readonly text: string;
}

export interface Section {
  readonly directive: Directive;
  /** The `@word`. */
  readonly span: Span;
  /** The rest of its line. */
  readonly argument: Piece;
  /** The lines below, up to the next directive. */
  readonly body: Piece;
}

const COMMENTS_AND_STRINGS = /\/\/[^\n]*|"[^"\n]*"|\/\*.*?(?:\*\/|$)/gs;

/** `text` with spaces for its comments, so that every offset stays as it was. */
export function withoutComments(text: string): string {
  return text.replace(COMMENTS_AND_STRINGS, (found) => (found[0] === '"' ? found : found.replace(/[^\n]/g, " ")));
}

/** The part of a piece from `start` to `end`, less the white space around it. */
export function part(piece: Piece, start = 0, end = piece.text.length): Piece {
  const slice = piece.text.slice(start, end);
  const text = slice.trim();
  const from = piece.start + start + (text === "" ? 0 : slice.length - slice.trimStart().length);
  return { source: piece.source, start: from, end: from + text.length, text };
}

export function matchesIn(piece: Piece, pattern: RegExp): Piece[] {
  return Array.from(piece.text.matchAll(pattern), (match) => part(piece, match.index, match.index + match[0].length));
}

export function holdsPseudocode({ directive }: Section): boolean {
  return DIRECTIVES[directive].body === "pseudocode";
}

/** A section's body as it was written, comments and all. */
export function pseudocodeOf({ body: { source, start, end } }: Section, dialect: Dialect): Source {
  return plainSource(source.file, `${source.text.slice(start, end).trimEnd()}\n`, dialect, source.locate(start).line);
}

function refuseText(piece: Piece, message: string, cure: string): void {
  const stray = part(piece);
  if (stray.text !== "") fail(stray, message, cure);
}

function checkShape(section: Section): void {
  const { directive, span, argument, body } = section;
  const shape = DIRECTIVES[directive];
  if (shape.argument && argument.text === "") fail(span, `\`@${directive}\` needs ${shape.argument}, on the same line`);
  if (holdsPseudocode(section)) {
    refuseText(argument, `\`@${directive}\` stands alone on its line`, "begin the pseudocode on the next line");
  } else if (shape.body === "none") {
    const cure = "put pseudocode under `@decode`, `@operation` or `@declarations`, and begin a comment with `//`";
    refuseText(body, `\`@${directive}\` takes one line, so this text belongs to no section`, cure);
  }
}

/** Empty for a file of plain pseudocode. */
export function sectionsOf(source: Source, faults: Faults): Section[] {
  const text = withoutComments(source.text).replace(/[^\S\n]/g, " ");
  const whole: Piece = { source, start: 0, end: text.length, text };
  const lines = [...text.matchAll(/^ *(@[\w-]*)(.*)\n?/gm)];
  if (lines.length === 0) return [];
  for (const { 0: found, index } of source.text.matchAll(COMMENTS_AND_STRINGS)) {
    if (!found.startsWith("/*") || found.endsWith("*/")) continue;
    fail({ source, start: index, end: index + 2 }, "this comment is never closed", "end it with `*/`");
  }
  faults.attempt(() => {
    const cure = "put it under `@declarations`, or begin a comment with `//`";
    refuseText(part(whole, 0, lines[0].index), "this text belongs to no section", cure);
  });
  return lines.flatMap((line, index): Section[] => {
    const at = line.index + line[0].indexOf("@");
    const span = part(whole, at, at + line[1].length);
    const name = line[1].slice(1);
    if (!Object.hasOwn(DIRECTIVES, name)) {
      const known = Object.keys(DIRECTIVES).map((one) => `@${one}`);
      const nearest = didYouMean(`${span.text} ${line[2].trim()}`, known) ?? didYouMean(span.text, known);
      return fail(span, `there is no directive \`${span.text}\``, nearest ?? `the directives are ${known.join(", ")}`);
    }
    const [start, end] = [line.index + line[0].length, lines[index + 1]?.index ?? text.length];
    const body = { source, start, end, text: text.slice(start, end) };
    const section = { directive: name as Directive, span, argument: part(whole, span.end, start), body };
    faults.attempt(() => checkShape(section));
    return [section];
  });
}
