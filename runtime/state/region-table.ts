import { UsageError } from "../outcome.js";
import { isInArena, moveBytes, release } from "./arena.js";

export interface Region {
  readonly address: bigint;
  readonly bytes: Uint8Array;
}

export interface Mapped extends Region {
  readonly end: bigint;
  /** A sum of READ, WRITE and EXECUTE. */
  readonly permissions: number;
}

export function requireRange(address: bigint, size: number): void {
  if (typeof address !== "bigint") throw new UsageError("an address must be a bigint, such as 0x1000n");
  if (!Number.isSafeInteger(size) || size < 0)
    throw new UsageError("a size must be a whole number of bytes, such as 16");
}

/** The regions of one memory. */
export class RegionTable {
  /** Disjoint, and in address order. */
  mapped: Mapped[] = [];
  /** Changes whenever a region does. */
  version = 0;

  locate(address: bigint): { region: Mapped; offset: number } | undefined {
    const region: Mapped | undefined = this.mapped[this.firstEndingAfter(address)];
    if (region && region.address <= address) return { region, offset: Number(address - region.address) };
    const isTagged = address >> 56n > 0n && ((address >> 55n) & 1n) === 0n;
    return isTagged ? this.locate(untagged(address)) : undefined;
  }

  /** Visits a range, region by region. Gives the first address that is unmapped or lacks a permission, if any. */
  walk(
    address: bigint,
    size: number,
    permissions: number,
    visit?: (bytes: Uint8Array, done: number, address: bigint) => void,
  ): bigint | undefined {
    requireRange(address, size);
    for (let done = 0; done < size; ) {
      const at = BigInt.asUintN(64, address + BigInt(done));
      const found = this.locate(at);
      if (!found || (found.region.permissions & permissions) !== permissions) return at;
      const length = Math.min(size - done, found.region.bytes.length - found.offset);
      visit?.(
        found.region.bytes.subarray(found.offset, found.offset + length),
        done,
        found.region.address + BigInt(found.offset),
      );
      done += length;
    }
    return undefined;
  }

  /** Splits regions at both ends of a range. Gives the positions of the first within it, and of the first after it. */
  isolate(address: bigint, size: number): number[] {
    this.version++;
    return [address, address + BigInt(size)].map((edge) => {
      const at = this.firstEndingAfter(edge);
      const region: Mapped | undefined = this.mapped[at];
      if (!region || region.address >= edge) return at;
      const offset = Number(edge - region.address);
      const below = { ...region, end: edge, bytes: region.bytes.subarray(0, offset) };
      this.mapped.splice(at, 1, below, { ...region, address: edge, bytes: region.bytes.subarray(offset) });
      return at + 1;
    });
  }

  firstEndingAfter(address: bigint): number {
    let low = 0;
    for (let high = this.mapped.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.mapped[middle].end > address) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** Moves each region for which `roomFor` gives zeroed bytes. */
  move(roomFor: (region: Mapped, below: Mapped | undefined) => Uint8Array | undefined): void {
    for (const [at, region] of this.mapped.entries()) {
      const bytes = roomFor(region, this.mapped[at - 1]);
      if (!bytes) continue;
      moveBytes(region.bytes, bytes);
      if (isInArena(region.bytes)) release(region.bytes);
      this.mapped[at] = { ...region, bytes };
    }
    this.version++;
  }

  /** Copies the little that is left of regions that have lost these parts, since it would keep all their bytes alive. */
  trim(gone: readonly Mapped[]): void {
    for (const { bytes } of gone.length > 1 ? [gone[0], gone[gone.length - 1]] : gone) {
      const isKin = (other: Mapped): boolean => other.bytes.buffer === bytes.buffer && !isInArena(bytes);
      const left = this.mapped.reduce((sum, other) => sum + (isKin(other) ? other.bytes.length : 0), 0);
      if (left > 0 && 2 * left < bytes.buffer.byteLength)
        this.move((other) => (isKin(other) ? new Uint8Array(other.bytes.length) : undefined));
    }
  }
}

/** An address without its top byte, which an access ignores. */
export function untagged(address: bigint): bigint {
  return BigInt.asUintN(56, address);
}
