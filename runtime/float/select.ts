/**
 * Shortcuts that pick one of two operands. They work on bits, moved to the top of a word so that one
 * routine serves every format: without NaNs, magnitudes are in the order of their bits.
 */
import { views } from "../state/workspace.js";
import { cells } from "./cells.js";
import { FPCR_BITS, LEAST_NORMAL } from "./formats.js";

const { F64 } = views;
const { CELL, CELL_BITS } = cells;
const { FIZ, AH, FZ16, FZ } = FPCR_BITS;
const LEAST_DOUBLE = LEAST_NORMAL.DOUBLE;
const SIGN = 1 << 31;

/** Infinity at the top of a word, in half precision and in single precision or BFloat16. */
const HALF = 0x7c000000;
const WIDE = 0x7f800000;

/** Under these a subnormal may be flushed or reported, and a choice between two zeros follows another rule. */
const HALF_MODES = FZ16 | AH;
const WIDE_MODES = FZ | FIZ | AH;

/** Which operand to pick. FPMaxNum and its kin differ from these only in what is declined, and so share them. */
const MIN = 0;
const MAX = 1;

function isPlain(a: number, b: number, infinity: number, modes: number): boolean {
  const x = a & ~SIGN;
  const y = b & ~SIGN;
  if (x > infinity || y > infinity) return false;
  return (
    modes === 0 ||
    (((x & infinity) !== 0 || x === 0) && ((y & infinity) !== 0 || y === 0) && (x | y) !== 0) ||
    (a === b && x === 0)
  );
}

/** The lesser or greater of two words, with -0 below +0. */
function pick(which: number, a: number, b: number): number {
  const less = +((a ^ ((a >> 31) & ~SIGN)) < (b ^ ((b >> 31) & ~SIGN)));
  return b ^ ((a ^ b) & -(less ^ which));
}

function pick16(which: number, a: number, b: number, infinity: number, modes: number): number | undefined {
  return isPlain(a << 16, b << 16, infinity, modes) ? pick(which, a << 16, b << 16) >>> 16 : undefined;
}

function pick32(which: number, a: number, b: number, modes: number): number | undefined {
  return isPlain(a, b, WIDE, modes) ? pick(which, a, b) : undefined;
}

/** Picks between cells 1 and 2, into cell 0. The host too puts -0 below +0. */
function pickCells(which: number, modes: number): boolean {
  const a = CELL[1];
  const b = CELL[2];
  CELL[0] = which === MAX ? Math.max(a, b) : Math.min(a, b);
  if (Number.isNaN(CELL[0])) return false;
  if (modes === 0) return true;
  if (a === 0 && b === 0) return Object.is(a, b);
  return (Math.abs(a) >= LEAST_DOUBLE || a === 0) && (Math.abs(b) >= LEAST_DOUBLE || b === 0);
}

function pick64(which: number, a: bigint, b: bigint, modes: number): bigint | undefined {
  CELL_BITS[1] = a;
  CELL_BITS[2] = b;
  return pickCells(which, modes) ? CELL_BITS[0] : undefined;
}

function pickAt(which: number, to: number, a: number, b: number, modes: number): boolean {
  CELL[1] = F64[a >> 3];
  CELL[2] = F64[b >> 3];
  if (!pickCells(which, modes)) return false;
  F64[to >> 3] = CELL[0];
  return true;
}

function pickMagnitudeAt(which: number, to: number, a: number, b: number): boolean {
  const x = Math.abs(F64[a >> 3]);
  const y = Math.abs(F64[b >> 3]);
  const result = which === MAX ? Math.max(x, y) : Math.min(x, y);
  if (Number.isNaN(result)) return false;
  F64[to >> 3] = result;
  return true;
}

export function FPMax_16(a: number, b: number, fpcr: number): number | undefined {
  return pick16(MAX, a, b, HALF, fpcr & HALF_MODES);
}

export function BFMax(a: number, b: number, fpcr: number): number | undefined {
  return pick16(MAX, a, b, WIDE, fpcr & WIDE_MODES);
}

export function FPMax_32(a: number, b: number, fpcr: number): number | undefined {
  return pick32(MAX, a, b, fpcr & WIDE_MODES);
}

export function FPMax_64(a: bigint, b: bigint, fpcr: number): bigint | undefined {
  return pick64(MAX, a, b, fpcr & WIDE_MODES);
}

export function FPMax_64_at(to: number, a: number, b: number, fpcr: number): boolean {
  return pickAt(MAX, to, a, b, fpcr & WIDE_MODES);
}

export function FPAbsMax_16(a: number, b: number, _fpcr: number): number | undefined {
  return pick16(MAX, a & 0x7fff, b & 0x7fff, HALF, 0);
}

export function FPAbsMax_32(a: number, b: number, _fpcr: number): number | undefined {
  return pick32(MAX, a & ~SIGN, b & ~SIGN, 0);
}

export function FPAbsMax_64(a: bigint, b: bigint, _fpcr: number): bigint | undefined {
  return pick64(MAX, BigInt.asUintN(63, a), BigInt.asUintN(63, b), 0);
}

export function FPAbsMax_64_at(to: number, a: number, b: number, _fpcr: number): boolean {
  return pickMagnitudeAt(MAX, to, a, b);
}

export function FPMin_16(a: number, b: number, fpcr: number): number | undefined {
  return pick16(MIN, a, b, HALF, fpcr & HALF_MODES);
}

export function BFMin(a: number, b: number, fpcr: number): number | undefined {
  return pick16(MIN, a, b, WIDE, fpcr & WIDE_MODES);
}

export function FPMin_32(a: number, b: number, fpcr: number): number | undefined {
  return pick32(MIN, a, b, fpcr & WIDE_MODES);
}

export function FPMin_64(a: bigint, b: bigint, fpcr: number): bigint | undefined {
  return pick64(MIN, a, b, fpcr & WIDE_MODES);
}

export function FPMin_64_at(to: number, a: number, b: number, fpcr: number): boolean {
  return pickAt(MIN, to, a, b, fpcr & WIDE_MODES);
}

export function FPAbsMin_16(a: number, b: number, _fpcr: number): number | undefined {
  return pick16(MIN, a & 0x7fff, b & 0x7fff, HALF, 0);
}

export function FPAbsMin_32(a: number, b: number, _fpcr: number): number | undefined {
  return pick32(MIN, a & ~SIGN, b & ~SIGN, 0);
}

export function FPAbsMin_64(a: bigint, b: bigint, _fpcr: number): bigint | undefined {
  return pick64(MIN, BigInt.asUintN(63, a), BigInt.asUintN(63, b), 0);
}

export function FPAbsMin_64_at(to: number, a: number, b: number, _fpcr: number): boolean {
  return pickMagnitudeAt(MIN, to, a, b);
}
