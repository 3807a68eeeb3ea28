/** What `changes` prints: a summary, then the cases that differ, the encodings that came and went, and each edit once. */

import { counted } from "../../common/text/counted.js";
import { printable } from "../../common/text/errors.js";
import { listed } from "../../common/text/listed.js";
import { paint } from "../../common/text/paint.js";
import type { Changes, DiffLine, Edit, PageChange, Status } from "../../generator/changes/change.js";
import type { Ran } from "./changes-run.js";

const COLOURS = { "-": "red", "+": "green", "…": "dim" } as const;
/** Each part of the summary has at most this many lines, of at most this width. */
const SUMMARY = { lines: 4, width: 118 };
const WRAP = /\S.{0,112}(?= |$)|\S+/g;

function marked({ mark, text }: DiffLine): string {
  const line = `  ${mark} ${printable(text)}`;
  return mark === " " ? line : paint(COLOURS[mark], line);
}

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${printable(line)}`);
const entry = (heading: string, body: readonly string[]): string[] => ["", paint("bold", printable(heading)), ...body];
const wrapped = (names: readonly string[]): string[] => indented(names.join(", ").match(WRAP) ?? []);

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

function part(heading: string, lines: readonly string[], most = SUMMARY.lines): string[] {
  if (lines.length === 0) return [];
  const kept =
    lines.length > most ? [...lines.slice(0, most - 1), `and ${lines.length - most + 1} more, below`] : lines;
  const cut = (line: string): string => (line.length > SUMMARY.width ? `${line.slice(0, SUMMARY.width - 3)}...` : line);
  return [paint("bold", heading), ...indented(kept).map(cut)];
}

/** The mnemonics that came or went, by the features that they need. */
function mnemonicsBy(status: "added" | "removed", pages: readonly PageChange[]): string[] {
  const byFeatures = new Map<string, { mnemonics: Set<string>; count: number }>();
  for (const { syntax, gate } of pages.flatMap((page) => page[status])) {
    const key = [...new Set(gate.match(/\bFEAT_\w+|\bHave\w+\(\)/g))].join(", ");
    const { mnemonics, count } = byFeatures.get(key) ?? { mnemonics: new Set<string>(), count: 0 };
    byFeatures.set(key, { mnemonics: mnemonics.add(syntax.split(" ", 1)[0]), count: count + 1 });
  }
  return [...byFeatures]
    .sort(([, a], [, b]) => b.count - a.count)
    .map(
      ([features, { mnemonics, count }]) =>
        `${listed([...mnemonics], 6)}: ${counted(count, "encoding")}${features && `, for ${features}`}`,
    );
}

function gist({ part: what, lines, pages, shared }: Edit): string {
  const [removed, added] = ["-", "+"].map((sign) =>
    lines.flatMap(({ mark, text }) => (mark === sign ? text.trim() : [])).join(" "),
  );
  const names = [...pages, ...shared];
  const where = names.length === 1 ? names[0] : counted(names.length, what === "shared" ? "shared name" : "page");
  if (what === "feature gate") return `${where}: ${removed} becomes ${added}`;
  return `${where}: ${!added ? `removes ${removed}` : !removed ? `adds ${added}` : `now ${added}`}`;
}

function summary(changes: Changes, ran: Ran | undefined): string[] {
  const isGate = ({ part: what }: Edit): boolean => what === "feature gate";
  const others = changes.edits.filter((edit) => !isGate(edit));
  return [
    ...totals(changes),
    ...part("Added", mnemonicsBy("added", changes.pages)),
    ...part("Removed", mnemonicsBy("removed", changes.pages)),
    ...part("Re-gated", changes.edits.filter(isGate).map(gist)),
    ...part("Behaviour", ran?.summary ?? [], Number.POSITIVE_INFINITY),
    ...part(`Edits (${others.length})`, others.map(gist), 2 * SUMMARY.lines),
  ];
}

function comingsAndGoings({ name, oldName, title, ...page }: PageChange): string[] {
  const lists = (["removed", "added"] as const).flatMap((status) => {
    const mark = status === "added" ? "+" : "-";
    const lines = page[status].flatMap((one) => [
      `${one.name}: ${one.syntax}`,
      `    ${one.bits}${one.gate === "none" ? "" : `; needs ${one.gate}`}`,
    ]);
    const heading = page.status === status ? `${status} page ${name}` : `${status} in page ${name}`;
    return lines.length > 0
      ? entry(
          `${heading}, ${title}`,
          lines.map((text) => marked({ mark, text })),
        )
      : [];
  });
  return [...lists, ...(oldName ? entry(`page ${name}, ${title}, was ${oldName}`, []) : [])];
}

export function describeChanges(changes: Changes, ran: Ran | undefined): string[] {
  const sharedNames = (status: Status): string[] => {
    const names = changes.shared.flatMap((one) => (one.status === status ? one.name : []));
    return names.length > 0 ? entry(`${status} shared pseudocode`, wrapped(names)) : [];
  };
  const edits = changes.edits.flatMap(({ part: what, lines, pages, shared }) => {
    const names = [...pages, ...shared];
    const where = names.length === 1 ? names[0] : counted(names.length, what === "shared" ? "name" : "page");
    return entry(`${what === "shared" ? "shared pseudocode" : what} of ${where}`, [
      ...(names.length > 1 ? wrapped(names) : []),
      ...lines.map(marked),
    ]);
  });
  return [
    ...summary(changes, ran),
    ...(ran?.differing ?? []).flatMap(([heading, lines]) => entry(heading, indented(lines))),
    ...changes.pages.flatMap(comingsAndGoings),
    ...sharedNames("removed"),
    ...sharedNames("added"),
    ...edits,
    ...(ran?.others.length ? entry("runs", indented(ran.others)) : []),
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

/** One line for each page or shared name that differs, then the totals. */
export function describeBriefly(changes: Changes): string[] {
  const shared = changes.shared.map(({ name, status }) => printable(`${status} shared ${name}`));
  return [...changes.pages.map(headline), ...shared, "", ...totals(changes)];
}
