/** Floating-point lanes, weighted toward where a fast path could go wrong. */
import type { Random } from "../../../src/vectors/random.js";

/** The bits of the exponent and of the fraction. */
const FORMATS: Record<number, [number, number][]> = {
  8: [
    [5, 2],
    [4, 3],
  ],
  16: [
    [5, 10],
    [8, 7],
  ],
  32: [[8, 23]],
  64: [[11, 52]],
};

/** `near` keeps whole vectors on the fast path, `wide` reaches its limits, and `edgy` mostly lies past them. */
export const STYLES = ["near", "near", "wide", "edgy"] as const;
export type Style = (typeof STYLES)[number];

const anyBits = (random: Random) => (BigInt(random.next()) << 32n) | BigInt(random.next());

/** Sparse fractions make ties, exact results and carries. */
function fractionOf(random: Random, width: number) {
  const ones = (1n << BigInt(width)) - 1n;
  const bit = () => 1n << BigInt(random.below(width));
  if (random.chance(0.35)) return anyBits(random) & ones;
  const sparse = random.pick([() => 0n, () => 1n, bit, () => bit() | bit(), () => ones & -bit() & anyBits(random)])();
  return random.chance(0.3) ? sparse ^ ones : sparse;
}

export function laneOf(random: Random, size: number, style: Style, isBFloat = false): bigint {
  const [exponentBits, fractionBits] =
    size === 8 ? random.pick(FORMATS[8]) : FORMATS[size][size === 16 ? +isBFloat : 0];
  const top = 2 ** exponentBits - 1;
  const bias = top >> 1;
  const around = (centre: number, reach: number) =>
    Math.max(1, Math.min(top - 1, centre + random.between(-reach, reach)));
  const apart = () => around(bias + random.pick([-1, 1]) * random.pick([fractionBits, fractionBits >> 1, 31, 63]), 2);
  const normal = [() => around(bias, 1), () => around(bias, 3), size > 16 ? apart : () => around(bias, 2)];
  const far = [
    () => around(bias, 2 * fractionBits + 8),
    () => around(bias >> 1, 2),
    () => around(bias + (bias >> 1), 2),
  ];
  const ends = [
    () => around(1, 2),
    () => around(top, 3),
    () => around(bias, bias),
    () => around(bias + random.pick([-450, 450]), 2),
  ];
  const choices = {
    near: normal,
    wide: [...normal, ...far, ...ends],
    edgy: [...far, ...ends, normal[0], () => 0, () => 0, () => top],
  };
  const sign = BigInt(random.below(2)) << BigInt(size - 1);
  if (random.chance(0.07)) return sign;
  return sign | (BigInt(random.pick(choices[style])()) << BigInt(fractionBits)) | fractionOf(random, fractionBits);
}

/** Integers to convert, or to scale by. */
export function integerOf(random: Random, size: number): bigint {
  const value = random.chance(0.4) ? BigInt(random.below(40)) : fractionOf(random, size) >> BigInt(random.below(size));
  return BigInt.asUintN(size, random.chance(0.5) ? -value : value);
}

export function fpcrOf(random: Random): bigint {
  const mode = random.pick([0, 0, 1, 2, 3]) << 22;
  return BigInt(mode | (random.chance(0.5) ? 0 : random.next() & 0x7082007));
}

export function fpmrOf(random: Random): bigint {
  const format = () => BigInt(random.chance(0.97) ? random.below(2) : random.below(8));
  const rest = anyBits(random) & random.pick([0xc000n, 0x3_0303_c000n, 0x3f_ff7f_c000n]);
  return format() | (format() << 3n) | (format() << 6n) | rest;
}
