/** What a 64-bit little-endian AArch64 ELF file holds. All `bytes` are views of the file's. */

export const ELF_LIMITS = {
  fileBytes: 1 << 30,
  segments: 1024,
  sections: 1 << 20,
  symbols: 1 << 20,
  /** A longer name is cut. */
  nameBytes: 1024,
  allNameBytes: 1 << 26,
} as const;

/** A part of a program that is loaded into memory. */
export interface Segment {
  readonly address: bigint;
  /** Where it starts in the file. */
  readonly offset: number;
  readonly bytes: Uint8Array;
  /** Its size in memory, where zeros follow `bytes`. */
  readonly size: bigint;
  readonly readable: boolean;
  readonly writable: boolean;
  readonly executable: boolean;
}

export interface Section {
  readonly name: string;
  /** Zero in a relocatable object. */
  readonly address: bigint;
  /** Empty where the file holds none, as for `.bss`. */
  readonly bytes: Uint8Array;
  readonly executable: boolean;
}

export interface ElfSymbol {
  readonly name: string;
  /** In a relocatable object, an offset in its section. */
  readonly address: bigint;
  readonly size: bigint;
  /** A `mapping` symbol marks the start of code (`$x`) or of data (`$d`). */
  readonly kind: "function" | "object" | "label" | "mapping";
  readonly global: boolean;
  /** An index into `sections`. */
  readonly section: number;
}

export interface Elf {
  /** `position-independent` is a PIE program or a shared library. */
  readonly type: "executable" | "position-independent" | "relocatable";
  readonly entry: bigint;
  /** The dynamic linker that it asks for. */
  readonly interpreter: string | undefined;
  /** Whether it names shared libraries to load. */
  readonly needsLibraries: boolean;
  readonly programHeaders: { readonly offset: number; readonly count: number };
  readonly executableStack: boolean;
  /** In address order, and disjoint. */
  readonly segments: readonly Segment[];
  readonly sections: readonly Section[];
  /** Those that name a place in a section. Control characters in names are escaped. */
  readonly symbols: readonly ElfSymbol[];
}
