/** What generated code may call. See docs/floating-point.md. */
export * from "./add.js";
export * from "./add-lanes.js";
export * from "./bits.js";
export * from "./estimates.js";
