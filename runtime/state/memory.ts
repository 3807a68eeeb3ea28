import { Fault, UsageError } from "../outcome.js";
import { claim, isInArena, moveBytes, release } from "./arena.js";
import { copy, Journal } from "./journal.js";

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

/** Compiled blocks are told when their code may have changed. */
export interface Observer {
  /** A range that may hold code is about to be written, unmapped or protected. */
  changing(address: bigint, size: number): void;
  /** Anything may be written from now until the machine next runs. */
  exposed(): void;
}

/** Some bytes of a region that share their address's high word. */
interface Recent {
  readonly high: number;
  readonly low: number;
  readonly view: DataView;
  readonly length: number;
  readonly permissions: number;
  /** Without any tag. */
  readonly address: bigint;
}

const ADDRESS_LIMIT = 1n << 64n;
const NO_BYTES = new Uint8Array(0);
const ALL = READ | WRITE | EXECUTE;
const FAR = 2 ** 30;
const MOST_RECENT = 6;

/** The memories that are in the arena, the latest to run last. Nothing says when one is garbage, so few are kept. */
const settled = new Set<Memory>();
const MOST_SETTLED = 4;

/** The most memory that one machine maps, in bytes, unless its `limit` is raised. */
export const MAX_MAPPED_BYTES: number = 1 << 26;

const hex = (address: bigint): string => `0x${address.toString(16)}`;

function requireRange(address: bigint, size: number): void {
  if (typeof address !== "bigint") throw new UsageError("an address must be a bigint, such as 0x1000n");
  if (!Number.isSafeInteger(size) || size < 0)
    throw new UsageError("a size must be a whole number of bytes, such as 16");
}

function requireBytes(bytes: Uint8Array): void {
  const isByte = (each: number): boolean => (each & 0xff) === each;
  if (
    ArrayBuffer.isView(bytes)
      ? bytes.BYTES_PER_ELEMENT === 1
      : Array.isArray(bytes) && (bytes as number[]).every(isByte)
  )
    return;
  throw new UsageError("bytes must be a Uint8Array");
}

/** Flat memory, mapped byte by byte. As under Linux, the top byte of an address that is not mapped as it is is a tag. */
export class Memory {
  /** The most bytes that may be mapped. */
  limit: number = MAX_MAPPED_BYTES;

  observer: Observer | undefined;
  /** Changes whenever a region does. */
  version = 0;

  /** Disjoint, and in address order. */
  private mapped: Mapped[] = [];
  private total = 0;
  private isSettled = false;
  private hasRun = false;
  private isHandedOut = false;
  /** What instructions have used lately. */
  private readonly recent: Recent[] = [];
  private readonly journal = new Journal();

  /** Maps a copy of `bytes` at `address`. The range must be unmapped. */
  map(address: bigint, bytes: Uint8Array, permissions: number = ALL): void {
    requireBytes(bytes);
    this.add(address, bytes.length, permissions).set(bytes);
  }

  /** Maps zeros, and gives their bytes, which are live as those of `regions` are. The range must be unmapped. */
  allocate(address: bigint, size: number, permissions: number = ALL): Uint8Array {
    this.handOut();
    return this.add(address, size, permissions);
  }

  private add(address: bigint, size: number, permissions: number): Uint8Array {
    requireRange(address, size);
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
    const bytes = (this.isSettled && this.claim(address, size, this.mapped[at - 1])) || new Uint8Array(size);
    this.mapped.splice(at, 0, { address, end, bytes, permissions });
    this.total += size;
    // A tagged address may now mean something else.
    if (end >> 56n > 0n) this.recent.length = 0;
    this.version++;
    return bytes;
  }

  /** Unmaps whatever is mapped in a range. */
  unmap(address: bigint, size: number): void {
    const [first, last] = this.isolate(address, size);
    const gone = this.mapped.splice(first, last - first);
    for (const { bytes } of gone) {
      this.total -= bytes.length;
      if (isInArena(bytes)) release(bytes);
    }
    // What is left of a region would keep all its bytes alive.
    for (const { bytes } of gone.length > 1 ? [gone[0], gone[gone.length - 1]] : gone) {
      const isKin = (other: Mapped): boolean => other.bytes.buffer === bytes.buffer && !isInArena(bytes);
      const left = this.mapped.reduce((sum, other) => sum + (isKin(other) ? other.bytes.length : 0), 0);
      if (left > 0 && 2 * left < bytes.buffer.byteLength)
        this.move((other) => (isKin(other) ? new Uint8Array(other.bytes.length) : undefined));
    }
  }

  /** Sets the permissions of whatever is mapped in a range. */
  protect(address: bigint, size: number, permissions: number): void {
    const [first, last] = this.isolate(address, size);
    for (let at = first; at < last; at++) this.mapped[at] = { ...this.mapped[at], permissions };
  }

  /** The mapped regions, in address order. Their bytes are live until a machine next runs a program, which may move them. */
  regions(): readonly Mapped[] {
    this.handOut();
    this.observer?.exposed();
    return this.mapped;
  }

  /** The mapped regions, for a caller that leaves their bytes alone. */
  ranges(): readonly Omit<Mapped, "bytes">[] {
    return this.mapped;
  }

  /** Whether settling would move no bytes that a caller holds. */
  get maySettle(): boolean {
    return this.isSettled || !this.isHandedOut;
  }

  /** Moves the regions to where compiled blocks reach them, as far as there is room, and gives them. */
  settle(isForProgram: boolean): readonly Mapped[] {
    this.hasRun ||= isForProgram;
    settled.delete(this);
    for (const other of settled) if (settled.size >= MOST_SETTLED) other.unsettle();
    settled.add(this);
    if (!this.isSettled) this.move(({ address, bytes }, below) => this.claim(address, bytes.length, below));
    this.isSettled = true;
    return this.mapped;
  }

  isMapped(address: bigint): boolean {
    return this.permissionsAt(address) !== undefined;
  }

  permissionsAt(address: bigint): number | undefined {
    requireRange(address, 1);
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
    requireBytes(data);
    this.requireMapped(address, data.length);
    this.walk(address, data.length, 0, (bytes, done, at) => {
      this.observer?.changing(at, bytes.length);
      bytes.set(bytes.length === data.length ? data : data.slice(done, done + bytes.length));
    });
  }

  clear(): void {
    this.observer?.changing(0n, Number(ADDRESS_LIMIT));
    if (this.isSettled) {
      for (const { bytes } of this.mapped) if (isInArena(bytes)) release(bytes);
      settled.delete(this);
      this.isSettled = false;
    }
    this.hasRun = this.isHandedOut = false;
    this.mapped = [];
    this.total = 0;
    this.recent.length = 0;
    this.version++;
    this.journal.clear();
  }

  /** Whether an instruction's access lies in one range that was used lately. If not, it may still be allowed. */
  isRecent(high: number, low: number, size: number, permission: number): boolean {
    const found = this.find(high, low, permission);
    return found !== undefined && ((low - found.low) | 0) + size <= found.length;
  }

  /** An instruction's load from the address whose words are `high` and `low`, to `to` from `start` on. */
  load(high: number, low: number, size: number, to: DataView, start: number, permission: number = READ): void {
    const found = this.find(high, low, permission) ?? this.enter(high, low, permission);
    const at = (low - found.low) | 0;
    const count = Math.min(size, found.length - at);
    copy(to, start, found.view, at, count);
    const next = (low + count) | 0;
    if (count < size) this.load((high + Number(next === 0)) | 0, next, size - count, to, start + count, permission);
  }

  /** An instruction's store, out of `from` from `start` on. */
  store(high: number, low: number, size: number, from: DataView, start: number): void {
    const found = this.find(high, low, WRITE) ?? this.enter(high, low, WRITE);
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
    const at = this.walk(address, size, permission) ?? address;
    if (!this.isMapped(at)) return Fault(`unmapped address ${hex(at)}`);
    const verb = permission === WRITE ? "written" : permission === READ ? "read" : "executed";
    return Fault(`address ${hex(at)} may not be ${verb}`);
  }

  /** Ends an instruction, keeping its stores. */
  commit(): void {
    this.journal.commit();
  }

  /** Ends an instruction, undoing its stores. Says whether there were any. */
  rollBack(): boolean {
    return this.journal.rollBack();
  }

  private find(high: number, low: number, permission: number): Recent | undefined {
    const { recent } = this;
    for (let at = recent.length - 1; at >= 0; at--) {
      const each = recent[at];
      const offset = (low - each.low) | 0;
      if (high === each.high && offset >= 0 && offset < each.length && (each.permissions & permission) === permission)
        return each;
    }
    return undefined;
  }

  /** Makes an address's part of its region recent, or faults. */
  private enter(high: number, low: number, permission: number): Recent {
    const address = (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
    const found = this.locate(address);
    if (!found || (found.region.permissions & permission) === 0) return this.refuse(address, 1, permission);
    const { bytes, permissions } = found.region;
    // Where addresses that have a top byte are mapped as they are, a tag may stand for only one byte.
    const isAlone = address >> 56n > 0n && address >> 56n !== found.region.address >> 56n && this.mapsTags();
    const before = isAlone ? 0 : Math.min(found.offset, low & (FAR - 1));
    const start = found.offset - before;
    const length = isAlone ? 1 : Math.min(bytes.length - start, FAR - ((low - before) & (FAR - 1)));
    const view = new DataView(bytes.buffer, bytes.byteOffset + start, length);
    const first = found.region.address + BigInt(start);
    const entered = { high, low: (low - before) | 0, view, length, permissions, address: first };
    if (this.recent.push(entered) > MOST_RECENT) this.recent.shift();
    return entered;
  }

  /** A caller who only steps gets bytes that never move. */
  private handOut(): void {
    if (this.isSettled && !this.hasRun) this.unsettle();
    this.isHandedOut = true;
  }

  private mapsTags(): boolean {
    return this.mapped[this.mapped.length - 1].end > 1n << 56n;
  }

  /** Room in the arena, for which other memories make way. */
  private claim(address: bigint, size: number, below: Mapped | undefined): Uint8Array | undefined {
    const attempt = (): Uint8Array | undefined =>
      claim(size, address, below?.end === address ? below.bytes : undefined);
    let room = attempt();
    for (const other of room ? [] : settled) if (other !== this) other.unsettle();
    room ??= attempt();
    return room;
  }

  private unsettle(): void {
    this.move(({ bytes }) => (isInArena(bytes) ? new Uint8Array(bytes.length) : undefined));
    this.isSettled = false;
    settled.delete(this);
  }

  /** Moves each region for which `roomFor` gives zeroed bytes. */
  private move(roomFor: (region: Mapped, below: Mapped | undefined) => Uint8Array | undefined): void {
    for (const [at, region] of this.mapped.entries()) {
      const bytes = roomFor(region, this.mapped[at - 1]);
      if (!bytes) continue;
      moveBytes(region.bytes, bytes);
      if (isInArena(region.bytes)) release(region.bytes);
      this.mapped[at] = { ...region, bytes };
    }
    this.recent.length = 0;
    this.version++;
  }

  /** Visits a range, region by region. Gives the first address that is unmapped or lacks a permission, if any. */
  private walk(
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
    requireRange(address, size);
    this.observer?.changing(address, size);
    this.recent.length = 0;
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
