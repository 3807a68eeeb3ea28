/** WebAssembly's instructions on integers, and on vectors of them. A size is in bits. */
import { leb } from "../../runtime/primitives/wasm.js";
import { type Code, refuse } from "./code.js";

export type Size = 32 | 64;
export type LaneSize = 8 | 16 | Size;

export const isLaneSize = (bits: number): bits is LaneSize => bits === 8 || bits === 16 || bits === 32 || bits === 64;

/** The opcodes for 32 bits. Those for 64 follow at a fixed distance. */
const TESTS = { isZero: 0x45, equal: 0x46, lessS: 0x48, lessU: 0x49, lessOrEqualS: 0x4c, lessOrEqualU: 0x4d };
const ARITHMETIC = {
  ...{ leadingZeros: 0x67, bitCount: 0x69, add: 0x6a, subtract: 0x6b, multiply: 0x6c },
  ...{ divideS: 0x6d, divideU: 0x6e, remainderU: 0x70 },
  ...{ and: 0x71, or: 0x72, xor: 0x73, shiftLeft: 0x74, shiftRightS: 0x75, shiftRightU: 0x76 },
};
const SCALAR = { ...TESTS, ...ARITHMETIC };

export function op(size: Size, name: keyof typeof SCALAR, ...operands: Code[]): Code {
  return [operands, SCALAR[name] + (size === 32 ? 0 : name in TESTS ? 0x0b : 0x12)];
}

export const i32 = (value: number): Code => [0x41, leb(value | 0)];

/** The low bits of `value`. */
export function integer(size: Size, value: bigint): Code {
  let rest = BigInt.asIntN(size, value);
  const bytes: number[] = [];
  for (; rest < -0x40n || rest >= 0x40n; rest >>= 7n) bytes.push(Number(rest & 0x7fn) | 0x80);
  return [size === 32 ? 0x41 : 0x42, bytes, Number(rest & 0x7fn)];
}

/** `S` or `U` says how a value is extended. */
export type Sign = "S" | "U";

export function resize(value: Code, from: Size, to: Size, sign: Sign): Code {
  return from === to ? value : [value, to === 32 ? 0xa7 : sign === "S" ? 0xac : 0xad];
}

/** Extends the sign of the low 8 or 16 bits of a 32-bit value. */
export const extendSign = (bits: 8 | 16, value: Code): Code => [value, bits === 8 ? 0xc0 : 0xc1];

/** No promise of alignment, and no offset. */
const ANYWHERE = [0, 0];
const LOADS = { 8: 0x2d, 16: 0x2f, 32: 0x28, 64: 0x29, 128: [0xfd, 0x00] };
const STORES = { 8: 0x3a, 16: 0x3b, 32: 0x36, 64: 0x37, 128: [0xfd, 0x0b] };

/** Fewer than 32 bits are extended to that with zeros. */
export const load = (bits: LaneSize | 128, address: Code): Code => [address, LOADS[bits], ANYWHERE];
export const store = (bits: LaneSize | 128, address: Code, value: Code): Code => [
  address,
  value,
  STORES[bits],
  ANYWHERE,
];

export const simd = (opcode: number, ...operands: Code[]): Code => [operands, 0xfd, leb(opcode)];

/** For lanes of 8, 16, 32 and 64 bits; zero where there is none. A comparison gives lanes of ones or of zeros. */
const LANEWISE = {
  splat: [0x0f, 0x10, 0x11, 0x12],
  equal: [0x23, 0x2d, 0x37, 0xd6],
  lessS: [0x25, 0x2f, 0x39, 0xd8],
  lessOrEqualS: [0x29, 0x33, 0x3d, 0xda],
  shiftLeft: [0x6b, 0x8b, 0xab, 0xcb],
  shiftRightS: [0x6c, 0x8c, 0xac, 0xcc],
  shiftRightU: [0x6d, 0x8d, 0xad, 0xcd],
  add: [0x6e, 0x8e, 0xae, 0xce],
  subtract: [0x71, 0x91, 0xb1, 0xd1],
  multiply: [0, 0x95, 0xb5, 0xd5],
  minS: [0x76, 0x96, 0xb6, 0],
  minU: [0x77, 0x97, 0xb7, 0],
  maxS: [0x78, 0x98, 0xb8, 0],
  maxU: [0x79, 0x99, 0xb9, 0],
  bitCount: [0x62, 0, 0, 0],
  /** Adds each pair of unsigned half lanes. */
  addHalves: [0, 0x7d, 0x7f, 0],
  /** Multiplies the signed half lanes in the low 64 bits of each operand. */
  multiplyLow: [0, 0x9c, 0xbc, 0xdc],
};

const rank = (size: LaneSize): number => Math.log2(size) - 3;

export function lanewise(size: LaneSize, name: keyof typeof LANEWISE, ...operands: Code[]): Code {
  return simd(LANEWISE[name][rank(size)] || refuse(), ...operands);
}

/** `select` takes its first operand where the bits of its third are set. */
const BITWISE = { not: 0x4d, and: 0x4e, andNot: 0x4f, or: 0x50, xor: 0x51, select: 0x52, anyTrue: 0x53 };

export const bitwise = (name: keyof typeof BITWISE, ...operands: Code[]): Code => simd(BITWISE[name], ...operands);

export function vectorOf(size: LaneSize, lane: (index: number) => bigint): Code {
  const bytes: number[] = [];
  for (let index = 0; index < 128 / size; index++) {
    const value = lane(index);
    for (let low = 0n; low < size; low += 8n) bytes.push(Number((value >> low) & 0xffn));
  }
  return [simd(0x0c), bytes];
}

/** Bytes 0 to 15 are those of `a`, and 16 to 31 those of `b`. */
export const shuffle = (a: Code, b: Code, bytes: readonly number[]): Code => [simd(0x0d, a, b), bytes];

export const loadSplat = (size: LaneSize, address: Code): Code => [simd(0x07 + rank(size), address), ANYWHERE];

/** Loads 64 bits as elements of `size`, each extended with zeros to twice that. */
export const loadWidened = (size: LaneSize, address: Code): Code => [simd(0x02 + 2 * rank(size), address), ANYWHERE];

export function loadLane(size: LaneSize, address: Code, into: Code, lane: number): Code {
  return [simd(0x54 + rank(size), address, into), ANYWHERE, lane];
}

export function storeLane(size: LaneSize, address: Code, from: Code, lane: number): Code {
  return [simd(0x58 + rank(size), address, from), ANYWHERE, lane];
}
