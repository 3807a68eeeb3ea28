import type { Memory, Region } from "../../runtime/state/memory.js";
import type { Random } from "./random.js";

/** An ordinary address for a Linux process. */
export const USER_MEMORY = 0x10000000n;
/** Nothing is mapped from here for a while. Both ends are page boundaries at every page size. */
const HOLE = { start: USER_MEMORY + 0x10000n, end: USER_MEMORY + 0x30000n };
const ADDRESS_LIMIT = 1n << 64n;
const BLOCK = 64n;
/** Accesses this close share a region, so that the inactive elements between them are bystanders. */
const GAP = 1024n;
const MARGIN = 8n;

interface Extent {
  start: bigint;
  end: bigint;
}

/** The memory of one case: whatever the instruction touches is given random bytes and mapped. */
export class MemoryDrawer {
  private readonly blocks = new Map<bigint, Uint8Array>();
  private readonly extents: Extent[] = [];

  constructor(private readonly random: Random) {}

  /** Where the first access should fall. At times that is across a page boundary, just before the hole, or in it. */
  drawTarget(vectorBytes: number): bigint {
    const { random } = this;
    const before = BigInt(random.between(1, vectorBytes * random.pick([1, 1, 2, 4])));
    const target = random.weighted([
      [73, USER_MEMORY + BigInt(random.between(0x400, 0x7ff))],
      [18, USER_MEMORY + 0x1000n - before],
      [6, HOLE.start - before],
      [3, HOLE.start + 0x10000n],
    ]);
    return random.chance(0.7) ? target & ~0xfn : target;
  }

  /** Maps the bytes that an access needs, unless they are in the hole. */
  provide(memory: Memory, address: bigint, size: number): void {
    const end = min(address + BigInt(size), ADDRESS_LIMIT);
    if (inHole(address)) return;
    for (let block = address & -BLOCK; block < end && !inHole(block); block += BLOCK) {
      if (!memory.isMapped(block)) memory.map(block, this.block(block));
    }
    const last = this.extents.at(-1);
    if (last && address >= last.start && address <= last.end + GAP) last.end = max(last.end, end);
    else this.extents.push({ start: address, end });
  }

  /** What was touched, with a margin, as it was before the instruction ran. */
  regions(): Region[] {
    const merged: Extent[] = [];
    for (const { start, end } of this.extents.toSorted((a, b) => Number(a.start - b.start))) {
      const belowHole = start < HOLE.start;
      const from = max(start - MARGIN, belowHole ? 0n : HOLE.end);
      const to = min(end + MARGIN, belowHole ? HOLE.start : ADDRESS_LIMIT);
      const last = merged.at(-1);
      if (last && from <= last.end) last.end = max(last.end, to);
      else merged.push({ start: from, end: to });
    }
    return merged.map(({ start, end }) => {
      const first = start & -BLOCK;
      const bytes = new Uint8Array(Number(end - first + BLOCK));
      for (let block = first; block < end; block += BLOCK) bytes.set(this.block(block), Number(block - first));
      return { address: start, bytes: bytes.slice(Number(start - first), Number(end - first)) };
    });
  }

  private block(address: bigint): Uint8Array {
    const bytes = this.blocks.get(address) ?? this.random.bytes(Number(BLOCK));
    this.blocks.set(address, bytes);
    return bytes;
  }
}

function inHole(address: bigint): boolean {
  return address >= HOLE.start && address < HOLE.end;
}

function min(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

function max(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}
