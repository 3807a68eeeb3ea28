/** Reads the numbers that `--set` takes. */

import { quoted } from "../../common/text/errors.js";
import { refuse } from "../../runtime/outcome.js";
import type { LaneType } from "../../runtime/state/lane-types.js";
import { floatFormatOf, type LaneFormat, type LaneSize } from "../cases/lanes.js";
import type { Reading } from "../cases/operands.js";
import { floatBits } from "./decimal.js";

const BITS = /^(0x[\da-f]+|0b[01]+)$/;
const WHOLE = /^[+-]?\d+$/;

/** A signed or unsigned integer as `width` bits. */
export function integerBits(text: string, width: number): bigint {
  const digits = text.replace(/^[+-]/, "");
  if (/^0\d/.test(digits)) refuse(`${quoted(text)} has a leading zero: write 0x for hex, or 0b for binary`);
  if (!BITS.test(digits) && !WHOLE.test(text)) {
    refuse(`${quoted(text)} is not an integer${/^[\da-f]+$/.test(text) ? ": write 0x before hex digits" : ""}`);
  }
  const value = text.startsWith("-") ? -BigInt(digits) : BigInt(digits);
  if (value >= 1n << BigInt(width) || value < -(1n << BigInt(width - 1))) {
    refuse(`${quoted(text)} is too wide for ${width} bits`);
  }
  return BigInt.asUintN(width, value);
}

/** What the instruction says about a register: how it reads its inputs, and the lane size if it names one. */
export interface Use {
  readonly reading: Reading;
  readonly size: LaneSize | undefined;
}

/** What the decimals in a list are. Whole numbers are what the instruction would take them for. */
function kindOf(items: readonly string[], size: LaneSize, use: Use): LaneFormat["kind"] {
  const decimals = items.filter((item) => !BITS.test(item.replace(/^[+-]/, "")));
  const isBFloat = use.reading === "bfloat";
  if (decimals.some((item) => !WHOLE.test(item))) {
    if (size === 16 && use.reading === "mixed") refuse("the format is not clear here: write .f16 or .bf16");
    return isBFloat ? "bfloat" : "float";
  }
  if (use.reading === "integer" || use.reading === "bits" || size === 128) return "integer";
  if (size === 8 && use.size !== 8) return "integer";
  if (use.reading !== "mixed" && (use.size ?? size) === size && size !== 8) return use.reading;
  if (decimals.every((item) => item === "0")) return "bits";
  const floats = size === 8 ? ".e5m2 or .e4m3" : size === 16 ? ".f16 or .bf16" : `.f${size}`;
  return refuse(`whole numbers could be integers or floating point here: write .i${size}, or ${floats}, or hex`);
}

/** The items of a list. One that ends in `...` is repeated up to `count`, and any other may be shorter. */
export function listItems(text: string, count: number | undefined): string[] {
  const repeats = /(\.\.\.|\u2026)$/.test(text);
  const items = text
    .replace(/,?\s*(\.\.\.|\u2026)$/, "")
    .split(",")
    .map((item) => item.trim());
  if (count !== undefined && items.length > count)
    refuse(`${items.length} lanes are given, and there are only ${count}`);
  if (!repeats) return items;
  return Array.from({ length: count ?? refuse("`...` needs a size to fill") }, (_, lane) => items[lane % items.length]);
}

/** The items of a matrix, row by row: `1,2;3,4`, `[[1,2],[3,4]]`, or one list for all of it. Short rows end in zeros. */
export function matrixItems(text: string, rows: number, columns: number): string[] {
  const plain = text.replace(/^\[\s*\[(.*)\]\s*\]$/s, (_, inner: string) => `${inner.replace(/\]\s*,?\s*\[/g, ";")};`);
  if (!plain.includes(";")) return listItems(plain, rows * columns);
  const given = plain.replace(/;\s*$/, "").split(";");
  const repeats = /^\s*(\.\.\.|\u2026)$/.test(given[given.length - 1]) && given.pop();
  if (given.length > rows) refuse(`${given.length} rows are given, and there are only ${rows}`);
  return Array.from({ length: repeats ? rows : given.length }, (_, row) => {
    const items = listItems(given[row % given.length], columns);
    return items.concat(new Array<string>(columns - items.length).fill("0"));
  }).flat();
}

/** The bits of each lane in a list, and the format in which they were read. Hex is always bits. */
export function parseLanes(
  items: readonly string[],
  type: LaneType,
  use: Use,
): { lanes: bigint[]; format: LaneFormat } {
  const format = { ...type, kind: type.kind ?? kindOf(items, type.size, use) };
  const float = floatFormatOf(format);
  const lanes = items.map((item) => {
    if (BITS.test(item) || format.kind === "integer" || item === "0") return integerBits(item, type.size);
    if (!float) refuse(`${quoted(item)} is not an integer${type.size === 8 ? ": for FP8, write .e5m2 or .e4m3" : ""}`);
    const bits = floatBits(item, float);
    if (bits === "out of range") refuse(`${quoted(item)} is outside the range of this ${type.size}-bit format`);
    return bits === "not a number" ? refuse(`${quoted(item)} is not a number`) : bits;
  });
  const isLarge = (item: string): boolean => WHOLE.test(item) && BigInt(item) >> BigInt(type.size - 1) > 0n;
  const unsigned = type.kind ? type.unsigned : format.kind === "integer" && items.some(isLarge);
  return { lanes, format: { ...format, unsigned } };
}
