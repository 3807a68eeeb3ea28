/** What differs between two specs. */
import type { Spec } from "../read/spec.js";
import { affectedBy } from "./affected.js";
import { Blocks } from "./blocks.js";
import type { Affected, Changes } from "./change.js";
import { editsIn } from "./edits.js";
import { PageComparison } from "./pages.js";
import { SharedComparison } from "./shared.js";

/** The specs are read whole: a name in `only` need be in just one of them. */
export function compareSpecs(
  older: Spec,
  newer: Spec,
  only: readonly string[] = [],
): Changes & { affected: Affected[] } {
  const notes = new Set([...older.notes, ...newer.notes]);
  if ((older.shared.length === 0) !== (newer.shared.length === 0)) {
    notes.add(`the ${older.shared.length === 0 ? "old" : "new"} spec has no shared pseudocode to compare`);
  }
  const blocks = new Blocks(notes);
  const comparison = new PageComparison(older, newer, only, blocks);
  const pages = comparison.changes();
  const sources = comparison.selected.flatMap(({ page, encoding }) => [
    encoding.decode,
    page.sharedDecode,
    page.operation,
  ]);
  const roots = only.length > 0 ? [...new Set(sources)].filter((source) => source !== undefined) : undefined;
  const definitions = new SharedComparison(older, newer, blocks);
  const shared = definitions.changes(roots);
  const [edits, affected] = [editsIn(pages, shared), affectedBy(pages, shared, comparison.pairs, definitions)];
  return { old: older.release, new: newer.release, pages, shared, edits, notes: [...notes], affected };
}
