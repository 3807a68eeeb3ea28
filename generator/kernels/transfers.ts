/** Moves elements between the workspace and the lanes of a vector, wherever each lane's element lies. */
import { type Affine, alignmentOf, baseOf } from "./affine.js";
import { type Code, get, local, refuse, set, tee } from "./code.js";
import * as wasm from "./instructions.js";
import { bitwise, i32, type LaneSize, lanewise, op, shuffle, vectorOf } from "./instructions.js";

/** Gives the address that lies some bytes from the base. */
export type Locate = (offset: number) => Code;

/** More vectors than this are not worth shuffling together. */
const MOST_SOURCES = 4;

const sixteen = <T>(byte: (index: number) => T): T[] => Array.from({ length: 16 }, (_, index) => byte(index));

/** A vector of bytes from others. A byte with no origin may be anything. */
function assemble(origins: readonly (readonly [source: Code, byte: number] | undefined)[]): Code {
  const sources = [...new Set(origins.flatMap((origin) => (origin ? [origin[0]] : [])))];
  if (sources.length > MOST_SOURCES) refuse();
  const [first, second = first, ...rest] = sources;
  const taking = (source: Code, isFirst: boolean): number[] =>
    sixteen((index) => {
      const origin = origins[index];
      return isFirst && origin?.[0] === first ? origin[1] : origin?.[0] === source ? 16 + origin[1] : index;
    });
  if (sources.length === 1 && taking(first, true).every((byte, index) => byte === index)) return first;
  const copy = local("v128");
  const pair = sources.length === 1 ? [tee(copy, first), get(copy)] : [first, second];
  const start = shuffle(pair[0], pair[1], taking(second, true));
  return rest.reduce((result: Code, source) => shuffle(result, source, taking(source, false)), start);
}

/** Each lane gets in its low bits the element of `bits` at its own offset. Its other bits may be anything. */
export function gather(size: LaneSize, bits: LaneSize, offsets: readonly number[], locate: Locate): Code {
  const [first] = offsets;
  const hasStride = (stride: number): boolean => offsets.every((offset, lane) => offset === first + lane * stride);
  if (hasStride(0)) return wasm.loadSplat(size, locate(first));
  if (hasStride(size / 8)) return wasm.load(128, locate(first));
  if (hasStride(bits / 8) && size === 2 * bits) return wasm.loadWidened(bits, locate(first));
  const used = Math.min(size, bits) / 8;
  const windows: { readonly start: number; readonly code: Code }[] = [];
  const windowOf = (offset: number): (typeof windows)[number] | undefined =>
    windows.find(({ start }) => start <= offset && offset + used <= start + 16);
  for (const start of offsets.toSorted((a, b) => a - b)) {
    if (!windowOf(start)) windows.push({ start, code: wasm.load(128, locate(start)) });
  }
  if (windows.length === offsets.length) {
    const next = (vector: Code, offset: number, lane: number): Code =>
      wasm.loadLane(size, locate(offset), vector, lane + 1);
    return offsets.slice(1).reduce(next, wasm.loadSplat(size, locate(first)));
  }
  return assemble(
    sixteen((index) => {
      const [offset, byte] = [offsets[Math.floor((index * 8) / size)], index % (size / 8)];
      const { start, code } = windowOf(offset) as (typeof windows)[number];
      return byte < used ? [code, offset - start + byte] : undefined;
    }),
  );
}

/** Ones in each lane whose bit is set. `position` counts bits from `vector`, and `safe` guards an address. */
export function gatherBits(size: LaneSize, vector: Code, position: Affine, safe: (address: Code) => Code): Code {
  const isAligned = alignmentOf(position) >= 8;
  const least = Math.min(...position.offsets) & (isAligned ? ~7 : -1);
  const offsets = position.offsets.map((offset) => offset - least);
  const most = Math.max(...offsets);
  if (most >= (isAligned ? 32 : 25)) refuse();
  const base = baseOf(position, least);
  const address = safe(op(32, "add", vector, op(32, "shiftRightS", base, i32(3))));
  const held = size === 64 || most >= size ? 32 : size;
  const shifted = op(32, "shiftRightU", wasm.load(32, address), op(32, "and", base, i32(7)));
  let words = isAligned
    ? wasm.loadSplat(Math.min(held, most < 8 ? 8 : most < 16 ? 16 : 32) as LaneSize, address)
    : lanewise(held, "splat", shifted);
  if (most >= size) words = assemble(sixteen((index) => [words, offsets[Math.floor((index * 8) / size)] >> 3]));
  const bits = vectorOf(size, (lane) => 1n << BigInt(most >= size ? offsets[lane] & 7 : offsets[lane]));
  const wanted = local("v128");
  return lanewise(size, "equal", bitwise("and", words, tee(wanted, bits)), get(wanted));
}

/** The low `bits` of each lane of `value`, which costs nothing to read again, go to that lane's offset. */
export interface Elements {
  readonly value: Code;
  readonly bits: LaneSize;
  readonly offsets: readonly number[];
}

/** Stores elements that do not overlap: as whole vectors if they leave no gap, and otherwise one by one. */
export function scatter(size: LaneSize, stores: readonly Elements[], locate: Locate): Code {
  const origins = new Map<number, [Code, number]>();
  for (const { value, bits, offsets } of stores) {
    for (const [lane, offset] of offsets.entries()) {
      for (let byte = 0; byte < bits / 8; byte++) origins.set(offset + byte, [value, (lane * size) / 8 + byte]);
    }
  }
  const start = Math.min(...origins.keys());
  const length = Math.max(...origins.keys()) + 1 - start;
  const chunk = (from: number): Code => assemble(sixteen((index) => origins.get(from + index)));
  const lengthInBits = length * 8;
  if (length === origins.size && wasm.isLaneSize(lengthInBits)) {
    return wasm.storeLane(lengthInBits, locate(start), chunk(start), 0);
  }
  if (length === origins.size && length % 16 === 0) {
    const starts = Array.from({ length: length / 16 }, (_, index) => start + index * 16);
    return starts.map((from) => wasm.store(128, locate(from), chunk(from)));
  }
  return stores.map(({ value, bits, offsets }) =>
    offsets.map((offset, lane) => wasm.storeLane(bits, locate(offset), value, (lane * size) / bits)),
  );
}

/** Works a base out once, however many addresses are then made from it. */
export function locator(address: Affine, emit: (code: Code) => void, safe: (address: Code) => Code): Locate {
  const [base, least] = [local("i32"), Math.min(...address.offsets)];
  emit(set(base, baseOf(address, least)));
  return (offset) => safe(offset === least ? get(base) : op(32, "add", get(base), i32(offset - least)));
}
