import { type Memory, READ, WRITE } from "../../../runtime/state/memory.js";
import { fail } from "./errno.js";

export interface Range {
  readonly address: bigint;
  readonly size: number;
}

const PATH_MAX = 4096;

/** An argument that C declares as `int`. */
export function int(value: bigint): number {
  return Number(BigInt.asIntN(32, value));
}

/** An argument that C declares as `long`. Past 2^53 it is rounded, and no size or offset may be that large. */
export function long(value: bigint): number {
  return Number(BigInt.asIntN(64, value));
}

/** A structure whose members all have 64 bits. */
export function words(values: readonly (bigint | number)[]): Buffer {
  const bytes = Buffer.alloc(values.length * 8);
  for (const [index, value] of values.entries()) bytes.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)), index * 8);
  return bytes;
}

/** The program's memory as a system call sees it: an access that the program could not make fails with EFAULT. */
export class UserMemory {
  /** What has been written since the list was last emptied. */
  written: Range[] = [];

  constructor(private readonly memory: Memory) {}

  check(address: bigint, size: number, permission: number): void {
    if (!this.memory.allows(address, size, permission)) fail("EFAULT");
  }

  read(address: bigint, size: number): Buffer {
    this.check(address, size, READ);
    const bytes = this.memory.read(address, size);
    return Buffer.from(bytes.buffer, bytes.byteOffset, size);
  }

  readWords(address: bigint, count: number): bigint[] {
    const bytes = this.read(address, count * 8);
    return Array.from({ length: count }, (_, index) => bytes.readBigUInt64LE(index * 8));
  }

  /** A path, with a character for each byte. */
  readPath(address: bigint): string {
    let path = "";
    while (path.length < PATH_MAX) {
      const at = address + BigInt(path.length);
      const bytes = this.read(at, 256 - Number(at % 256n));
      const end = bytes.indexOf(0);
      path += bytes.toString("latin1", 0, end < 0 ? undefined : end);
      if (end >= 0) return path;
    }
    return fail("ENAMETOOLONG");
  }

  write(address: bigint, bytes: Uint8Array): void {
    this.check(address, bytes.length, WRITE);
    this.fill(address, bytes);
  }

  /** Writes a result that the program asks for by giving an address that is not null. */
  give(address: bigint, bytes: Uint8Array): 0 {
    if (address !== 0n) this.write(address, bytes);
    return 0;
  }

  /** Writes whatever the permissions. */
  fill(address: bigint, bytes: Uint8Array): void {
    this.memory.write(address, bytes);
    if (bytes.length > 0) this.written.push({ address, size: bytes.length });
  }
}
