/** Gathers what many pages have in common, so that each edit is told once. */
import type { DiffLine, Edit, PageChange, SharedChange } from "./change.js";

const isEdited = ({ mark }: DiffLine): boolean => mark === "-" || mark === "+";

/** Each run of removed and added lines, with the lines that were kept on each side of it. */
function hunksOf(lines: readonly DiffLine[]): DiffLine[][] {
  const hunks: DiffLine[][] = [];
  for (let start = 0, end = 0; start < lines.length; start = end + 1) {
    for (end = start; end < lines.length && isEdited(lines[end]); ) end++;
    if (end === start) continue;
    const hunk = lines.slice(Math.max(0, start - 1), end + 1).filter(({ mark }) => mark !== "…");
    const indent = Math.min(...hunk.map(({ text }) => text.search(/\S|$/)));
    hunks.push(hunk.map(({ mark, text }) => ({ mark, text: text.slice(indent) })));
  }
  return hunks;
}

/** Those that only remove or only add come first, since they are the least likely to be respellings; then the commonest. */
export function editsIn(pages: readonly PageChange[], shared: readonly SharedChange[]): Edit[] {
  const edits = new Map<string, Edit & { pages: string[]; shared: string[] }>();
  const note = (part: Edit["part"], lines: readonly DiffLine[], name: string): void => {
    const edited = lines.filter(isEdited);
    const indent = Math.min(...edited.map(({ text }) => text.search(/\S|$/)));
    const key = [part, ...edited.map(({ mark, text }) => mark + text.slice(indent))].join("\n");
    const edit = edits.get(key) ?? { part, lines, pages: [], shared: [] };
    const names = part === "shared" ? edit.shared : edit.pages;
    if (names.at(-1) !== name) names.push(name);
    edits.set(key, edit);
  };
  for (const { name, changed, sharedDecode, operation } of pages) {
    for (const { aspect, old, new: now } of changed.flatMap(({ replacements }) => replacements)) {
      note(
        aspect,
        [
          { mark: "-", text: old },
          { mark: "+", text: now },
        ],
        name,
      );
    }
    for (const hunk of [...changed.map(({ decode }) => decode), sharedDecode].flatMap(hunksOf))
      note("decode", hunk, name);
    for (const hunk of hunksOf(operation)) note("operation", hunk, name);
  }
  for (const { name, lines } of shared) for (const hunk of hunksOf(lines)) note("shared", hunk, name);
  const kinds = ({ lines }: Edit): number => new Set(lines.filter(isEdited).map(({ mark }) => mark)).size;
  const count = (edit: Edit): number => edit.pages.length + edit.shared.length;
  return [...edits.values()].sort((a, b) => kinds(a) - kinds(b) || count(b) - count(a));
}
