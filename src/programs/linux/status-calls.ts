/** The system calls that tell a program about files. They give no time, owner or inode of the host's. */
import { accessSync, lstatSync, readdirSync, readlinkSync } from "node:fs";
import { fail } from "./errno.js";
import type { Calls, Kernel } from "./kernel.js";
import { KIND, OpenFolder, type Status } from "./open-file.js";
import { AT, deviceNamed, existing, find } from "./paths.js";
import { USER_ID } from "./process-calls.js";
import { EPOCH } from "./time-calls.js";
import { int, words } from "./user.js";

const BLOCK = 4096;
const STATX_BASIC = 0x7ffn;

function statusAt(kernel: Kernel, descriptor: bigint, address: bigint, flags: bigint): Status {
  const path = kernel.user.readPath(address);
  const isItself = path === "" && int(flags) & AT.EMPTY_PATH;
  if (isItself && int(descriptor) !== AT.CURRENT) return kernel.files.get(int(descriptor)).status();
  return (
    deviceNamed(kernel, path)?.status() ??
    existing(find(kernel, descriptor, isItself ? "." : path, !(int(flags) & AT.NOFOLLOW))).stats
  );
}

/** Two 32-bit members in one word. */
const pair = (low: number, high: number): bigint => BigInt(low) | (BigInt(high) << 32n);

function described({ files }: Kernel, status: Status): Record<"inode" | "size" | "blocks", number> {
  const size = (status.mode & KIND.MASK) === KIND.FOLDER ? BLOCK : status.size;
  return { inode: files.inodeOf(status), size, blocks: Math.ceil(size / BLOCK) * 8 };
}

function stat(kernel: Kernel, status: Status, to: bigint): number {
  const { inode, size, blocks } = described(kernel, status);
  const [owner, times] = [pair(USER_ID, USER_ID), [EPOCH, 0, EPOCH, 0, EPOCH, 0]];
  kernel.user.write(
    to,
    words([1, inode, pair(status.mode, status.nlink), owner, 0, 0, size, BLOCK, blocks, ...times, 0]),
  );
  return 0;
}

function statx(kernel: Kernel, ...[descriptor, address, flags, _wanted, to]: bigint[]): number {
  const status = statusAt(kernel, descriptor, address, flags);
  const { inode, size, blocks } = described(kernel, status);
  const head = [STATX_BASIC | pair(0, BLOCK), 0, pair(status.nlink, USER_ID), pair(USER_ID, status.mode)];
  const times = [EPOCH, 0, EPOCH, 0, EPOCH, 0, EPOCH, 0];
  kernel.user.write(to, words([...head, inode, size, blocks, 0, ...times, 0, pair(0, 1), ...Array(14).fill(0)]));
  return 0;
}

/** Names come in the order of their bytes, which is the same on every host. */
function getdents64(kernel: Kernel, descriptor: bigint, to: bigint, room: bigint): number {
  const file = kernel.files.get(int(descriptor));
  if (!(file instanceof OpenFolder)) return fail("ENOTDIR");
  const { path } = existing(find(kernel, descriptor, ".", true));
  if (file.position === 0) file.names = [".", "..", ...readdirSync(path, "latin1").sort()];
  let size = 0;
  for (; file.position < file.names.length; file.position++) {
    const name = file.names[file.position];
    const entry = Buffer.alloc((19 + name.length + 8) & ~7);
    if (size + entry.length > int(room)) return size || fail("EINVAL");
    const own = name === ".." && file.place.length === 0 ? "." : name;
    const stats = lstatSync(Buffer.concat([path, Buffer.from(`/${own}`, "latin1")]), { throwIfNoEntry: false });
    if (!stats) continue;
    words([kernel.files.inodeOf(stats), file.position + 1]).copy(entry);
    entry.writeUInt16LE(entry.length, 16);
    entry[18] = stats.mode >> 12;
    entry.write(name, 19, "latin1");
    kernel.user.write(to + BigInt(size), entry);
    size += entry.length;
  }
  return size;
}

function faccessat(kernel: Kernel, descriptor: bigint, address: bigint, mode: bigint): number {
  const path = kernel.user.readPath(address);
  if (int(mode) & ~7) fail("EINVAL");
  if (!deviceNamed(kernel, path)) accessSync(existing(find(kernel, descriptor, path, true)).path, int(mode));
  return 0;
}

export const STATUS_CALLS: Calls = {
  statx,
  getdents64,
  faccessat,
  faccessat2: faccessat,
  fstat: (kernel, descriptor, to) => stat(kernel, kernel.files.get(int(descriptor)).status(), to),
  newfstatat: (kernel, descriptor, path, to, flags) => stat(kernel, statusAt(kernel, descriptor, path, flags), to),
  readlinkat(kernel, descriptor, address, to, room) {
    const { path, stats } = existing(find(kernel, descriptor, kernel.user.readPath(address), false));
    if (!stats.isSymbolicLink() || int(room) <= 0) fail("EINVAL");
    const target = readlinkSync(path, "buffer").subarray(0, int(room));
    kernel.user.write(to, target);
    return target.length;
  },
};
