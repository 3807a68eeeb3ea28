/**
 * Shortcuts for double-precision products. The host has no fused multiply-add, so a product is kept as two doubles
 * whose sum is exact. That holds only away from overflow and underflow, and the rest is declined.
 */
import { views } from "../state/workspace.js";
import { cells } from "./cells.js";
import { directedStep, stepDouble } from "./directed.js";
import { FPCR_BITS, FPSR_BITS, LEAST_NORMAL, RMODES } from "./formats.js";
import { defaultDoubleNaN, raise } from "./round.js";
import { flushesInputs, powerOfTwo } from "./widen.js";

const { I32, F64 } = views;
const { CELL, CELL_WORDS, CELL_BITS } = cells;
const { FIZ, AH, RMODE, FZ } = FPCR_BITS;
const { IXC } = FPSR_BITS;
const { DOWN } = RMODES;
const LEAST_DOUBLE = LEAST_NORMAL.DOUBLE;
const SMALLEST = 1e-280;
const LARGEST = 1e300;

/** Multiplying by 2^27 + 1 splits a double into halves whose products are exact (Veltkamp). */
const SPLIT = 134217729;

/** Whether FPCR may flush or report a subnormal among cells `first` to 3. */
function hasWatched(first: number, fpcr: number): boolean {
  if ((fpcr & (FIZ | AH | FZ)) === 0) return false;
  for (let cell = first; cell < 4; cell++) if (Math.abs(CELL[cell]) < LEAST_DOUBLE && CELL[cell] !== 0) return true;
  return false;
}

/** What the nearest product lacks, exactly (Dekker). */
function productError(a: number, b: number): number {
  const aHigh = a * SPLIT - (a * SPLIT - a);
  const bHigh = b * SPLIT - (b * SPLIT - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** Replaces cells 2 and 3 by their nearest product and its error, if both can be had. */
function splitProduct(): boolean {
  const a = CELL[2];
  const b = CELL[3];
  const product = a * b;
  const error = productError(a, b);
  CELL[2] = product;
  CELL[3] = error;
  return (
    Math.abs(error) < LARGEST && Math.abs(product) < LARGEST && (Math.abs(product) > SMALLEST || a === 0 || b === 0)
  );
}

/** Turns the nearest result, in cell 0, into the directed one. Cell 3 has the sign of its error. */
function direct(fpcr: number): void {
  stepDouble(CELL_WORDS, 0, directedStep(fpcr, CELL_WORDS[1] >>> 31, +(CELL[3] > 0) - +(CELL[3] < 0)));
}

/** Cell 0 = cell 1 + cell 2 * cell 3, where one of them is an infinity or a NaN. A finite product can't matter. */
function mulAddUnbounded(fpcr: number): boolean {
  const bounded = Number.isFinite(CELL[2]) && Number.isFinite(CELL[3]);
  CELL[0] = bounded ? CELL[1] : CELL[1] + CELL[2] * CELL[3];
  if (Number.isNaN(CELL[0])) defaultDoubleNaN(fpcr);
  return true;
}

function flushCells(): void {
  for (let cell = 1; cell < 4; cell++) if (Math.abs(CELL[cell]) < LEAST_DOUBLE) CELL[cell] *= 0;
}

/** Cell 0 = cell 1 + cell 2 * cell 3. Three exact additions (Knuth) turn that into `total + error + dust`. */
function mulAdd(fpcr: number): boolean {
  if (flushesInputs(fpcr)) flushCells();
  if (CELL[1] * 0 + CELL[2] * 0 + CELL[3] * 0 !== 0) return mulAddUnbounded(fpcr);
  if (!splitProduct()) return false;
  const addend = CELL[1];
  const product = CELL[2];
  const low = CELL[3];
  const head = addend + product;
  const tail = addend - (head - (head - addend)) + (product - (head - addend));
  const rest = tail + low;
  const dust = tail - (rest - (rest - tail)) + (low - (rest - tail));
  const total = head + rest;
  const error = head - (total - (total - head)) + (rest - (total - head));
  if (!(Math.abs(total) > SMALLEST && Math.abs(total) < LARGEST)) {
    // A zero takes its sign as if from the addend and a product that cancels it.
    const other = product === 0 ? product : -addend;
    CELL[0] = (fpcr & RMODE) === DOWN ? -(-addend - other) : addend + other;
    return total === 0;
  }
  CELL[0] = total;
  CELL[3] = error + dust;
  // The dust is less than the last place of any nonzero error, so all that it can do is break a tie.
  if (total + 2 * error - total === 2 * error && (error > 0 ? dust > 0 : error < 0 && dust < 0)) {
    CELL[0] = total + 2 * error;
    CELL[3] = -error;
  }
  if ((fpcr & RMODE) !== 0) direct(fpcr);
  return true;
}

/** Cell 0 = cell 2 * cell 3. */
function mul(fpcr: number): boolean {
  if (hasWatched(2, fpcr)) return false;
  CELL[0] = CELL[2] * CELL[3];
  if (Math.abs(CELL[0]) === Infinity) return Math.abs(CELL[2]) === Infinity || Math.abs(CELL[3]) === Infinity;
  if (!splitProduct()) return false;
  if (CELL[3] !== 0) raise(IXC);
  if ((fpcr & RMODE) !== 0) direct(fpcr);
  return true;
}

/** Cell 0 = cell 3 * 2^scale, where that is exact and no subnormal. */
function scaled(scale: number, fpcr: number): boolean {
  const size = Math.abs(CELL[3]);
  CELL[0] = CELL[3];
  if (size === 0 || size === Infinity) return true;
  if (Math.abs(scale) > 1022 || hasWatched(3, fpcr)) return false;
  CELL[0] *= powerOfTwo(scale);
  return Math.abs(CELL[0]) > LEAST_DOUBLE && Math.abs(CELL[0]) < Infinity;
}

function store(to: number): boolean {
  I32[to >> 2] = CELL_WORDS[0];
  I32[(to >> 2) + 1] = CELL_WORDS[1];
  return true;
}

export function FPMulAdd_ZA_64(addend: bigint, a: bigint, b: bigint, fpcr: number): bigint | undefined {
  CELL_BITS[1] = addend;
  CELL_BITS[2] = a;
  CELL_BITS[3] = b;
  return mulAdd(fpcr) ? CELL_BITS[0] : undefined;
}

/** In the default mode, a sum that is the same with its small part a little less and a little more is the nearest. */
export function FPMulAdd_ZA_64_at(to: number, addend: number, a: number, b: number, fpcr: number): boolean {
  if ((fpcr & (RMODE | FZ | FIZ)) === 0) {
    const first = F64[addend >> 3];
    const x = F64[a >> 3];
    const y = F64[b >> 3];
    const product = x * y;
    const head = first + product;
    const rest = first - (head - (head - first)) + (product - (head - first)) + productError(x, y);
    const total = head + rest * (1 + 2 ** -50);
    if (total === head + rest * (1 - 2 ** -50) && Math.abs(product) > SMALLEST && Math.abs(total) < LARGEST) {
      F64[to >> 3] = total;
      return true;
    }
  }
  return mulAddAt(to, addend, a, b, fpcr);
}

function mulAddAt(to: number, addend: number, a: number, b: number, fpcr: number): boolean {
  CELL[1] = F64[addend >> 3];
  CELL[2] = F64[a >> 3];
  CELL[3] = F64[b >> 3];
  return mulAdd(fpcr) && store(to);
}

export function FPMul_64(a: bigint, b: bigint, fpcr: number): bigint | undefined {
  CELL_BITS[2] = a;
  CELL_BITS[3] = b;
  return mul(fpcr) ? CELL_BITS[0] : undefined;
}

export function FPMul_64_at(to: number, a: number, b: number, fpcr: number): boolean {
  CELL[2] = F64[a >> 3];
  CELL[3] = F64[b >> 3];
  return mul(fpcr) && store(to);
}

export function FPScale_64(a: bigint, scale: number, fpcr: number): bigint | undefined {
  CELL_BITS[3] = a;
  return scaled(scale, fpcr) ? CELL_BITS[0] : undefined;
}

export function FPScale_64_at(to: number, a: number, scale: number, fpcr: number): boolean {
  CELL[3] = F64[a >> 3];
  return scaled(scale, fpcr) && store(to);
}
