/** What `generate` tells the user about the encodings that it could not build. */

import { printable } from "../../common/text/errors.js";
import type { LeftOut } from "../../runtime/definition.js";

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

/** Each cause once, the commonest first, with the first place that has it and the names of its encodings. */
export function describeLeftOut(leftOut: readonly LeftOut[]): string {
  const byCause = new Map<string, LeftOut[]>();
  for (const entry of leftOut) {
    const cause = entry.reason.replace(PLACE, "");
    const entries = byCause.get(cause) ?? [];
    byCause.set(cause, entries);
    entries.push(entry);
  }
  const groups = [...byCause.values()].sort((a, b) => b.length - a.length);
  const lines = groups.flatMap((entries) => {
    const others = new Set(entries.map(({ reason }) => reason)).size - 1;
    const elsewhere = others > 0 ? ` (and in ${others} more place${others > 1 ? "s" : ""})` : "";
    const names = entries.map(({ name }) => name);
    return [`  ${printable(entries[0].reason)}${elsewhere}`, ...wrapped(names, "      ")];
  });
  return lines.join("\n");
}
