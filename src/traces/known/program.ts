/** The program that a trace ran, from its ELF file. */
import { type Elf, SymbolTable } from "../../elf/index.js";
import { type Key, keyOf } from "./key.js";

interface Part {
  readonly start: Key;
  readonly bytes: Uint8Array;
  readonly writable: boolean;
  readonly executable: boolean;
}

export class Program {
  readonly entry: bigint;
  private readonly parts: readonly Part[];
  private readonly symbols: SymbolTable;

  /** A position-independent program lies where its entry is `first`, the address of the trace's first instruction. */
  constructor(elf: Elf, first: bigint) {
    const isMoved = elf.type === "position-independent" && !elf.interpreter && (first - elf.entry) % 4096n === 0n;
    const bias = isMoved ? first - elf.entry : 0n;
    this.entry = elf.entry + bias;
    this.symbols = new SymbolTable(elf, bias);
    this.parts = elf.segments.map(({ address, bytes, writable, executable }) => ({
      start: keyOf(BigInt.asUintN(64, address + bias)),
      bytes,
      writable,
      executable,
    }));
  }

  nameOf(address: bigint): string | undefined {
    return this.symbols.nameOf(address);
  }

  wordAt(key: Key): number | undefined {
    const part = this.parts.find(
      ({ start, bytes, executable }) => executable && key >= start && key + 4 <= start + bytes.length,
    );
    return part && new DataView(part.bytes.buffer, part.bytes.byteOffset).getUint32(key - part.start, true);
  }

  overlaps(key: Key, size: number): boolean {
    return this.parts.some(({ start, bytes }) => key < start + bytes.length && key + size > start);
  }

  /** Gives each byte that the file has for a range, by its position in the range. */
  visit(key: Key, size: number, withWritable: boolean, take: (at: number, byte: number) => void): void {
    for (const { start, bytes, writable } of this.parts) {
      if (writable && !withWritable) continue;
      const end = Math.min(size, start + bytes.length - key);
      for (let at = Math.max(0, start - key); at < end; at++) take(at, bytes[key + at - start]);
    }
  }
}
