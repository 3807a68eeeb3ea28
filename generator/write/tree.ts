/** Folders as maps from a relative path, with `/` between its parts, to a file's text. */
import { type Dirent, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

export type Tree = ReadonlyMap<string, string>;

/** Everything under `root`, sorted, each folder before what it holds. Links are not followed. */
export function* entriesUnder(root: string, prefix = ""): Generator<[path: string, entry: Dirent]> {
  const entries = readdirSync(join(root, prefix), { withFileTypes: true });
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    yield [prefix + entry.name, entry];
    if (entry.isDirectory()) yield* entriesUnder(root, `${prefix}${entry.name}/`);
  }
}

export function readTree(root: string): Tree {
  const files = [...entriesUnder(root)].filter(([, entry]) => entry.isFile());
  return new Map(files.map(([path]) => [path, readFileSync(join(root, path), "utf8").replaceAll("\r\n", "\n")]));
}

export function writeTree(root: string, tree: Tree): void {
  for (const [path, text] of tree) {
    if (!/^\w[\w.-]*(?:\/\w[\w.-]*)*$/.test(path))
      throw new Error(`not a path inside a model: ${JSON.stringify(path)}`);
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text, { flag: "wx" });
  }
}
