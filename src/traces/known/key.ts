/** An address as a number: its low 52 bits, and bit 55. The top byte is a tag. */
export type Key = number;

const LOW_BITS = (1n << 52n) - 1n;

export function keyOf(address: bigint): Key {
  return address <= LOW_BITS ? Number(address) : Number(address & LOW_BITS) + Number((address >> 55n) & 1n) * 2 ** 52;
}

/** Addresses from `start` up to `end`. */
export type Range = readonly [start: Key, end: Key];
