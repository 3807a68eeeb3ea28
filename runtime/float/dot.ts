/** Shortcuts for the two-way dot products of 16-bit numbers, which round the pair's sum and then the accumulation. */
import { cells } from "./cells.js";
import { directedStep } from "./directed.js";
import { FORMATS, FPCR_BITS, LEAST_NORMAL, RMODES } from "./formats.js";
import { defaultNaN, roundSum, sum } from "./round.js";
import { flushed, flushWords, halvesFor, single, singleBits, tables } from "./widen.js";

const { CELL, CELL_WORDS } = cells;
const { HALVES } = tables;
const { SINGLE } = FORMATS;
const { FIZ, EBF, RMODE, FZ } = FPCR_BITS;
const { NEAREST, UP, DOWN, TO_ZERO } = RMODES;
const LEAST_SINGLE = LEAST_NORMAL.SINGLE;
const OVERFLOW = 3.402823669209385e38;
const WORD = new Int32Array(4);
const FLOAT = new Float32Array(WORD.buffer);

/** `addend` plus the rounded sum of the products in cells 1 and 2. */
function accumulate(addend: number, fpcr: number): number {
  const pair = roundSum(SINGLE, fpcr);
  WORD[0] = addend;
  WORD[1] = pair;
  if ((addend & 0x7f800000) === 0 || (pair & 0x7f800000) === 0) flushWords(WORD, fpcr);
  CELL[1] = FLOAT[0];
  CELL[2] = FLOAT[1];
  return roundSum(SINGLE, fpcr);
}

/** Whether a value is zero, or so far from both ends of single precision that no sum of such values reaches one. */
function isTame(value: number): boolean {
  return (Math.abs(value) > 2 ** -100 && Math.abs(value) < 2 ** 100) || value === 0;
}

/**
 * `accumulate` for tame singles, toward zero or upward as `fpcr` says. `odd` is 1 to mark an inexact sum in its last
 * bit. Taking the larger operand from a total is exact, so one term is the error; the other has its sign or is zero.
 */
function accumulateTame(addend: number, fpcr: number, odd: number): number {
  let x = CELL[1];
  let y = CELL[2];
  let bits = 0;
  WORD[1] = addend;
  for (let round = 0; round < 2; round++) {
    const total = Math.fround(x + y);
    const error = y - (total - x) + (x - (total - y));
    const side = +(error > 0) - +(error < 0);
    FLOAT[0] = total;
    bits = (WORD[0] + directedStep(fpcr, WORD[0] >>> 31, side)) | (side & odd);
    WORD[0] = bits;
    x = FLOAT[0];
    y = FLOAT[1];
  }
  return bits;
}

/** `accumulate` where cells 1 and 2 are tame singles. Then nothing is flushed, unless the addend is. */
function accumulateSingles(addend: number, fpcr: number): number {
  const first = single(addend);
  const mode = fpcr & RMODE;
  if (!isTame(first)) return accumulate(addend, fpcr);
  if (mode === NEAREST) return singleBits(first + Math.fround(CELL[1] + CELL[2]));
  // Rounding down is rounding up in a mirror, which gives an exact zero its sign too.
  const mirror = mode === DOWN ? 1 << 31 : 0;
  CELL[1] *= (mirror >> 31) | 1;
  CELL[2] *= (mirror >> 31) | 1;
  return accumulateTame(addend ^ mirror, mode === DOWN ? UP : mode, 0) ^ mirror;
}

/** A finite product of halves is a tame single. */
export function FPDotAdd_ZA(addend: number, a0: number, a1: number, b0: number, b1: number, fpcr: number): number {
  const halves = halvesFor(fpcr);
  const first = HALVES[halves | a0] * HALVES[halves | b0];
  const second = HALVES[halves | a1] * HALVES[halves | b1];
  if ((fpcr & (RMODE | FZ | FIZ)) === 0) {
    const total = single(addend) + Math.fround(first + second);
    if (!Number.isNaN(total)) return singleBits(total);
  }
  CELL[1] = first;
  CELL[2] = second;
  return Math.abs(first + second) < Infinity ? accumulateSingles(addend, fpcr) : accumulate(addend, fpcr);
}

/** The sum of cells 1 and 2, rounded to odd in single precision. What is tiny becomes zero, and overflow infinity. */
function sumToOdd(): number {
  sum(0);
  const high = CELL_WORDS[1];
  const low = CELL_WORDS[0];
  const top = (high & 0x7fffffff) - (896 << 20);
  const sign = high & (1 << 31);
  if (top < 1 << 20) return sign;
  return sign | (top >= 255 << 20 ? 0x7f800000 : (top << 3) | (low >>> 29) | +(low << 3 !== 0));
}

/** Fills cells 1 and 2 with the products, from operands flushed as FPCR says. */
function multiplyPairs(a0: number, a1: number, b0: number, b1: number, fpcr: number): void {
  WORD[0] = a0 << 16;
  WORD[1] = b0 << 16;
  WORD[2] = a1 << 16;
  WORD[3] = b1 << 16;
  if ((a0 & 0x7f80) === 0 || (a1 & 0x7f80) === 0 || (b0 & 0x7f80) === 0 || (b1 & 0x7f80) === 0) flushWords(WORD, fpcr);
  CELL[1] = FLOAT[0] * FLOAT[1];
  CELL[2] = FLOAT[2] * FLOAT[3];
}

/** Without FPCR.EBF every step flushes and rounds to odd, whatever else FPCR holds. A product in range is exact. */
function accumulateToOdd(addend: number, fpcr: number): number {
  confine(1);
  confine(2);
  if (Number.isNaN(CELL[1] + CELL[2])) return defaultNaN(1 << 31, 0x7f800000, fpcr);
  CELL[2] = single(sumToOdd());
  CELL[1] = single(flushed(addend, FZ));
  return Number.isNaN(CELL[1] + CELL[2]) ? defaultNaN(1 << 31, 0x7f800000, fpcr) : sumToOdd();
}

/** Takes a cell outside single precision's normal range to zero or to infinity. */
function confine(cell: number): void {
  const size = Math.abs(CELL[cell]);
  if (size < LEAST_SINGLE) CELL[cell] *= 0;
  else if (size >= OVERFLOW) CELL[cell] *= Infinity;
}

export function BFDotAdd(addend: number, a0: number, a1: number, b0: number, b1: number, fpcr: number): number {
  const extended = (fpcr & EBF) !== 0;
  multiplyPairs(a0, a1, b0, b1, extended ? fpcr : FZ);
  const tame = isTame(CELL[1]) && isTame(CELL[2]);
  if (extended) return tame ? accumulateSingles(addend, fpcr) : accumulate(addend, fpcr);
  return tame && isTame(single(addend)) ? accumulateTame(addend, TO_ZERO, 1) : accumulateToOdd(addend, fpcr);
}
