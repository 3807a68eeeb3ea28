/** JSON as people save it, read without the two things that JSON.parse loses: a repeated key, and a number's digits. */
import { InputError, quoted } from "../../common/text/errors.js";
import { MAX_DEPTH, plainObject } from "./plain-json.js";

/** A number that a JavaScript number might not hold as written. */
export class Numeral {
  constructor(readonly text: string) {}
}

/** A fault at `offset` in the text. */
export class JsonError extends InputError {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

const SPACE = /[\s\u200b]*/y;
const COMMENT = /(?:#|\/\/).*/y;
const NUMBER = /-?(?:0[xX][\da-fA-F_]+|\d[\d_]*(?:\.\d+)?(?:[eE][+-]?\d+)?)/y;
const LITERAL = /true|false|null/y;
const STRAIGHT_STOP = /["\\\n]/g;
const CURLY_STOP = /["\u201c\u201d\\\n]/g;

export function isQuote(character: string): boolean {
  return character === '"' || character === "\u201c" || character === "\u201d";
}

/** Where the string that opens at `start` stops: at its closing quote, a line's end, or the end of the text. */
function stringEnd(text: string, start: number): number {
  const stop = text[start] === '"' ? STRAIGHT_STOP : CURLY_STOP;
  stop.lastIndex = start + 1;
  while (stop.test(text)) {
    if (text[stop.lastIndex - 1] !== "\\") return stop.lastIndex - 1;
    stop.lastIndex++;
  }
  return text.length;
}

/** Also takes `#` and `//` comments, curly quotes, any Unicode space, a trailing comma, and numbers with `0x` or underscores. */
export function parseJson(text: string): unknown {
  const plain = plainObject(text);
  if (plain) return plain;
  const reader = new Reader(text);
  const value = reader.value(0);
  if (reader.peek() !== undefined) reader.fail("the end of the case");
  return value;
}

class Reader {
  private at = 0;

  constructor(private readonly text: string) {}

  value(depth: number): unknown {
    const next = this.peek();
    if (next === "{" || next === "[") {
      if (depth >= MAX_DEPTH) throw new JsonError(`JSON is nested deeper than the limit of ${MAX_DEPTH}`, this.at);
      return next === "{" ? this.object(depth + 1) : this.array(depth + 1);
    }
    if (next !== undefined && isQuote(next)) return this.string();
    const literal = this.match(LITERAL);
    if (literal) return JSON.parse(literal);
    const number = this.match(NUMBER) ?? this.fail("a value");
    return Number.isSafeInteger(Number(number)) && String(Number(number)) === number
      ? Number(number)
      : new Numeral(number);
  }

  peek(): string | undefined {
    do this.match(SPACE);
    while (this.match(COMMENT));
    return this.text[this.at];
  }

  fail(wanted: string): never {
    const rest = this.text.slice(this.at, this.at + 20).split("\n", 1)[0];
    if (rest === "") throw new JsonError(`the JSON is cut short: expected ${wanted}`, this.text.trimEnd().length);
    const hint = /^['\u2018\u2019]/.test(rest) ? " (JSON strings take double quotes)" : "";
    throw new JsonError(`bad JSON: expected ${wanted}, found ${quoted(rest)}${hint}`, this.at);
  }

  private object(depth: number): Record<string, unknown> {
    const entries = new Map<string, unknown>();
    this.items("}", () => {
      if (!isQuote(this.peek() ?? "")) this.fail("a key in double quotes");
      const start = this.at;
      const key = this.string();
      if (entries.has(key)) throw new JsonError(`${quoted(key)} is given twice`, start);
      if (!this.take(":")) this.fail('":"');
      entries.set(key, this.value(depth));
    });
    return Object.fromEntries(entries);
  }

  private array(depth: number): unknown[] {
    const values: unknown[] = [];
    this.items("]", () => values.push(this.value(depth)));
    return values;
  }

  private items(close: string, item: () => void): void {
    this.at++;
    while (!this.take(close)) {
      item();
      if (!this.take(",") && this.peek() !== close) this.fail(`"," or "${close}"`);
    }
  }

  private string(): string {
    const start = this.at;
    const end = stringEnd(this.text, start);
    if (!isQuote(this.text[end] ?? "")) throw new JsonError("the JSON is cut short: a string is not closed", start);
    this.at = end + 1;
    const body = this.text.slice(start + 1, end);
    if (!body.includes("\\")) return body;
    try {
      return JSON.parse(`"${body.replaceAll("\t", "\\t")}"`);
    } catch {
      throw new JsonError(`bad JSON: a wrong escape in ${quoted(body)}`, start);
    }
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return undefined;
    const matched = this.text.slice(this.at, pattern.lastIndex);
    this.at = pattern.lastIndex;
    return matched;
  }
}

function holdsNumeral(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return value instanceof Numeral || Object.values(value).some(holdsNumeral);
}

/** Compact JSON, in which a Numeral keeps all its digits. */
export function stringifyJson(value: unknown): string {
  if (!holdsNumeral(value)) return JSON.stringify(value);
  if (value instanceof Numeral) {
    const text = value.text.replaceAll("_", "");
    return /^-?(0|[1-9]\d*)([.e]|$)/i.test(text) ? text : JSON.stringify(value.text);
  }
  if (Array.isArray(value)) return `[${value.map(stringifyJson).join(",")}]`;
  const entries = Object.entries(value as object).filter(([, member]) => member !== undefined);
  return `{${entries.map(([key, member]) => `${JSON.stringify(key)}:${stringifyJson(member)}`).join(",")}}`;
}
