import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Core } from "../../runtime/core.js";
import type { ModuleLoader } from "../../runtime/definition.js";
import { loadBundledModel } from "./bundled.js";
import { checkManifest, ModelError } from "./manifest.js";
import { Model } from "./model.js";

const require = createRequire(import.meta.url);

/** The models loaded so far, by the real path of their folder. */
const loaded = new Map<string, { readonly stamp: string | undefined; readonly model: Model }>();

/** The model that `aslmodel generate` wrote to `dir`, or the bundled one. A model is code: load only one you trust. */
export async function loadModel(dir?: string): Promise<Model> {
  if (dir === undefined) return loadBundled();
  const manifest = join(dir, "model.json");
  checkManifest(dir, existsSync(manifest) ? readFileSync(manifest, "utf8") : undefined);
  const folder = realpathSync(dir);
  const stamp = stampOf(folder);
  const earlier = loaded.get(folder);
  if (earlier && earlier.stamp === stamp) return earlier.model;
  // Node never forgets a module, so a folder that was regenerated has to be loaded from another path.
  const { core, load } = link(earlier ? await temporaryCopy(folder) : folder, dir);
  const model = new Model(core.info.format === 1 ? new (await import("./legacy.js")).LegacyCore(core, load) : core);
  loaded.set(folder, { stamp, model });
  return model;
}

let bundled: Model | undefined;

/** Page by page where the built files are there to load, and whole where a bundler has packed them. */
async function loadBundled(): Promise<Model> {
  const folder = join(import.meta.dirname ?? "", "../generated");
  if (!import.meta.dirname || !existsSync(join(folder, "left-out.js"))) return loadBundledModel();
  bundled ??= new Model(link(folder, "the bundled model").core);
  return bundled;
}

/** Changes whenever the folder is generated again. */
function stampOf(folder: string): string | undefined {
  const stats = statSync(join(folder, "model.json"), { throwIfNoEntry: false });
  return stats && `${stats.ino} ${stats.mtimeMs} ${stats.size}`;
}

async function temporaryCopy(folder: string): Promise<string> {
  const { tmpdir } = await import("node:os");
  const copy = mkdtempSync(join(tmpdir(), "aslmodel-"));
  if (copies.push(copy) === 1) process.once("exit", removeCopies);
  cpSync(folder, copy, { recursive: true });
  return copy;
}

const copies: string[] = [];

function removeCopies(): void {
  for (const copy of copies) rmSync(copy, { recursive: true, force: true });
}

function link(folder: string, dir: string): { core: Core; load: ModuleLoader } {
  const stamp = stampOf(folder);
  const modules = new Map<string, unknown>();
  const checkUnchanged = (): void => {
    if (stampOf(folder) === stamp) return;
    throw new ModelError(`${dir} was replaced or removed while its model was in use: load it again`);
  };
  const load = (path: string): unknown => {
    if (modules.has(path)) return modules.get(path);
    checkUnchanged();
    let module: unknown;
    try {
      module = require(join(folder, `${path}.js`));
    } catch (error) {
      const [cause] = (error as Error).message.split("\n");
      throw new ModelError(`${dir} is damaged, so generate it again: ${path}.js did not load: ${cause}`);
    }
    checkUnchanged();
    modules.set(path, module);
    return module;
  };
  const index = load("index") as { link?(load: ModuleLoader): Core };
  if (!index.link) throw new ModelError(`${dir} is damaged, so generate it again: index.js is not a model's`);
  return { core: index.link(load as ModuleLoader), load: load as ModuleLoader };
}
