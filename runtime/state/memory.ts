import { Fault, UsageError } from "../outcome.js";
import { hexText } from "../values/text.js";
import { isInArena, release } from "./arena.js";
import { copy, Journal } from "./journal.js";
import { Placement } from "./placement.js";
import { type Recent, Recents } from "./recents.js";
import { type Mapped, RegionTable, requireRange } from "./region-table.js";

export type { Mapped, Region } from "./region-table.js";

export const READ = 1;
export const WRITE = 2;
export const EXECUTE = 4;

/** Compiled blocks are told when their code may have changed. */
export interface Observer {
  /** A range that may hold code is about to be written, unmapped or protected. */
  changing(address: bigint, size: number): void;
  /** Anything may be written from now until the machine next runs. */
  exposed(): void;
}

const ADDRESS_LIMIT = 1n << 64n;
const NO_BYTES = new Uint8Array(0);
const ALL = READ | WRITE | EXECUTE;

/** The most memory that one machine maps, in bytes, unless its `limit` is raised. */
export const MAX_MAPPED_BYTES: number = 1 << 26;

function requireBytes(bytes: Uint8Array): void {
  const isList = Array.isArray(bytes) && (bytes as number[]).every((each) => (each & 0xff) === each);
  if (!isList && bytes?.BYTES_PER_ELEMENT !== 1) throw new UsageError("bytes must be a Uint8Array");
}

/** Flat memory, mapped byte by byte. As under Linux, the top byte of an address that is not mapped as it is is a tag. */
export class Memory {
  /** The most bytes that may be mapped. */
  limit: number = MAX_MAPPED_BYTES;

  observer: Observer | undefined;
  /** Where the bytes lie, which is for compiled blocks to change. */
  readonly placement: Placement;

  private readonly table = new RegionTable();
  private readonly recent = new Recents(this.table);
  private total = 0;
  private readonly journal = new Journal();

  constructor() {
    this.placement = new Placement(this.table, () => 2 * Math.max(this.limit, MAX_MAPPED_BYTES));
  }

  /** Changes whenever a region does. */
  get version(): number {
    return this.table.version;
  }

  /** Maps a copy of `bytes` at `address`. The range must be unmapped. */
  map(address: bigint, bytes: Uint8Array, permissions: number = ALL): void {
    requireBytes(bytes);
    this.add(address, bytes.length, permissions).set(bytes);
  }

  /** Maps zeros, and gives their bytes, which are live as those of `regions` are. The range must be unmapped. */
  allocate(address: bigint, size: number, permissions: number = ALL): Uint8Array {
    this.placement.handOut();
    return this.add(address, size, permissions);
  }

  private add(address: bigint, size: number, permissions: number): Uint8Array {
    requireRange(address, size);
    const end = address + BigInt(size);
    if (address < 0n || end > ADDRESS_LIMIT) {
      throw new UsageError(`memory at ${hexText(address)} does not fit the 64-bit address space`);
    }
    if (size === 0) return NO_BYTES;
    if (this.total + size > this.limit) {
      throw new UsageError(`more than ${Math.floor(this.limit / 2 ** 20)} MiB of memory is mapped, which is the limit`);
    }
    const at = this.table.firstEndingAfter(address);
    if (at < this.table.mapped.length && this.table.mapped[at].address < end) {
      throw new UsageError(
        `memory at ${hexText(address)} overlaps memory at ${hexText(this.table.mapped[at].address)}`,
      );
    }
    const bytes = this.placement.room(address, size, this.table.mapped[at - 1]);
    this.table.mapped.splice(at, 0, { address, end, bytes, permissions });
    this.total += size;
    this.table.version++;
    return bytes;
  }

  /** Unmaps whatever is mapped in a range. */
  unmap(address: bigint, size: number): void {
    const [first, last] = this.isolate(address, size);
    const gone = this.table.mapped.splice(first, last - first);
    for (const { bytes } of gone) {
      this.total -= bytes.length;
      if (isInArena(bytes)) release(bytes);
    }
    this.table.trim(gone);
  }

  /** Sets the permissions of whatever is mapped in a range. */
  protect(address: bigint, size: number, permissions: number): void {
    const [first, last] = this.isolate(address, size);
    for (let at = first; at < last; at++) this.table.mapped[at] = { ...this.table.mapped[at], permissions };
  }

  /** The mapped regions, in address order. Their bytes are live until a machine next runs a program. */
  regions(): readonly Mapped[] {
    this.placement.handOut();
    this.observer?.exposed();
    return this.table.mapped;
  }

  /** The mapped regions, for a caller that leaves their bytes alone. */
  ranges(): readonly Omit<Mapped, "bytes">[] {
    return this.table.mapped;
  }

  isMapped(address: bigint): boolean {
    return this.permissionsAt(address) !== undefined;
  }

  permissionsAt(address: bigint): number | undefined {
    requireRange(address, 1);
    return this.table.locate(address)?.region.permissions;
  }

  /** Whether every byte of a range is mapped, with all of these permissions. */
  allows(address: bigint, size: number, permissions: number): boolean {
    return this.table.walk(address, size, permissions) === undefined;
  }

  /** A copy of `size` mapped bytes, whatever their permissions. */
  read(address: bigint, size: number): Uint8Array {
    this.requireMapped(address, size);
    const copy = new Uint8Array(size);
    this.table.walk(address, size, 0, (bytes, done) => copy.set(bytes, done));
    return copy;
  }

  /** Overwrites mapped bytes, whatever their permissions. */
  write(address: bigint, data: Uint8Array): void {
    requireBytes(data);
    this.requireMapped(address, data.length);
    this.table.walk(address, data.length, 0, (bytes, done, at) => {
      this.observer?.changing(at, bytes.length);
      bytes.set(bytes.length === data.length ? data : data.slice(done, done + bytes.length));
    });
  }

  clear(): void {
    this.observer?.changing(0n, Number(ADDRESS_LIMIT));
    this.placement.clear();
    this.table.mapped = [];
    this.table.version++;
    this.total = 0;
    this.journal.clear();
  }

  /** Whether an instruction's access lies in one range that was used lately. If not, it may still be allowed. */
  isRecent(high: number, low: number, size: number, permission: number): boolean {
    const found = this.recent.find(high, low, permission);
    return found !== undefined && ((low - found.low) | 0) + size <= found.length;
  }

  /** An instruction's load from the address whose words are `high` and `low`, to `to` from `start` on. */
  load(high: number, low: number, size: number, to: DataView, start: number, permission: number = READ): void {
    const found = this.recent.find(high, low, permission) ?? this.enter(high, low, permission);
    const at = (low - found.low) | 0;
    const count = Math.min(size, found.length - at);
    copy(to, start, found.view, at, count);
    const next = (low + count) | 0;
    if (count < size) this.load((high + Number(next === 0)) | 0, next, size - count, to, start + count, permission);
  }

  /** An instruction's store, out of `from` from `start` on. */
  store(high: number, low: number, size: number, from: DataView, start: number): void {
    const found = this.recent.find(high, low, WRITE) ?? this.enter(high, low, WRITE);
    const at = (low - found.low) | 0;
    const count = Math.min(size, found.length - at);
    if (found.permissions & EXECUTE) this.observer?.changing(found.address + BigInt(at), count);
    this.journal.note(found.view, at, count);
    copy(found.view, at, from, start, count);
    const next = (low + count) | 0;
    if (count < size) this.store((high + Number(next === 0)) | 0, next, size - count, from, start + count);
  }

  /** Faults at the first byte of a range that lacks the permission. */
  refuse(address: bigint, size: number, permission: number): never {
    const at = this.table.walk(address, size, permission) ?? address;
    if (!this.isMapped(at)) return Fault(`unmapped address ${hexText(at)}`);
    const verb = permission === WRITE ? "written" : permission === READ ? "read" : "executed";
    return Fault(`address ${hexText(at)} may not be ${verb}`);
  }

  /** Ends an instruction, keeping its stores. */
  commit(): void {
    this.journal.commit();
  }

  /** Ends an instruction, undoing its stores. Says whether there were any. */
  rollBack(): boolean {
    return this.journal.rollBack();
  }

  /** Makes an address's part of its region recent, or faults. */
  private enter(high: number, low: number, permission: number): Recent {
    const address = (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
    return this.recent.enter(address, permission) ?? this.refuse(address, 1, permission);
  }

  private isolate(address: bigint, size: number): number[] {
    requireRange(address, size);
    this.observer?.changing(address, size);
    return this.table.isolate(address, size);
  }

  private requireMapped(address: bigint, size: number): void {
    const missing = this.table.walk(address, size, 0);
    if (missing !== undefined) throw new UsageError(`memory at ${hexText(missing)} is not mapped`);
  }
}
