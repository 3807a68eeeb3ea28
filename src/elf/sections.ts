import { ELF_LIMITS, type Elf, type ElfSymbol } from "./elf.js";
import type { Source } from "./source.js";

const SECTION_HEADER_SIZE = 64;
const SYMBOL_SIZE = 24;
const TYPE = { none: 0, symbols: 2, strings: 3, noBits: 8, dynamicSymbols: 11, symbolSections: 18 } as const;
const EXECUTABLE = 4;
const FIRST_RESERVED_INDEX = 0xff00;
/** Stands for an index that does not fit 16 bits, and is kept elsewhere. */
const EXTENDED_INDEX = 0xffff;
const SYMBOL_KINDS: Readonly<Record<number, ElfSymbol["kind"]>> = {
  0: "label",
  1: "object",
  2: "function",
  10: "function",
};

interface Header {
  /** Where the header lies in the file. */
  readonly at: number;
  readonly type: number;
  readonly link: number;
  readonly bytes: Uint8Array;
}

export function readSections(source: Source): Pick<Elf, "sections" | "symbols"> {
  const headers = readHeaders(source);
  if (headers.length === 0) return { sections: [], symbols: [] };
  const namesIndex = source.u16(62) === EXTENDED_INDEX ? headers[0].link : source.u16(62);
  const nameAt = namesIndex === 0 ? (): string => "" : namesIn(source, headers[namesIndex]);
  const sections = headers.map(({ at, bytes }) => ({
    name: nameAt(source.u32(at)),
    address: source.u64(at + 16),
    bytes,
    executable: (source.u32(at + 8) & EXECUTABLE) !== 0,
  }));
  return { sections, symbols: readSymbols(source, headers) };
}

function readHeaders(source: Source): Header[] {
  const offset = source.u64(40);
  if (offset === 0n) return [];
  if (source.u16(58) !== SECTION_HEADER_SIZE) {
    source.malformed(`a section header has ${source.u16(58)} bytes, not ${SECTION_HEADER_SIZE}`);
  }
  const checkTable = (count: number): unknown =>
    source.range("the section header table", offset, BigInt(count * SECTION_HEADER_SIZE));
  checkTable(source.u16(60) || 1);
  const count = source.u16(60) || Number(source.u64(Number(offset) + 32));
  if (count > ELF_LIMITS.sections) source.malformed(`${count} sections; the limit is ${ELF_LIMITS.sections}`);
  checkTable(count);
  return Array.from({ length: count }, (_, index) => {
    const at = Number(offset) + index * SECTION_HEADER_SIZE;
    const type = source.u32(at + 4);
    const size = type === TYPE.none || type === TYPE.noBits ? 0n : source.u64(at + 32);
    return { at, type, link: source.u32(at + 40), bytes: source.range(`section ${index}`, source.u64(at + 24), size) };
  });
}

function namesIn(source: Source, header: Header | undefined): (offset: number) => string {
  return header?.type === TYPE.strings ? source.names(header.bytes) : source.malformed("a string table is missing");
}

function readSymbols(source: Source, headers: readonly Header[]): ElfSymbol[] {
  const ofType = (wanted: number): Header | undefined => headers.find(({ type }) => type === wanted);
  const table = ofType(TYPE.symbols) ?? ofType(TYPE.dynamicSymbols);
  if (!table) return [];
  const count = table.bytes.length / SYMBOL_SIZE;
  if (!Number.isInteger(count)) source.malformed("the symbol table ends inside a symbol");
  if (count > ELF_LIMITS.symbols) source.refuse(`${count} symbols; the limit is ${ELF_LIMITS.symbols}`);
  const nameAt = namesIn(source, headers[table.link]);
  const startOf = ({ bytes }: Header): number => bytes.byteOffset - source.bytes.byteOffset;
  const extended = ofType(TYPE.symbolSections);
  const symbols: ElfSymbol[] = [];
  for (let index = 0, at = startOf(table); index < count; index++, at += SYMBOL_SIZE) {
    const info = source.bytes[at + 4];
    let section = source.u16(at + 6);
    if (section === EXTENDED_INDEX && extended && extended.bytes.length >= index * 4 + 4) {
      section = source.u32(startOf(extended) + index * 4);
    } else if (section >= FIRST_RESERVED_INDEX) continue;
    const kind = SYMBOL_KINDS[info & 15];
    if (section === 0 || !kind) continue;
    if (section >= headers.length) source.malformed(`symbol ${index} is in section ${section}, which does not exist`);
    const name = nameAt(source.u32(at));
    if (name === "") continue;
    symbols.push({
      name,
      address: source.u64(at + 8),
      size: source.u64(at + 16),
      kind: /^\$[xd](\.|$)/.test(name) ? "mapping" : kind,
      global: info >> 4 !== 0,
      section,
    });
  }
  return symbols;
}
