export { readCases } from "./cases/read.js";
export type { PlacedCase } from "./cases/split.js";
export * from "./library.js";
export { loadModel } from "./model/load.js";
