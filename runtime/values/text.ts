import type { Real } from "./real.js";

/** A value as `++` writes it. `width` is that of a bit vector, and otherwise negative. */
export function textOf(value: bigint | boolean | Real, width: number): string {
  if (typeof value === "boolean") return value ? "TRUE" : "FALSE";
  if (typeof value !== "bigint") return value.ratio().join("/").replace(/\/1$/, "");
  if (width < 0) return `${value}`;
  return `0x${width === 0 ? "" : value.toString(16).padStart(Math.ceil(width / 4), "0")}`;
}
