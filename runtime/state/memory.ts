import { Fault, UsageError } from "../outcome.js";

export interface Region {
  readonly address: bigint;
  readonly bytes: Uint8Array;
}

interface Mapped extends Region {
  readonly end: bigint;
}

const ADDRESS_LIMIT = 1n << 64n;

/** The most memory that one machine maps, in bytes. */
export const MAX_MAPPED_BYTES: number = 1 << 26;

/** Flat memory, mapped byte by byte. */
export class Memory {
  /** Disjoint, and in address order. */
  private mapped: Mapped[] = [];
  private total = 0;
  private recent: Mapped | undefined;
  /** The bytes that the running instruction has overwritten, as pairs of a region and `offset * 256 + old byte`. */
  private readonly journalRegions: Uint8Array[] = [];
  private readonly journalBytes: number[] = [];

  /** Maps a copy of `bytes` at `address`. The range must be unmapped. */
  map(address: bigint, bytes: Uint8Array): void {
    const end = address + BigInt(bytes.length);
    if (address < 0n || end > ADDRESS_LIMIT) {
      throw new UsageError(`memory at 0x${address.toString(16)} does not fit the 64-bit address space`);
    }
    if (bytes.length === 0) return;
    if (this.total + bytes.length > MAX_MAPPED_BYTES) {
      throw new UsageError(`more than ${MAX_MAPPED_BYTES >> 20} MiB of memory is mapped, which is the limit`);
    }
    const at = this.firstEndingAfter(address);
    if (at < this.mapped.length && this.mapped[at].address < end) {
      throw new UsageError(
        `memory at 0x${address.toString(16)} overlaps memory at 0x${this.mapped[at].address.toString(16)}`,
      );
    }
    this.mapped.splice(at, 0, { address, end, bytes: new Uint8Array(bytes) });
    this.total += bytes.length;
  }

  /** The mapped regions, in address order. Their bytes are live. */
  regions(): readonly Region[] {
    return this.mapped;
  }

  isMapped(address: bigint): boolean {
    return this.find(address) !== undefined;
  }

  /** A copy of `size` mapped bytes. */
  read(address: bigint, size: number): Uint8Array {
    return Uint8Array.from({ length: size }, (_, index) => {
      const at = BigInt.asUintN(64, address + BigInt(index));
      const region = this.find(at);
      if (!region) throw new UsageError(`memory at 0x${at.toString(16)} is not mapped`);
      return region.bytes[Number(at - region.address)];
    });
  }

  clear(): void {
    this.mapped = [];
    this.total = 0;
    this.recent = undefined;
  }

  /** An instruction's load, into `to` at `offset`. */
  load(address: bigint, size: number, to: Uint8Array, offset: number): void {
    const { address: start, end, bytes } = this.find(address) ?? unmapped(address);
    const from = Number(address - start);
    const count = Math.min(size, bytes.length - from);
    for (let index = 0; index < count; index++) to[offset + index] = bytes[from + index];
    if (count < size) this.load(end % ADDRESS_LIMIT, size - count, to, offset + count);
  }

  /** An instruction's store, out of `from` at `offset`. */
  store(address: bigint, size: number, from: Uint8Array, offset: number): void {
    const { address: start, end, bytes } = this.find(address) ?? unmapped(address);
    const to = Number(address - start);
    const count = Math.min(size, bytes.length - to);
    for (let index = 0; index < count; index++) {
      this.journalRegions.push(bytes);
      this.journalBytes.push((to + index) * 256 + bytes[to + index]);
      bytes[to + index] = from[offset + index];
    }
    if (count < size) this.store(end % ADDRESS_LIMIT, size - count, from, offset + count);
  }

  /** Ends an instruction, keeping its stores. */
  commit(): void {
    if (this.journalBytes.length > 0) this.journalRegions.length = this.journalBytes.length = 0;
  }

  /** Ends an instruction, undoing its stores. Says whether there were any. */
  rollBack(): boolean {
    const count = this.journalBytes.length;
    for (let index = count - 1; index >= 0; index--) {
      const entry = this.journalBytes[index];
      this.journalRegions[index][Math.floor(entry / 256)] = entry % 256;
    }
    this.commit();
    return count > 0;
  }

  private find(address: bigint): Mapped | undefined {
    const { recent } = this;
    if (recent && address >= recent.address && address < recent.end) return recent;
    const region: Mapped | undefined = this.mapped[this.firstEndingAfter(address)];
    if (!region || region.address > address) return undefined;
    this.recent = region;
    return region;
  }

  private firstEndingAfter(address: bigint): number {
    let low = 0;
    for (let high = this.mapped.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.mapped[middle].end > address) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}

function unmapped(address: bigint): never {
  return Fault(`unmapped address 0x${address.toString(16)}`);
}
