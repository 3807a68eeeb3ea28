/** Shortcuts for negation, which flips the sign of anything but, with AH, a NaN. Given no FPCR, they decline NaNs. */
import { views } from "../state/workspace.js";
import { cells } from "./cells.js";
import { FPCR_BITS } from "./formats.js";

const { F64 } = views;
const { CELL, CELL_BITS } = cells;
const { AH } = FPCR_BITS;

export function FPNeg_16(a: number, fpcr: number = AH): number | undefined {
  return (fpcr & AH) !== 0 && (a & 0x7fff) > 0x7c00 ? undefined : a ^ 0x8000;
}

export function FPNeg_32(a: number, fpcr: number = AH): number | undefined {
  return (fpcr & AH) !== 0 && (a & 0x7fffffff) > 0x7f800000 ? undefined : a ^ (1 << 31);
}

export function FPNeg_64(a: bigint, _fpcr?: number): bigint | undefined {
  CELL_BITS[0] = a;
  CELL[0] = -CELL[0];
  return Number.isNaN(CELL[0]) ? undefined : CELL_BITS[0];
}

export function FPNeg_64_at(to: number, a: number, _fpcr?: number): boolean {
  const value = F64[a >> 3];
  if (Number.isNaN(value)) return false;
  F64[to >> 3] = -value;
  return true;
}

export function BFNeg(a: number, _honoursAH?: boolean): number | undefined {
  return (a & 0x7fff) > 0x7f80 ? undefined : a ^ 0x8000;
}
