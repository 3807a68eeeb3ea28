import { fail } from "./errno.js";
import { type OpenFile, type Status, type Stream, StreamFile } from "./open-file.js";

export const MAX_DESCRIPTORS = 1024;

/** A program's file descriptors. */
export class Files {
  umask = 0o022;
  /** The descriptors that are marked to close on exec. No program gets to exec, but one can ask. */
  readonly closing = new Set<number>();

  private readonly table: (OpenFile | undefined)[] = [];
  private readonly inodes = new Map<string, number>();

  constructor(streams: readonly Stream[]) {
    for (const [number, stream] of streams.entries()) this.put(number, new StreamFile(stream, number));
  }

  has(descriptor: number): boolean {
    return this.table[descriptor] !== undefined;
  }

  get(descriptor: number): OpenFile {
    return this.table[descriptor] ?? fail("EBADF");
  }

  firstFree(from = 0): number {
    let descriptor = from;
    while (this.has(descriptor)) descriptor++;
    return descriptor < MAX_DESCRIPTORS ? descriptor : fail("EMFILE");
  }

  put(descriptor: number, file: OpenFile, closeOnExec = false): number {
    if (descriptor < 0 || descriptor >= MAX_DESCRIPTORS) fail("EBADF");
    file.users++;
    if (this.has(descriptor)) this.close(descriptor);
    this.table[descriptor] = file;
    if (closeOnExec) this.closing.add(descriptor);
    return descriptor;
  }

  close(descriptor: number): void {
    const file = this.get(descriptor);
    this.table[descriptor] = undefined;
    this.closing.delete(descriptor);
    if (--file.users === 0) file.close();
  }

  closeAll(): void {
    for (const descriptor of this.table.keys()) if (this.has(descriptor)) this.close(descriptor);
  }

  /** Files are numbered in the order that the program meets them, which is the same on every host. */
  inodeOf({ dev, ino }: Status): number {
    const key = `${dev} ${ino}`;
    const inode = this.inodes.get(key) ?? this.inodes.size + 1;
    this.inodes.set(key, inode);
    return inode;
  }
}
