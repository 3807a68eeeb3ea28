/** Just enough of a WebAssembly assembler for loops over 128-bit blocks of the workspace. */
import { type Definition, instantiate, leb, moduleOf, TYPES } from "../primitives/wasm.js";

/** Instructions that leave one value on the stack. */
export type Code = readonly number[];

/** Stores a value in a new local, and gives the code that reads it back. */
export type Keep = (value: Code) => Code;

/** Works through `bytes` bytes, a positive multiple of 16, at three addresses. */
export type Kernel = (bytes: number, to: number, a: number, b: number, mode: number) => void;

/** Given the mode in every word, makes a block of the result from a block of each source. */
export type Step = (keep: Keep, mode: Code) => (a: Code, b: Code) => Code;

/** A step that suits any mode with none of the bits of `unless`. */
export interface Variant {
  readonly unless: number;
  readonly step: Step;
}

const NO_RESULT = 0x40;
const [LOOP, IF, END, BRANCH_IF, RETURN, GET, SET, TEE] = [0x03, 0x04, 0x0b, 0x0d, 0x0f, 0x20, 0x21, 0x22];
const [CONSTANT, IS_ZERO, LESS, ADD, AND, VECTOR] = [0x41, 0x45, 0x48, 0x6a, 0x71, 0xfd];
const [LOAD, STORE, LITERAL, SPLAT] = [0x00, 0x0b, 0x0c, 0x11];
const NOTHING: Code = [];

/** The kernel's locals. Those that `keep` makes come after. */
const [BYTES, TO, A, B, MODE, DONE] = [0, 1, 2, 3, 4, 5];

function vector(opcode: number): (...operands: Code[]) => Code {
  return (...operands) => NOTHING.concat(...operands, VECTOR, leb(opcode));
}

function shift(opcode: number): (value: Code, amount: number) => Code {
  return (value, amount) => vector(opcode)(value, [CONSTANT, amount]);
}

/** A constant: `low` in the even words and `high` in the odd ones. */
export function words(high: number, low: number = high): Code {
  return [VECTOR, LITERAL, ...new Uint8Array(Int32Array.of(low, high, low, high).buffer)];
}

/** Comparisons give lanes of all ones or all zeros. `select(a, b, mask)` takes `a` where the mask is set. */
export const v128 = {
  and: vector(0x4e),
  andNot: vector(0x4f),
  or: vector(0x50),
  xor: vector(0x51),
  select: vector(0x52),
};

export const i32x4 = {
  equal: vector(0x37),
  less: vector(0x39),
  add: vector(0xae),
  min: vector(0xb6),
  left: shift(0xab),
  rightSigned: shift(0xac),
  right: shift(0xad),
};

/** `addBits` and `subBits` treat a lane as an integer. */
export const f32x4 = {
  unequal: vector(0x42),
  less: vector(0x43),
  add: vector(0xe4),
  sub: vector(0xe5),
  addBits: vector(0xae),
  subBits: vector(0xb1),
};

export const f64x2: typeof f32x4 = {
  unequal: vector(0x48),
  less: vector(0x49),
  add: vector(0xf0),
  sub: vector(0xf1),
  addBits: vector(0xce),
  subBits: vector(0xd1),
};

function define(variants: readonly Variant[]): Definition {
  const code: number[] = [];
  let vectors = 0;
  const keep: Keep = (value) => {
    const local = leb(DONE + ++vectors);
    code.push(...value, SET, ...local);
    return [GET, ...local];
  };
  const address = (base: number): Code => [GET, base, GET, DONE, ADD];
  const load = (base: number): Code => keep([...address(base), VECTOR, LOAD, 0, 0]);
  const loop = (step: Step): void => {
    const block = step(keep, keep([GET, MODE, VECTOR, SPLAT]));
    code.push(LOOP, NO_RESULT);
    const result = block(load(A), load(B));
    code.push(...address(TO), ...result, VECTOR, STORE, 0, 0);
    code.push(GET, DONE, CONSTANT, 16, ADD, TEE, DONE, GET, BYTES, LESS, BRANCH_IF, 0, END);
  };
  for (const { unless, step } of variants) {
    code.push(GET, MODE, CONSTANT, ...leb(unless), AND, IS_ZERO, IF, NO_RESULT);
    loop(step);
    code.push(RETURN, END);
  }
  return { parameters: Array(DONE).fill(TYPES.i32), locals: [TYPES.i32, ...Array(vectors).fill(TYPES.v128)], code };
}

/**
 * A kernel that repeats the step of the first variant that suits its mode.
 * Undefined where the host lacks WebAssembly or its SIMD, or a page's policy forbids them.
 */
export function assemble(variants: readonly Variant[]): Kernel | undefined {
  return instantiate(moduleOf([define(variants)])).at(0);
}
