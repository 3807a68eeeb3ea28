/** The system calls on file descriptors. */
import { READ, WRITE } from "../../../runtime/state/memory.js";
import { fail } from "./errno.js";
import { MAX_DESCRIPTORS } from "./files.js";
import type { Calls, Kernel } from "./kernel.js";
import { CHUNK, OPEN, type OpenFile } from "./open-file.js";
import { sleep, waitForEver } from "./time-calls.js";
import { int, long, type Range, words } from "./user.js";

const MAX_TRANSFER = 0x7ffff000;
const MAX_PARTS = 1024;
const MAX_OFFSET = 2 ** 48;
const FCNTL = { DUPFD: 0, GETFD: 1, SETFD: 2, GETFL: 3, SETFL: 4, SETLK: 6, SETLKW: 7, DUPFD_CLOEXEC: 1030 } as const;
const TCGETS = 0x5401;
const TERMIOS_SIZE = 36;
const POLL = { IN: 1, OUT: 4, NVAL: 0x20 } as const;

export function offsetOf(value: number): number {
  return value >= 0 && value <= MAX_OFFSET ? value : fail("EINVAL");
}

function whole(address: bigint, size: bigint): Range[] {
  return [{ address, size: long(size) < 0 ? fail("EINVAL") : Math.min(long(size), MAX_TRANSFER) }];
}

function parts({ user }: Kernel, address: bigint, count: bigint): Range[] {
  if (count > MAX_PARTS) fail("EINVAL");
  const list = user.readWords(address, Number(count) * 2);
  const ranges = list.flatMap((start, index) => (index % 2 ? [] : whole(start, list[index + 1])));
  return ranges.reduce((sum, { size }) => sum + size, 0) > MAX_TRANSFER ? fail("EINVAL") : ranges;
}

/** Moves bytes between memory and a file, at `offset` or else at the file's own position. */
function transfer(kernel: Kernel, descriptor: bigint, ranges: Range[], isWrite: boolean, offset?: bigint): number {
  const { user } = kernel;
  const file = kernel.files.get(int(descriptor));
  if (!(isWrite ? file.writable : file.readable)) fail("EBADF");
  if (offset !== undefined && !file.seekable) fail("ESPIPE");
  for (const { address, size } of ranges) user.check(address, size, isWrite ? READ : WRITE);
  const start = offset === undefined ? positionOf(file, isWrite) : offsetOf(long(offset));
  let total = 0;
  all: for (const { address, size } of ranges) {
    for (let done = 0; done < size; done += CHUNK) {
      const [at, wanted] = [address + BigInt(done), Math.min(CHUNK, size - done)];
      const bytes = isWrite ? user.read(at, wanted) : file.read(wanted, start + total);
      if (isWrite) file.write(bytes, start + total);
      else user.write(at, bytes);
      total += bytes.length;
      if (bytes.length < wanted) break all;
    }
  }
  if (offset === undefined) file.position = start + total;
  return total;
}

function positionOf(file: OpenFile, isWrite: boolean): number {
  return isWrite && file.flags & OPEN.APPEND ? file.status().size : file.position;
}

function sendfile({ files, user }: Kernel, ...[to, from, offsetAt, count]: bigint[]): number {
  const [output, input] = [files.get(int(to)), files.get(int(from))];
  if (!output.writable || !input.readable) fail("EBADF");
  if (!input.seekable || input.place) fail("EINVAL");
  const start = offsetAt ? offsetOf(long(user.readWords(offsetAt, 1)[0])) : input.position;
  const bytes = input.read(Math.min(Number(count), CHUNK), start);
  const position = positionOf(output, true);
  output.write(bytes, position);
  output.position = position + bytes.length;
  if (offsetAt) user.write(offsetAt, words([start + bytes.length]));
  else input.position += bytes.length;
  return bytes.length;
}

function lseek({ files }: Kernel, descriptor: bigint, offset: bigint, whence: bigint): number {
  const file = files.get(int(descriptor));
  if (!file.seekable) fail("ESPIPE");
  const base = [0, file.position, file.status().size][int(whence)] ?? fail("EINVAL");
  file.position = offsetOf(base + long(offset));
  return file.position;
}

function fcntl({ files }: Kernel, given: bigint, command: bigint, argument: bigint): number {
  const [descriptor, value] = [int(given), int(argument)];
  const file = files.get(descriptor);
  const changeable = OPEN.APPEND | OPEN.NONBLOCK;
  switch (int(command)) {
    case FCNTL.DUPFD:
    case FCNTL.DUPFD_CLOEXEC:
      if (value < 0 || value >= MAX_DESCRIPTORS) fail("EINVAL");
      return files.put(files.firstFree(value), file, int(command) === FCNTL.DUPFD_CLOEXEC);
    case FCNTL.GETFD:
      return Number(files.closing.has(descriptor));
    case FCNTL.SETFD:
      files.closing[value & 1 ? "add" : "delete"](descriptor);
      return 0;
    case FCNTL.GETFL:
      return file.flags & (OPEN.ACCESS | OPEN.DIRECTORY | changeable);
    case FCNTL.SETFL:
      file.flags = (file.flags & ~changeable) | (value & changeable);
      return 0;
    // There is no other process to hold a lock.
    case FCNTL.SETLK:
    case FCNTL.SETLKW:
      return 0;
    default:
      return fail("EINVAL");
  }
}

/** Every file is ready, since a read waits for its bytes. */
function ppoll(kernel: Kernel, list: bigint, count: bigint, timeout: bigint): number {
  const { files, user } = kernel;
  if (count > MAX_DESCRIPTORS) fail("EINVAL");
  const entries = user.read(list, Number(count) * 8);
  let ready = 0;
  for (let at = 0; at < entries.length; at += 8) {
    const descriptor = entries.readInt32LE(at);
    const file = files.has(descriptor) ? files.get(descriptor) : undefined;
    const possible = file && (file.readable ? POLL.IN : 0) | (file.writable ? POLL.OUT : 0);
    const events = descriptor < 0 ? 0 : possible ? entries.readUInt16LE(at + 4) & possible : POLL.NVAL;
    entries.writeUInt16LE(events, at + 6);
    if (events) ready++;
  }
  user.write(list, entries);
  return ready || (timeout ? sleep(kernel, timeout) : waitForEver());
}

/** For the calls that have nothing to do. */
function checkOpen({ files }: Kernel, descriptor: bigint): number {
  files.get(int(descriptor));
  return 0;
}

export const FILE_CALLS: Calls = {
  read: (kernel, fd, address, size) => transfer(kernel, fd, whole(address, size), false),
  write: (kernel, fd, address, size) => transfer(kernel, fd, whole(address, size), true),
  readv: (kernel, fd, list, count) => transfer(kernel, fd, parts(kernel, list, count), false),
  writev: (kernel, fd, list, count) => transfer(kernel, fd, parts(kernel, list, count), true),
  pread64: (kernel, fd, address, size, offset) => transfer(kernel, fd, whole(address, size), false, offset),
  pwrite64: (kernel, fd, address, size, offset) => transfer(kernel, fd, whole(address, size), true, offset),
  preadv: (kernel, fd, list, count, offset) => transfer(kernel, fd, parts(kernel, list, count), false, offset),
  pwritev: (kernel, fd, list, count, offset) => transfer(kernel, fd, parts(kernel, list, count), true, offset),
  sendfile,
  lseek,
  fcntl,
  ppoll,
  fsync: checkOpen,
  fdatasync: checkOpen,
  flock: checkOpen,
  fadvise64: checkOpen,
  close({ files }, fd) {
    files.close(int(fd));
    return 0;
  },
  dup: ({ files }, fd) => files.put(files.firstFree(), files.get(int(fd))),
  dup3: ({ files }, from, to, flags) =>
    int(from) === int(to) ? fail("EINVAL") : files.put(int(to), files.get(int(from)), int(flags) === OPEN.CLOEXEC),
  ftruncate({ files }, fd, size) {
    const file = files.get(int(fd));
    if (!file.writable) fail("EINVAL");
    file.truncate(offsetOf(long(size)));
    return 0;
  },
  // No request reaches the host's terminal. This one is how a program learns that it has one.
  ioctl: ({ files, user }, fd, request, address) =>
    files.get(int(fd)).isTerminal && int(request) === TCGETS
      ? user.give(address, new Uint8Array(TERMIOS_SIZE))
      : fail("ENOTTY"),
};
