/** Parses the blocks of pseudocode that are compared, each once. */
import { parseDeclarations, parseStatements } from "../parse/index.js";
import type { Declaration, Stmt } from "../syntax/ast.js";
import { type Diagnostic, placeOf, SpecError } from "../syntax/diagnostic.js";
import type { Source } from "../syntax/source.js";
import type { DiffLine } from "./change.js";
import { diffLines } from "./lines.js";
import { type Line, listStatements, listText } from "./listing.js";

/** A syntax error in the user's own file is theirs to mend. A release's faulty block gives undefined, and a note. */
export class Blocks {
  private readonly parsed = new Map<Source, Stmt[] | undefined>();

  constructor(private readonly notes: Set<string>) {}

  statements(source: Source | undefined): Stmt[] | undefined {
    if (!source) return [];
    if (!this.parsed.has(source)) {
      const { statements, diagnostics } = parseStatements(source);
      this.parsed.set(source, this.isSound(source, diagnostics) ? statements : undefined);
    }
    return this.parsed.get(source);
  }

  declarations(source: Source): Declaration[] | undefined {
    const { declarations, diagnostics } = parseDeclarations(source);
    return this.isSound(source, diagnostics) ? declarations : undefined;
  }

  diff(before: Source | undefined, after: Source | undefined): DiffLine[] {
    const [older, newer] = [this.statements(before), this.statements(after)];
    if (before?.text === after?.text) return [];
    if (older && newer) return diffLines(listStatements(older), listStatements(newer));
    const asText = (source: Source | undefined): Line[] => (source ? listText(source) : []);
    return diffLines(asText(before), asText(after));
  }

  private isSound(source: Source, diagnostics: readonly Diagnostic[]): boolean {
    if (diagnostics.length === 0) return true;
    if (/\.asl$/i.test(source.file)) throw new SpecError(diagnostics);
    const [{ span, message }] = diagnostics;
    this.notes.add(`${placeOf(span)}: ${message}; this block is compared as text`);
    return false;
  }
}
