/** The files that a run leaves behind. */
import { accessSync, constants, lstatSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { UsageError } from "../../runtime/outcome.js";

/** Throws before a long run, not after it, if a file could not be written or would take another's place. */
export function checkOutputs(outputs: Readonly<Record<string, string | undefined>>, inputs: readonly string[]): void {
  const taken = new Set(inputs.map((file) => resolve(file)));
  for (const [option, file] of Object.entries(outputs)) {
    if (file === undefined) continue;
    const refuse = (cause: string): UsageError => new UsageError(`--${option} ${file}: ${cause}`);
    if (file === "-" || file === "") throw refuse("give the name of a file");
    if (taken.has(resolve(file))) throw refuse("this run already reads or writes that file");
    taken.add(resolve(file));
    if (!statSync(dirname(file), { throwIfNoEntry: false })?.isDirectory()) throw refuse("there is no such folder");
    const stats = statSync(file, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw refuse("a folder, not a file");
    try {
      accessSync(stats ? file : dirname(file), constants.W_OK);
    } catch {
      throw refuse("permission denied");
    }
  }
}

/** An ordinary file appears whole or not at all. A link, a pipe or a device is written through. */
export function writeWhole(file: string, text: string): void {
  if (lstatSync(file, { throwIfNoEntry: false })?.isFile() === false) {
    writeFileSync(file, text);
    return;
  }
  const part = `${file}.${process.pid}.part`;
  try {
    writeFileSync(part, text);
    renameSync(part, file);
  } finally {
    rmSync(part, { force: true });
  }
}
