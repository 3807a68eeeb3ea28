/** Shortcuts for the 8-bit formats. These always round to nearest and never flush; FPMR gives formats and scales. */
import { cells } from "./cells.js";
import { FORMATS, type Format, FPCR_BITS } from "./formats.js";
import { round, roundSum } from "./round.js";
import { bytesFor, halvesFor, powerOfTwo, single, tables } from "./widen.js";

const { CELL } = cells;
const { HALVES, BYTES } = tables;
const { SINGLE, HALF, BFLOAT, E5M2, E4M3 } = FORMATS;
const { AH } = FPCR_BITS;

/** FPMR's two words are read through these, which makes no bigint. */
const FPMR = new BigUint64Array(1);
const FPMR_WORDS = new Int32Array(FPMR.buffer);

/** Where FPMR's fields start in its low word. LSCALE2 starts the high word. */
const F8S2 = 3;
const F8D = 6;
const OSM = 1 << 14;
const OSC = 1 << 15;
const LSCALE = 16;
const NSCALE = 24;

/** Products are multiples of 2^-32, so while their magnitudes add up to less than 2^21 every partial sum is exact. */
const EXACT = 1 << 21;

function lowWord(fpmr: bigint): number {
  FPMR[0] = fpmr;
  return FPMR_WORDS[0];
}

/** Turns what overflow gave into the largest finite number. */
function saturated(format: Format, bits: number): number {
  return (bits & ~format.sign) > format.largest ? bits - 1 : bits;
}

/**
 * Cell 1 plus the scaled sum of `count` products, as two terms in cells 1 and 2, when one double can't hold the
 * products' sum. Their whole parts and their fractions each add up exactly, which leaves three terms to fold into two.
 */
function foldWideSum(count: number, a: number, b: number, mode: number, scale: number): boolean {
  let whole = 0;
  let fraction = 0;
  for (let shift = 0; shift < 8 * count; shift += 8) {
    const product = BYTES[bytesFor(mode) | ((a >> shift) & 255)] * BYTES[bytesFor(mode >> F8S2) | ((b >> shift) & 255)];
    whole += Math.floor(product);
    fraction += product - Math.floor(product);
  }
  const near = whole + fraction;
  const dot = near * powerOfTwo(-scale);
  const low = (whole - (near - (near - whole)) + (fraction - (near - whole))) * powerOfTwo(-scale);
  const addend = CELL[1];
  const head = addend + dot;
  const tail = addend - (head - (head - addend)) + (dot - (head - addend));
  const rest = tail + low;
  CELL[1] = head;
  CELL[2] = rest;
  return rest - tail === low && rest - low === tail;
}

/** Cell 1 plus the scaled sum of the products of the low `count` bytes of `a` and `b`, rounded once. */
function dotAdd(format: Format, count: number, a: number, b: number, fpcr: number, mode: number): number | undefined {
  const first = bytesFor(mode);
  const second = ((mode >> F8S2) & 7) << 8;
  const scale = (mode >> LSCALE) & (format === SINGLE ? 127 : 15);
  let dot = BYTES[first | (a & 255)] * BYTES[second | (b & 255)];
  let size = Math.abs(dot);
  for (let shift = 8; shift < 8 * count; shift += 8) {
    const product = BYTES[first | ((a >> shift) & 255)] * BYTES[second | ((b >> shift) & 255)];
    dot += product;
    size += Math.abs(product);
  }
  const finite = Math.abs(CELL[1] + dot) < Infinity;
  CELL[2] = dot * powerOfTwo(-scale);
  if (count > 1 && size >= EXACT && finite && !foldWideSum(count, a, b, mode, scale)) return undefined;
  const bits = roundSum(format, fpcr & AH);
  return (mode & OSM) !== 0 && finite ? saturated(format, bits) : bits;
}

export function FP8DotAddFP_16_16(
  addend: number,
  a: number,
  b: number,
  fpcr: number,
  fpmr: bigint,
): number | undefined {
  CELL[1] = HALVES[halvesFor(0) | addend];
  return dotAdd(HALF, 2, a, b, fpcr, lowWord(fpmr));
}

export function FP8DotAddFP_32_16(
  addend: number,
  a: number,
  b: number,
  fpcr: number,
  fpmr: bigint,
): number | undefined {
  CELL[1] = single(addend);
  return dotAdd(SINGLE, 2, a, b, fpcr, lowWord(fpmr));
}

export function FP8DotAddFP_32_32(
  addend: number,
  a: number,
  b: number,
  fpcr: number,
  fpmr: bigint,
): number | undefined {
  CELL[1] = single(addend);
  return dotAdd(SINGLE, 4, a, b, fpcr, lowWord(fpmr));
}

export function FP8MulAddFP_16(addend: number, a: number, b: number, fpcr: number, fpmr: bigint): number | undefined {
  CELL[1] = HALVES[halvesFor(0) | addend];
  return dotAdd(HALF, 1, a, b, fpcr, lowWord(fpmr));
}

export function FP8MulAddFP_32(addend: number, a: number, b: number, fpcr: number, fpmr: bigint): number | undefined {
  CELL[1] = single(addend);
  return dotAdd(SINGLE, 1, a, b, fpcr, lowWord(fpmr));
}

function fromByte(format: Format, a: number, isSecond: boolean, fpcr: number, mode: number): number | undefined {
  const scale = (isSecond ? FPMR_WORDS[1] : mode >> LSCALE) & (format === HALF ? 15 : 63);
  CELL[0] = BYTES[bytesFor(isSecond ? mode >> F8S2 : mode) | a] * powerOfTwo(-scale);
  return round(format, fpcr & AH, true);
}

export function FP8ConvertFP(a: number, isSecond: boolean, fpcr: number, fpmr: bigint): number | undefined {
  return fromByte(HALF, a, isSecond, fpcr, lowWord(fpmr));
}

export function FP8ConvertBF(a: number, isSecond: boolean, fpcr: number, fpmr: bigint): number | undefined {
  return fromByte(BFLOAT, a, isSecond, fpcr, lowWord(fpmr));
}

/** Cell 0, scaled by the low `width` bits of NSCALE, in the destination format. */
function toByte(width: number, fpcr: number, mode: number): number | undefined {
  const code = (mode >> F8D) & 7;
  if (code > 1) return undefined;
  const format = code === 0 ? E5M2 : E4M3;
  CELL[0] *= powerOfTwo((mode << (32 - NSCALE - width)) >> (32 - width));
  const bits = round(format, fpcr & AH, true);
  return (mode & OSC) === 0 || bits === undefined ? bits : saturated(format, bits);
}

export function FPConvertFP8_8_16(a: number, fpcr: number, fpmr: bigint): number | undefined {
  CELL[0] = HALVES[halvesFor(0) | a];
  return toByte(5, fpcr, lowWord(fpmr));
}

export function FPConvertFP8_8_32(a: number, fpcr: number, fpmr: bigint): number | undefined {
  CELL[0] = single(a);
  return toByte(8, fpcr, lowWord(fpmr));
}

export function BFConvertFP8(a: number, fpcr: number, fpmr: bigint): number | undefined {
  return FPConvertFP8_8_32(a << 16, fpcr, fpmr);
}
