/** The binary floating-point formats, and the ways to round to one. */

export interface Format {
  readonly width: number;
  readonly fraction: number;
  readonly bias: number;
  /** The bits of the largest finite number. */
  readonly largest: bigint;
}

/** `reserved` is how many patterns of each sign are not finite numbers. */
function format(width: number, fraction: number, reserved: bigint = 1n << BigInt(fraction)): Format {
  return { width, fraction, bias: 2 ** (width - fraction - 2) - 1, largest: (1n << BigInt(width - 1)) - 1n - reserved };
}

export const [HALF, BFLOAT, SINGLE, DOUBLE] = [format(16, 10), format(16, 7), format(32, 23), format(64, 52)];
export const FORMATS: readonly Format[] = [HALF, BFLOAT, SINGLE, DOUBLE, format(8, 2), format(8, 3, 1n)];

/** The exponents of the least and the largest normal numbers. */
export const leastExponent = ({ bias }: Format): number => 1 - bias;
export const topExponent = ({ largest, fraction, bias }: Format): number => Number(largest >> BigInt(fraction)) - bias;

/** The first four are in the order of FPCR.RMode. */
export const MODES = ["nearest", "up", "down", "zero", "odd"] as const;
export type Mode = (typeof MODES)[number];

/** Its subnormals are met in ordinary use, and are normal singles. */
export const isNarrow = ({ bias }: Format): boolean => bias < SINGLE.bias;

/** The bits of FPSR. */
export const [UNDERFLOW, INEXACT] = [3, 4];
