import { Fault, UsageError } from "../outcome.js";

export const READ = 1;
export const WRITE = 2;
export const EXECUTE = 4;

export interface Region {
  readonly address: bigint;
  readonly bytes: Uint8Array;
}

export interface Mapped extends Region {
  readonly end: bigint;
  /** A sum of READ, WRITE and EXECUTE. */
  readonly permissions: number;
}

const ADDRESS_LIMIT = 1n << 64n;
const NO_BYTES = new Uint8Array(0);
const ALL = READ | WRITE | EXECUTE;
const FAR = 2 ** 31;

/** The most memory that one machine maps, in bytes, unless its `limit` is raised. */
export const MAX_MAPPED_BYTES: number = 1 << 26;

const hex = (address: bigint): string => `0x${address.toString(16)}`;

/** Flat memory, mapped byte by byte. As under Linux, the top byte of an address that is not mapped as it is is a tag. */
export class Memory {
  /** The most bytes that may be mapped. */
  limit: number = MAX_MAPPED_BYTES;

  /** Disjoint, and in address order. */
  private mapped: Mapped[] = [];
  private total = 0;
  /** The bytes that an instruction last used, as far as they share an address's high word, and their address. */
  private recentHigh = 0;
  private recentLow = 0;
  private recentBytes: Uint8Array = NO_BYTES;
  private recentPermissions = 0;
  /** Each byte that the running instruction has overwritten: its region, and `offset * 256 + old byte`. */
  private readonly journalRegions: Uint8Array[] = [];
  private readonly journalBytes: number[] = [];
  private journalLength = 0;

  /** Maps a copy of `bytes` at `address`. The range must be unmapped. */
  map(address: bigint, bytes: Uint8Array, permissions: number = ALL): void {
    this.allocate(address, bytes.length, permissions).set(bytes);
  }

  /** Maps zeros, and gives their live bytes. The range must be unmapped. */
  allocate(address: bigint, size: number, permissions: number = ALL): Uint8Array {
    const end = address + BigInt(size);
    if (address < 0n || end > ADDRESS_LIMIT) {
      throw new UsageError(`memory at ${hex(address)} does not fit the 64-bit address space`);
    }
    if (size === 0) return NO_BYTES;
    if (this.total + size > this.limit) {
      throw new UsageError(`more than ${Math.floor(this.limit / 2 ** 20)} MiB of memory is mapped, which is the limit`);
    }
    const at = this.firstEndingAfter(address);
    if (at < this.mapped.length && this.mapped[at].address < end) {
      throw new UsageError(`memory at ${hex(address)} overlaps memory at ${hex(this.mapped[at].address)}`);
    }
    const bytes = new Uint8Array(size);
    this.mapped.splice(at, 0, { address, end, bytes, permissions });
    this.total += size;
    this.recentBytes = NO_BYTES;
    return bytes;
  }

  /** Unmaps whatever is mapped in a range. */
  unmap(address: bigint, size: number): void {
    const [first, last] = this.isolate(address, size);
    for (const { bytes } of this.mapped.splice(first, last - first)) this.total -= bytes.length;
  }

  /** Sets the permissions of whatever is mapped in a range. */
  protect(address: bigint, size: number, permissions: number): void {
    const [first, last] = this.isolate(address, size);
    for (let at = first; at < last; at++) this.mapped[at] = { ...this.mapped[at], permissions };
  }

  /** The mapped regions, in address order. Their bytes are live. */
  regions(): readonly Mapped[] {
    return this.mapped;
  }

  isMapped(address: bigint): boolean {
    return this.locate(address) !== undefined;
  }

  permissionsAt(address: bigint): number | undefined {
    return this.locate(address)?.region.permissions;
  }

  /** Whether every byte of a range is mapped, with all of these permissions. */
  allows(address: bigint, size: number, permissions: number): boolean {
    return this.walk(address, size, permissions) === undefined;
  }

  /** A copy of `size` mapped bytes, whatever their permissions. */
  read(address: bigint, size: number): Uint8Array {
    this.requireMapped(address, size);
    const copy = new Uint8Array(size);
    this.walk(address, size, 0, (bytes, done) => copy.set(bytes, done));
    return copy;
  }

  /** Overwrites mapped bytes, whatever their permissions. */
  write(address: bigint, data: Uint8Array): void {
    this.requireMapped(address, data.length);
    this.walk(address, data.length, 0, (bytes, done) => bytes.set(data.subarray(done, done + bytes.length)));
  }

  clear(): void {
    this.mapped = [];
    this.total = 0;
    this.recentBytes = NO_BYTES;
    this.journalRegions.length = this.journalBytes.length = 0;
  }

  /** An instruction's load from the address whose words are `high` and `low`, into the start of `to`. */
  load(high: number, low: number, size: number, to: Uint8Array, permission: number = READ): void {
    for (let index = 0, at = this.offsetOf(high, low, permission); index < size; index++, at++) {
      if (at >= this.recentBytes.length) at = this.enter(high, low, index, permission);
      to[index] = this.recentBytes[at];
    }
  }

  /** An instruction's store, out of the start of `from`. */
  store(high: number, low: number, size: number, from: Uint8Array): void {
    for (let index = 0, at = this.offsetOf(high, low, WRITE); index < size; index++, at++) {
      if (at >= this.recentBytes.length) at = this.enter(high, low, index, WRITE);
      const bytes = this.recentBytes;
      this.journalRegions[this.journalLength] = bytes;
      this.journalBytes[this.journalLength++] = at * 256 + bytes[at];
      bytes[at] = from[index];
    }
  }

  /** Faults at the first byte of a range that lacks the permission. */
  refuse(address: bigint, size: number, permission: number): never {
    const at = this.walk(address, size, permission) ?? address;
    if (!this.isMapped(at)) return Fault(`unmapped address ${hex(at)}`);
    const verb = permission === WRITE ? "written" : permission === READ ? "read" : "executed";
    return Fault(`address ${hex(at)} may not be ${verb}`);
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
  private offsetOf(high: number, low: number, permission: number): number {
    const offset = (low - this.recentLow) | 0;
    return high === this.recentHigh && offset >= 0 && this.recentPermissions & permission ? offset : FAR;
  }

  /** Makes `recentBytes` hold the byte that lies `index` past an address, and gives its position there. */
  private enter(high: number, low: number, index: number, permission: number): number {
    const address = BigInt.asUintN(64, (BigInt(high) << 32n) + BigInt(low >>> 0) + BigInt(index));
    const found = this.locate(address);
    if (!found || (found.region.permissions & permission) === 0) return this.refuse(address, 1, permission);
    const { region, offset } = found;
    const before = Math.min(offset, Number(address & 0x7fffffffn));
    const start = Number(address & 0xffffffffn) - before;
    this.recentHigh = Number(BigInt.asIntN(32, address >> 32n));
    this.recentLow = start | 0;
    this.recentBytes = region.bytes.subarray(offset - before, offset - before + FAR - (start % FAR));
    this.recentPermissions = region.permissions;
    return before;
  }

  /** Visits a range, region by region. Gives the first address that is unmapped or lacks a permission, if any. */
  private walk(
    address: bigint,
    size: number,
    permissions: number,
    visit?: (bytes: Uint8Array, done: number) => void,
  ): bigint | undefined {
    for (let done = 0; done < size; ) {
      const at = BigInt.asUintN(64, address + BigInt(done));
      const found = this.locate(at);
      if (!found || (found.region.permissions & permissions) !== permissions) return at;
      const length = Math.min(size - done, found.region.bytes.length - found.offset);
      visit?.(found.region.bytes.subarray(found.offset, found.offset + length), done);
      done += length;
    }
    return undefined;
  }

  private requireMapped(address: bigint, size: number): void {
    const missing = this.walk(address, size, 0);
    if (missing !== undefined) throw new UsageError(`memory at ${hex(missing)} is not mapped`);
  }

  private locate(address: bigint): { region: Mapped; offset: number } | undefined {
    const region: Mapped | undefined = this.mapped[this.firstEndingAfter(address)];
    if (region && region.address <= address) return { region, offset: Number(address - region.address) };
    const isTagged = address >> 56n > 0n && ((address >> 55n) & 1n) === 0n;
    return isTagged ? this.locate(BigInt.asUintN(56, address)) : undefined;
  }

  /** Splits regions at both ends of a range. Gives the positions of the first within it, and of the first after it. */
  private isolate(address: bigint, size: number): number[] {
    this.recentBytes = NO_BYTES;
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
