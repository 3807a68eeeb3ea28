/** Puts a static program in memory, with its stack, as Linux's `execve` does. */
import { InputError } from "../../common/text/errors.js";
import { UsageError } from "../../runtime/outcome.js";
import { EXECUTE, READ, WRITE } from "../../runtime/state/memory.js";
import { hexText } from "../../runtime/values/text.js";
import { type Elf, PROGRAM_HEADER_SIZE, type Segment } from "../elf/index.js";
import { ADDRESS_END, LOWEST_ADDRESS, PAGE, pageDown, pageUp } from "./linux/address-space.js";
import type { Kernel } from "./linux/kernel.js";
import { permissionsOf } from "./linux/memory-calls.js";
import { STACK_SIZE, USER_ID } from "./linux/process-calls.js";
import { TICKS_A_SECOND } from "./linux/time-calls.js";
import { words } from "./linux/user.js";

const STACK_BOTTOM = ADDRESS_END - 0x10000n - BigInt(STACK_SIZE);
/** Where a position-independent program goes. It suits any alignment up to 4 GiB. */
const PIE_BASE = 0xaaaa_0000_0000n;
const MAX_ARGUMENT_BYTES = STACK_SIZE / 4;
const MIN_SIGNAL_STACK = 5120;

/** The keys of the auxiliary vector. */
export const AT = {
  PHDR: 3,
  PHENT: 4,
  PHNUM: 5,
  PAGESZ: 6,
  BASE: 7,
  FLAGS: 8,
  ENTRY: 9,
  UID: 11,
  EUID: 12,
  GID: 13,
  EGID: 14,
  PLATFORM: 15,
  HWCAP: 16,
  CLKTCK: 17,
  SECURE: 23,
  RANDOM: 25,
  HWCAP2: 26,
  HWCAP3: 29,
  EXECFN: 31,
  MINSIGSTKSZ: 51,
} as const;

function endOf({ segments }: Elf): bigint {
  const { address, size } = segments[segments.length - 1];
  return address + size;
}

export interface Layout {
  /** What is added to the addresses in the file. */
  readonly bias: bigint;
  readonly stackBottom: bigint;
}

export function layoutOf(elf: Elf): Layout {
  return { bias: elf.type === "position-independent" ? PIE_BASE : 0n, stackBottom: STACK_BOTTOM };
}

/** Refuses what Linux would not run by itself, or what needs more memory than `cap` bytes. */
export function checkProgram(elf: Elf, name: string, cap: number): void {
  const refuse = (cause: string): never => {
    throw new InputError(`${name}: ${cause}`);
  };
  const { segments, entry } = elf;
  if (elf.type === "relocatable") refuse("an object file, not a program: link it with -static");
  if (elf.interpreter !== undefined)
    refuse(`dynamically linked (it asks for ${elf.interpreter}): link it with -static`);
  if (segments.length === 0) refuse("malformed ELF file: it has no segment to load");
  if (elf.needsLibraries) refuse("a dynamically linked shared library, not a static program");
  if (!segments.some(({ address, size, executable }) => executable && entry >= address && entry < address + size)) {
    const isLibrary = elf.type === "position-independent" && entry === 0n;
    refuse(
      isLibrary
        ? "a shared library, not a program: it has no entry point"
        : `malformed ELF file: its entry point, ${hexText(entry)}, is in no executable segment`,
    );
  }
  const { bias } = layoutOf(elf);
  if (segments[0].address + bias < LOWEST_ADDRESS || endOf(elf) + bias > STACK_BOTTOM - PAGE) {
    refuse("a segment lies outside the addresses that Linux gives a program");
  }
  const size = segments.reduce((sum, segment) => sum + pageUp(segment.size) + PAGE, BigInt(STACK_SIZE));
  if (size > cap) refuse(`with its stack it needs ${(size >> 20n) + 1n} MiB, and --memory allows ${cap / 2 ** 20}`);
}

function mapSegment({ machine: { memory } }: Kernel, segment: Segment, bias: bigint): void {
  const address = segment.address + bias;
  const protection =
    (segment.readable ? READ : 0) | (segment.writable ? WRITE : 0) | (segment.executable ? EXECUTE : 0);
  const [first, end] = [pageDown(address), pageUp(address + segment.size)];
  // The segment before may end in this one's first page.
  const shared = memory.permissionsAt(first);
  if (shared !== undefined) memory.protect(first, Number(PAGE), shared | permissionsOf(protection));
  const start = shared === undefined ? first : first + PAGE;
  memory.allocate(start, Number(end - start), permissionsOf(protection));
  memory.write(address, segment.bytes);
}

export interface Loadable {
  readonly kernel: Kernel;
  readonly elf: Elf;
  readonly layout: Layout;
  readonly argv: readonly string[];
  /** A `NAME=VALUE` for each variable. */
  readonly environment: readonly string[];
}

export function load({ kernel, elf, layout: { bias, stackBottom }, argv, environment }: Loadable): void {
  const { machine, space, identity } = kernel;
  const stackTop = stackBottom + BigInt(STACK_SIZE);
  for (const segment of elf.segments) mapSegment(kernel, segment, bias);
  space.heapStart = space.heapEnd = pageUp(endOf(elf) + bias);
  machine.memory.allocate(stackBottom, STACK_SIZE, READ | WRITE | (elf.executableStack ? EXECUTE : 0));

  let top = stackTop - 8n;
  const push = (bytes: Uint8Array, alignment = 1n): bigint => {
    top = (top - BigInt(bytes.length)) & -alignment;
    if (stackTop - top > MAX_ARGUMENT_BYTES) {
      throw new UsageError(`the arguments and environment take more than ${MAX_ARGUMENT_BYTES >> 20} MiB`);
    }
    machine.memory.write(top, bytes);
    return top;
  };
  const pushText = (text: string): bigint => push(Buffer.from(`${text}\0`));
  const pushAll = (texts: readonly string[]): bigint[] => texts.toReversed().map(pushText).reverse();
  const [path, variables, args] = [pushText(argv[0]), pushAll(environment), pushAll(argv)];
  const headers = elf.programHeaders.offset;
  const holder = elf.segments.find(({ offset, bytes }) => headers >= offset && headers < offset + bytes.length);
  const auxiliary: Record<keyof typeof AT, bigint | number> = {
    PHDR: holder ? holder.address + bias + BigInt(headers - holder.offset) : 0,
    PHENT: PROGRAM_HEADER_SIZE,
    PHNUM: elf.programHeaders.count,
    PAGESZ: PAGE,
    BASE: 0,
    FLAGS: 0,
    ENTRY: elf.entry + bias,
    UID: USER_ID,
    EUID: USER_ID,
    GID: USER_ID,
    EGID: USER_ID,
    PLATFORM: pushText("aarch64"),
    HWCAP: identity.word("HWCAP"),
    CLKTCK: TICKS_A_SECOND,
    SECURE: 0,
    RANDOM: push(kernel.random.bytes(16), 16n),
    HWCAP2: identity.word("HWCAP2"),
    HWCAP3: identity.word("HWCAP3"),
    EXECFN: path,
    MINSIGSTKSZ: MIN_SIGNAL_STACK,
  };
  const pairs = Object.entries(auxiliary).flatMap(([key, value]) => [AT[key as keyof typeof AT], value]);
  machine.set("sp", push(words([args.length, ...args, 0, ...variables, 0, ...pairs, 0, 0]), 16n));
  machine.set("pc", elf.entry + bias);
}
