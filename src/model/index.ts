export { loadModel, ModelError } from "./load.js";
export { Model } from "./model.js";
