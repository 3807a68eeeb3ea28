import type { Page } from "../read/spec.js";
import type { Diagnostic } from "../syntax/diagnostic.js";

/** The assembly syntax of the `built` encodings, as plain JSON data for src/assembly. */
export function deriveSyntax(
  _pages: readonly Page[],
  _built: ReadonlySet<string>,
): { syntax: unknown; problems: Diagnostic[] } {
  return { syntax: {}, problems: [] };
}
