/**
 * Addition that targets ZA, complete for every operand and FPCR: it raises nothing, and any NaN is the default NaN.
 * Subtraction is addition of the negated operand, since the sign of a NaN operand never shows.
 */
import { cells } from "./cells.js";
import { directedStep, stepDouble } from "./directed.js";
import { FORMATS, FPCR_BITS, LEAST_NORMAL, RMODES } from "./formats.js";
import { defaultDoubleNaN, roundSum } from "./round.js";
import { flushed, flushesInputs, halvesFor, single, tables } from "./widen.js";

const { CELL, CELL_WORDS, CELL_BITS } = cells;
const { HALVES } = tables;
const { SINGLE, HALF, BFLOAT } = FORMATS;
const { RMODE, FZ } = FPCR_BITS;
const { DOWN } = RMODES;
const LEAST_DOUBLE = LEAST_NORMAL.DOUBLE;

export function FPAdd_ZA_16(a: number, b: number, fpcr: number): number {
  const halves = halvesFor(fpcr);
  CELL[1] = HALVES[halves + a];
  CELL[2] = HALVES[halves + b];
  return roundSum(HALF, fpcr);
}

export function FPSub_ZA_16(a: number, b: number, fpcr: number): number {
  return FPAdd_ZA_16(a, b ^ 0x8000, fpcr);
}

export function BFAdd_ZA(a: number, b: number, fpcr: number): number {
  CELL[1] = single(flushed(a << 16, fpcr));
  CELL[2] = single(flushed(b << 16, fpcr));
  return roundSum(BFLOAT, fpcr);
}

export function BFSub_ZA(a: number, b: number, fpcr: number): number {
  return BFAdd_ZA(a, b ^ 0x8000, fpcr);
}

export function FPAdd_ZA_32(a: number, b: number, fpcr: number): number {
  CELL[1] = single(flushed(a, fpcr));
  CELL[2] = single(flushed(b, fpcr));
  return roundSum(SINGLE, fpcr);
}

export function FPSub_ZA_32(a: number, b: number, fpcr: number): number {
  return FPAdd_ZA_32(a, b ^ (1 << 31), fpcr);
}

/** Puts the double-precision sum of cells 1 and 2 in cell 0. */
function addDoubleCells(fpcr: number): void {
  const least = flushesInputs(fpcr) ? LEAST_DOUBLE : 0;
  const a = Math.abs(CELL[1]) < least ? CELL[1] * 0 : CELL[1];
  const b = Math.abs(CELL[2]) < least ? CELL[2] * 0 : CELL[2];
  const total = (fpcr & RMODE) === DOWN ? -(-a - b) : a + b;
  // A tiny sum is always exact, so it is the same before and after rounding, and AH has no say in flushing it.
  CELL[0] = (fpcr & FZ) !== 0 && Math.abs(total) < LEAST_DOUBLE ? total * 0 : total;
  if (Number.isNaN(total)) {
    defaultDoubleNaN(fpcr);
  } else if ((fpcr & RMODE) !== 0) {
    // Taking the larger operand from the total is exact, so one term is the error; the other has its sign or is zero.
    const error = b - (total - a) + (a - (total - b));
    stepDouble(CELL_WORDS, 0, directedStep(fpcr, CELL_WORDS[1] >>> 31, +(error > 0) - +(error < 0)));
  }
}

export function FPAdd_ZA_64(a: bigint, b: bigint, fpcr: number): bigint {
  CELL_BITS[1] = a;
  CELL_BITS[2] = b;
  addDoubleCells(fpcr);
  return CELL_BITS[0];
}

export function FPSub_ZA_64(a: bigint, b: bigint, fpcr: number): bigint {
  return FPAdd_ZA_64(a, b ^ 0x8000000000000000n, fpcr);
}
