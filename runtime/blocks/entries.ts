/** The table by which compiled code goes from an address to its block. */
import { type Definition, TYPES } from "../primitives/wasm.js";
import { BANKS } from "../state/layout.js";
import { whole } from "../state/workspace.js";
import { Assembler } from "./assembler.js";
import { CALLS, ENTRIES, ENTRY_COUNT } from "./layout.js";
import * as op from "./opcodes.js";

/** Sets the blocks of one address in different modes apart. */
const SPREAD = 0x12345;
const MASK = (ENTRY_COUNT - 1) << 4;

const filled = new Set<number>();

/** Modes and units are numbered from 1, so that an empty entry matches nothing. */
export function enter(address: bigint, mode: number, unit: number, index: number): void {
  const at = ENTRIES + (((Number(address & 0xffffffffn) + mode * SPREAD) << 2) & MASK);
  filled.add(at);
  whole.setBigUint64(at, address, true);
  whole.setInt32(at + 8, unit | (mode << 16), true);
  whole.setInt32(at + 12, index, true);
}

export function clearEntries(): void {
  for (const at of filled) whole.setInt32(at + 8, 0, true);
  filled.clear();
}

/** Sets the local `entry` to an offset in the table, and leaves on the stack whether that entry has the address. */
export function findEntry(code: Assembler, address: number, entry: number, mode: () => void): void {
  code.get(address).op(op.WRAP);
  mode();
  code.i32(SPREAD).op(op.i32.multiply).op(op.i32.add).i32(2).op(op.i32.shiftLeft).i32(MASK).op(op.i32.and);
  code.with(op.TEE, entry).access(op.LOAD_64, ENTRIES).get(address).op(op.i64.equal);
}

/**
 * Given a mode, calls the unit that has PC's block for as long as there is one. It gives what the last unit gave, and
 * its signature is theirs, whose number in its module is `signature`.
 */
export function dispatcher(signature: number): Definition {
  const [mode, entry, site, address] = [0, 1, 2, 3];
  const code = new Assembler();
  code.put(op.LOOP, op.NO_RESULT).load(op.LOAD_64, BANKS.PC.offset).set(address);
  findEntry(code, address, entry, () => code.get(mode));
  code
    .get(entry)
    .access(op.LOAD_16, ENTRIES + 10)
    .get(mode)
    .op(op.i32.equal)
    .op(op.i32.and)
    .put(op.IF, op.NO_RESULT);
  code
    .get(entry)
    .access(op.LOAD_16, ENTRIES + 8)
    .i32(2)
    .op(op.i32.shiftLeft)
    .with(op.TEE, site)
    .get(site);
  code.access(op.LOAD_32, CALLS).i32(1).op(op.i32.add).access(op.STORE_32, CALLS);
  code
    .get(entry)
    .access(op.LOAD_32, ENTRIES + 12)
    .get(entry)
    .access(op.LOAD_16, ENTRIES + 8);
  code.put(op.CALL_INDIRECT, signature, 0).with(op.TEE, site).op(op.i32.isZero).with(op.BRANCH_IF, 1);
  code.put(op.END, op.END).get(site);
  return { parameters: [TYPES.i32], results: [TYPES.i32], locals: [TYPES.i32, TYPES.i32, TYPES.i64], code: code.bytes };
}
