/** WebAssembly's instructions, as far as a block's compiler must know them. */
import { TYPES } from "../primitives/wasm.js";

export const { i32: I32, i64: I64, v128: V128 } = TYPES;
const [F32, F64] = [0x7d, 0x7c];
export const VALUE_TYPES: readonly number[] = [I32, I64, V128, F32, F64];

/** An opcode that has a prefix is held as one of these plus its number. */
export const SIMD = 0x100;
export const SATURATING = 0x200;

export const [UNREACHABLE, BLOCK, LOOP, IF, ELSE, END] = [0x00, 0x02, 0x03, 0x04, 0x05, 0x0b];
export const [BRANCH, BRANCH_IF, BRANCH_TABLE, RETURN, CALL, CALL_INDIRECT] = [0x0c, 0x0d, 0x0e, 0x0f, 0x10, 0x11];
export const [DROP, SELECT, GET, SET, TEE, GLOBAL, NO_RESULT] = [0x1a, 0x1b, 0x20, 0x21, 0x22, 0x23, 0x40];
export const [LOAD_32, LOAD_64, LOAD_16, LOAD_32_WIDE, STORE_32, STORE_64] = [0x28, 0x29, 0x2f, 0x35, 0x36, 0x37];
export const [CONSTANT_32, CONSTANT_64, WRAP, EXTEND_S, EXTEND_U] = [0x41, 0x42, 0xa7, 0xac, 0xad];
export const [LOAD_VECTOR, STORE_VECTOR, CONSTANT_VECTOR] = [SIMD, SIMD + 0x0b, SIMD + 0x0c];
export const [SPLAT_64, EXTRACT_64, REPLACE_64] = [SIMD + 0x12, SIMD + 0x1d, SIMD + 0x1e];

const TESTS = [
  "isZero",
  "equal",
  "unequal",
  "lessS",
  "lessU",
  "moreS",
  "moreU",
  "mostS",
  "mostU",
  "leastS",
  "leastU",
] as const;
const ARITHMETIC = [
  ...(["leadingZeros", "trailingZeros", "bitCount", "add", "subtract", "multiply"] as const),
  ...(["divideS", "divideU", "remainderS", "remainderU", "and", "or", "xor"] as const),
  ...(["shiftLeft", "shiftRightS", "shiftRightU", "rotateLeft", "rotateRight"] as const),
] as const;

export type IntegerName = (typeof TESTS)[number] | (typeof ARITHMETIC)[number];

export interface Opcode {
  readonly operands: number;
  /** That of its result, or 0. */
  readonly type: number;
  /** How many bytes follow it, besides those that say where memory is accessed. */
  readonly immediates?: number;
  /** How many bytes it loads or stores. */
  readonly bytes?: number;
  readonly mayTrap?: boolean;
  /** What it does to integers, and their type. */
  readonly name?: IntegerName;
  readonly on?: number;
}

export const OPCODES: Opcode[] = [];

function define(first: number, last: number, operands: number, type: number, more?: Partial<Opcode>): void {
  for (let op = first; op <= last; op++) OPCODES[op] = { operands, type, ...more };
}

function integers(on: number, firstTest: number, firstSum: number): Record<IntegerName, number> {
  const codes: Partial<Record<IntegerName, number>> = {};
  for (const [at, name] of TESTS.entries()) {
    codes[name] = firstTest + at;
    OPCODES[firstTest + at] = { operands: at === 0 ? 1 : 2, type: I32, name, on };
  }
  for (const [at, name] of ARITHMETIC.entries()) {
    codes[name] = firstSum + at;
    OPCODES[firstSum + at] = { operands: at < 3 ? 1 : 2, type: on, name, on, mayTrap: /^(div|rem)/.test(name) };
  }
  return codes as Record<IntegerName, number>;
}

export const i32: Readonly<Record<IntegerName, number>> = integers(I32, 0x45, 0x67);
export const i64: Readonly<Record<IntegerName, number>> = integers(I64, 0x50, 0x79);

/** Loads and stores of whole values, and of unsigned parts of integers. */
for (const [op, type, bytes] of [
  [0x28, I32, 4],
  [0x29, I64, 8],
  [0x2a, F32, 4],
  [0x2b, F64, 8],
  [0x2d, I32, 1],
  [0x2f, I32, 2],
  [0x31, I64, 1],
  [0x33, I64, 2],
  [0x35, I64, 4],
]) {
  define(op, op, 1, type, { bytes });
}
for (const [at, bytes] of [4, 8, 4, 8, 1, 2, 1, 2, 4].entries()) define(0x36 + at, 0x36 + at, 2, 0, { bytes });

/** Floating point, and conversions. */
define(0x43, 0x43, 0, F32, { immediates: 4 });
define(0x44, 0x44, 0, F64, { immediates: 8 });
define(0x5b, 0x66, 2, I32);
define(0x8b, 0x91, 1, F32);
define(0x92, 0x98, 2, F32);
define(0x99, 0x9f, 1, F64);
define(0xa0, 0xa6, 2, F64);
define(WRAP, WRAP, 1, I32);
define(0xa8, 0xab, 1, I32, { mayTrap: true });
define(EXTEND_S, EXTEND_U, 1, I64);
define(0xae, 0xb1, 1, I64, { mayTrap: true });
define(0xb2, 0xb6, 1, F32);
define(0xb7, 0xbb, 1, F64);
for (const [at, type] of [I32, I64, F32, F64, I32, I32, I64, I64, I64].entries()) define(0xbc + at, 0xbc + at, 1, type);
define(SATURATING, SATURATING + 3, 1, I32);
define(SATURATING + 4, SATURATING + 7, 1, I64);

/** Vectors. Most take two and give one. */
const vector = (first: number, last: number, operands: number, type: number = V128, more?: Partial<Opcode>): void =>
  define(SIMD + first, SIMD + last, operands, type, more);
vector(0x0e, 0xff, 2);
for (const [at, bytes] of [16, 8, 8, 8, 8, 8, 8, 1, 2, 4, 8].entries()) vector(at, at, 1, V128, { bytes });
vector(0x0b, 0x0b, 2, 0, { bytes: 16 });
vector(0x0d, 0x0d, 2, V128, { immediates: 16 });
for (const [at, type] of [I32, I32, 0, I32, I32, 0, I32, 0, I64, 0, F32, 0, F64, 0].entries()) {
  vector(0x15 + at, 0x15 + at, type ? 1 : 2, type || V128, { immediates: 1 });
}
vector(0x52, 0x52, 3);
for (const [at, bytes] of [1, 2, 4, 8].entries()) {
  vector(0x54 + at, 0x54 + at, 2, V128, { bytes, immediates: 1 });
  vector(0x58 + at, 0x58 + at, 2, 0, { bytes, immediates: 1 });
}
vector(0x5c, 0x5c, 1, V128, { bytes: 4 });
vector(0x5d, 0x5d, 1, V128, { bytes: 8 });
for (const op of [0x53, 0x63, 0x64, 0x83, 0x84, 0xa3, 0xa4, 0xc3, 0xc4]) vector(op, op, 1, I32);
for (const [first, last] of [
  [0x0f, 0x14],
  [0x4d, 0x4d],
  [0x5e, 0x62],
  [0x67, 0x6a],
  [0x74, 0x75],
  [0x7a, 0x7a],
  [0x7c, 0x81],
  [0x87, 0x8a],
  [0x94, 0x94],
  [0xa0, 0xa1],
  [0xa7, 0xaa],
  [0xc0, 0xc1],
  [0xc7, 0xca],
  [0xe0, 0xe3],
  [0xec, 0xef],
  [0xf8, 0xff],
]) {
  vector(first, last, 1);
}
