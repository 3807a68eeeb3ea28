import { InputError, printable } from "../../common/text/errors.js";
import { ELF_LIMITS } from "./elf.js";

/** A file's bytes, with the checks that every part of the reader needs. */
export class Source {
  private readonly view: DataView;
  private nameBytes = 0;

  constructor(
    readonly bytes: Uint8Array,
    private readonly name: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  refuse(cause: string): never {
    throw new InputError(`${this.name}: ${cause}`);
  }

  malformed(cause: string): never {
    return this.refuse(`malformed ELF file: ${cause}`);
  }

  u16(at: number): number {
    return this.view.getUint16(at, true);
  }

  u32(at: number): number {
    return this.view.getUint32(at, true);
  }

  u64(at: number): bigint {
    return this.view.getBigUint64(at, true);
  }

  /** The bytes of `what`, which must lie in the file. */
  range(what: string, offset: bigint, size: bigint): Uint8Array {
    if (size === 0n) return this.bytes.subarray(0, 0);
    if (offset + size > this.bytes.length) {
      this.refuse(`the file is cut short: it has ${this.bytes.length} bytes, and ${what} ends at ${offset + size}`);
    }
    return this.bytes.subarray(Number(offset), Number(offset + size));
  }

  /** A function that gives the name at an offset in a table of strings. */
  names(table: Uint8Array): (offset: number) => string {
    const buffer = Buffer.from(table.buffer, table.byteOffset, table.length);
    return (offset) => {
      if (offset === 0 && table.length === 0) return "";
      if (offset >= table.length) this.malformed("a name lies outside its string table");
      const limit = Math.min(table.length, offset + ELF_LIMITS.nameBytes);
      let end = offset;
      while (end < limit && table[end] !== 0) end++;
      this.nameBytes += end - offset;
      if (this.nameBytes > ELF_LIMITS.allNameBytes) {
        this.refuse(`its names take more than ${ELF_LIMITS.allNameBytes >> 20} MiB, which is the limit`);
      }
      return printable(buffer.toString("utf8", offset, end));
    };
  }
}
