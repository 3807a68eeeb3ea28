/** What WebAssembly's operations on integers give for constants, and which bits they can set. Values are unsigned. */
import { ALL_32, ALL_64, allOf, type Node } from "./node.js";
import { EXTEND_S, EXTEND_U, I32, OPCODES, WRAP } from "./opcodes.js";

const lengthOf = (value: bigint): bigint => (value === 0n ? 0n : BigInt(value.toString(2).length));

/** Ones from the highest bit of `value` down. */
function upTo(value: bigint): bigint {
  const high = Number(value >> 32n);
  if (high > 0xffffffff) return ALL_64;
  return (1n << BigInt(high > 0 ? 64 - Math.clz32(high) : 32 - Math.clz32(Number(value)))) - 1n;
}

/** The widths from which the opcodes from 0xc0 on extend a sign. */
const SIGN_WIDTHS = [8, 16, 8, 16, 32];

/** The result may have bits above its type's. There is none for a trap, or for what is not an integer's operation. */
export function fold(op: number, a: bigint, b: bigint): bigint | boolean | undefined {
  const { name, on } = OPCODES[op];
  const bits = on === I32 ? 32 : 64;
  const places = b & (on === I32 ? 31n : 63n);
  switch (name) {
    case "isZero":
      return a === 0n;
    case "equal":
      return a === b;
    case "unequal":
      return a !== b;
    case "lessU":
      return a < b;
    case "mostU":
      return a <= b;
    case "lessS":
      return BigInt.asIntN(bits, a) < BigInt.asIntN(bits, b);
    case "mostS":
      return BigInt.asIntN(bits, a) <= BigInt.asIntN(bits, b);
    case "leadingZeros":
      return BigInt(bits) - lengthOf(a);
    case "bitCount":
      return BigInt(a.toString(2).replaceAll("0", "").length);
    case "add":
      return a + b;
    case "subtract":
      return a - b;
    case "multiply":
      return a * b;
    case "divideS":
      return b === 0n ? undefined : BigInt.asIntN(bits, a) / BigInt.asIntN(bits, b);
    case "divideU":
      return b === 0n ? undefined : a / b;
    case "remainderU":
      return b === 0n ? undefined : a % b;
    case "and":
      return a & b;
    case "or":
      return a | b;
    case "xor":
      return a ^ b;
    case "shiftLeft":
      return a << places;
    case "shiftRightS":
      return BigInt.asIntN(bits, a) >> places;
    case "shiftRightU":
      return a >> places;
    default:
      if (op === WRAP || op === EXTEND_U) return a;
      if (op === EXTEND_S) return BigInt.asIntN(32, a);
      return op >= 0xc0 && op <= 0xc4 ? BigInt.asIntN(SIGN_WIDTHS[op - 0xc0], a) : undefined;
  }
}

/** The bits that an operation's result may have set. */
export function onesOf(op: number, a: Node, b: Node): bigint {
  const { name, on, type } = OPCODES[op];
  const all = allOf(type);
  const places = b.value === undefined ? undefined : b.value & (on === I32 ? 31n : 63n);
  switch (name) {
    case undefined:
      return op === WRAP || op === EXTEND_U ? a.ones & ALL_32 : op >= 0x5b && op <= 0x66 ? 1n : all;
    case "and":
      return a.ones & b.ones;
    case "or":
    case "xor":
      return a.ones | b.ones;
    case "add": {
      const either = a.ones | b.ones;
      return upTo(a.ones + b.ones) & all & ~((either & -either) - 1n);
    }
    case "multiply":
      return upTo(a.ones * b.ones) & all;
    case "shiftLeft":
      return places === undefined ? all : (a.ones << places) & all;
    case "shiftRightU":
      return places === undefined ? upTo(a.ones) : a.ones >> places;
    case "divideU":
    case "remainderU":
      return upTo(a.ones);
    case "leadingZeros":
    case "trailingZeros":
    case "bitCount":
      return 127n;
    case "subtract":
    case "divideS":
    case "remainderS":
    case "shiftRightS":
    case "rotateLeft":
    case "rotateRight":
      return all;
    default:
      return 1n;
  }
}
