/** The part of the WebAssembly memory that holds guest memory, so that compiled blocks can reach it. Free room is zero. */
import { ARENA } from "../blocks/layout.js";
import { whole } from "./workspace.js";

const PAGE = 4096;

/** The free extents, in order. */
const free: { start: number; end: number }[] =
  whole.byteLength > ARENA ? [{ start: ARENA, end: whole.byteLength }] : [];

/** The part that has never been claimed. The host takes no page back, so all the rest may be costing memory. */
const untouched = { start: ARENA, end: whole.byteLength };

export const hasArena: boolean = free.length > 0;

export const isInArena = (bytes: Uint8Array): boolean => bytes.buffer === whole.buffer;

/**
 * Room for `size` bytes, aligned as `address` is within 16. One that continues `below` is put right after it if it can
 * be, and otherwise low, where it can grow again. All else is put high. There is none if it would make the part that
 * has ever been claimed larger than `most`.
 */
export function claim(
  size: number,
  address: bigint,
  below: Uint8Array | undefined,
  most: number,
): Uint8Array | undefined {
  const wanted = below && isInArena(below) ? below.byteOffset + below.length : -1;
  const next = free.findIndex(({ start, end }) => start === wanted && end - start >= size);
  const fits = ({ start, end }: (typeof free)[number]): boolean => end - start >= size + 16;
  const at = next >= 0 ? next : below ? free.findIndex(fits) : free.findLastIndex(fits);
  if (at < 0) return undefined;
  const { start, end } = free[at];
  const low = Number(address & 15n);
  const offset = next >= 0 ? start : below ? start + ((low - start) & 15) : end - size - ((end - size - low) & 15);
  const fresh = Math.min(offset + size, untouched.end) - Math.max(offset, untouched.start);
  if (fresh > 0) {
    if (whole.byteLength - ARENA - (untouched.end - untouched.start) + fresh > most) return undefined;
    if (offset - untouched.start < untouched.end - offset - size) untouched.start = offset + size;
    else untouched.end = offset;
  }
  const rest = [
    { start, end: offset },
    { start: offset + size, end },
  ];
  free.splice(at, 1, ...rest.filter((each) => each.end > each.start));
  return new Uint8Array(whole.buffer, offset, size);
}

/** Visits the pages that are not all zero. The host has committed no memory to most of the rest, and need not. */
function eachUsed(bytes: Uint8Array, visit: (start: number, end: number) => void): void {
  const first = Math.min(bytes.length, -bytes.byteOffset & 3);
  const words = new Int32Array(
    bytes.buffer,
    first < bytes.length ? bytes.byteOffset + first : 0,
    (bytes.length - first) >>> 2,
  );
  visit(0, first);
  for (let start = 0; start < words.length; start += PAGE / 4) {
    const end = Math.min(start + PAGE / 4, words.length);
    let at = start;
    while (at < end && words[at] === 0) at++;
    if (at < end) visit(first + 4 * at, first + 4 * end);
  }
  visit(first + 4 * words.length, bytes.length);
}

/** `to` is all zero. */
export function moveBytes(from: Uint8Array, to: Uint8Array): void {
  eachUsed(from, (start, end) => to.set(from.subarray(start, end), start));
}

export function release(bytes: Uint8Array): void {
  eachUsed(bytes, (start, end) => bytes.fill(0, start, end));
  const extent = { start: bytes.byteOffset, end: bytes.byteOffset + bytes.length };
  const above = free.findIndex(({ start }) => start >= extent.end);
  let at = above < 0 ? free.length : above;
  if (free[at]?.start === extent.end) extent.end = free.splice(at, 1)[0].end;
  if (free[at - 1]?.end === extent.start) extent.start = free.splice(--at, 1)[0].start;
  free.splice(at, 0, extent);
}
