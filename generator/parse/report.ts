import type { Diagnostic } from "../syntax/diagnostic.js";
import type { Source, Span } from "../syntax/source.js";
import { MAX_ERRORS } from "./limits.js";

/** A stretch of the source, such as a token. */
export interface Place {
  readonly startOffset: number;
  readonly end: number;
}

export const placeOf = ({ start, end }: Span): Place => ({ startOffset: start, end });

/** Thrown to give up on a source, once the reason has been reported. */
export class Abandoned extends Error {}

/** The errors in one source. */
export class Report {
  readonly diagnostics: Diagnostic[] = [];

  constructor(readonly source: Source) {}

  add(place: Place, message: string, suggestion: string): void {
    if (this.diagnostics.length >= MAX_ERRORS) {
      this.abandon(place, `more than ${MAX_ERRORS} errors in this block`, "mend those above, and run again");
    }
    this.record(place, message, suggestion);
  }

  abandon(place: Place, message: string, suggestion: string): never {
    this.record(place, message, suggestion);
    throw new Abandoned();
  }

  private record({ startOffset, end }: Place, message: string, suggestion: string): void {
    this.diagnostics.push({ span: { source: this.source, start: startOffset, end }, message, suggestion });
  }
}
