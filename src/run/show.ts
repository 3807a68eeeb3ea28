/** The result of `run`, for a person. */
import { registerNamed, registerWidth } from "../../runtime/state/layout.js";
import { type Case, initialValue, listed, type Result, vectorLength } from "../cases/case.js";
import { trimmed } from "../cases/hex.js";
import type { Operands } from "../cases/instruction.js";
import { LANE_SUFFIXES, type LaneFormat, laneBits, laneNumber, lanesOf } from "../cases/lanes.js";

const BYTES_PER_LINE = 16;

export function widthOf(register: string, testCase: Case, svcr = initialValue(testCase, "svcr")): number {
  return registerWidth(registerNamed(register)?.bank ?? "X", testCase.svl, vectorLength(testCase, svcr));
}

/** `z0.s = 1.5, 2.0, 3.0, 4.0`, from lane 0, or a whole register in hex where it has no format. */
export function showRegister(register: string, value: string, width: number, format: LaneFormat | undefined): string {
  if (!format) return `${register} = ${trimmed(value)}`;
  const asBits = format.kind === "bits" || (format.size === 8 && format.kind !== "integer");
  const lanes = lanesOf(value, width, format.size);
  const texts = lanes.map((lane) => (asBits ? laneBits(lane, format.size) : laneNumber(lane, format)));
  const used = lanes.findLastIndex((lane) => lane !== 0n) + 1;
  const shown = lanes.length - used > 4 ? [...texts.slice(0, used), `${used ? "then" : "all"} zeros`] : texts;
  return `${register}.${LANE_SUFFIXES[format.size]} = ${shown.join(", ")}`;
}

/** The inputs as they were understood, so that a value read in another way than was meant is seen. */
export function showInputs(testCase: Case, formats: ReadonlyMap<string, LaneFormat>, operands: Operands): string[] {
  const first = listed(testCase.initial, "za[0]");
  const vectors = Array.from({ length: testCase.svl / 8 }, (_, index) => `za[${index}]`);
  const isUniform = vectors.every((name) => listed(testCase.initial, name) === first);
  return Object.entries(testCase.initial).flatMap(([register, value = ""]) => {
    const isWholeArray = isUniform && register.startsWith("za[");
    if (isWholeArray && register !== "za[0]") return [];
    if (typeof value !== "string") {
      return Object.entries(value).map(([address, bytes]) => `mem[${address}] = ${showBytes(bytes)}`);
    }
    const format = formats.get(register) ?? operands.formatOf(register, operands.inputs);
    const isFloat = format?.kind === "float" || format?.kind === "bfloat";
    const misfit = isFloat && operands.inputs === "integer" ? "  (floating point, but read as integers)" : "";
    return [showRegister(isWholeArray ? "za[*]" : register, value, widthOf(register, testCase), format) + misfit];
  });
}

function showBytes(bytes: string): string {
  const shown = bytes.slice(0, BYTES_PER_LINE * 2).replace(/..(?!$)/g, "$& ");
  return bytes.length > BYTES_PER_LINE * 2 ? `${shown} ... (${bytes.length / 2} bytes)` : shown;
}

/** A row for each lane that changed, with its bits and its number before and after. */
export function showChanges(testCase: Case, { final }: Result, operands: Operands): string[] {
  const rows: string[][] = [];
  for (const [register, after] of Object.entries(final)) {
    if (typeof after !== "string") continue;
    const before = initialValue(testCase, register);
    const format = operands.formatOf(register);
    if (!format) {
      const number = (value: string): string => (register[0] === "x" ? `(${BigInt.asIntN(64, BigInt(value))})` : "");
      rows.push([register, "", trimmed(before), number(before), "->", trimmed(after), number(after)]);
      continue;
    }
    const width = Math.max(widthOf(register, testCase), widthOf(register, testCase, listed(final, "svcr")));
    const old = lanesOf(before, width, format.size);
    const cells = (lane: bigint): string[] => [laneBits(lane, format.size), `(${laneNumber(lane, format)})`];
    let name = `${register}.${LANE_SUFFIXES[format.size]}${tileSlice(register, format, operands)}`;
    for (const [index, lane] of lanesOf(after, width, format.size).entries()) {
      if (lane === old[index]) continue;
      rows.push([name, `lane ${index}`, ...cells(old[index]), "->", ...cells(lane)]);
      name = "";
    }
  }
  const lines = aligned(rows);
  for (const [address, bytes] of Object.entries(final.mem ?? {})) {
    for (let at = 0; at < bytes.length / 2; at += BYTES_PER_LINE) {
      const part = showBytes(bytes.slice(at * 2, (at + BYTES_PER_LINE) * 2));
      lines.push(`mem[0x${(BigInt(address) + BigInt(at)).toString(16)}] -> ${part}`);
    }
  }
  return lines;
}

/** The tile row that a ZA array vector is, if the instruction names a tile. */
function tileSlice(register: string, { size }: LaneFormat, { assembly }: Operands): string {
  const vector = registerNamed(register);
  if (vector?.bank !== "ZAvector" || !/\bza\d/.test(assembly)) return "";
  const tiles = size / 8;
  return ` (za${vector.index % tiles}h.${LANE_SUFFIXES[size]}[${Math.floor(vector.index / tiles)}])`;
}

function aligned(rows: readonly string[][]): string[] {
  const widths = rows[0]?.map((_, column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] + (column < 2 ? 1 : 0)))
      .join(" ")
      .trimEnd(),
  );
}
