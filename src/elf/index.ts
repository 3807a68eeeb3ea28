/** Reads AArch64 ELF programs and relocatable objects. */
export { ELF_LIMITS, type Elf, type ElfSymbol, type Section, type Segment } from "./elf.js";
export { isElf, PROGRAM_HEADER_SIZE, readElf, readElfFile } from "./read.js";
export { SymbolTable } from "./symbols.js";
