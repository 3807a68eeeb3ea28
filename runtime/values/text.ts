import type { Real } from "./real.js";

/** A value as `++` writes it. A bit vector comes with its width. */
export function textOf(value: bigint | boolean | Real, width?: number): string {
  if (typeof value === "boolean") return value ? "TRUE" : "FALSE";
  if (typeof value !== "bigint") return value.ratio().join("/").replace(/\/1$/, "");
  if (width === undefined) return `${value}`;
  return `0x${width === 0 ? "" : value.toString(16).padStart(Math.ceil(width / 4), "0")}`;
}
