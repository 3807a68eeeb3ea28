/** Addition over `count` contiguous lanes, at byte addresses in the workspace. `to` may equal `a` or `b`. */
import { views } from "../state/workspace.js";
import { addDoubleCells, BFAdd_ZA, FPAdd_ZA_16, FPAdd_ZA_32 } from "./add.js";
import {
  addBFloats,
  addBFloatsInMode,
  addDoubles,
  addDoublesInMode,
  addHalves,
  addHalvesDirected,
  addSingles,
  addSinglesInMode,
  type Kernel,
} from "./add-kernels.js";
import { cells } from "./cells.js";
import { FPCR_BITS } from "./formats.js";

const { U16, I32, F64 } = views;
const { CELL, CELL_WORDS } = cells;
const { FIZ, RMODE, FZ } = FPCR_BITS;
const MODES = RMODE | FZ | FIZ;

/** Adds one lane, whatever it holds. */
type Lane = (to: number, a: number, b: number, fpcr: number, flip: number) => void;

function halfLane(to: number, a: number, b: number, fpcr: number, flip: number): void {
  U16[to] = FPAdd_ZA_16(U16[a], U16[b] ^ (flip << 15), fpcr);
}

function bfloatLane(to: number, a: number, b: number, fpcr: number, flip: number): void {
  U16[to] = BFAdd_ZA(U16[a], U16[b] ^ (flip << 15), fpcr);
}

function singleLane(to: number, a: number, b: number, fpcr: number, flip: number): void {
  I32[to] = FPAdd_ZA_32(I32[a], I32[b] ^ (flip << 31), fpcr);
}

function doubleLane(to: number, a: number, b: number, fpcr: number, flip: number): void {
  CELL[1] = F64[a];
  CELL[2] = flip === 0 ? F64[b] : -F64[b];
  addDoubleCells(fpcr);
  I32[2 * to] = CELL_WORDS[0];
  I32[2 * to + 1] = CELL_WORDS[1];
}

/** Goes on from where a kernel stopped, `stopped` lanes before the indices `to`, `a` and `b`. */
function finish(
  kernel: Kernel,
  lane: Lane,
  stopped: number,
  to: number,
  a: number,
  b: number,
  fpcr: number,
  flip: number,
): void {
  for (let left = stopped; left > 0; ) {
    lane(to - left, a - left, b - left, fpcr, flip);
    left--;
    left = kernel(left, to - left, a - left, b - left, fpcr, flip);
  }
}

function halves(count: number, to: number, a: number, b: number, fpcr: number, flip: number): void {
  const plain = (fpcr & RMODE) === 0;
  const left = plain ? addHalves(count, to, a, b, fpcr, flip) : addHalvesDirected(count, to, a, b, fpcr, flip);
  if (left > 0)
    finish(plain ? addHalves : addHalvesDirected, halfLane, left, to + count, a + count, b + count, fpcr, flip);
}

function bfloats(count: number, to: number, a: number, b: number, fpcr: number, flip: number): void {
  const plain = (fpcr & MODES) === 0;
  const left = plain ? addBFloats(count, to, a, b, fpcr, flip) : addBFloatsInMode(count, to, a, b, fpcr, flip);
  if (left > 0) finish(addBFloatsInMode, bfloatLane, left, to + count, a + count, b + count, fpcr, flip);
}

function singles(count: number, to: number, a: number, b: number, fpcr: number, flip: number): void {
  const plain = (fpcr & MODES) === 0;
  const left = plain ? addSingles(count, to, a, b, fpcr, flip) : addSinglesInMode(count, to, a, b, fpcr, flip);
  if (left > 0) finish(addSinglesInMode, singleLane, left, to + count, a + count, b + count, fpcr, flip);
}

function doubles(count: number, to: number, a: number, b: number, fpcr: number, flip: number): void {
  const plain = (fpcr & MODES) === 0;
  const left = plain ? addDoubles(count, to, a, b, fpcr, flip) : addDoublesInMode(count, to, a, b, fpcr, flip);
  if (left > 0) finish(addDoublesInMode, doubleLane, left, to + count, a + count, b + count, fpcr, flip);
}

export function FPAdd_ZA_16_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  halves(count, to >> 1, a >> 1, b >> 1, fpcr, 0);
}

export function FPSub_ZA_16_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  halves(count, to >> 1, a >> 1, b >> 1, fpcr, 1);
}

export function BFAdd_ZA_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  bfloats(count, to >> 1, a >> 1, b >> 1, fpcr, 0);
}

export function BFSub_ZA_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  bfloats(count, to >> 1, a >> 1, b >> 1, fpcr, 1);
}

export function FPAdd_ZA_32_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  singles(count, to >> 2, a >> 2, b >> 2, fpcr, 0);
}

export function FPSub_ZA_32_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  singles(count, to >> 2, a >> 2, b >> 2, fpcr, 1);
}

export function FPAdd_ZA_64_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  doubles(count, to >> 3, a >> 3, b >> 3, fpcr, 0);
}

export function FPSub_ZA_64_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  doubles(count, to >> 3, a >> 3, b >> 3, fpcr, 1);
}
