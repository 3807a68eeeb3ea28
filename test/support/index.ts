export * from "./cli.js";
export * from "./models.js";
export * from "./paths.js";
export * from "./tools.js";
