/** What `generate` tells the user about what it built, and what it could not. */

import { counted } from "../../common/text/counted.js";
import { printable } from "../../common/text/errors.js";
import type { LeftOut, ModelInfo } from "../../runtime/definition.js";
import { addTo } from "../lists.js";

const WIDTH = 110;

function wrapped(names: readonly string[], indent: string): string[] {
  const lines: string[] = [];
  for (const name of names) {
    const last = lines.at(-1);
    if (last && last.length + name.length < WIDTH) lines[lines.length - 1] = `${last} ${name}`;
    else lines.push(indent + name);
  }
  return lines;
}

const PLACE = /^\S+:\d+: /;

/** The causes, the commonest first. Each is given with the first place that has it. */
function causesOf(leftOut: readonly LeftOut[]): { cause: string; names: string[] }[] {
  const byCause = new Map<string, LeftOut[]>();
  for (const entry of leftOut) addTo(byCause, entry.reason.replace(PLACE, ""), entry);
  return [...byCause.values()]
    .sort((a, b) => b.length - a.length)
    .map((entries) => {
      const others = new Set(entries.map(({ reason }) => reason)).size - 1;
      const elsewhere = others > 0 ? ` (and in ${others} more place${others > 1 ? "s" : ""})` : "";
      return { cause: printable(entries[0].reason) + elsewhere, names: entries.map(({ name }) => name) };
    });
}

/** Each cause, and the names of its encodings. */
export function describeLeftOut(leftOut: readonly LeftOut[]): string {
  return causesOf(leftOut)
    .flatMap(({ cause, names }) => [`  ${cause}`, ...wrapped(names, "      ")])
    .join("\n");
}

const SHOWN_CAUSES = 5;
const SHOWN_NAMES = 3;

/** The commonest causes, each with a few of its encodings. */
export function sketchLeftOut(leftOut: readonly LeftOut[]): string {
  const causes = causesOf(leftOut);
  const lines = causes.slice(0, SHOWN_CAUSES).flatMap(({ cause, names }) => {
    const more = names.length > SHOWN_NAMES ? ` and ${counted(names.length - SHOWN_NAMES, "other")}` : "";
    return [`  ${cause}`, `      ${names.slice(0, SHOWN_NAMES).join(" ")}${more}`];
  });
  const rest = causes.length > SHOWN_CAUSES ? `and ${counted(causes.length - SHOWN_CAUSES, "other cause")}; ` : "";
  if (rest || causes.some(({ names }) => names.length > SHOWN_NAMES)) lines.push(`  ${rest}--left-out lists them all`);
  return lines.join("\n");
}

/** What was left out and why, and then a count for each group, if there are several. */
export function summarise({ encodings }: ModelInfo, leftOut: readonly LeftOut[], listsAll: boolean): string {
  const lines: string[] = [];
  if (leftOut.length > 0) {
    lines.push(`Left out ${counted(leftOut.length, "encoding")}, whose words are \`unknown\`:`);
    lines.push((listsAll ? describeLeftOut : sketchLeftOut)(leftOut), "");
  }
  const groups = [...new Set([...encodings, ...leftOut].map(({ group }) => group))].sort();
  for (const group of groups.length > 1 ? groups : []) {
    const [built, lost] = [encodings, leftOut].map((all) => all.filter((each) => each.group === group).length);
    lines.push(
      `  ${group.padEnd(5)} ${built.toLocaleString("en-US").padStart(5)} of ${counted(built + lost, "encoding")}`,
    );
  }
  return lines.map((line) => `${line}\n`).join("");
}
