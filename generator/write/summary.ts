/** What `generate` tells the user about the encodings that it could not build. */
import type { LeftOut } from "../../runtime/definition.js";
import { printable } from "../../src/text/errors.js";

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

/** Each reason once, the commonest first, with the names of its encodings below it. */
export function describeLeftOut(leftOut: readonly LeftOut[]): string {
  const byReason = new Map<string, string[]>();
  for (const { name, reason } of leftOut) {
    const names = byReason.get(reason) ?? [];
    byReason.set(reason, names);
    names.push(name);
  }
  const groups = [...byReason].sort((a, b) => b[1].length - a[1].length);
  const lines = groups.flatMap(([reason, names]) => [
    ...reason.split("\n").map((line) => `  ${printable(line)}`),
    ...wrapped(names, "      "),
  ]);
  return lines.join("\n");
}
