/** A spec's code, as data that can go to another thread. Of each character's place, only the line goes with it. */
import type { Code } from "../read/spec.js";
import type { Source } from "../syntax/source.js";

interface PackedSource extends Omit<Source, "locate"> {
  /** The offsets at which the file's line changes, each followed by that line. */
  readonly lines: readonly number[];
}

export interface Packed {
  readonly code: unknown;
  /** The same objects that `code` holds. */
  readonly sources: readonly PackedSource[];
}

function linesOf({ text, locate }: Source): number[] {
  const lines = [0, locate(0).line];
  const visit = (from: number, to: number, last: number): void => {
    if (lines.at(-1) === last) return;
    const middle = (from + to) >> 1;
    if (middle === from) {
      lines.push(to, last);
    } else {
      visit(from, middle, locate(middle).line);
      visit(middle, to, last);
    }
  };
  visit(0, text.length, locate(text.length).line);
  return lines;
}

export function pack({ pages, shared, own }: Code): Packed {
  const sources = new Map<object, PackedSource>();
  const copy = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map(copy);
    if (!("locate" in value)) return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, copy(each)]));
    const { file, text, dialect } = value as Source;
    if (!sources.has(value)) sources.set(value, { file, text, dialect, lines: linesOf(value as Source) });
    return sources.get(value);
  };
  const bare = pages.map((page) => ({ ...page, encodings: page.encodings.map((each) => ({ ...each, symbols: [] })) }));
  return { code: copy({ pages: bare, shared, own }), sources: [...sources.values()] };
}

export function unpack({ code, sources }: Packed): Code {
  for (const source of sources) {
    const { lines } = source;
    const locate: Source["locate"] = (offset) => {
      let at = 0;
      while (lines[at + 2] <= offset) at += 2;
      return { line: lines[at + 1], column: 1 };
    };
    Object.assign(source, { locate });
  }
  return code as Code;
}
