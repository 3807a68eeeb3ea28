/** A whole text, assembled at once. */
import { AssemblyError } from "../error.js";
import type { Listing, Placed, Placement } from "./listing.js";

export interface ProgramOptions extends Placement {
  /** What an error calls the text, before the line's number. */
  readonly name?: string;
}

export interface Program {
  /** The code, in order and with no gaps. Padding and data among the instructions are words too. */
  readonly words: readonly Placed[];
  /** The address after the last statement. Only the constants of `ldr x0, =value` lie beyond it. */
  readonly end: bigint;
  /** What lies at `dataAddress`. */
  readonly data: Uint8Array;
  readonly labels: ReadonlyMap<string, bigint>;
  /** Symbols that only a linker could resolve. The bits that would hold them are zero. */
  readonly unresolved: readonly { readonly symbol: string; readonly line: number }[];
}

export function assembleProgram(listing: Listing, text: string, name: string | undefined): Program {
  let words: Placed[];
  try {
    words = text.split(/\r\n?|\n/).flatMap((line) => listing.place(line));
    words = words.concat(listing.finish());
  } catch (error) {
    if (error instanceof AssemblyError && name !== undefined) error.message = `${name}:${error.line}: ${error.message}`;
    throw error;
  }
  const data = new Uint8Array(listing.data.reduce((size, { length }) => size + length, 0));
  let at = 0;
  for (const bytes of listing.data) {
    data.set(bytes, at);
    at += bytes.length;
  }
  const unresolved = Array.from(listing.unresolved, ([symbol, line]) => ({ symbol, line }));
  return { words, end: listing.end, data, labels: listing.symbols.labels, unresolved };
}
