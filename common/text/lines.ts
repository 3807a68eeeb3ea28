import { InputError } from "./errors.js";
import { type Input, nameOf, readText } from "./read.js";

/** The longest line, in characters. */
export const MAX_LINE_LENGTH: number = 1 << 24;

export interface Line {
  /** From 1. */
  readonly number: number;
  readonly text: string;
  /** It is the last, and has no line end. */
  readonly unended?: true;
}

/** The input's lines, blank ones too, in batches: each holds the lines that have arrived since the last. */
export async function* readLineBatches(input: Input, limit: number = MAX_LINE_LENGTH): AsyncGenerator<Line[]> {
  let number = 1;
  let pending = "";
  const within = (text: string): string => {
    if (text.length <= limit) return text;
    throw new InputError(`${nameOf(input)}:${number}: the line is longer than the limit of ${limit} characters`);
  };
  for await (const piece of readText(input)) {
    const texts = piece.split("\n");
    texts[0] = pending + texts[0];
    pending = texts.pop() ?? "";
    if (texts.length > 0) yield texts.map((text) => ({ text: within(text), number: number++ }));
    within(pending);
  }
  if (pending !== "") yield [{ number, text: pending, unended: true }];
}
