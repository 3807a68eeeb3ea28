/** Integer lanes and general registers. */
import { nudge, putInteger } from "./formats.js";
import type { Random } from "./random.js";

/** Writes a 32-bit integer, sign-extended or cut to `size` bytes. */
function putSigned(bytes: Uint8Array, at: number, size: number, value: number): void {
  for (let index = 0; index < size; index++) bytes[at + index] = value >> Math.min(index * 8, 31);
}

export function putRandom(random: Random, bytes: Uint8Array, at: number, size: number): void {
  for (let done = 0; done < size; done += 4) putInteger(bytes, at + done, Math.min(4, size - done), random.next());
}

/** A number about as large as a shift count or a lane index, of either sign. */
export function putSmall(random: Random, bytes: Uint8Array, at: number, size: number): void {
  const limit = random.chance(0.5) ? 4 : size * 8 + 2;
  putSigned(bytes, at, size, random.between(-limit, limit));
}

/** Zero, all ones, the ends of the signed range, and the powers of two at which narrower lanes carry and saturate. */
export function putIntegerEdge(random: Random, bytes: Uint8Array, at: number, size: number): void {
  const kind = random.below(8);
  if (kind < 2) putSigned(bytes, at, size, random.between(-1, 1));
  else if (kind < 3) putSmall(random, bytes, at, size);
  else {
    const narrower = Math.max(8, (size * 8) >> random.between(1, 2)) - random.below(2);
    const bit = kind < 5 ? size * 8 - 1 : kind < 7 ? Math.min(narrower, size * 8 - 1) : random.below(size * 8);
    bytes.fill(0, at, at + size)[at + (bit >> 3)] = 1 << (bit & 7);
    if (random.chance(0.3)) negate(bytes, at, size);
    if (random.chance(0.6)) nudge(bytes, at, size, random.chance(0.7) ? -1 : 1);
  }
}

/** A lane whose sum with, or difference from, the lane of `other` is at or next to zero or a signed limit. */
export function putRelatedInteger(
  random: Random,
  bytes: Uint8Array,
  at: number,
  size: number,
  other: Uint8Array,
): void {
  for (let index = at; index < at + size; index++) bytes[index] = other[index % other.length];
  if (random.chance(0.5)) negate(bytes, at, size);
  if (random.chance(0.3)) bytes[at + size - 1] ^= 0x80;
  if (random.chance(0.5)) nudge(bytes, at, size, random.chance(0.5) ? 1 : -1);
}

function negate(bytes: Uint8Array, at: number, size: number): void {
  for (let index = at; index < at + size; index++) bytes[index] = ~bytes[index];
  nudge(bytes, at, size, 1);
}

/** A count of bytes, of either sign. */
export function drawSize(random: Random): Uint8Array {
  const bytes = new Uint8Array(8);
  const size = random.chance(0.4) ? 16 * random.below(6) : random.below(random.pick([4, 20, 20, 130]));
  putSigned(bytes, 0, 8, size * random.pick([-1, 1]));
  return bytes;
}

/**
 * A general register, which may be a vector select, an offset, a loop bound or data. `previous` is the last one that
 * was drawn, since a pair of bounds matters only when they are close. `span` is about as many as a vector has lanes.
 */
export function drawGeneral(random: Random, span: number, previous: Uint8Array | undefined): Uint8Array {
  const bytes = new Uint8Array(8);
  if (previous && random.chance(0.5)) {
    const reach = Math.max(2, (span * 4) >> random.below(6));
    bytes.set(previous);
    nudge(bytes, 0, 8, random.between(-reach, reach));
    return bytes;
  }
  const kind = random.below(20);
  if (kind < 7) putInteger(bytes, 0, 4, random.below(span * 2));
  else if (kind < 12) putInteger(bytes, 0, 4, -1 - random.below(random.chance(0.5) ? 8 : span * 2));
  else if (kind < 14) putInteger(bytes, 0, 4, 2 ** 31 + random.between(-8, 8));
  else if (kind < 17) putInteger(bytes, 0, 4, random.next());
  else {
    putIntegerEdge(random, bytes, 0, 8);
    return bytes;
  }
  if (random.chance(0.4)) putInteger(bytes, 4, 4, random.pick([-1, -1, 1, 2 ** 31, 2 ** 31 - 1, random.next()]));
  return bytes;
}
