import { type Diagnostic, placeOf, SpecError } from "../syntax/diagnostic.js";

const MAX_REPORTED = 50;

/** Gathers diagnostics, so that one run reports several. */
export class Faults {
  private readonly found = new Map<string, Diagnostic>();

  get any(): boolean {
    return this.found.size > 0;
  }

  add(diagnostic: Diagnostic): void {
    if (this.found.size < MAX_REPORTED) this.found.set(`${placeOf(diagnostic.span)} ${diagnostic.message}`, diagnostic);
  }

  /** What `work` returns, or undefined if it fails with a SpecError. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      for (const diagnostic of error.diagnostics) this.add(diagnostic);
      return undefined;
    }
  }

  error(): SpecError {
    return new SpecError([...this.found.values()].sort(inReadingOrder));
  }

  throwIfAny(): void {
    if (this.any) throw this.error();
  }
}

function inReadingOrder({ span: a }: Diagnostic, { span: b }: Diagnostic): number {
  if (a.source.file !== b.source.file) return a.source.file < b.source.file ? -1 : 1;
  const [first, second] = [a.source.locate(a.start), b.source.locate(b.start)];
  return first.line - second.line || first.column - second.column;
}
