/** Reads `NAME=VALUE`, as `run --set` and `serve` take it. */

import { quoted } from "../../common/text/errors.js";
import { refuse } from "../../runtime/outcome.js";
import { type Registers, viewOf } from "../../runtime/state/access.js";
import type { LaneType } from "../../runtime/state/lane-types.js";
import { DEFINED_BITS } from "../../runtime/state/layout.js";
import { laneType, type View } from "../../runtime/state/views.js";
import { writeBytes } from "../../runtime/values/bytes.js";
import { hexText } from "../../runtime/values/text.js";
import { hexToBytes } from "../cases/hex.js";
import type { LaneFormat } from "../cases/lanes.js";
import { integerBits, listItems, matrixItems, parseLanes, type Use } from "./lane-values.js";

/** The largest region that one assignment gives, in bytes. */
export const MAX_REGION_BYTES: number = 1 << 20;

/** `format` is that in which the lanes were read. */
export type Assignment = { readonly name: string; readonly format?: LaneFormat } & (
  | { readonly view: View; readonly lanes: readonly bigint[] }
  | { readonly address: bigint; readonly bytes: Uint8Array }
);

/** What the instructions say about the registers that they read. */
export interface Readers {
  /** `mem` stands for memory. */
  useOf(register: string): Use;
  readsAsCounter(predicate: string): boolean;
}

export function parseAssignment(text: string, registers: Registers, readers: Readers): Assignment {
  const [, target, given] = /^([^=]+)=(.+)$/s.exec(text.trim().toLowerCase()) ?? [];
  if (!target) refuse("expected NAME=VALUE, such as w8=1 or z0.s=1,2,3,4");
  const name = target.replace(/\s/g, "");
  const value = given.trim().replaceAll("_", "").replaceAll("\u2212", "-");
  if (name.startsWith("mem")) return { name, ...memory(name, value, readers.useOf("mem")) };
  const view = viewOf(registers, withLanes(name, value));
  if (view.isPredicate && view.type) return { name, view, lanes: predicate(name, view, value, readers) };
  const [, scalar] = /^([hsd])\d+$/.exec(name) ?? [];
  const type = view.type ?? (scalar ? laneType(scalar) : undefined);
  const [rows = 1, columns] = view.axes.map(({ count }) => count);
  if (!type) return { name, view, lanes: new Array<bigint>(rows).fill(wholeValue(name, view, value)) };
  let items = [value];
  if (name.startsWith("za.") && columns)
    items = matrixItems(/[;[]/.test(value) ? value : `${value};...`, rows, columns);
  else if (columns) items = matrixItems(value, rows, columns);
  else if (view.axes.length > 0) items = listItems(value.replace(/^\[(.*)\]$/s, "$1"), rows);
  return { name, view, ...parseLanes(items, type, readers.useOf(view.register.name)) };
}

/** `p0=all` is `p0.b=all`. */
function withLanes(name: string, value: string): string {
  return value === "all" && /^(pn?\d+|ffr)$/.test(name) ? `${name}.b` : name;
}

function wholeValue(name: string, { register, size }: View, text: string): bigint {
  const isInteger = ["X", "SP", "PC"].includes(register.bank) || /^b\d+$/.test(name);
  if (/^([zvq]|p\d)/.test(name) && /[,.]/.test(text)) refuse(`give the lanes a size, as in ${name}.s=`);
  if (register.bank === "X" && text.includes(".")) refuse(`for floating point, write ${name}.f${size}=`);
  if (!isInteger && /^[+-]\d|^\d\d+$/.test(text)) refuse(`write 0x before hex digits, or 0b before binary ones`);
  const value = integerBits(text, size);
  const defined = DEFINED_BITS[register.bank];
  if (defined !== undefined && value & ~defined) refuse(`${name} has only the bits ${hexText(defined)}`);
  return value;
}

function predicate(name: string, { register, size, axes }: View, text: string, readers: Readers): bigint[] {
  const count = axes[0]?.count ?? 1;
  if (name.startsWith("pn")) {
    if (axes.length === 0) refuse("a counter is set as a whole, as in pn8.s=5");
    const value = counter(size, text, count);
    return Array.from({ length: count }, (_, lane) => BigInt.asUintN(size, value >> BigInt(lane * size)));
  }
  if (readers.readsAsCounter(register.name)) {
    const asCounter = register.name.replace("p", "pn");
    refuse(`the instruction reads ${register.name} as a counter: write ${asCounter}.b=all, or a number of lanes`);
  }
  return listItems(text === "all" ? "1..." : text, count).map((item) =>
    item === "0" || item === "1" ? BigInt(item) : refuse(`a predicate's lane is 0 or 1, not ${quoted(item)}`),
  );
}

/** A predicate-as-counter for the first so many lanes, of `bytes` bytes each, of up to four vectors. */
function counter(bytes: number, text: string, lanesInVector: number): bigint {
  if (bytes > 8) refuse("a counter's lanes are .b, .h, .s or .d");
  const most = 4 * lanesInVector;
  const count = text === "all" ? most : /^\d+$/.test(text) ? Number(text) : Number.NaN;
  if (!(count <= most)) refuse(`a counter is \`all\`, or a number of lanes from 0 to ${most}`);
  return BigInt(count === 0 ? 0 : count === most ? 0x8000 | bytes : (count * 2 + 1) * bytes);
}

/** `mem[ADDRESS]`, with a size and a lane type if it has them, as in `mem[0x1000,64].f32`. */
export function memoryNamed(name: string): { address: bigint; size?: number; type?: LaneType } {
  const [, start, length, suffix] =
    /^mem\[(0x[\da-f]+)(?:,(\w+))?\](?:\.(\w+))?$/.exec(name.replaceAll("_", "")) ??
    refuse("write mem[ADDRESS] or mem[ADDRESS,SIZE], with a 0x address");
  const size = length === undefined ? undefined : Number(integerBits(length, 64));
  if (size && size > MAX_REGION_BYTES) refuse(`the size is over the limit of ${MAX_REGION_BYTES} bytes`);
  return { address: integerBits(start, 64), size, type: suffix === undefined ? undefined : laneType(suffix) };
}

function memory(name: string, text: string, use: Use): { address: bigint; bytes: Uint8Array; format?: LaneFormat } {
  const { address, size, type } = memoryNamed(name);
  let given: Uint8Array;
  let format: LaneFormat | undefined;
  if (type) {
    const width = type.size / 8;
    const parsed = parseLanes(listItems(text, size && Math.floor(size / width)), type, use);
    format = parsed.format;
    given = new Uint8Array(parsed.lanes.length * width);
    for (const [index, lane] of parsed.lanes.entries()) writeBytes(given, index * width, width, lane);
  } else {
    const digits = text === "0" && size ? "" : text.replace(/\s/g, "");
    if (digits.length % 2 !== 0 || /[^\da-f]/.test(digits)) {
      refuse("write bytes in address order, two hex digits each and no 0x");
    }
    given = hexToBytes(digits);
  }
  if (size !== undefined && given.length > size) refuse(`more than ${size} bytes are given`);
  const bytes = new Uint8Array(size ?? given.length);
  bytes.set(given);
  if (address + BigInt(bytes.length) > 1n << 64n) refuse("the bytes run past the last address");
  return { address, bytes, format };
}
