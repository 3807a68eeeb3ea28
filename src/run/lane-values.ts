/** Reads the numbers that `--set` takes. */

import { quoted } from "../../common/text/errors.js";
import { UsageError } from "../../runtime/outcome.js";
import type { Reading } from "../cases/instruction.js";
import { floatFormatOf, type LaneFormat, type LaneSize } from "../cases/lanes.js";
import { floatBits, type TargetFormat } from "./decimal.js";

export interface LaneType {
  readonly size: LaneSize;
  /** Absent where the suffix gives only the size. */
  readonly kind?: LaneFormat["kind"];
  readonly float?: TargetFormat;
}

const LANE_TYPES: Readonly<Record<string, LaneType>> = {
  b: { size: 8 },
  h: { size: 16 },
  s: { size: 32 },
  d: { size: 64 },
  q: { size: 128 },
  i8: { size: 8, kind: "integer" },
  i16: { size: 16, kind: "integer" },
  i32: { size: 32, kind: "integer" },
  i64: { size: 64, kind: "integer" },
  f16: { size: 16, kind: "float" },
  bf16: { size: 16, kind: "bfloat" },
  f32: { size: 32, kind: "float" },
  f64: { size: 64, kind: "float" },
  e5m2: { size: 8, kind: "float", float: { exponentBits: 5, fractionBits: 2 } },
  e4m3: { size: 8, kind: "float", float: { exponentBits: 4, fractionBits: 3, noInfinity: true } },
};

export function refuse(message: string): never {
  throw new UsageError(message);
}

export function laneType(suffix: string): LaneType {
  if (Object.hasOwn(LANE_TYPES, suffix)) return LANE_TYPES[suffix];
  return refuse(`unknown lane type .${suffix}: the types are .${Object.keys(LANE_TYPES).join(" .")}`);
}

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

/** The bits of each lane in a list, and the format in which they were read. Hex is always bits. */
export function readLanes(items: readonly string[], type: LaneType, use: Use): { lanes: bigint[]; format: LaneFormat } {
  const format = { size: type.size, kind: type.kind ?? kindOf(items, type.size, use) };
  const float = type.float ?? floatFormatOf(format);
  const lanes = items.map((item) => {
    if (BITS.test(item) || format.kind === "integer" || item === "0") return integerBits(item, type.size);
    if (!float) refuse(`${quoted(item)} is not an integer${type.size === 8 ? ": for FP8, write .e5m2 or .e4m3" : ""}`);
    const bits = floatBits(item, float);
    if (bits === "out of range") refuse(`${quoted(item)} is outside the range of this ${type.size}-bit format`);
    return bits === "not a number" ? refuse(`${quoted(item)} is not a number`) : bits;
  });
  return { lanes, format };
}
