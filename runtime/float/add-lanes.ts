/**
 * Addition over `count` contiguous lanes, at byte addresses in the workspace. `to` may equal `a` or `b`.
 * Each loop settles the usual lanes itself and hands the others to the scalar primitive.
 */
import { views } from "../state/workspace.js";
import { addDoubles, BFAdd_ZA, FPAdd_ZA_16, FPAdd_ZA_32 } from "./add.js";
import { cells } from "./cells.js";
import { directedStep, stepDouble } from "./directed.js";
import { FPCR_BITS, RMODES } from "./formats.js";
import { halvesFor, single, singleBits, tables } from "./widen.js";

const { U16, I32, F32, F64 } = views;
const { CELL, CELL_WORDS } = cells;
const { HALVES } = tables;
const { FIZ, RMODE, FZ } = FPCR_BITS;
const { NEAREST, UP, DOWN } = RMODES;

/** Keeps a lane's index inside the workspace's views, which spares the engine its overflow checks. */
const INDEX = 0xfffff;

/** What to add below the last place, whose `mask` is given, before truncating. A tie needs the last bit added too. */
function roundingBias(fpcr: number, away: number, mask: number): number {
  const mode = fpcr & RMODE;
  return mode === NEAREST ? mask >> 1 : mode === away ? mask : 0;
}

/** Two half-precision numbers span at most 41 bits, so their sum is exact in a double. */
function addHalves(count: number, to: number, a: number, b: number, fpcr: number, flip: number): void {
  const halves = halvesFor(fpcr);
  const even = +((fpcr & RMODE) === NEAREST);
  const positive = roundingBias(fpcr, UP, 0x3ff);
  const change = positive ^ roundingBias(fpcr, DOWN, 0x3ff);
  for (let lane = 0; lane < count; lane++) {
    const x = U16[((a >> 1) + lane) & INDEX];
    const y = U16[((b >> 1) + lane) & INDEX] ^ flip;
    CELL[0] = HALVES[halves | x] + HALVES[halves | y];
    const high = CELL_WORDS[1];
    const top = ((high & 0x7fffffff) - (1008 << 20)) | +(CELL_WORDS[0] !== 0);
    const bits = (top + (positive ^ (change & (high >> 31))) + ((top >> 10) & even)) >> 10;
    U16[((to >> 1) + lane) & INDEX] =
      top >= 1 << 20 && bits < 0x7c00 ? ((high >> 16) & 0x8000) | bits : FPAdd_ZA_16(x, y, fpcr);
  }
}

/**
 * A BFloat16 sum that is exact in single precision is rounded from there. So is any sum that rounds to nearest:
 * rounding twice is harmless in addition when the first precision is more than twice the second.
 * Otherwise the smaller operand is far below the last place, and only its sign matters.
 */
function addBFloats(count: number, to: number, a: number, b: number, fpcr: number, flip: number): void {
  const even = +((fpcr & RMODE) === NEAREST);
  const positive = roundingBias(fpcr, UP, 0xffff);
  const change = positive ^ roundingBias(fpcr, DOWN, 0xffff);
  const least = (fpcr & (FZ | FIZ)) === 0 ? 0 : 2 ** -126;
  for (let lane = 0; lane < count; lane++) {
    const x = U16[((a >> 1) + lane) & INDEX];
    const y = U16[((b >> 1) + lane) & INDEX] ^ flip;
    const first = single(x << 16);
    const second = single(y << 16);
    const total = Math.fround(first + second);
    let wide = singleBits(total);
    if (even === 0 && (wide & 0xffff) === 0 && (total - first !== second || total - second !== first)) {
      wide = (wide + (((x ^ y) << 16) >> 31) * 2 + 1) | 0;
    }
    const size = Math.abs(total);
    const usual = size < Infinity && size > least && Math.abs(first) >= least && Math.abs(second) >= least;
    const bits = (wide + (positive ^ (change & (wide >> 31))) + ((wide >> 16) & even)) >> 16;
    U16[((to >> 1) + lane) & INDEX] = usual ? bits : BFAdd_ZA(x, y, fpcr);
  }
}

/** The host's sum, rounded to a double and then to a single, is the nearest single: 53 bits are over twice 24. */
function addSingles(count: number, to: number, a: number, b: number, fpcr: number, flip: number): void {
  for (let lane = 0; lane < count; lane++) {
    const i = ((a >> 2) + lane) & INDEX;
    const j = ((b >> 2) + lane) & INDEX;
    const total = flip === 0 ? F32[i] + F32[j] : F32[i] - F32[j];
    if (Number.isNaN(total)) I32[((to >> 2) + lane) & INDEX] = FPAdd_ZA_32(I32[i], I32[j] ^ flip, fpcr);
    else F32[((to >> 2) + lane) & INDEX] = total;
  }
}

function addSinglesInMode(count: number, to: number, a: number, b: number, fpcr: number, flip: number): void {
  const sign = flip === 0 ? 1 : -1;
  const least = (fpcr & (FZ | FIZ)) === 0 ? 0 : 2 ** -126;
  const directed = (fpcr & RMODE) !== NEAREST;
  for (let lane = 0; lane < count; lane++) {
    const i = ((a >> 2) + lane) & INDEX;
    const j = ((b >> 2) + lane) & INDEX;
    const x = F32[i];
    const y = F32[j] * sign;
    const total = Math.fround(x + y);
    let bits = singleBits(total);
    if (!(Math.abs(total) > least && Math.abs(x) >= least && Math.abs(y) >= least)) {
      bits = FPAdd_ZA_32(I32[i], I32[j] ^ flip, fpcr);
    } else if (directed) {
      const error = y - (total - x) + (x - (total - y));
      bits = (bits + directedStep(fpcr, bits >>> 31, +(error > 0) - +(error < 0))) | 0;
    }
    I32[((to >> 2) + lane) & INDEX] = bits;
  }
}

function addDoubleLane(to: number, i: number, j: number, fpcr: number, sign: number): void {
  CELL[1] = F64[i];
  CELL[2] = F64[j] * sign;
  addDoubles(fpcr);
  I32[2 * to] = CELL_WORDS[0];
  I32[2 * to + 1] = CELL_WORDS[1];
}

function addDoublesToNearest(count: number, to: number, a: number, b: number, fpcr: number, sign: number): void {
  for (let lane = 0; lane < count; lane++) {
    const i = ((a >> 3) + lane) & INDEX;
    const j = ((b >> 3) + lane) & INDEX;
    const total = sign === 1 ? F64[i] + F64[j] : F64[i] - F64[j];
    if (Number.isNaN(total)) addDoubleLane((to >> 3) + lane, i, j, fpcr, sign);
    else F64[((to >> 3) + lane) & INDEX] = total;
  }
}

function addDoublesInMode(count: number, to: number, a: number, b: number, fpcr: number, sign: number): void {
  const least = (fpcr & (FZ | FIZ)) === 0 ? 0 : 2.2250738585072014e-308;
  const directed = (fpcr & RMODE) !== NEAREST;
  for (let lane = 0; lane < count; lane++) {
    const i = ((a >> 3) + lane) & INDEX;
    const j = ((b >> 3) + lane) & INDEX;
    const k = ((to >> 3) + lane) & INDEX;
    const x = F64[i];
    const y = F64[j] * sign;
    const total = x + y;
    if (!(Math.abs(total) > least && Math.abs(x) >= least && Math.abs(y) >= least)) {
      addDoubleLane(k, i, j, fpcr, sign);
      continue;
    }
    F64[k] = total;
    if (directed) {
      const error = y - (total - x) + (x - (total - y));
      stepDouble(I32, 2 * k, directedStep(fpcr, +(total < 0), +(error > 0) - +(error < 0)));
    }
  }
}

export function FPAdd_ZA_16_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  addHalves(count, to, a, b, fpcr, 0);
}

export function FPSub_ZA_16_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  addHalves(count, to, a, b, fpcr, 0x8000);
}

export function BFAdd_ZA_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  addBFloats(count, to, a, b, fpcr, 0);
}

export function BFSub_ZA_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  addBFloats(count, to, a, b, fpcr, 0x8000);
}

export function FPAdd_ZA_32_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  if ((fpcr & (RMODE | FZ | FIZ)) === 0) addSingles(count, to, a, b, fpcr, 0);
  else addSinglesInMode(count, to, a, b, fpcr, 0);
}

export function FPSub_ZA_32_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  if ((fpcr & (RMODE | FZ | FIZ)) === 0) addSingles(count, to, a, b, fpcr, 1 << 31);
  else addSinglesInMode(count, to, a, b, fpcr, 1 << 31);
}

export function FPAdd_ZA_64_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  if ((fpcr & (RMODE | FZ | FIZ)) === 0) addDoublesToNearest(count, to, a, b, fpcr, 1);
  else addDoublesInMode(count, to, a, b, fpcr, 1);
}

export function FPSub_ZA_64_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  if ((fpcr & (RMODE | FZ | FIZ)) === 0) addDoublesToNearest(count, to, a, b, fpcr, -1);
  else addDoublesInMode(count, to, a, b, fpcr, -1);
}
