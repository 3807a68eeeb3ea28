/** Operations on vectors of which some are constant, as those made from a known predicate are. */
import { constant, type Node, word } from "./node.js";
import { SIMD, V128 } from "./opcodes.js";

const ALL = (1n << 128n) - 1n;
const [SHUFFLE, NOT, AND, AND_NOT, OR, XOR, SELECT, ANY_TRUE] = [0x0d, 0x4d, 0x4e, 0x4f, 0x50, 0x51, 0x52, 0x53];
/** For lanes of 8, 16, 32 and 64 bits. */
const SPLATS = [0x0f, 0x10, 0x11, 0x12];
const EQUALS = [0x23, 0x2d, 0x37, 0xd6];

const laneOf = (vector: bigint, bits: number, lane: number): bigint =>
  BigInt.asUintN(bits, vector >> BigInt(bits * lane));

function vectorOf(bits: number, lane: (index: number) => bigint): Node {
  let value = 0n;
  for (let at = 128 / bits - 1; at >= 0; at--) value = (value << BigInt(bits)) | BigInt.asUintN(bits, lane(at));
  return constant(V128, value);
}

function folded(code: number, [a, b, c]: readonly bigint[], immediates: readonly number[]): Node | undefined {
  if (SPLATS.includes(code)) return vectorOf(8 << SPLATS.indexOf(code), () => a);
  if (EQUALS.includes(code)) {
    const bits = 8 << EQUALS.indexOf(code);
    return vectorOf(bits, (lane) => (laneOf(a, bits, lane) === laneOf(b, bits, lane) ? -1n : 0n));
  }
  switch (code) {
    case SHUFFLE:
      return vectorOf(8, (lane) => laneOf(a | (b << 128n), 8, immediates[lane]));
    case NOT:
      return constant(V128, a ^ ALL);
    case AND:
    case AND_NOT:
      return constant(V128, a & (code === AND ? b : ~b));
    case OR:
    case XOR:
      return constant(V128, code === OR ? a | b : a ^ b);
    case SELECT:
      return constant(V128, (a & c) | (b & ~c));
    case ANY_TRUE:
      return word(Number(a !== 0n));
    default:
      return undefined;
  }
}

export function simplerVector(op: number, args: readonly Node[], immediates: readonly number[]): Node | undefined {
  const code = op - SIMD;
  const [a, b, c] = args;
  if (args.every(({ value }) => value !== undefined))
    return folded(
      code,
      args.map(({ value }) => value as bigint),
      immediates,
    );
  if (code === SELECT) return c.value === ALL || a === b ? a : c.value === 0n ? b : undefined;
  if (code === AND_NOT) return b.value === 0n || a.value === 0n ? a : b.value === ALL ? constant(V128, 0n) : undefined;
  if (code !== AND && code !== OR) return undefined;
  const [known, other] = a.value === undefined ? [b, a] : [a, b];
  return known.value !== 0n && known.value !== ALL
    ? undefined
    : (known.value === ALL) === (code === AND)
      ? other
      : known;
}
