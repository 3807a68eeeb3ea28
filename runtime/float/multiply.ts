/**
 * Shortcuts for products in the narrow formats. Two significands of up to 24 bits multiply exactly in a double, whose
 * range holds any such product, so each result is one exact value or one exact sum, rounded once.
 */
import { views } from "../state/workspace.js";
import { cells } from "./cells.js";
import { directedStep } from "./directed.js";
import { FORMATS, type Format, FPCR_BITS, LEAST_NORMAL } from "./formats.js";
import { round, roundSum } from "./round.js";
import { flushWords, halvesFor, isSubnormal, isWatched, powerOfTwo, single, singleBits, tables } from "./widen.js";

const { I32, F32 } = views;
const { CELL } = cells;
const { HALVES } = tables;
const { SINGLE, HALF, BFLOAT } = FORMATS;
const FLUSHES = FPCR_BITS.FZ | FPCR_BITS.FIZ;
const { RMODE } = FPCR_BITS;
const MODES = RMODE | FLUSHES;
const EXPONENT = 0x7f800000;
const LEAST_SINGLE = LEAST_NORMAL.SINGLE;
const WORD = new Int32Array(3);
const FLOAT = new Float32Array(WORD.buffer);

// The engine inlines a call through a module's own constant more readily than one through an import.
const step = directedStep;
const subnormal = isSubnormal;

/** A scale that takes every nonzero narrow number past overflow, or far below the least subnormal. */
const FAR = 400;

function mulAddSingles(format: Format, addend: number, a: number, b: number, fpcr: number): number {
  WORD[0] = addend;
  WORD[1] = a;
  WORD[2] = b;
  if ((fpcr & FLUSHES) !== 0 && ((addend & EXPONENT) === 0 || (a & EXPONENT) === 0 || (b & EXPONENT) === 0)) {
    flushWords(WORD, fpcr);
  }
  CELL[1] = FLOAT[0];
  CELL[2] = FLOAT[1] * FLOAT[2];
  return roundSum(format, fpcr);
}

/**
 * Outside the default mode, start from the host's nearest single. If that differs from the double, the exact sum lies
 * on the same side of it; if not, the double must be exact. The tests are in the order that branches best.
 */
function mulAddInMode(addend: number, a: number, b: number, fpcr: number): number {
  WORD[0] = addend;
  WORD[1] = a;
  WORD[2] = b;
  const first = FLOAT[0];
  const product = FLOAT[1] * FLOAT[2];
  const total = first + product;
  const nearest = Math.fround(total);
  FLOAT[0] = total;
  const bits = WORD[0];
  const unflushed = (fpcr & FLUSHES) === 0 || !(subnormal(addend) || subnormal(a) || subnormal(b));
  if (unflushed && Math.abs(total) > LEAST_SINGLE) {
    const directed = (fpcr & RMODE) !== 0;
    if ((directed ? total !== nearest : isClear(total)) || (total - first === product && total - product === first)) {
      return directed ? (bits + step(fpcr, bits >>> 31, +(total > nearest) - +(total < nearest))) | 0 : bits;
    }
  }
  return mulAddSingles(SINGLE, addend, a, b, fpcr);
}

/**
 * Whether a double is sure not to lie halfway between two singles, where its nearest single, mirrored in it, would be
 * the other. False for a NaN.
 */
function isClear(total: number): boolean {
  const nearest = Math.fround(total);
  const mirrored = total + (total - nearest);
  return Math.abs(Math.fround(mirrored) - mirrored) > 0 || total === nearest;
}

/** In the default mode the host's two roundings give the nearest single, unless the first lands on a tie. */
export function FPMulAdd_ZA_32(addend: number, a: number, b: number, fpcr: number): number {
  WORD[0] = addend;
  WORD[1] = a;
  WORD[2] = b;
  const total = FLOAT[0] + FLOAT[1] * FLOAT[2];
  FLOAT[0] = total;
  return (fpcr & MODES) === 0 && isClear(total) ? WORD[0] : mulAddInMode(addend, a, b, fpcr);
}

function mulAddInModeAt(to: number, addend: number, a: number, b: number, fpcr: number): void {
  I32[to >> 2] = mulAddInMode(I32[addend >> 2], I32[a >> 2], I32[b >> 2], fpcr);
}

export function FPMulAdd_ZA_32_at(to: number, addend: number, a: number, b: number, fpcr: number): boolean {
  const total = F32[addend >> 2] + F32[a >> 2] * F32[b >> 2];
  if ((fpcr & MODES) === 0 && isClear(total)) F32[to >> 2] = total;
  else mulAddInModeAt(to, addend, a, b, fpcr);
  return true;
}

export function FPMulAdd_ZA_16(addend: number, a: number, b: number, fpcr: number): number {
  const halves = halvesFor(fpcr);
  CELL[1] = HALVES[halves | addend];
  CELL[2] = HALVES[halves | a] * HALVES[halves | b];
  return roundSum(HALF, fpcr);
}

export function BFMulAdd_ZA(addend: number, a: number, b: number, fpcr: number): number {
  return mulAddSingles(BFLOAT, addend << 16, a << 16, b << 16, fpcr);
}

/** A product of 16-bit numbers has no more bits than a single, and then the host's two roundings are harmless. */
export function FPMulAddH_ZA(addend: number, a: number, b: number, fpcr: number): number {
  const halves = halvesFor(fpcr);
  const product = HALVES[halves | a] * HALVES[halves | b];
  const total = single(addend) + product;
  if ((fpcr & MODES) === 0 && !Number.isNaN(total)) return singleBits(total);
  return mulAddInMode(addend, singleBits(HALVES[halves | a]), singleBits(HALVES[halves | b]), fpcr);
}

export function BFMulAddH_ZA(addend: number, a: number, b: number, fpcr: number): number {
  if ((fpcr & MODES) === 0) {
    const total = single(addend) + single(a << 16) * single(b << 16);
    if (Math.abs(total) > LEAST_SINGLE || total === 0) return singleBits(total);
  }
  return mulAddInMode(addend, a << 16, b << 16, fpcr);
}

function mulSingles(format: Format, a: number, b: number, fpcr: number): number | undefined {
  if (isWatched(a, fpcr) || isWatched(b, fpcr)) return undefined;
  CELL[0] = single(a) * single(b);
  return round(format, fpcr, true);
}

export function FPMul_16(a: number, b: number, fpcr: number): number | undefined {
  const halves = halvesFor(fpcr);
  CELL[0] = HALVES[halves | a] * HALVES[halves | b];
  return round(HALF, fpcr, true);
}

export function FPMul_32(a: number, b: number, fpcr: number): number | undefined {
  return mulSingles(SINGLE, a, b, fpcr);
}

export function BFMul(a: number, b: number, fpcr: number): number | undefined {
  return mulSingles(BFLOAT, a << 16, b << 16, fpcr);
}

function scaleCell(format: Format, scale: number, fpcr: number): number | undefined {
  CELL[0] *= powerOfTwo(Math.max(-FAR, Math.min(scale, FAR)));
  return round(format, fpcr, true);
}

export function FPScale_16(a: number, scale: number, fpcr: number): number | undefined {
  CELL[0] = HALVES[halvesFor(fpcr) | a];
  return scaleCell(HALF, scale, fpcr);
}

export function FPScale_32(a: number, scale: number, fpcr: number): number | undefined {
  CELL[0] = single(a);
  return isWatched(a, fpcr) ? undefined : scaleCell(SINGLE, scale, fpcr);
}

export function BFScale(a: number, scale: number, fpcr: number): number | undefined {
  CELL[0] = single(a << 16);
  return isWatched(a << 16, fpcr) ? undefined : scaleCell(BFLOAT, scale, fpcr);
}
