/** The code that is left of a block's templates: values that are each set once, and statements, in lists. */
import { CONSTANT_32, CONSTANT_64, CONSTANT_VECTOR, I32, I64 } from "./opcodes.js";
import type { CallOut } from "./template.js";

/** Kinds of node that are no instruction of WebAssembly. */
export const Kind = {
  /** A value that `Moves` and calls set. */
  variable: 0x300,
  /** Sets `targets` to `args`, after `body`, and then jumps if it has a `label`. */
  moves: 0x301,
  /** Stops before the instruction, which is then stepped. */
  leave: 0x302,
  /** Goes on at the guest address `args[0]`. */
  goto: 0x303,
  /** Where `args[1]` bytes at the guest address `args[0]` lie. It leaves if they lie nowhere in reach. */
  locate: 0x304,
  /** An UNKNOWN value, which leaves if it is used. */
  unknown: 0x306,
  /** Ends an instruction. */
  retire: 0x305,
} as const;

export const NONE: readonly never[] = [];
export const ALL_32 = 0xffffffffn;
export const ALL_64 = 0xffffffffffffffffn;

export const allOf = (type: number): bigint => (type === I32 ? ALL_32 : ALL_64);

export class Node {
  /** A constant's bits. */
  value: bigint | undefined = undefined;
  /** The bits of an integer that may be set. */
  ones: bigint;
  immediates: readonly number[] = NONE;
  body: Node[] | undefined = undefined;
  otherwise: Node[] | undefined = undefined;
  targets: readonly Node[] = NONE;
  /** The block or loop to which it jumps. */
  label: Node | undefined = undefined;
  callee: CallOut | undefined = undefined;
  /** What an address points into, or a store changes. */
  space: "registers" | "scratch" | "guest" = "registers";
  /** A `locate` is for a write; what a store or a call changes must be noted, or a `retire` has such notes to drop. */
  isMarked = false;
  /** The operations that have it as their first operand, and the graph's `epoch` in which they were made. */
  users: Node[] | undefined = undefined;
  epoch = -1;
  isLive = false;
  uses = 0;
  /** The innermost loop around its last use, and then around itself. */
  loop: Node | undefined = undefined;
  local = -1;

  constructor(
    readonly op: number,
    readonly type: number = 0,
    public args: readonly Node[] = NONE,
  ) {
    this.ones = allOf(type);
  }
}

/** An integer's low bits, or a vector. */
export function constant(type: number, value: bigint): Node {
  const node = new Node(type === I32 ? CONSTANT_32 : type === I64 ? CONSTANT_64 : CONSTANT_VECTOR, type);
  node.value = node.ones = type === I32 || type === I64 ? value & node.ones : value;
  return node;
}

export const word = (value: number): Node => constant(I32, BigInt(value));
