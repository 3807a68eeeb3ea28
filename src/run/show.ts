/** Values, for a person. */

import { refuse } from "../../runtime/outcome.js";
import { type Registers, viewOf } from "../../runtime/state/access.js";
import { registerNamed, registerWidth } from "../../runtime/state/layout.js";
import type { Memory } from "../../runtime/state/memory.js";
import { readLanes } from "../../runtime/state/views.js";
import { readBytes } from "../../runtime/values/bytes.js";
import { hexText } from "../../runtime/values/text.js";
import { type Case, initialValue, listed, vectorLength } from "../cases/case.js";
import { bytesToHex, hexToBytes, trimmed } from "../cases/hex.js";
import { LANE_SUFFIXES, type LaneFormat, laneBits, laneNumber, lanesOf } from "../cases/lanes.js";
import { memoryNamed } from "./assignment.js";
import type { Formats } from "./formats.js";
import { registersOf, type Settings } from "./settings.js";

const SHOWN_BYTES = 16;
const SHOWN_MEMORY_LANES = 16;

/** What showing a state needs of a case. */
export type Start = Pick<Case, "svl" | "vl" | "initial">;

export function widthOf(register: string, start: Start, svcr = initialValue(start, "svcr")): number {
  return registerWidth(registerNamed(register)?.bank ?? "X", start.svl, vectorLength(start, svcr));
}

function laneTexts(lanes: readonly bigint[], format: LaneFormat): string[] {
  const asBits = format.kind === "bits" || (format.size === 8 && format.kind !== "integer" && !format.float);
  return lanes.map((lane) => (asBits ? laneBits(lane, format.size) : laneNumber(lane, format)));
}

/** `z0.s = 1.5, 2.0, 3.0, 4.0`, from lane 0, or a whole register in hex where it has no format. */
export function showRegister(register: string, value: string, width: number, format: LaneFormat | undefined): string {
  if (!format) return `${register} = ${trimmed(value)}`;
  const lanes = lanesOf(value, width, format.size);
  if (!register.startsWith("z")) return `${register} = ${trimmed(value)} (${laneNumber(lanes[0], format)})`;
  const texts = laneTexts(lanes, format);
  const used = lanes.findLastIndex((lane) => lane !== 0n) + 1;
  const shown = lanes.length - used > 4 ? [...texts.slice(0, used), `${used ? "then" : "all"} zeros`] : texts;
  return `${register}.${LANE_SUFFIXES[format.size]} = ${shown.join(", ")}`;
}

/** The inputs as they were understood, so that a value read in another way than was meant is seen. */
export function showInputs(start: Start, formats: Formats, settings?: Settings): string[] {
  const tiles = [...(settings?.tiles ?? [])];
  const inTiles = new Set(tiles.flatMap(([, view]) => [...registersOf(view)].map(({ name }) => name)));
  const first = listed(start.initial, "za[0]");
  const vectors = Array.from({ length: start.svl / 8 }, (_, index) => `za[${index}]`);
  const isUniform = tiles.length === 0 && vectors.every((name) => listed(start.initial, name) === first);
  const lines = Object.entries(start.initial).flatMap(([register, value = ""]) => {
    const isWholeArray = isUniform && register.startsWith("za[");
    if ((isWholeArray && register !== "za[0]") || (inTiles.has(register) && !settings?.whole.has(register))) return [];
    if (typeof value !== "string") {
      return Object.entries(value).map(([address, bytes]) =>
        showMemory(address, hexToBytes(bytes), formats.at(BigInt(address)), false),
      );
    }
    const format = formats.initial(register);
    const isFloat = format?.kind === "float" || format?.kind === "bfloat";
    const isMisfit = isFloat && register.startsWith("z") && formats.inputs.useOf(register).reading === "integer";
    const text = showRegister(isWholeArray ? "za[*]" : register, value, widthOf(register, start), format);
    return [isMisfit ? `${text}  (floating point, but read as integers)` : text];
  });
  return settings ? [...lines, ...tiles.flatMap(([name]) => showLanes(name, settings.registers, formats))] : lines;
}

export function showMemory(
  address: string,
  bytes: Uint8Array,
  format: LaneFormat | undefined,
  isWhole: boolean,
): string {
  const size = (format?.size ?? 8) / 8;
  const count = Math.floor(bytes.length / size);
  const shown = isWhole ? count : Math.min(count, format ? SHOWN_MEMORY_LANES : SHOWN_BYTES);
  const rest = shown < count ? ` ... (${bytes.length} bytes)` : "";
  if (!format) return `mem[${address}] = ${bytesToHex(bytes.subarray(0, shown)).replace(/..(?!$)/g, "$& ")}${rest}`;
  const lanes = Array.from({ length: shown }, (_, lane) => readBytes(bytes, lane * size, size));
  return `mem[${address}].${LANE_SUFFIXES[format.size]} = ${laneTexts(lanes, format).join(", ")}${rest}`;
}

/** What `--show NAME` shows: a register, some lanes, a tile as a matrix, or memory. */
export function showView(given: string, machine: Registers & { readonly memory: Memory }, formats: Formats): string[] {
  const name = given.toLowerCase().replace(/\s/g, "");
  if (!name.startsWith("mem")) return showLanes(name, machine, formats);
  const { address, size, type } = memoryNamed(name);
  const bytes = machine.memory.read(address, size ?? refuse("give the size too, as in mem[0x1000,64].s"));
  return [showMemory(hexText(address), bytes, type && formatFor(type, [formats.at(address)]), true)];
}

/** A stated type, or else that of the values which are there, if they have lanes of this size. */
function formatFor(type: Partial<LaneFormat> & Pick<LaneFormat, "size">, held: (LaneFormat | undefined)[]): LaneFormat {
  if (type.kind) return { ...type, kind: type.kind };
  return held.find((format) => format?.size === type.size && format.kind !== "bits") ?? { ...type, kind: "bits" };
}

function showLanes(name: string, registers: Registers, formats: Formats): string[] {
  const view = viewOf(registers, name);
  const lanes = readLanes(registers.state, view);
  const type = view.type ?? (/^[bhsd]\d+$/.test(name) ? { size: view.size as LaneFormat["size"] } : undefined);
  const held = [...registersOf(view)].map((register) => formats.of(register.name));
  let texts = lanes.map(hexText);
  if (view.isPredicate && type) texts = lanes.map(String);
  else if (type) texts = laneTexts(lanes, formatFor(type, held));
  else if (view.register.bank === "X") texts[0] += ` (${BigInt.asIntN(view.size, lanes[0])})`;
  const columns = name === "za" ? 1 : view.axes[1]?.count;
  if (!columns) return [`${name} = ${texts.join(", ")}`];
  const width = texts.reduce((widest, text) => Math.max(widest, text.length), 0);
  const rows = Array.from({ length: texts.length / columns }, (_, row) =>
    texts.slice(row * columns, (row + 1) * columns),
  );
  return [`${name} =`, ...rows.map((row) => `  ${row.map((text) => text.padStart(width)).join("  ")}`)];
}
