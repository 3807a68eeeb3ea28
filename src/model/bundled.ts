import { Model } from "./model.js";

export async function loadBundledModel(): Promise<Model> {
  const { core } = await import("../generated/all.js");
  return new Model(core);
}
