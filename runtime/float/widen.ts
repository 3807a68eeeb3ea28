/** From bits to doubles, which hold every value of the narrow formats exactly. */
import { FORMATS, type Format, FPCR_BITS } from "./formats.js";

const { FIZ, AH, FZ16, FZ } = FPCR_BITS;
const { HALF, E5M2, E4M3 } = FORMATS;

const WORD = new Int32Array(1);
const FLOAT = new Float32Array(WORD.buffer);
const POWERS = new Float64Array(2047);
const HALVES = new Float32Array(2 << 16);
const BYTES = new Float32Array(8 << 8);

/** Values by bit pattern, from the start that `halvesFor` or `bytesFor` gives. They are filled on first use. */
export const tables = { HALVES, BYTES } as const;

export function single(bits: number): number {
  WORD[0] = bits;
  return FLOAT[0];
}

/** The bits of the single-precision number nearest to `value`. */
export function singleBits(value: number): number {
  FLOAT[0] = value;
  return WORD[0];
}

/** 2^n, for n from -1022 to 1023. */
export function powerOfTwo(n: number): number {
  if (POWERS[1023] === 0) fillPowers();
  return POWERS[n + 1023];
}

function fillPowers(): void {
  const words = new Int32Array(POWERS.buffer);
  for (let biased = 1; biased < POWERS.length; biased++) words[2 * biased + 1] = biased << 20;
}

/** Whether subnormal single, double and BFloat16 operands count as zero. */
export function flushesInputs(fpcr: number): boolean {
  return (fpcr & FIZ) !== 0 || (fpcr & (FZ | AH)) === FZ;
}

/** The bits of a single-precision operand, or of a zero if FPCR flushes it. */
export function flushed(bits: number, fpcr: number): number {
  return (bits & 0x7f800000) === 0 && flushesInputs(fpcr) ? bits & (1 << 31) : bits;
}

export function flushWords(words: Int32Array, fpcr: number): void {
  if (!flushesInputs(fpcr)) return;
  for (let index = 0; index < words.length; index++) words[index] = flushed(words[index], fpcr);
}

export function isSubnormal(bits: number): boolean {
  return (bits & 0x7f800000) === 0 && bits << 1 !== 0;
}

/** Whether a single-precision operand is a subnormal that FPCR may flush, or report in FPSR.IDC. */
export function isWatched(bits: number, fpcr: number): boolean {
  return (fpcr & (FIZ | AH | FZ)) !== 0 && isSubnormal(bits);
}

function fill(table: Float32Array, start: number, format: Format): void {
  const { sign, largest, spare } = format;
  const scale = powerOfTwo(126 + format.minExponent);
  for (let bits = 0; bits < sign; bits++) {
    const beyond = bits === largest + 1 && format !== E4M3 ? Infinity : NaN;
    const value = bits > largest ? beyond : single(bits << spare) * scale;
    table[start + bits] = value;
    table[start + sign + bits] = -value;
  }
}

function fillHalves(): void {
  fill(HALVES, 0, HALF);
  HALVES.copyWithin(0x10000, 0, 0x10000).fill(0, 0x10000, 0x10400).fill(-0, 0x18000, 0x18400);
}

/** Where the half-precision values start in HALVES: with FZ16, in a copy whose subnormals are zeros. */
export function halvesFor(fpcr: number): number {
  if (HALVES[1] === 0) fillHalves();
  return (fpcr & FZ16) >> 3;
}

function fillBytes(): void {
  BYTES.fill(NaN);
  fill(BYTES, 0, E5M2);
  fill(BYTES, 256, E4M3);
}

/** Where the FP8 format in the low three bits of `field` starts in BYTES. A reserved format holds only NaNs. */
export function bytesFor(field: number): number {
  if (BYTES[1] === 0) fillBytes();
  return (field & 7) << 8;
}
