import { loadBundledModel } from "./model/bundled.js";
import { checkManifest } from "./model/manifest.js";
import { Model } from "./model/model.js";

export * from "./library.js";

/** The model whose folder is served at `url`, or the bundled one. A model is code: load only one you trust. */
export async function loadModel(url?: string | URL): Promise<Model> {
  if (url === undefined) return loadBundledModel();
  const folder = new URL(String(url).replace(/\/?$/, "/"), globalThis.location?.href);
  const manifest = await fetch(new URL("model.json", folder));
  checkManifest(String(url), manifest.ok ? await manifest.text() : undefined);
  const { core } = await import(/* @vite-ignore */ /* webpackIgnore: true */ new URL("all.js", folder).href);
  if (core.info.format !== 1) return new Model(core);
  const { LegacyCore } = await import("./model/legacy.js");
  return new Model(new LegacyCore(core, core.load));
}
