/** What `changes` prints. */

import { counted } from "../../common/text/counted.js";
import { printable } from "../../common/text/errors.js";
import { paint } from "../../common/text/paint.js";
import type { Changes, DiffLine, EncodingSummary, PageChange, Status } from "../../generator/changes/change.js";

const COLOURS = { "-": "red", "+": "green", "…": "dim" } as const;

function marked({ mark, text }: DiffLine): string {
  const line = `    ${mark === "…" ? "  ..." : `${mark} ${printable(text)}`}`;
  return mark === " " ? line : paint(COLOURS[mark], line);
}

const section = (heading: string, lines: readonly DiffLine[]): string[] =>
  lines.length > 0 ? [`  ${printable(heading)}`, ...lines.map(marked)] : [];

function summarise(verb: "added" | "removed", { name, syntax, bits, gate }: EncodingSummary): string[] {
  const mark = verb === "added" ? "+" : "-";
  const facts = [syntax, bits, ...(gate === "none" ? [] : [`needs ${gate}`])];
  return section(
    `${name}: ${verb}`,
    facts.map((text) => ({ mark, text })),
  );
}

function details({ added, removed, changed, sharedDecode, operation }: PageChange): string[] {
  // The encodings of a class share their decode, which is shown once.
  const decodes = new Map<string, { names: string[]; lines: readonly DiffLine[] }>();
  for (const { name, decode } of changed) {
    const key = JSON.stringify(decode);
    if (!decodes.get(key)?.names.push(name)) decodes.set(key, { names: [name], lines: decode });
  }
  const replaced = changed.flatMap(({ name, replacements }) =>
    replacements.flatMap((replacement) =>
      section(`${name}: ${replacement.aspect}`, [
        { mark: "-", text: replacement.old },
        { mark: "+", text: replacement.new },
      ]),
    ),
  );
  return [
    ...removed.flatMap((encoding) => summarise("removed", encoding)),
    ...added.flatMap((encoding) => summarise("added", encoding)),
    ...replaced,
    ...[...decodes.values()].flatMap(({ names, lines }) => section(`${names.join(", ")}: decode`, lines)),
    ...section("shared decode", sharedDecode),
    ...section("operation", operation),
  ];
}

function headline(page: PageChange): string {
  const { name, oldName, title, status, added, removed, changed } = page;
  const aspects = [
    ...(oldName ? [`was ${oldName}`] : []),
    ...(added.length > 0 ? [`${counted(added.length, "encoding")} added`] : []),
    ...(removed.length > 0 ? [`${counted(removed.length, "encoding")} removed`] : []),
    ...changed.flatMap(({ replacements }) => replacements.map(({ aspect }) => aspect)),
    ...(changed.some(({ decode }) => decode.length > 0) || page.sharedDecode.length > 0 ? ["decode"] : []),
    ...(page.operation.length > 0 ? ["operation"] : []),
  ];
  const what =
    status === "changed" ? [...new Set(aspects)].join(", ") : counted(added.length + removed.length, "encoding");
  return printable(`${status} page ${name}, ${title}: ${what}`);
}

function totals({ old, new: now, pages, shared }: Changes): string[] {
  const tally = (count: (status: Status) => number): string =>
    (["added", "removed", "changed"] as const).map((status) => `${count(status)} ${status}`).join(", ");
  const among = (items: readonly { status: Status }[]): string =>
    tally((status) => items.filter((item) => item.status === status).length);
  return [
    `From ${old} to ${now}`,
    `  pages: ${among(pages)}`,
    `  encodings: ${tally((status) => pages.reduce((sum, page) => sum + page[status].length, 0))}`,
    ...(shared.length > 0 ? [`  shared pseudocode: ${among(shared)}`] : []),
  ];
}

export function describeChanges(changes: Changes, brief: boolean): string[] {
  const entry = (heading: string, body: string[]): string[] =>
    brief ? [heading] : [paint("bold", heading), ...body, ""];
  return [
    ...changes.pages.flatMap((page) => entry(headline(page), details(page))),
    ...changes.shared.flatMap(({ name, status, lines }) =>
      entry(printable(`${status} shared ${name}`), lines.map(marked)),
    ),
    ...(brief ? [""] : []),
    ...totals(changes),
  ];
}
