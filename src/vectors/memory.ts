import type { Memory, Region } from "../../runtime/state/memory.js";
import { untagged } from "../../runtime/state/region-table.js";
import { writeBytes } from "../../runtime/values/bytes.js";
import { max, min } from "../../runtime/values/integer.js";
import type { Random } from "./random.js";

/** An ordinary address for a Linux process. */
export const USER_MEMORY = 0x10000000n;
/** Nothing is mapped from here for a while. Both ends are page boundaries at every page size. */
const HOLE = { start: USER_MEMORY + 0x10000n, end: USER_MEMORY + 0x100000n };
/** Accesses are aimed at this range. */
const HOME = { start: USER_MEMORY - 0x10000n, end: HOLE.end };
/** What a process can map under every Linux configuration. */
const MAPPABLE = { start: 0x10000n, end: 1n << 35n };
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
  private extents: Extent[] = [];
  private target: bigint | undefined;
  private isTagged = false;
  private mappable: Extent = MAPPABLE;

  /** `edges` is the share of targets just before the hole, in percent. `tags` is the probability of a top byte. */
  constructor(
    private readonly random: Random,
    private readonly odds: { readonly edges: number; readonly tags: number },
  ) {}

  /** Where an access should fall. At times that is across a page boundary, just before the hole, or in it. */
  drawTarget(vectorBytes: number, mayTag: boolean): bigint {
    const { random, odds } = this;
    const before = BigInt(random.between(1, vectorBytes * random.pick([1, 1, 2, 4])));
    const target = random.weighted([
      [79 - odds.edges, USER_MEMORY + BigInt(random.between(0x400, 0x7ff))],
      [18, USER_MEMORY + 0x1000n - before],
      [odds.edges, HOLE.start - before],
      [3, HOLE.start + 0x10000n],
    ]);
    const tag = mayTag && random.chance(odds.tags) ? BigInt(random.between(1, 255)) << 56n : 0n;
    this.isTagged ||= tag !== 0n;
    this.target = target & -random.pick([64n, 64n, 16n, 16n, 16n, 8n, 4n, 1n, 1n, 1n]);
    return tag | this.target;
  }

  isAimed(address: bigint): boolean {
    return this.target !== undefined && holds(HOME, this.untagged(address));
  }

  /** For a made-up instruction whose address follows no register. */
  allowAnyAddress(): void {
    this.mappable = { start: 0n, end: ADDRESS_LIMIT };
  }

  forgetAccesses(): void {
    if (this.extents.length > 0) this.extents = [];
  }

  /** Maps the bytes that an access needs, unless they are in the hole or out of a process's reach. */
  provide(memory: Memory, given: bigint, size: number): void {
    const address = this.untagged(given);
    const end = min(address + BigInt(size), ADDRESS_LIMIT);
    if (holds(HOLE, address) || !holds(this.mappable, address)) return;
    const last = this.extents.at(-1);
    for (let block = address & -BLOCK; block < end && !holds(HOLE, block); block += BLOCK) {
      if (!memory.isMapped(block)) memory.map(block, this.block(block));
    }
    if (last && address >= last.start && address <= last.end + GAP) last.end = max(last.end, end);
    else this.extents.push({ start: address, end });
  }

  /** Lists memory at the last target, though no access got there: a missed check of alignment must not fault too. */
  reserve(size: number): void {
    const { target } = this;
    if (target !== undefined && !holds(HOLE, target)) this.extents.push({ start: target, end: target + BigInt(size) });
  }

  /** Sets what memory holds before the instruction runs. */
  plant(given: bigint, bytes: Uint8Array): void {
    for (const [index, byte] of bytes.entries()) {
      const address = this.untagged(given) + BigInt(index);
      this.block(address & -BLOCK)[Number(address % BLOCK)] = byte;
    }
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

  private untagged(address: bigint): bigint {
    return this.isTagged ? untagged(address) : address;
  }

  private block(address: bigint): Uint8Array {
    const bytes = this.blocks.get(address) ?? this.random.bytes(Number(BLOCK));
    this.blocks.set(address, bytes);
    return bytes;
  }
}

/**
 * The lanes of a vector of offsets, which an instruction may scale: near one another, at times equal or negative, and
 * at times with one that leads into the hole.
 */
export function drawOffsets(random: Random, size: number, laneBytes: number): Uint8Array {
  const bytes = new Uint8Array(size);
  const span = random.pick([4, 32, 128]);
  const lowest = random.pick([0, 0, 0, 0, 0, -span / 2, -span]);
  const step = random.pick([1, 1, 8]);
  const far = random.chance(0.12) ? random.below(size / laneBytes) * laneBytes : -1;
  for (let at = 0; at < size; at += laneBytes) {
    const offset = BigInt((lowest + random.below(span)) * step) + (at === far ? 0x14000n : 0n);
    writeBytes(bytes, at, laneBytes, BigInt.asUintN(laneBytes * 8, offset));
  }
  return bytes;
}

function holds({ start, end }: Extent, address: bigint): boolean {
  return address >= start && address < end;
}
