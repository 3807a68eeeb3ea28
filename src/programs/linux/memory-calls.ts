import { EXECUTE, READ, WRITE } from "../../../runtime/state/memory.js";
import { ADDRESS_END, LOWEST_ADDRESS, PAGE, pageUp } from "./address-space.js";
import { errorName, fail } from "./errno.js";
import type { Calls, Kernel } from "./kernel.js";
import { CHUNK, type OpenFile } from "./open-file.js";
import { int, long } from "./user.js";

export const MAP = { SHARED: 1, PRIVATE: 2, FIXED: 0x10, ANONYMOUS: 0x20, FIXED_NOREPLACE: 0x100000 } as const;
const REMAP = { MAYMOVE: 1, FIXED: 2 } as const;
const MADV_DONTNEED = 4;

/** On AArch64, memory that can be written or run can be read. Tags and branch targets are not enabled. */
export function permissionsOf(protection: number): number {
  if (protection & ~(READ | WRITE | EXECUTE)) fail("EINVAL");
  return protection === 0 ? 0 : protection | READ;
}

/** The size of a range in whole pages. */
function sizeOf(address: bigint, length: bigint): bigint {
  if (address % PAGE !== 0n) fail("EINVAL");
  return address + length > ADDRESS_END ? fail("ENOMEM") : pageUp(length);
}

function requireMapped({ space }: Kernel, address: bigint, length: bigint): number {
  const size = Number(sizeOf(address, length));
  return space.memory.allows(address, size, 0) ? size : fail("ENOMEM");
}

function brk({ space }: Kernel, wanted: bigint): bigint {
  if (wanted < space.heapStart || wanted > ADDRESS_END) return space.heapEnd;
  const [end, wantedEnd] = [pageUp(space.heapEnd), pageUp(wanted)];
  if (wantedEnd < end) space.memory.unmap(wantedEnd, Number(end - wantedEnd));
  if (wantedEnd > end) {
    if (!space.isFree(end, wantedEnd - end)) return space.heapEnd;
    try {
      space.allocate(end, wantedEnd - end, READ | WRITE);
    } catch (thrown) {
      if (errorName(thrown)) return space.heapEnd;
      throw thrown;
    }
  }
  space.heapEnd = wanted;
  return wanted;
}

function mappedFile(kernel: Kernel, descriptor: number, flags: number, permissions: number): OpenFile {
  const file = kernel.files.get(descriptor);
  if (!file.readable) fail("EACCES");
  if (!file.seekable || file.place) fail("ENODEV");
  if (flags & MAP.SHARED && permissions & WRITE) {
    kernel.note("a shared, writable mapping of a file is not supported, and got ENODEV");
    fail("ENODEV");
  }
  return file;
}

function mmap(kernel: Kernel, ...[hint, length, protection, given, descriptor, offset]: bigint[]): bigint {
  const { space, user } = kernel;
  const [flags, permissions, size] = [int(given), permissionsOf(int(protection)), sizeOf(0n, length)];
  if (size === 0n || offset % PAGE !== 0n || !(flags & (MAP.SHARED | MAP.PRIVATE))) fail("EINVAL");
  const file = flags & MAP.ANONYMOUS ? undefined : mappedFile(kernel, int(descriptor), flags, permissions);
  if (file && offset > ADDRESS_END) fail("EINVAL");
  let address = hint;
  if (flags & (MAP.FIXED | MAP.FIXED_NOREPLACE)) {
    sizeOf(hint, length);
    if (hint < LOWEST_ADDRESS) fail("EPERM");
    if (flags & MAP.FIXED_NOREPLACE && !space.isFree(hint, size)) fail("EEXIST");
    space.checkRegions();
    space.memory.unmap(hint, Number(size));
  } else if (space.placement !== undefined || hint % PAGE !== 0n || !space.isFree(hint, size)) {
    address = space.findRoom(size);
  }
  space.allocate(address, size, permissions);
  for (let done = 0; file && done < size; done += CHUNK) {
    const bytes = file.read(Math.min(CHUNK, Number(size) - done), long(offset) + done);
    if (bytes.length === 0) break;
    user.fill(address + BigInt(done), bytes);
  }
  return address;
}

function mremap(kernel: Kernel, ...[from, oldLength, newLength, given, wanted]: bigint[]): bigint {
  const { space } = kernel;
  const { memory } = space;
  const [oldSize, newSize, flags] = [sizeOf(from, oldLength), sizeOf(0n, newLength), int(given)];
  if (oldSize === 0n || newSize === 0n || flags === REMAP.FIXED || flags & ~3) fail("EINVAL");
  if (!memory.allows(from, Number(oldSize), 0)) fail("EFAULT");
  const permissions = memory.permissionsAt(from) ?? 0;
  const fits = newSize <= oldSize || space.isFree(from + oldSize, newSize - oldSize);
  if (!(flags & REMAP.FIXED) && fits && (space.placement ?? from) === from) {
    if (newSize > oldSize) space.allocate(from + oldSize, newSize - oldSize, permissions);
    else memory.unmap(from + newSize, Number(oldSize - newSize));
    return from;
  }
  if (!(flags & REMAP.MAYMOVE)) fail("ENOMEM");
  const to = flags & REMAP.FIXED ? wanted : space.findRoom(newSize);
  sizeOf(to, newSize);
  if (to < LOWEST_ADDRESS || (to < from + oldSize && from < to + newSize)) fail("EINVAL");
  memory.unmap(to, Number(newSize));
  space.allocate(to, newSize, permissions);
  const kept = Number(oldSize < newSize ? oldSize : newSize);
  for (let done = 0; done < kept; done += CHUNK) {
    kernel.user.fill(to + BigInt(done), memory.read(from + BigInt(done), Math.min(CHUNK, kept - done)));
  }
  memory.unmap(from, Number(oldSize));
  return to;
}

function munmap({ space }: Kernel, address: bigint, length: bigint): number {
  if (length === 0n || address + length > ADDRESS_END) fail("EINVAL");
  const size = sizeOf(address, length);
  if (space.within(address, size).some((region) => region.address < address && region.end > address + size)) {
    space.checkRegions();
  }
  space.memory.unmap(address, Number(size));
  return 0;
}

function mprotect(kernel: Kernel, address: bigint, length: bigint, protection: bigint): number {
  const permissions = permissionsOf(int(protection));
  const size = requireMapped(kernel, address, length);
  kernel.space.checkRegions();
  if (size > 0) kernel.space.memory.protect(address, size, permissions);
  return 0;
}

function madvise(kernel: Kernel, address: bigint, length: bigint, advice: bigint): number {
  const size = requireMapped(kernel, address, length);
  for (let done = 0; int(advice) === MADV_DONTNEED && done < size; done += CHUNK) {
    const [at, part] = [address + BigInt(done), Math.min(CHUNK, size - done)];
    if (kernel.space.memory.allows(at, part, WRITE)) kernel.user.fill(at, new Uint8Array(part));
  }
  return 0;
}

/** For the calls that have nothing to do, since no page is ever written out. */
function checkRange(kernel: Kernel, address: bigint, length: bigint): number {
  requireMapped(kernel, address & -PAGE, length + (address % PAGE));
  return 0;
}

export const MEMORY_CALLS: Calls = {
  brk,
  mmap,
  mremap,
  munmap,
  mprotect,
  madvise,
  msync: checkRange,
  mlock: checkRange,
  munlock: checkRange,
};
