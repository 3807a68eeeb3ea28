/**
 * Puts blocks together as one WebAssembly function. It takes the number of the block at which to start, and gives the
 * site at which it stopped, or 0 if PC has gone out of the unit.
 */
import { type Definition, joined, TYPES } from "../primitives/wasm.js";
import { BANKS } from "../state/layout.js";
import { Assembler } from "./assembler.js";
import { findEntry } from "./entries.js";
import { ENTRIES, FUEL } from "./layout.js";
import * as op from "./opcodes.js";
import { type Exit, LOCALS, type Written } from "./write.js";

export interface Member {
  readonly address: bigint;
  readonly code: Written;
}

/** The blocks are in address order, so that most jumps are forward, and so direct. */
export function unitOf(members: readonly Member[], unit: number, mode: number): Definition {
  const indices = new Map(members.map(({ address }, index) => [address, index]));
  const parts: ArrayLike<number>[] = [];
  const code = new Assembler();
  const flush = (next: ArrayLike<number>): void => {
    parts.push(code.bytes, next);
    code.bytes = [];
  };

  // From the outside in, the labels are: stop, dispatch, look up, and then that of each block from the last on.
  code.load(op.LOAD_32, FUEL).set(LOCALS.fuel);
  code.put(op.BLOCK, op.I32, op.LOOP, op.I32, op.BLOCK, op.NO_RESULT);
  for (const _ of members) code.put(op.BLOCK, op.NO_RESULT);
  code.get(LOCALS.entry).with(op.BRANCH_TABLE, members.length - 1);
  for (const index of members.keys()) code.number(index);

  for (const [index, member] of members.entries()) {
    const loops = member.code.parts.some((part) => "to" in part && part.to === member.address);
    const exit = ({ depth, to }: Exit): void => {
      const next = depth + 1;
      const lookUp = next + members.length - 1 - index;
      const other = typeof to === "bigint" ? indices.get(to) : undefined;
      if (to === "stop") code.with(op.BRANCH, lookUp + 2);
      else if (to === "stop if") code.with(op.BRANCH_IF, lookUp + 2).put(op.DROP);
      else if (to === "target") code.with(op.BRANCH, lookUp);
      else if (other === undefined) code.i64(to).set(LOCALS.target).with(op.BRANCH, lookUp);
      else if (other < index)
        code
          .i32(other)
          .set(LOCALS.entry)
          .with(op.BRANCH, lookUp + 1);
      else code.with(op.BRANCH, other === index ? depth : next + other - index - 1);
    };
    code.put(op.END, loops ? op.LOOP : op.BLOCK, op.NO_RESULT);
    for (const part of member.code.parts) "to" in part ? exit(part) : flush(part);
    code.put(op.END);
  }

  code.put(op.END);
  findEntry(code, LOCALS.target, LOCALS.spare, () => code.i32(mode));
  code
    .get(LOCALS.spare)
    .access(op.LOAD_32, ENTRIES + 12)
    .set(LOCALS.entry);
  code
    .get(LOCALS.spare)
    .access(op.LOAD_16, ENTRIES + 8)
    .i32(unit)
    .op(op.i32.equal)
    .op(op.i32.and)
    .with(op.BRANCH_IF, 0);
  code.i32(BANKS.PC.offset).get(LOCALS.target).access(op.STORE_64).i32(0).put(op.END, op.END);
  code.i32(FUEL).get(LOCALS.fuel).access(op.STORE_32);
  flush([]);

  const locals = localsOf(members.map((member) => member.code));
  return { parameters: [TYPES.i32], results: [TYPES.i32], locals, code: joined(parts) };
}

/** The types of a unit's locals, past its one parameter. */
export function localsOf(blocks: readonly Written[]): number[] {
  const length = Math.max(...blocks.map(({ locals }) => locals));
  return [TYPES.i32, TYPES.i32, TYPES.i64, ...Array.from({ length }, () => op.VALUE_TYPES).flat()];
}
