/** Rounding from a double to any narrower format. The host does the arithmetic, and this decides the bits. */
import { BANKS } from "../state/layout.js";
import { views } from "../state/workspace.js";
import { cells } from "./cells.js";
import { type Format, FPCR_BITS, FPSR_BITS, RMODES } from "./formats.js";
import { powerOfTwo } from "./widen.js";

const { I32 } = views;
const { CELL, CELL_WORDS } = cells;
const { AH, RMODE } = FPCR_BITS;
const { OFC, UFC, IXC } = FPSR_BITS;
const { DOWN } = RMODES;
const FPSR = BANKS.FPSR.offset >> 2;

/** Sets cumulative exception flags. */
export function raise(flags: number): void {
  I32[FPSR] |= flags;
}

/** What to add to the 29 bits below `kept`, so that they carry exactly when the magnitude is to round up. */
function increment(fpcr: number, negative: number, kept: number): number {
  const mode = (fpcr >> 22) & 3;
  return mode === 0 ? 0x0fffffff + (kept & 1) : +(mode === 1 + negative) * 0x1fffffff;
}

/**
 * The bits of cell 0 in `format`, under FPCR's rounding and flushing, or undefined for a NaN.
 * With `signals`, FPSR records what happened.
 */
export function round(format: Format, fpcr: number, signals: boolean): number | undefined {
  const high = CELL_WORDS[1];
  const top = (high & 0x7fffffff) - format.rebias;
  if (top < 0x100000 || top >= format.safe) return roundExtreme(format, fpcr, signals);
  const low = CELL_WORDS[0];
  const spare = format.spare;
  const wide = (top << 3) | (low >>> 29);
  const kept = wide >> spare;
  const rest = spare === 0 ? low & 0x1fffffff : ((wide << -spare) >>> 3) | +(low << 3 !== 0);
  if (signals && rest !== 0) raise(IXC);
  return ((high >> 31) & format.sign) | (kept + ((rest + increment(fpcr, high >>> 31, kept)) >> 29));
}

function roundToWhole(size: number, fpcr: number, negative: number): number {
  const kept = Math.floor(size);
  const rest = (size - kept) * 2 ** 29;
  return kept + (((rest | +(rest !== Math.floor(rest))) + increment(fpcr, negative, kept)) >> 29);
}

/** The same, outside the range where the result is sure to be a normal number. */
function roundExtreme(format: Format, fpcr: number, signals: boolean): number | undefined {
  const { fraction, minExponent, largest } = format;
  const size = Math.abs(CELL[0]);
  const negative = CELL_WORDS[1] >>> 31;
  const sign = (CELL_WORDS[1] >> 31) & format.sign;
  if (size === 0) return sign;
  if (size === Infinity) return sign | (largest + 1);
  if (Number.isNaN(size)) return undefined;

  const exponent = ((CELL_WORDS[1] >> 20) & 0x7ff) - 1023;
  const binade = Math.max(exponent, minExponent);
  const units = size * powerOfTwo(fraction - binade);
  const whole = roundToWhole(units, fpcr, negative);
  const magnitude = (binade - minExponent) * (1 << fraction) + whole;
  if (magnitude > largest) {
    if (signals) raise(OFC | IXC);
    return sign | (increment(fpcr, negative, 0) === 0 ? largest : largest + 1);
  }

  // With AH, a value is not tiny if rounding it to full precision gives the least normal number.
  const alternate = (fpcr & AH) !== 0;
  const tiny = exponent < minExponent && !(alternate && roundToWhole(2 * units, fpcr, negative) === 2 << fraction);
  if (tiny && (fpcr & format.flush) !== 0) {
    if (signals) raise(alternate ? UFC | IXC : UFC);
    return sign;
  }
  if (signals && whole !== units) raise(tiny ? UFC | IXC : IXC);
  return sign | magnitude;
}

/**
 * Puts in cell 0 a double that rounds to every narrow format as the exact sum of cells 1 and 2 does.
 *
 * Every value at which such a rounding changes has at most 25 significant bits, so it is a double, and the host's
 * rounding of the sum can reach it but not cross it. Only a sum that has landed on one needs a second look.
 */
export function sum(fpcr: number): void {
  const a = CELL[1];
  const b = CELL[2];
  const total = a + b;
  CELL[0] = total;
  if ((total - a !== b || total - b !== a) && CELL_WORDS[0] << 4 === 0) nudge();
  else if (total === 0 && (fpcr & RMODE) === DOWN) CELL[0] = -(-a - b);
}

/** Moves an inexact sum a few of a double's last places toward the truth. */
function nudge(): void {
  const total = CELL[0];
  const error = CELL[2] - (total - CELL[1]) + (CELL[1] - (total - CELL[2]));
  if (Number.isFinite(total)) CELL[0] = total + Math.sign(error) * Math.abs(total) * 2 ** -50;
}

/** The one NaN policy: the default NaN (or its high word), from the bits of the sign and of infinity. */
export function defaultNaN(sign: number, infinity: number, fpcr: number): number {
  const quiet = (infinity & -infinity) >> 1;
  return ((fpcr & AH) === 0 ? 0 : sign) | infinity | quiet;
}

/** Puts the double-precision default NaN in cell 0. Only the cell's words or bits keep it: the host may alter a NaN. */
export function defaultDoubleNaN(fpcr: number): void {
  CELL_WORDS[0] = 0;
  CELL_WORDS[1] = defaultNaN(1 << 31, 0x7ff00000, fpcr);
}

/** The bits of the exact sum of cells 1 and 2, rounded once, or the default NaN. FPSR does not change. */
export function roundSum(format: Format, fpcr: number): number {
  sum(fpcr);
  return round(format, fpcr, false) ?? defaultNaN(format.sign, format.largest + 1, fpcr);
}
