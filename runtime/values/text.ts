import type { Real } from "./real.js";

/** A register's value or an address, with no leading zeros. */
export function hexText(value: bigint | number): string {
  return value < 0 ? `${value}` : `0x${value.toString(16)}`;
}

/** A value as `++` writes it. `width` is that of a bit vector, and otherwise negative. */
export function textOf(value: bigint | boolean | Real, width: number): string {
  if (typeof value === "boolean") return value ? "TRUE" : "FALSE";
  if (typeof value !== "bigint") return value.ratio().join("/").replace(/\/1$/, "");
  if (width < 0) return `${value}`;
  return `0x${width === 0 ? "" : value.toString(16).padStart(Math.ceil(width / 4), "0")}`;
}
