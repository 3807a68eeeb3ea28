import { Fault, UsageError } from "../outcome.js";

export interface Region {
  readonly address: bigint;
  readonly bytes: Uint8Array;
}

interface Mapped extends Region {
  readonly end: bigint;
}

const ADDRESS_LIMIT = 1n << 64n;
const NO_BYTES = new Uint8Array(0);

/** The most memory that one machine maps, in bytes. */
export const MAX_MAPPED_BYTES: number = 1 << 26;

/** Flat memory, mapped byte by byte. */
export class Memory {
  /** Disjoint, and in address order. */
  private mapped: Mapped[] = [];
  private total = 0;
  private recent: Mapped | undefined;
  /** The bytes that an instruction last used, as far as they share an address's high word, and their address. */
  private recentHigh = 0;
  private recentLow = 0;
  private recentBytes: Uint8Array = NO_BYTES;
  /** Each byte that the running instruction has overwritten: its region, and `offset * 256 + old byte`. */
  private readonly journalRegions: Uint8Array[] = [];
  private readonly journalBytes: number[] = [];
  private journalLength = 0;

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
    this.recentBytes = NO_BYTES;
    this.journalRegions.length = this.journalBytes.length = 0;
  }

  /** An instruction's load from the address whose words are `high` and `low`, into the start of `to`. */
  load(high: number, low: number, size: number, to: Uint8Array): void {
    for (let index = 0, at = this.offsetOf(high, low); index < size; index++, at++) {
      if (at >= this.recentBytes.length) at = this.enter(high, low, index);
      to[index] = this.recentBytes[at];
    }
  }

  /** An instruction's store, out of the start of `from`. */
  store(high: number, low: number, size: number, from: Uint8Array): void {
    for (let index = 0, at = this.offsetOf(high, low); index < size; index++, at++) {
      if (at >= this.recentBytes.length) at = this.enter(high, low, index);
      const bytes = this.recentBytes;
      this.journalRegions[this.journalLength] = bytes;
      this.journalBytes[this.journalLength++] = at * 256 + bytes[at];
      bytes[at] = from[index];
    }
  }

  /** Ends an instruction, keeping its stores. */
  commit(): void {
    this.journalLength = 0;
  }

  /** Ends an instruction, undoing its stores. Says whether there were any. */
  rollBack(): boolean {
    const count = this.journalLength;
    for (let index = count - 1; index >= 0; index--) {
      const entry = this.journalBytes[index];
      this.journalRegions[index][Math.floor(entry / 256)] = entry % 256;
    }
    this.commit();
    return count > 0;
  }

  /** Where an address lies in `recentBytes`, or a position past their end. */
  private offsetOf(high: number, low: number): number {
    const offset = (low - this.recentLow) | 0;
    return high === this.recentHigh && offset >= 0 ? offset : MAX_MAPPED_BYTES;
  }

  /** Makes `recentBytes` hold the byte that lies `index` past an address, and gives its position there. */
  private enter(high: number, low: number, index: number): number {
    const address = BigInt.asUintN(64, (BigInt(high) << 32n) + BigInt(low >>> 0) + BigInt(index));
    const region = this.find(address) ?? unmapped(address);
    const page = address & ~0xffffffffn;
    const start = region.address > page ? region.address : page;
    const skipped = Number(start - region.address);
    this.recentHigh = Number(BigInt.asIntN(32, page >> 32n));
    this.recentLow = Number(BigInt.asIntN(32, start));
    this.recentBytes = region.bytes.subarray(skipped, skipped + 2 ** 32 - (this.recentLow >>> 0));
    return Number(address - start);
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
