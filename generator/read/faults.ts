import { type Diagnostic, SpecError } from "../syntax/diagnostic.js";

const MAX_REPORTED = 50;

/** Gathers diagnostics, so that one run reports several. */
export class Faults {
  private readonly found: Diagnostic[] = [];

  add(diagnostic: Diagnostic): void {
    if (this.found.length < MAX_REPORTED) this.found.push(diagnostic);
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

  throwIfAny(): void {
    if (this.found.length > 0) throw new SpecError(this.found);
  }
}
