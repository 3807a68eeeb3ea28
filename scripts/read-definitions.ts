/**
 * Shows the functions of some releases that the prelude replaces, and whose definitions are not listed as read.
 * With --accept, lists them: do that once you have held each against the prelude's.
 */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { READ_DEFINITIONS } from "../generator/check/read-definitions.js";
import { BYTE_MOVERS } from "../generator/check/stand-ins.js";
import { CheckedSpec } from "../generator/program.js";
import { readSpec } from "../generator/read/index.js";
import { packageRoot } from "../generator/write/package-root.js";

const args = process.argv.slice(2);
const table = new Map(Object.entries(READ_DEFINITIONS).map(([name, prints]) => [name, new Set(prints)]));

for (const path of args.filter((arg) => arg !== "--accept")) {
  const { program } = new CheckedSpec(await readSpec([path], { only: ["add_za_zzv"] }));
  const found = [
    ...program.standIns().map(({ routine, print }) => [routine.name, print]),
    ...["Elem", ...BYTE_MOVERS].flatMap((name) => program.printsOf(name).map((print) => [name, print])),
  ];
  for (const [name, print] of found) {
    if (!table.get(name)?.has(print)) console.log(`${path}: ${name} ${print}`);
    table.set(name, (table.get(name) ?? new Set<string>()).add(print));
  }
}

if (args.includes("--accept")) {
  const lines = [...table.keys()].sort().map((name) => `  ${name}: ${JSON.stringify([...(table.get(name) ?? [])])},\n`);
  const text = `/** The fingerprints of the definitions that the prelude has been held against. scripts/read-definitions.ts adds to it. */
export const READ_DEFINITIONS: Readonly<Record<string, readonly string[]>> = {\n${lines.join("")}};\n`;
  writeFileSync(join(packageRoot(), "generator/check/read-definitions.ts"), text);
}
