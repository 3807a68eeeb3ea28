/** Which folders `generate` may write to: one that is new, empty, or holds a model and nothing else. */
import { accessSync, constants, existsSync, lstatSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { quoted } from "../../common/text/errors.js";
import { UsageError } from "../../runtime/outcome.js";
import { entriesUnder } from "./tree.js";

export const MANIFEST = "model.json";

/** Marks a folder as a model. */
export interface Manifest {
  /** The model's format. */
  readonly aslmodel: number;
  readonly release: string;
  readonly inputHash: string;
  readonly reference: boolean;
  /** Every other file that `generate` wrote. */
  readonly files: readonly string[];
}

/** How the name of a folder in which a model is being put together begins. */
export const STAGING_PREFIX = ".aslmodel-staging-";

/** What `generate` wrote in `dir`, with the folders that hold it; undefined if `dir` has no model. */
function ownedPaths(dir: string): Set<string> | undefined {
  let manifest: Partial<Manifest> | null;
  try {
    manifest = JSON.parse(readFileSync(join(dir, MANIFEST), "utf8"));
  } catch {
    return undefined;
  }
  if (typeof manifest?.aslmodel !== "number" || !Array.isArray(manifest.files)) return undefined;
  const owned = new Set([MANIFEST]);
  for (const file of manifest.files) {
    const parts = String(file).split("/");
    owned.add(parts.join("/"));
    while (parts.pop() && parts.length > 0) owned.add(`${parts.join("/")}/`);
  }
  return owned;
}

export function checkDestination(dir: string): void {
  const refuse = (cause: string): never => {
    throw new UsageError(`cannot write a model to ${dir}: ${cause}`);
  };
  const target = resolve(dir);
  let nearest = target;
  while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  if (!statSync(nearest).isDirectory()) refuse(`${nearest === target ? "it" : nearest} is not a folder`);
  if (!isWritable(nearest)) refuse(`${nearest === target ? "it" : nearest} is not writable`);
  if (nearest !== target) {
    if (lstatSync(target, { throwIfNoEntry: false })) refuse("it is a link that leads nowhere");
    return;
  }
  const owned = ownedPaths(dir);
  for (const [path, entry] of entriesUnder(dir)) {
    if (path.startsWith(STAGING_PREFIX) || entry.name === ".DS_Store") continue;
    if (!owned) refuse(`it is not a model, and holds ${quoted(path)}. Give a new or empty folder`);
    else if (entry.isSymbolicLink() || !owned.has(entry.isDirectory() ? `${path}/` : path)) {
      refuse(
        `it holds ${quoted(path)}, which is not a model's file and would be lost. Move that, or give another folder`,
      );
    }
  }
}

export function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
