/** Compiles a straight run of instructions, which a taken branch leaves. */

import type { Guesses } from "./guesses.js";
import { type Decoded, Instructions } from "./instructions.js";
import { constant, Kind, Node } from "./node.js";
import * as op from "./opcodes.js";
import { prune } from "./prune.js";
import { type Shared, SITES, type Written, write } from "./write.js";

export interface Compiled extends Written {
  /** How many instructions it has. The last may be one that it always leaves. */
  readonly length: number;
  /** The addresses at which it is known to go on. */
  readonly successors: readonly bigint[];
}

/** A block ends once it has this many nodes, since the engine is slow to compile a long function. */
const MOST_NODES = 6000;

/** Where a block is compiled from. */
export interface Source {
  readonly start: bigint;
  /** The most instructions to take. */
  readonly most: number;
  readonly guesses: Guesses;
  /** Gives nothing for an instruction that must be stepped. */
  decode(address: bigint): Decoded | undefined;
}

/** There is no block if its first instruction must be stepped. */
export function compileBlock(source: Source, number: number, shared: Shared): Compiled | undefined {
  const { start, most, guesses, decode } = source;
  const instructions = new Instructions(guesses);
  const { graph } = instructions;
  const { out } = graph;
  const successors: bigint[] = [];
  const goto = (target: Node): Node => {
    if (target.value !== undefined) successors.push(target.value);
    return new Node(Kind.goto, 0, [target]);
  };
  let length = 0;
  for (let address = start; ; address += 4n) {
    if (length === Math.min(most, SITES - 1) || graph.size > MOST_NODES) {
      out.push(goto(constant(op.I64, address)));
      break;
    }
    const [decoded, before] = [decode(address), out.length];
    let next = decoded && instructions.add(address, decoded);
    if (!next && length === 0) return undefined;
    length++;
    if (!next) {
      out.splice(before, out.length, new Node(Kind.leave));
      break;
    }
    if (next.op === op.SELECT) {
      const [a, b, condition] = next.args;
      const isTaken = a.value !== address + 4n;
      const exit = new Node(op.IF, 0, [isTaken ? condition : graph.integer("isZero", condition)]);
      exit.body = [goto(isTaken ? a : b)];
      out.push(exit);
      next = isTaken ? b : a;
    }
    if (next.value !== address + 4n) {
      out.push(goto(next));
      break;
    }
  }
  const unsafe = prune(out);
  if (unsafe === undefined) return { ...write(out, number, length, shared), length, successors };
  const stepped = start + 4n * BigInt(unsafe);
  return compileBlock({ ...source, decode: (at) => (at === stepped ? undefined : decode(at)) }, number, shared);
}
