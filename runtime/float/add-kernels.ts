/**
 * The inner loops of lane-wise addition. `to`, `a` and `b` are indices of lanes in the workspace, and `flip` is 1 to
 * subtract. A kernel stops at the first lane that it can't settle, and returns how many lanes are left. None makes a
 * call that the engine won't inline, since even one that is never taken pushes the loop's values out of registers.
 */
import { views } from "../state/workspace.js";
import { directedStep, stepDouble } from "./directed.js";
import { FPCR_BITS, LEAST_NORMAL, RMODES } from "./formats.js";
import { halvesFor, tables } from "./widen.js";

export type Kernel = (count: number, to: number, a: number, b: number, fpcr: number, flip: number) => number;

const { U16, I32, F32, F64 } = views;
const { HALVES } = tables;
const { FIZ, RMODE, FZ } = FPCR_BITS;
const { NEAREST, UP, DOWN } = RMODES;
const { SINGLE: LEAST_SINGLE, DOUBLE: LEAST_DOUBLE } = LEAST_NORMAL;
const WORD = new Int32Array(2);
const FLOAT = new Float32Array(WORD.buffer);
const step = directedStep;

/** What to add below the last place, whose `mask` is given, before truncating. A tie needs the last bit added too. */
function roundingBias(fpcr: number, away: number, mask: number): number {
  const mode = fpcr & RMODE;
  return mode === NEAREST ? mask >> 1 : mode === away ? mask : 0;
}

/**
 * The 16-bit formats go through the nearest single-precision sum. Rounding twice to nearest is harmless in addition
 * when the first precision is at least twice the second plus two: 24 against 11 or 8.
 */
export function addHalves(count: number, to: number, a: number, b: number, fpcr: number, flip: number): number {
  const first = halvesFor(fpcr) | 0;
  const second = first | (flip << 15);
  let left = count | 0;
  for (let i = a | 0, j = b | 0, k = to | 0; left > 0; left--, i = (i + 1) | 0, j = (j + 1) | 0, k = (k + 1) | 0) {
    FLOAT[0] = HALVES[U16[i] ^ first] + HALVES[U16[j] ^ second];
    const wide = WORD[0];
    const size = wide & 0x7fffffff;
    let bits = (size + (0xfff - (112 << 23)) + ((wide >> 13) & 1)) >> 13;
    if (size < 113 << 23 || bits >= 0x7c00) {
      if (size !== 0) break;
      bits = 0;
    }
    U16[k] = ((wide >> 16) & 0x8000) | bits;
  }
  return left;
}

export function addBFloats(count: number, to: number, a: number, b: number, _fpcr: number, flip: number): number {
  const sign = flip << 15;
  let left = count | 0;
  for (let i = a | 0, j = b | 0, k = to | 0; left > 0; left--, i = (i + 1) | 0, j = (j + 1) | 0, k = (k + 1) | 0) {
    WORD[0] = U16[i] << 16;
    WORD[1] = (U16[j] ^ sign) << 16;
    FLOAT[0] += FLOAT[1];
    const wide = WORD[0];
    if ((wide & 0x7fffffff) > 0x7f800000) break;
    U16[k] = (wide + 0x7fff + ((wide >> 16) & 1)) >> 16;
  }
  return left;
}

/**
 * In a directed mode the single-precision sum misleads only if it is inexact and has no bits below the last place.
 * That takes an operand too small to show at all, and the kernels leave it to the scalar primitive.
 */
export function addHalvesDirected(count: number, to: number, a: number, b: number, fpcr: number, flip: number): number {
  const first = halvesFor(fpcr) | 0;
  const second = first | (flip << 15);
  const positive = roundingBias(fpcr, UP, 0x1fff);
  const change = positive ^ roundingBias(fpcr, DOWN, 0x1fff);
  let left = count | 0;
  for (let i = a | 0, j = b | 0, k = to | 0; left > 0; left--, i = (i + 1) | 0, j = (j + 1) | 0, k = (k + 1) | 0) {
    // Two half-precision numbers span at most 41 bits, so this is exact.
    const total = HALVES[U16[i] ^ first] + HALVES[U16[j] ^ second];
    FLOAT[0] = total;
    const wide = WORD[0];
    const size = wide & 0x7fffffff;
    const bits = (size - (112 << 23) + (positive ^ (change & (wide >> 31)))) >> 13;
    if (size < 113 << 23 || bits >= 0x7c00 || (FLOAT[0] !== total && (wide & 0x1fff) === 0)) break;
    U16[k] = ((wide >> 16) & 0x8000) | bits;
  }
  return left;
}

export function addBFloatsInMode(count: number, to: number, a: number, b: number, fpcr: number, flip: number): number {
  const sign = flip << 15;
  const even = +((fpcr & RMODE) === NEAREST);
  const positive = roundingBias(fpcr, UP, 0xffff);
  const change = positive ^ roundingBias(fpcr, DOWN, 0xffff);
  const least = (fpcr & (FZ | FIZ)) === 0 ? 0 : LEAST_SINGLE;
  let left = count | 0;
  for (let i = a | 0, j = b | 0, k = to | 0; left > 0; left--, i = (i + 1) | 0, j = (j + 1) | 0, k = (k + 1) | 0) {
    WORD[0] = U16[i] << 16;
    WORD[1] = (U16[j] ^ sign) << 16;
    const x = FLOAT[0];
    const y = FLOAT[1];
    const total = Math.fround(x + y);
    FLOAT[0] = total;
    const wide = WORD[0];
    if (!(Math.abs(total) > least) || (Math.abs(x) < least && x !== 0) || (Math.abs(y) < least && y !== 0)) break;
    if ((total - x !== y || total - y !== x) && even === 0 && (wide & 0xffff) === 0) break;
    U16[k] = (wide + (positive ^ (change & (wide >> 31))) + ((wide >> 16) & even)) >> 16;
  }
  return left;
}

/** The host's sum, rounded to a double and then to a single, is the nearest single: 53 bits are over twice 24. */
export function addSingles(count: number, to: number, a: number, b: number, _fpcr: number, flip: number): number {
  let left = count | 0;
  for (let i = a | 0, j = b | 0, k = to | 0; left > 0; left--, i = (i + 1) | 0, j = (j + 1) | 0, k = (k + 1) | 0) {
    const total = flip === 0 ? F32[i] + F32[j] : F32[i] - F32[j];
    if (Number.isNaN(total)) break;
    F32[k] = total;
  }
  return left;
}

export function addSinglesInMode(count: number, to: number, a: number, b: number, fpcr: number, flip: number): number {
  const sign = 1 - 2 * flip;
  const least = (fpcr & (FZ | FIZ)) === 0 ? 0 : LEAST_SINGLE;
  const mode = fpcr & RMODE;
  let left = count | 0;
  for (let i = a | 0, j = b | 0, k = to | 0; left > 0; left--, i = (i + 1) | 0, j = (j + 1) | 0, k = (k + 1) | 0) {
    const x = F32[i];
    const y = F32[j] * sign;
    const total = Math.fround(x + y);
    if (!(Math.abs(total) > least) || (Math.abs(x) < least && x !== 0) || (Math.abs(y) < least && y !== 0)) break;
    F32[k] = total;
    if (mode === NEAREST) continue;
    const error = y - (total - x) + (x - (total - y));
    const bits = I32[k];
    I32[k] = bits + step(mode, bits >>> 31, +(error > 0) - +(error < 0));
  }
  return left;
}

export function addDoubles(count: number, to: number, a: number, b: number, _fpcr: number, flip: number): number {
  let left = count | 0;
  for (let i = a | 0, j = b | 0, k = to | 0; left > 0; left--, i = (i + 1) | 0, j = (j + 1) | 0, k = (k + 1) | 0) {
    const total = flip === 0 ? F64[i] + F64[j] : F64[i] - F64[j];
    if (Number.isNaN(total)) break;
    F64[k] = total;
  }
  return left;
}

export function addDoublesInMode(count: number, to: number, a: number, b: number, fpcr: number, flip: number): number {
  const sign = 1 - 2 * flip;
  const least = (fpcr & (FZ | FIZ)) === 0 ? 0 : LEAST_DOUBLE;
  const mode = fpcr & RMODE;
  let left = count | 0;
  for (let i = a | 0, j = b | 0, k = to | 0; left > 0; left--, i = (i + 1) | 0, j = (j + 1) | 0, k = (k + 1) | 0) {
    const x = F64[i];
    const y = F64[j] * sign;
    const total = x + y;
    if (!(Math.abs(total) > least) || (Math.abs(x) < least && x !== 0) || (Math.abs(y) < least && y !== 0)) break;
    F64[k] = total;
    if (mode === NEAREST) continue;
    const error = y - (total - x) + (x - (total - y));
    stepDouble(I32, k << 1, step(mode, +(total < 0), +(error > 0) - +(error < 0)));
  }
  return left;
}
