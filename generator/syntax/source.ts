export type Dialect = "asl0" | "asl1";

/** A line and a column in a file, both counted from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** A piece of text cut out of a file: a block of pseudocode, a bit diagram, a line of assembly syntax. */
export interface Source {
  /** The file's path, as messages print it. */
  readonly file: string;
  /** The text, free of markup, with "\n" ending each line. */
  readonly text: string;
  readonly dialect: Dialect;
  /** Where `text[offset]` stands in the file. */
  locate(offset: number): Position;
}

/** The characters `source.text.slice(start, end)`. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** A source whose text stands in its file as it is, beginning at the start of `firstLine`. */
export function plainSource(file: string, text: string, dialect: Dialect, firstLine = 1): Source {
  let lineStarts: number[] | undefined;
  return {
    file,
    text,
    dialect,
    locate(offset) {
      lineStarts ??= [0, ...Array.from(text.matchAll(/\n/g), (match) => match.index + 1)];
      let low = 0;
      for (let high = lineStarts.length - 1; low < high; ) {
        const middle = (low + high + 1) >> 1;
        if (lineStarts[middle] <= offset) low = middle;
        else high = middle - 1;
      }
      return { line: firstLine + low, column: offset - lineStarts[low] + 1 };
    },
  };
}

/** The whole line on which a span starts, and the span's offset in it. */
export function lineOf({ source, start }: Span): { text: string; offset: number } {
  const from = start === 0 ? 0 : source.text.lastIndexOf("\n", start - 1) + 1;
  const to = source.text.indexOf("\n", start);
  return { text: source.text.slice(from, to < 0 ? undefined : to), offset: start - from };
}

/** Where a span starts, in terms that stay the same wherever the spec lies. */
export function shortPlace({ source, start }: Span): { file: string; line: number } {
  return { file: source.file.replace(/^.*[/\\]/s, ""), line: source.locate(start).line };
}
