/** Stand-ins for inputs that are not known. A result that changes with them is not known either. */

/** Gives the byte at a position of a register, or of memory. `salt` tells one register from another. */
export type Fill = (at: number, salt: number) => number;

function noise(seed: number): Fill {
  return (at, salt) => {
    const mixed = Math.imul(at + 1 + salt * 263 + seed * 0x10001, 0x9e3779b1);
    return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 24;
  };
}

/** `value` in each element of `size` bytes. */
function elements(value: bigint, size: number): Fill {
  return (at) => Number((value >> BigInt(8 * (at % size))) & 0xffn);
}

/** With zeros, these take every condition both ways. The second is an aligned address. */
export const QUICK_FILLS: readonly Fill[] = [() => 0xff, () => 0xa0, noise(0)];

const SIZES = [1, 2, 4, 8];
const FLOAT_ONES: readonly (readonly [bigint, number])[] = [
  [0x3c00n, 2],
  [0x3f80n, 2],
  [0x3f800000n, 4],
  [0x3ff0000000000000n, 8],
];

/**
 * Before a difference is reported, these look for inputs that would explain it: the values that an immediate can be
 * compared with, the extremes, and the values of the other `operands`.
 */
export function* thoroughFills(operands: readonly Uint8Array[]): Generator<Fill> {
  yield* QUICK_FILLS;
  for (const bytes of operands) yield (at) => bytes[at % bytes.length];
  for (const [value, size] of FLOAT_ONES) yield elements(value, size);
  for (const size of SIZES) {
    const sign = 1n << BigInt(8 * size - 1);
    for (const value of [sign, sign - 1n]) yield elements(value, size);
    for (let value = -16n; value < (size === 8 ? 128n : 16n); value++) yield elements(value, size);
  }
  for (let seed = 1; seed <= 16; seed++) yield noise(seed);
}
