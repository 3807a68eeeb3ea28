/** Finds the cases in a stream of text: JSON Lines, a JSON array, or objects that span lines. */
import { countNewlines } from "../../common/text/decode.js";
import { atPlace, InputError, quoted } from "../../common/text/errors.js";
import type { Case } from "./case.js";
import { isQuote, JsonError, parseJson } from "./json.js";
import { plainObject } from "./plain-json.js";

/** The longest case, in characters. */
export const MAX_CASE_LENGTH: number = 1 << 24;

export interface PlacedCase {
  /** The line on which it starts, from 1. */
  readonly line: number;
  readonly testCase: Case;
}

/** Sees a line before it is parsed. A line that it passes is a case that has been dealt with, and is left out. */
export interface LineFilter {
  passes(text: string, start: number, end: number): boolean;
}

/** A case whose end has not been seen yet. */
interface Open {
  text: string;
  /** How many objects, and how many arrays, the scan is in. */
  depth: number;
  lists: number;
  /** The quote that opened the string that the scan is in. */
  quote: string | undefined;
  escaped: boolean;
  afterNewline: boolean;
  /** How many line ends it has. */
  lines: number;
}

/** Follows comments, which run from `#` or `//` to the end of their line. */
class Comments {
  private state: "outside" | "slash" | "inside" = "outside";

  /** Whether the character is part of one. */
  take(character: string, fail?: (cause: string) => never): boolean {
    if (this.state === "slash") {
      if (character !== "/") fail?.('expected a case, which is a JSON object, and found "/": a comment begins # or //');
      this.state = character === "/" ? "inside" : "outside";
    } else if (character === "\n") this.state = "outside";
    else if (this.state === "outside" && character === "#") this.state = "inside";
    else if (this.state === "outside" && character === "/") this.state = "slash";
    return this.state !== "outside";
  }
}

/** `read` checks one object, and gives what is kept of it. */
export class Splitter<Item> {
  private line = 1;
  private count = 0;
  /** The line of the `[` that is still open. */
  private arrayLine: number | undefined;
  private open: Open | undefined;
  private readonly comments = new Comments();

  constructor(
    private readonly file: string,
    private readonly read: (value: unknown, line: number) => Item,
    private readonly filter?: LineFilter,
  ) {}

  /** Adds each case that `piece` completes to `cases`. If it throws, those before the bad one are there. */
  push(piece: string, cases: Item[]): void {
    let at = this.open ? this.scan(this.open, piece, 0, cases) : 0;
    while (at < piece.length) {
      const isComment = this.comments.take(piece[at], (cause) => this.fail(cause));
      if (isComment || piece[at] !== "{") {
        if (!isComment) this.between(piece, at);
        at++;
        continue;
      }
      const end = at === 0 || piece[at - 1] === "\n" ? piece.indexOf("\n", at) : -1;
      if (end > 0 && piece[end - 1] === "}" && this.wholeLine(piece, at, end, cases)) at = end;
      else {
        this.open = { text: "", depth: 0, lists: 0, quote: undefined, escaped: false, afterNewline: false, lines: 0 };
        at = this.scan(this.open, piece, at, cases);
      }
    }
  }

  /** Throws if the text ended too soon. Says how many objects it had. */
  end(): number {
    if (this.open) this.close(this.open, []);
    this.comments.take("\n", (cause) => this.fail(cause));
    if (this.arrayLine) this.fail(`the JSON is cut short: the "[" on line ${this.arrayLine} is not closed`);
    return this.count;
  }

  /** Takes a line that is one case in ordinary JSON, if it is. */
  private wholeLine(piece: string, start: number, end: number, cases: Item[]): boolean {
    if (this.filter?.passes(piece, start, end)) {
      this.count++;
      return true;
    }
    const value = plainObject(piece.slice(start, end));
    if (value) this.add(value, cases);
    return value !== undefined;
  }

  private between(piece: string, at: number): void {
    const character = piece[at];
    if (character === "\n") this.line++;
    else if (character === "[" && !this.arrayLine) this.arrayLine = this.line;
    else if (character === "]" && this.arrayLine) this.arrayLine = undefined;
    else if (!/[\s\u200b,]/.test(character)) {
      this.fail(`expected a case, which is a JSON object, and found ${quoted(piece.slice(at).split("\n", 1)[0], 30)}`);
    }
  }

  /** Looks for the end of the open case, and gives the offset to go on from. */
  private scan(open: Open, piece: string, from: number, cases: Item[]): number {
    let at = from;
    let ended = false;
    for (; at < piece.length && !ended; at++) {
      const character = piece[at];
      if (open.quote) {
        if (character === "\n") ended = true;
        else if (open.escaped) open.escaped = false;
        else if (character === "\\") open.escaped = true;
        else if (character === '"' || (open.quote !== '"' && isQuote(character))) open.quote = undefined;
      } else if (this.comments.take(character)) {
        open.afterNewline = false;
        continue;
      } else if (character === "{" && open.afterNewline && (open.lists === 0 || open.lines === 1)) {
        // A brace in the first column begins the next case, so this one was cut.
        ended = true;
        break;
      } else if (character === "{") open.depth++;
      else if (character === "}") ended = --open.depth === 0;
      else if (character === "[") open.lists++;
      else if (character === "]") open.lists--;
      else if (isQuote(character)) open.quote = character;
      open.afterNewline = character === "\n";
      if (open.afterNewline) open.lines++;
    }
    open.text += piece.slice(from, at);
    if (open.text.length > MAX_CASE_LENGTH)
      this.fail(`the case is longer than the limit of ${MAX_CASE_LENGTH} characters`);
    if (ended) this.close(open, cases);
    return at;
  }

  private close({ text }: Open, cases: Item[]): void {
    let value: unknown;
    try {
      value = parseJson(text);
    } catch (error) {
      const below = error instanceof JsonError ? countNewlines(text.slice(0, error.offset)) : 0;
      throw atPlace(error, `${this.file}:${this.line + below}`);
    }
    this.add(value, cases);
    this.open = undefined;
    this.line += countNewlines(text);
  }

  private add(value: unknown, cases: Item[]): void {
    try {
      cases.push(this.read(value, this.line));
    } catch (error) {
      throw atPlace(error, `${this.file}:${this.line}`);
    }
    this.count++;
  }

  private fail(cause: string): never {
    throw new InputError(`${this.file}:${this.line}: ${cause}`);
  }
}
