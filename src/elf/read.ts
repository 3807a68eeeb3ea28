import { readFileSync, statSync } from "node:fs";
import { InputError } from "../../common/text/errors.js";
import { hexText } from "../../runtime/values/text.js";
import { ELF_LIMITS, type Elf, type Segment } from "./elf.js";
import { readSections } from "./sections.js";
import { Source } from "./source.js";

const MAGIC = [0x7f, 0x45, 0x4c, 0x46];
const HEADER_SIZE = 64n;
export const PROGRAM_HEADER_SIZE = 56;
const AARCH64 = 183;
const OTHER_MACHINES: Readonly<Record<number, string>> = {
  3: "x86",
  8: "MIPS",
  20: "PowerPC",
  21: "PowerPC",
  22: "s390",
  40: "32-bit Arm",
  62: "x86-64",
  243: "RISC-V",
  258: "LoongArch",
};
const TYPES: Readonly<Record<number, Elf["type"]>> = { 1: "relocatable", 2: "executable", 3: "position-independent" };
const TAG = { end: 0n, needed: 1n } as const;
const SEGMENT = { load: 1, dynamic: 2, interpreter: 3, stack: 0x6474e551 } as const;

/** Whether `bytes` begin as an ELF file does. */
export function isElf(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, index) => bytes[index] === byte);
}

/** Reads an AArch64 program or object, which messages call `name`. Throws InputError, and nothing else. */
export function readElf(bytes: Uint8Array, name: string): Elf {
  const source = new Source(bytes, name);
  checkIdentity(source);
  const type = TYPES[source.u16(16)] ?? source.refuse(`ELF type ${source.u16(16)} is neither a program nor an object`);
  return { type, entry: source.u64(24), ...readProgramHeaders(source), ...readSections(source) };
}

export function readElfFile(path: string): Elf {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new InputError(`${path}: no such file`);
  if (!stats.isFile()) throw new InputError(`${path}: not a regular file`);
  if (stats.size > ELF_LIMITS.fileBytes) throw new InputError(`${path}: larger than 1 GiB, which is the limit`);
  return readElf(readFileSync(path), path);
}

function checkIdentity(source: Source): void {
  const { bytes } = source;
  if (!isElf(bytes)) {
    const script = bytes[0] === 0x23 && bytes[1] === 0x21;
    source.refuse(`not an ELF file${bytes.length === 0 ? ": it is empty" : script ? ": it is a script" : ""}`);
  }
  source.range("the header", 0n, bytes[4] === 1 ? 52n : HEADER_SIZE);
  const bigEndian = bytes[5] === 2;
  const machine = bigEndian ? bytes[18] * 256 + bytes[19] : source.u16(18);
  if (machine !== AARCH64) source.refuse(`built for ${OTHER_MACHINES[machine] ?? `machine ${machine}`}, not AArch64`);
  if (bigEndian) source.refuse("big-endian, and the model is little-endian");
  if (bytes[4] === 1) source.refuse("a 32-bit (ILP32) file, and only 64-bit ones are read");
  if (bytes[4] !== 2 || bytes[5] !== 1 || bytes[6] !== 1) source.malformed("unknown class, byte order or version");
}

function readProgramHeaders(source: Source): Omit<Elf, "type" | "entry" | "sections" | "symbols"> {
  const count = source.u16(56);
  if (count > 0 && source.u16(54) !== PROGRAM_HEADER_SIZE) {
    source.malformed(`a program header has ${source.u16(54)} bytes, not ${PROGRAM_HEADER_SIZE}`);
  }
  if (count > ELF_LIMITS.segments) source.malformed(`${count} program headers; the limit is ${ELF_LIMITS.segments}`);
  source.range("the program header table", source.u64(32), BigInt(count * PROGRAM_HEADER_SIZE));
  const table = count > 0 ? Number(source.u64(32)) : 0;
  const segments: Segment[] = [];
  let interpreter: string | undefined;
  let executableStack = false;
  let dynamic: Uint8Array | undefined;
  for (let index = 0; index < count; index++) {
    const at = table + index * PROGRAM_HEADER_SIZE;
    const [type, flags] = [source.u32(at), source.u32(at + 4)];
    if (type === SEGMENT.stack) executableStack = (flags & 1) !== 0;
    if (type !== SEGMENT.load && type !== SEGMENT.interpreter && type !== SEGMENT.dynamic) continue;
    const [offset, address, size] = [source.u64(at + 8), source.u64(at + 16), source.u64(at + 40)];
    const bytes = source.range(`segment ${index}`, offset, source.u64(at + 32));
    if (type === SEGMENT.interpreter) interpreter = source.names(bytes)(0);
    if (type === SEGMENT.dynamic) dynamic = bytes;
    if (type !== SEGMENT.load) continue;
    if (bytes.length > size) source.malformed(`segment ${index} is larger in the file than in memory`);
    if (address + size > 1n << 64n) source.malformed(`segment ${index} runs past the end of the address space`);
    if (size === 0n) continue;
    const [readable, writable, executable] = [4, 2, 1].map((flag) => (flags & flag) !== 0);
    segments.push({ address, offset: Number(offset), bytes, size, readable, writable, executable });
  }
  segments.sort((a, b) => Number(a.address - b.address));
  for (let index = 1; index < segments.length; index++) {
    const [before, { address }] = [segments[index - 1], segments[index]];
    if (before.address + before.size > address) source.malformed(`two segments overlap at ${hexText(address)}`);
  }
  const needsLibraries = dynamic !== undefined && namesLibrary(dynamic);
  return { interpreter, needsLibraries, programHeaders: { offset: table, count }, executableStack, segments };
}

function namesLibrary(dynamic: Uint8Array): boolean {
  const view = new DataView(dynamic.buffer, dynamic.byteOffset, dynamic.length);
  for (let at = 0; at + 16 <= dynamic.length; at += 16) {
    const tag = view.getBigUint64(at, true);
    if (tag === TAG.end || tag === TAG.needed) return tag === TAG.needed;
  }
  return false;
}
