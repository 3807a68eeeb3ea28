export { loadModel } from "./load.js";
export { ModelError } from "./manifest.js";
export { Model } from "./model.js";
