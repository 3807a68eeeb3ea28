/** What a file descriptor can stand for. */
import { closeSync, fchmodSync, fstatSync, ftruncateSync, readSync, type Stats, writeSync } from "node:fs";
import { fail } from "./errno.js";

/** The most bytes that pass between the program and the host at a time. */
export const CHUNK = 1 << 20;

export const OPEN = {
  ACCESS: 3,
  WRONLY: 1,
  RDWR: 2,
  CREAT: 0o100,
  EXCL: 0o200,
  TRUNC: 0o1000,
  APPEND: 0o2000,
  NONBLOCK: 0o4000,
  DIRECTORY: 0o40000,
  NOFOLLOW: 0o100000,
  CLOEXEC: 0o2000000,
  TMPFILE: 0o20000000,
} as const;

export const KIND = { MASK: 0o170000, PIPE: 0o010000, DEVICE: 0o020000, FOLDER: 0o040000 } as const;

export type Status = Pick<Stats, "mode" | "size" | "nlink" | "dev" | "ino">;

/** A source or sink of bytes, such as a standard stream. */
export interface Stream {
  /** Gives fewer than `size` bytes only at the end of the input, or on a terminal. */
  read?(size: number): Uint8Array;
  write?(bytes: Uint8Array): void;
  readonly isTerminal?: boolean;
}

export abstract class OpenFile {
  /** How many descriptors stand for it. */
  users = 0;
  position = 0;
  readonly seekable: boolean = true;
  readonly isTerminal: boolean = false;
  /** If it is a folder, the names that lead to it. */
  readonly place: readonly string[] | undefined;

  constructor(public flags: number) {}

  get readable(): boolean {
    return (this.flags & OPEN.ACCESS) !== OPEN.WRONLY;
  }

  get writable(): boolean {
    return (this.flags & OPEN.ACCESS) !== 0;
  }

  abstract status(): Status;
  abstract read(size: number, position: number): Uint8Array;
  abstract write(bytes: Uint8Array, position: number): void;

  truncate(_size: number): void {
    fail("EINVAL");
  }

  setMode(_mode: number): void {
    fail("EPERM");
  }

  close(): void {}
}

export class StreamFile extends OpenFile {
  override readonly seekable: boolean;
  override readonly isTerminal: boolean;

  /** `number` tells it from other streams. A device such as /dev/null can be sought in, to no effect. */
  constructor(
    private readonly stream: Stream,
    private readonly number: number,
    isDevice = false,
  ) {
    super(stream.write ? (stream.read ? OPEN.RDWR : OPEN.WRONLY) : 0);
    this.seekable = isDevice;
    this.isTerminal = stream.isTerminal ?? false;
  }

  status(): Status {
    const kind = this.seekable || this.isTerminal ? KIND.DEVICE : KIND.PIPE;
    return { mode: kind | 0o666, size: 0, nlink: 1, dev: -1, ino: this.number };
  }

  read(size: number): Uint8Array {
    return this.stream.read?.(size) ?? fail("EBADF");
  }

  write(bytes: Uint8Array): void {
    this.stream.write?.(bytes);
  }
}

export class RegularFile extends OpenFile {
  constructor(
    private readonly descriptor: number,
    flags: number,
  ) {
    super(flags);
  }

  status(): Status {
    return fstatSync(this.descriptor);
  }

  read(size: number, position: number): Uint8Array {
    const bytes = Buffer.allocUnsafe(size);
    return bytes.subarray(0, readSync(this.descriptor, bytes, 0, size, position));
  }

  write(bytes: Uint8Array, position: number): void {
    for (let done = 0; done < bytes.length; ) {
      done += writeSync(this.descriptor, bytes, done, bytes.length - done, position + done);
    }
  }

  override truncate(size: number): void {
    ftruncateSync(this.descriptor, size);
  }

  override setMode(mode: number): void {
    fchmodSync(this.descriptor, mode);
  }

  override close(): void {
    closeSync(this.descriptor);
  }
}

export class OpenFolder extends OpenFile {
  /** Its names, as they were when the program began to list it. */
  names: readonly string[] = [];

  constructor(
    override readonly place: readonly string[],
    private readonly stats: Status,
  ) {
    super(OPEN.DIRECTORY);
  }

  status(): Status {
    return this.stats;
  }

  read(): never {
    return fail("EISDIR");
  }

  write(): never {
    return fail("EISDIR");
  }
}
