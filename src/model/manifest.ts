import { MODEL_FORMAT } from "../../runtime/definition.js";

/** A folder holds no model that can be loaded. */
export class ModelError extends Error {
  override readonly name = "ModelError";
}

/** Throws unless `text`, the model.json in `dir`, is that of a model that this version can load. */
export function checkManifest(dir: string, text: string | undefined): void {
  const notAModel = (cause: string): ModelError =>
    new ModelError(`${dir} is not a model: ${cause}. \`aslmodel generate SPEC --out DIR\` makes one`);
  if (text === undefined) throw notAModel("there is no model.json there");
  let format: unknown;
  try {
    format = JSON.parse(text)?.aslmodel;
  } catch {
    throw notAModel("its model.json is not JSON");
  }
  if (typeof format !== "number") throw notAModel("aslmodel did not write its model.json");
  if (format > MODEL_FORMAT) {
    const formats = `model format ${format}, and this aslmodel reads formats up to ${MODEL_FORMAT}`;
    throw new ModelError(`${dir} has ${formats}: upgrade aslmodel, or generate the model again`);
  }
  if (!Number.isInteger(format) || format < 1) throw notAModel(`no aslmodel has written model format ${format}`);
}
