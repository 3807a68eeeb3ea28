/** Vectors, by their address in the workspace. A 32-bit element is a signed number, and narrower ones are unsigned. */
import { BANKS } from "../state/layout.js";
import { views } from "../state/workspace.js";
import { readBytes, writeBytes } from "../values/bytes.js";

const { U8, U16, I32, U64 } = views;

/** An address in the workspace. */
export type Vector = number;

function bank({ offset, stride }: { offset: number; stride: number }): (index: number) => number {
  return (index) => offset + index * stride;
}

/** The address of a register. */
export const X = bank(BANKS.X);
export const SP = bank(BANKS.SP);
export const SVCR = bank(BANKS.SVCR);
export const FPSR = bank(BANKS.FPSR);
export const FPMR = bank(BANKS.FPMR);
export const NZCV = bank(BANKS.NZCV);
export const PC = bank(BANKS.PC);
export const TPIDR_EL0 = bank(BANKS.TPIDR_EL0);
export const TPIDR2_EL0 = bank(BANKS.TPIDR2_EL0);
export const FFR = bank(BANKS.FFR);
export const Branched = bank(BANKS.Branched);
export const Modes = bank(BANKS.Modes);
export const Monitor = bank(BANKS.Monitor);
export const ZT0 = bank(BANKS.ZT0);
export const P = bank(BANKS.P);
export const Z = bank(BANKS.Z);
export const ZAvector = bank(BANKS.ZAvector);

export const Elem8 = (vector: number, index: number): number => U8[vector + index];
export const Elem16 = (vector: number, index: number): number => U16[(vector >> 1) + index];
export const Elem32 = (vector: number, index: number): number => I32[(vector >> 2) + index];
export const Elem64 = (vector: number, index: number): bigint => U64[(vector >> 3) + index];

export function setElem8(vector: number, index: number, value: number): void {
  U8[vector + index] = value;
}

export function setElem16(vector: number, index: number, value: number): void {
  U16[(vector >> 1) + index] = value;
}

export function setElem32(vector: number, index: number, value: number): void {
  I32[(vector >> 2) + index] = value;
}

export function setElem64(vector: number, index: number, value: bigint): void {
  U64[(vector >> 3) + index] = value;
}

export const Bit = (vector: number, index: number): number => (U8[vector + (index >> 3)] >> (index & 7)) & 1;

/** Up to 8 bits, from bit `low`. */
export function Field(vector: number, low: number, width: number): number {
  const at = vector + (low >> 3);
  return ((U8[at] | (U8[at + 1] << 8)) >> (low & 7)) & ~(-1 << width);
}

export function setField(vector: number, low: number, width: number, value: number): void {
  const at = vector + (low >> 3);
  const kept = ~(~(-1 << width) << (low & 7));
  const placed = value << (low & 7);
  U8[at] = (U8[at] & kept) | placed;
  if ((low & 7) + width > 8) U8[at + 1] = (U8[at + 1] & (kept >> 8)) | (placed >> 8);
}

/** Any number of bits, from bit `low`. */
export function Slice(vector: number, low: number, width: number): bigint {
  const bytes = readBytes(U8, vector + (low >> 3), ((low & 7) + width + 7) >> 3);
  return BigInt.asUintN(width, bytes >> BigInt(low & 7));
}

export function setSlice(vector: number, low: number, width: number, value: bigint): void {
  const [at, size, shift] = [vector + (low >> 3), ((low & 7) + width + 7) >> 3, BigInt(low & 7)];
  const kept = size * 8 === width ? 0n : readBytes(U8, at, size) & ~(BigInt.asUintN(width, -1n) << shift);
  writeBytes(U8, at, size, kept | (value << shift));
}

/** Above this many bytes, the engine's own routine repays the cost of calling it. */
const LONG = 64;

export function copy(to: number, from: number, bytes: number): void {
  if (bytes > LONG) U8.copyWithin(to, from, from + bytes);
  else if (((to | from | bytes) & 7) !== 0) for (let at = 0; at < bytes; at++) U8[to + at] = U8[from + at];
  else for (let at = 0; at < bytes; at += 8) U64[(to + at) >> 3] = U64[(from + at) >> 3];
}

export function zero(to: number, bytes: number): void {
  if (bytes > LONG || ((to | bytes) & 7) !== 0) U8.fill(0, to, to + bytes);
  else for (let at = 0; at < bytes; at += 8) U64[(to + at) >> 3] = 0n;
}
