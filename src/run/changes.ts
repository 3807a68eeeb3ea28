/** What changed, lane by lane. */
import { registerNamed } from "../../runtime/state/layout.js";
import { readBytes } from "../../runtime/values/bytes.js";
import { hexText } from "../../runtime/values/text.js";
import { initialValue, listed, type MemoryMap, type State } from "../cases/case.js";
import { trimmed } from "../cases/hex.js";
import { LANE_SUFFIXES, type LaneFormat, laneBits, laneNumber, lanesOf } from "../cases/lanes.js";
import { regionsOf } from "../cases/state.js";
import type { Formats } from "./formats.js";
import { type Start, widthOf } from "./show.js";

/** A row for each lane that changed, with its bits and its number before and after. */
export function showChanges(start: Start, final: State, formats: Formats): string[] {
  const rows = Object.keys(final).flatMap((name) => (name === "mem" ? [] : registerRows(name, start, final, formats)));
  return aligned(rows.concat(memoryRows(start.initial.mem, final.mem, formats)));
}

function laneRows(name: string, before: readonly bigint[], after: readonly bigint[], format: LaneFormat): string[][] {
  const cells = (lane: bigint): string[] => [laneBits(lane, format.size), `(${laneNumber(lane, format)})`];
  return [...after.keys()]
    .filter((lane) => after[lane] !== before[lane])
    .map((lane, index) => [index ? "" : name, `lane ${lane}`, ...cells(before[lane]), "->", ...cells(after[lane])]);
}

function registerRows(register: string, start: Start, final: State, formats: Formats): string[][] {
  const [before, after] = [initialValue(start, register), listed(final, register) as string];
  const format = formats.of(register);
  if (!format) {
    const number = (value: string): string => (register[0] === "x" ? `(${BigInt.asIntN(64, BigInt(value))})` : "");
    return [[register, "", trimmed(before), number(before), "->", trimmed(after), number(after)]];
  }
  const width = Math.max(widthOf(register, start), widthOf(register, start, listed(final, "svcr")));
  const name = `${register}.${LANE_SUFFIXES[format.size]}${tileSlice(register, format, formats)}`;
  return laneRows(name, lanesOf(before, width, format.size), lanesOf(after, width, format.size), format);
}

/** The tile row that a ZA array vector is, if the instruction that wrote it names a tile. */
function tileSlice(register: string, { size }: LaneFormat, formats: Formats): string {
  const vector = registerNamed(register);
  if (vector?.bank !== "ZAvector" || !/\bza\d/.test(formats.writerOf(register)?.assembly ?? "")) return "";
  const tiles = size / 8;
  return ` (za${vector.index % tiles}h.${LANE_SUFFIXES[size]}[${Math.floor(vector.index / tiles)}])`;
}

/** Each run of elements that were stored side by side is one vector. */
function memoryRows(initial: MemoryMap | undefined, final: MemoryMap | undefined, formats: Formats): string[][] {
  const written = regionsOf(final);
  return regionsOf(final && initial).flatMap(({ address, bytes }) => {
    const after = bytes.slice();
    for (const run of written) {
      for (const [index, byte] of run.bytes.entries()) after[Number(run.address - address) + index] = byte;
    }
    const vectors: { start: number; end: number; format: LaneFormat }[] = [];
    for (let at = 0; at < bytes.length; ) {
      const stored = formats.storedAt(address + BigInt(at));
      const fits = stored && at + stored.size / 8 <= bytes.length;
      const format: LaneFormat = fits ? stored : { size: 8, kind: "bits" };
      const [last, end] = [vectors.at(-1), at + format.size / 8];
      if (last?.end === at && last.format.size === format.size && last.format.kind === format.kind) {
        if (fits || bytes[at] !== after[at]) last.end = end;
      } else if (fits || bytes[at] !== after[at]) vectors.push({ start: at, end, format });
      at = end;
    }
    return vectors.flatMap(({ start, end, format }) => {
      const size = format.size / 8;
      const lanesIn = (all: Uint8Array): bigint[] =>
        Array.from({ length: (end - start) / size }, (_, lane) => readBytes(all, start + lane * size, size));
      const name = `mem[${hexText(address + BigInt(start))}].${LANE_SUFFIXES[format.size]}`;
      return laneRows(name, lanesIn(bytes), lanesIn(after), format);
    });
  });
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
