/**
 * What the harness (harness.c) reads and writes. Both directions are streams of little-endian records: a 32-bit kind,
 * a 32-bit size, a 64-bit `where`, then `size` bytes, always a multiple of eight.
 */

export const RECORD = {
  /** Out, once. `where` is MAGIC; the bytes are the fields of a Platform, in order, as 64-bit words. */
  HELLO: 1,
  /** In. Replaces the code area. */
  CODE: 2,
  /** In. `where` holds the streaming vector length in bytes, and above bit 32 the non-streaming one. Zero is any. */
  LENGTHS: 3,
  /** In: a register that is not zero. Out: one that changed. `where` is its offset in a machine's state. */
  REGISTER: 4,
  /** In: whole pages to map at `where`. Out: words of them that changed. */
  MEMORY: 5,
  /** In. Runs the code at offset `where`, then forgets the registers and the memory. */
  RUN: 6,
  /** In. The same for code at the address `where`, in a page that was just mapped and is now made executable. */
  RUN_AT: 7,
  /**
   * Out, ending the answer to each run: a 32-bit status, the 32-bit signal that ended the run, its 64-bit syndrome if
   * one was given, and how far past the start of the code it was raised.
   */
  RESULT: 8,
} as const;

export const STATUS = { RAN: 0, VECTOR_LENGTH: 1, ADDRESS: 2, CONTROL_BITS: 3 } as const;

export const MAGIC = 0x316c7361;
export const HEADER_SIZE = 16;
export const CODE_SIZE: number = 1 << 16;
/** The most that one case maps in the harness, in bytes of whole pages and in separate ranges. */
export const MAX_MAPPED: number = 1 << 26;
export const MAX_MAPPINGS = 4096;
/** Where the harness is linked: away from the round addresses that cases favour. Its image ends within `size`. */
export const HARNESS_RANGE = { address: 0x2d5b_9730_0000n, size: 1n << 27n } as const;
/** The control bits that decide results. A machine that can't hold one that a case sets can't run the case. */
export const CONTROL_BITS = { FPCR: 0x07c82007n, FPSR: 0x0800009fn, FPMR: 0x3f_ff7f_c1ffn } as const;

export interface HarnessRecord {
  readonly kind: number;
  readonly where: bigint;
  readonly bytes: Buffer;
}

/** Builds a stream of records. */
export class RecordWriter {
  private buffer = Buffer.alloc(1 << 16);
  private length = 0;

  add(kind: number, where: bigint | number, bytes: Uint8Array = new Uint8Array()): void {
    const size = (bytes.length + 7) & ~7;
    const end = this.length + HEADER_SIZE + size;
    if (end > this.buffer.length) this.buffer = Buffer.concat([this.buffer], end * 2);
    this.buffer.writeUInt32LE(kind, this.length);
    this.buffer.writeUInt32LE(size, this.length + 4);
    if (typeof where === "number") this.buffer.writeUInt32LE(where, this.length + 8);
    else this.buffer.writeBigUInt64LE(where, this.length + 8);
    this.buffer.set(bytes, this.length + HEADER_SIZE);
    this.length = end;
  }

  finish(): Buffer {
    return this.buffer.subarray(0, this.length);
  }
}

/** Cuts a stream into records, however it arrives. */
export class RecordReader {
  private pending: Buffer = Buffer.alloc(0);

  /** The records that `chunk` completes. Throws on bytes that no harness writes. */
  *push(chunk: Buffer): Generator<HarnessRecord> {
    let data = this.pending.length > 0 ? Buffer.concat([this.pending, chunk]) : chunk;
    while (data.length >= HEADER_SIZE) {
      const kind = data.readUInt32LE(0);
      const size = data.readUInt32LE(4);
      if (kind < RECORD.HELLO || kind > RECORD.RESULT || size > MAX_MAPPED) {
        throw new Error(JSON.stringify(data.toString("latin1", 0, 80)));
      }
      if (data.length < HEADER_SIZE + size) break;
      yield { kind, where: data.readBigUInt64LE(8), bytes: data.subarray(HEADER_SIZE, HEADER_SIZE + size) };
      data = data.subarray(HEADER_SIZE + size);
    }
    this.pending = data;
  }
}
