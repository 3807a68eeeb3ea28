/** The ranges of guest memory that compiled code reaches by itself. Any other access is stepped. */
import { type Definition, TYPES } from "../primitives/wasm.js";
import { isInArena } from "../state/arena.js";
import { type Mapped, READ, WRITE } from "../state/memory.js";
import { whole } from "../state/workspace.js";
import { Assembler } from "./assembler.js";
import { MOST_WINDOWS, READABLE, RECENT_WINDOWS, WINDOW, WRITABLE } from "./layout.js";
import * as op from "./opcodes.js";

export interface Extent {
  readonly address: bigint;
  readonly end: bigint;
}

interface Window extends Extent {
  /** Where its first byte lies. */
  readonly offset: number;
}

const lengthOf = ({ address, end }: Extent): number => Number(end - address);

/** Regions that are neighbours both for the guest and in the arena make one window. */
function windowsOf(regions: readonly Mapped[], permission: number): Window[] {
  const windows: Window[] = [];
  for (const { address, end, bytes, permissions } of regions) {
    if ((permissions & permission) !== permission || !isInArena(bytes)) continue;
    const last = windows.at(-1);
    if (last?.end === address && last.offset + lengthOf(last) === bytes.byteOffset)
      windows[windows.length - 1] = { ...last, end };
    else windows.push({ address, end, offset: bytes.byteOffset });
  }
  return windows;
}

/** Both lists are in address order. */
function without(windows: readonly Window[], gaps: readonly Extent[]): Window[] {
  return windows.flatMap((window) => {
    const parts: Window[] = [];
    let address = window.address;
    for (const gap of [...gaps.filter((each) => each.address < window.end), { address: window.end, end: window.end }]) {
      if (gap.address > address)
        parts.push({ address, end: gap.address, offset: window.offset + Number(address - window.address) });
      if (gap.end > address) address = gap.end;
    }
    return parts;
  });
}

function publish(table: number, windows: readonly Window[]): void {
  const kept = windows.slice(0, MOST_WINDOWS);
  whole.setInt32(table, kept.length, true);
  for (const [index, window] of kept.entries()) {
    const at = table + WINDOW * (index + 1);
    whole.setBigUint64(at, window.address, true);
    whole.setInt32(at + 8, lengthOf(window), true);
    whole.setInt32(at + 12, window.offset - Number(window.address & 0xffffffffn), true);
  }
}

/** `code` may not be written, so that a store to it is stepped, and so noticed. The first `recent` windows are emptied. */
export function openWindows(regions: readonly Mapped[], code: readonly Extent[], recent: number): void {
  publish(READABLE, windowsOf(regions, READ));
  publish(WRITABLE, without(windowsOf(regions, READ | WRITE), code));
  new Uint8Array(whole.buffer, RECENT_WINDOWS, recent * WINDOW).fill(0);
}

export const FINDER_SIGNATURE = { parameters: [TYPES.i32, TYPES.i64, TYPES.i32, TYPES.i32], results: [TYPES.i32] };

/** Searches a table for the window that holds an access, and makes it the recent one. Gives 1 if there is none. */
export function finder(): Definition {
  const [recent, address, bytes, at, count, half] = [0, 1, 2, 3, 4, 5];
  const code = new Assembler();
  const failIf = (): Assembler => code.put(op.IF, op.NO_RESULT).i32(1).put(op.RETURN, op.END);
  const middle = (): Assembler => code.get(at).get(half).i32(WINDOW).op(op.i32.multiply).op(op.i32.add);
  code.get(at).access(op.LOAD_32).with(op.TEE, count).op(op.i32.isZero).get(bytes).op(op.i32.isZero).op(op.i32.or);
  failIf().put(op.LOOP, op.NO_RESULT).get(count).i32(1).op(op.i32.shiftRightU).set(half);
  middle().get(at);
  middle().access(op.LOAD_64, WINDOW).get(address).op(op.i64.mostU).op(op.SELECT).set(at);
  code
    .get(count)
    .get(half)
    .op(op.i32.subtract)
    .with(op.TEE, count)
    .i32(1)
    .op(op.i32.moreU)
    .with(op.BRANCH_IF, 0)
    .put(op.END);

  code
    .get(at)
    .access(op.LOAD_32, WINDOW + 8)
    .with(op.TEE, count)
    .get(bytes)
    .op(op.i32.lessU);
  failIf().get(address).get(at).access(op.LOAD_64, WINDOW).op(op.i64.subtract);
  code
    .get(count)
    .get(bytes)
    .op(op.i32.subtract)
    .i32(1)
    .op(op.i32.add)
    .with(op.TEE, count)
    .op(op.EXTEND_U)
    .op(op.i64.leastU);
  failIf().get(recent).get(at).access(op.LOAD_64, WINDOW).access(op.STORE_64);
  code.get(recent).get(count).access(op.STORE_32, 8);
  code
    .get(recent)
    .get(at)
    .access(op.LOAD_32, WINDOW + 12)
    .access(op.STORE_32, 12)
    .i32(0);
  return { ...FINDER_SIGNATURE, locals: [TYPES.i32, TYPES.i32], code: code.bytes };
}
