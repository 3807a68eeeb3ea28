/** Shortcuts for conversions between the narrow formats and 32-bit integers. Every operand is exact in a double. */
import { cells } from "./cells.js";
import { FORMATS, FPCR_BITS, FPSR_BITS, RMODES } from "./formats.js";
import { raise, round } from "./round.js";
import { halvesFor, isWatched, powerOfTwo, single, singleBits, tables } from "./widen.js";

const { CELL } = cells;
const { HALVES } = tables;
const { SINGLE, HALF, BFLOAT } = FORMATS;
const { AH, FZ16, RMODE } = FPCR_BITS;
const { IOC, IXC } = FPSR_BITS;
const { NEAREST, UP, DOWN, TO_ZERO } = RMODES;
const MAX_FRACTION_BITS = 64;

/** Doubles near this, 1.5 * 2^52, have no fraction: adding it makes the host round to nearest, ties to even. */
const WHOLE = 6755399441055744;

/** The FPCR.RMode that a rounding stands for, in place. */
function modeOf(rounding: string): number | undefined {
  if (rounding === "FPRounding_TIEEVEN") return NEAREST;
  if (rounding === "FPRounding_ZERO") return TO_ZERO;
  if (rounding === "FPRounding_POSINF") return UP;
  return rounding === "FPRounding_NEGINF" ? DOWN : undefined;
}

/** Rounds cell 1, which has at most 24 significant bits, to a whole number in cell 0. That may be a NaN. */
function roundToIntegral(rounding: string): void {
  const value = CELL[1];
  if (rounding === "FPRounding_ZERO") CELL[0] = Math.trunc(value);
  else if (rounding === "FPRounding_POSINF") CELL[0] = Math.ceil(value);
  else if (rounding === "FPRounding_NEGINF") CELL[0] = Math.floor(value);
  else if (!(Math.abs(value) < 2 ** 23) && rounding !== "FPRounding_ODD") CELL[0] = value;
  else if (rounding === "FPRounding_TIEEVEN") CELL[0] = value + WHOLE - WHOLE;
  // One part in 2^40 moves a tie outward, and takes no other value past one.
  else if (rounding === "FPRounding_TIEAWAY") CELL[0] = value * (1 + 2 ** -40) + WHOLE - WHOLE;
  else CELL[0] = NaN;
}

export function FPRoundInt_32(a: number, fpcr: number, rounding: string, exact: boolean): number | undefined {
  CELL[1] = single(a);
  roundToIntegral(rounding);
  if (Number.isNaN(CELL[0]) || isWatched(a, fpcr)) return undefined;
  if (exact && CELL[0] !== CELL[1]) raise(IXC);
  return singleBits(CELL[0]) | (a & (1 << 31));
}

export function FPToFixed_32_32(
  a: number,
  fbits: number,
  unsigned: boolean,
  fpcr: number,
  rounding: string,
): number | undefined {
  if (fbits < 0 || fbits > MAX_FRACTION_BITS || isWatched(a, fpcr)) return undefined;
  CELL[1] = single(a) * powerOfTwo(fbits);
  roundToIntegral(rounding);
  const whole = CELL[0];
  if (Number.isNaN(whole)) return undefined;
  const least = unsigned ? 0 : -0x80000000;
  if (whole < least || whole > least + 0xffffffff) {
    raise(IOC);
    return whole < least ? least : ~least;
  }
  if (whole !== CELL[1]) raise(IXC);
  return whole | 0;
}

export function FixedToFP_32_32(
  a: number,
  fbits: number,
  unsigned: boolean,
  fpcr: number,
  rounding: string,
): number | undefined {
  if (fbits !== 0 || rounding !== "FPRounding_TIEEVEN") return fromFixed(a, fbits, unsigned, fpcr, rounding);
  const value = unsigned ? a >>> 0 : a;
  if (Math.fround(value) !== value) raise(IXC);
  return singleBits(value);
}

function fromFixed(a: number, fbits: number, unsigned: boolean, fpcr: number, rounding: string): number | undefined {
  const mode = modeOf(rounding);
  if (fbits < 0 || fbits > MAX_FRACTION_BITS || mode === undefined) return undefined;
  CELL[0] = (unsigned ? a >>> 0 : a) * powerOfTwo(-fbits);
  return round(SINGLE, (fpcr & ~RMODE) | mode, true);
}

/** Conversions ignore FZ16, in both directions. */
export function FPConvertSVE_16_32(a: number, fpcr: number): number | undefined {
  CELL[0] = single(a);
  return isWatched(a, fpcr) ? undefined : round(HALF, fpcr & ~FZ16, true);
}

export function FPConvertSVE_32_16(a: number, _fpcr: number): number | undefined {
  const value = HALVES[halvesFor(0) | a];
  return Number.isNaN(value) ? undefined : singleBits(value);
}

/** With AH this rounds to nearest and raises nothing. */
export function FPConvertBF(a: number, fpcr: number): number | undefined {
  if (isWatched(a, fpcr)) return undefined;
  CELL[0] = single(a);
  const signals = (fpcr & AH) === 0;
  return round(BFLOAT, signals ? fpcr : NEAREST, signals);
}
