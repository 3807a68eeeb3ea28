import type { Random } from "./random.js";

/**
 * A predicate of `size` bytes, for lanes of `laneBytes` (1, 2, 4, 8 or 16). An instruction may read it as a mask or,
 * if `mayCount`, as a counter, so it is drawn as either.
 */
export function drawPredicate(random: Random, size: number, laneBytes: number, mayCount: boolean): Uint8Array {
  if (mayCount && random.chance(0.75)) return drawCounter(random, size, laneBytes);
  const lanes = (size * 8) / laneBytes;
  const isActive = drawPattern(random, lanes);
  // Only the lowest bit of each lane counts, so the others are set at times.
  const bytes = random.chance(0.4) ? random.bytes(size) : new Uint8Array(size);
  for (let lane = 0; lane < lanes; lane++) {
    const bit = lane * laneBytes;
    if (isActive(lane)) bytes[bit >> 3] |= 1 << (bit & 7);
    else bytes[bit >> 3] &= ~(1 << (bit & 7));
  }
  return bytes;
}

/** A program can give FFR no value but a run of ones from bit 0. */
export function drawFFR(random: Random, size: number): Uint8Array {
  const ones = random.chance(0.75) ? size * 8 : random.below(size * 8);
  return Uint8Array.from({ length: size }, (_, at) => (1 << Math.min(Math.max(ones - at * 8, 0), 8)) - 1);
}

function drawPattern(random: Random, lanes: number): (lane: number) => boolean {
  const chosen = random.below(lanes);
  return random.weighted<(lane: number) => boolean>([
    [25, () => true],
    [8, () => false],
    [10, (lane) => lane <= chosen],
    [5, (lane) => lane >= chosen],
    [6, (lane) => lane === chosen],
    [6, (lane) => lane !== chosen],
    [5, (lane) => ((lane ^ chosen) & 1) === 0],
    [35, () => random.chance(0.6)],
  ]);
}

/** The lowest set bit gives the element size, the bits above it a count, and bit 15 inverts. */
function drawCounter(random: Random, size: number, laneBytes: number): Uint8Array {
  const elementBytes = laneBytes <= 8 && random.chance(0.6) ? laneBytes : 1 << random.below(4);
  const perVector = (size * 8) / elementBytes;
  const count = random.weighted([
    [3, 0],
    [1, 1],
    [3, perVector * random.between(1, 3) + random.between(-1, 1)],
    [1, perVector * 4 - 1],
    [6, random.below(perVector * 2)],
    [3, random.below(perVector * 4)],
  ]);
  let counter = (count * 2 + 1) * elementBytes;
  if (random.chance(count === 0 ? 0.75 : 0.3)) counter |= 0x8000;
  if (random.chance(0.05)) counter &= ~0xf;
  const noisy = random.chance(0.3);
  // The bits between the count and bit 15 are ignored, as are those above.
  if (noisy) counter |= random.next() & 0x7fff & -(size * 64);
  const bytes = noisy ? random.bytes(size) : new Uint8Array(size);
  bytes[0] = counter;
  bytes[1] = counter >> 8;
  return bytes;
}
