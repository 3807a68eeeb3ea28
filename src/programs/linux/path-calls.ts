/** The system calls that open, make, change and remove files by name. */
import * as fs from "node:fs";
import { fail } from "./errno.js";
import { offsetOf } from "./file-calls.js";
import type { Found } from "./folder.js";
import type { Calls, Kernel } from "./kernel.js";
import { OPEN, type OpenFile, OpenFolder, RegularFile } from "./open-file.js";
import { AT, deviceNamed, existing, find } from "./paths.js";
import { int, long } from "./user.js";

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_NOFOLLOW } = fs.constants;
const RENAME_NOREPLACE = 1;
const CURRENT = BigInt(AT.CURRENT);

function named(kernel: Kernel, descriptor: bigint, address: bigint, followLast: boolean): Found {
  return find(kernel, descriptor, kernel.user.readPath(address), followLast);
}

/** The folder itself belongs to the one that holds it, which is out of reach. */
function below<T extends Found>(found: T): T {
  return found.place.length > 0 ? found : fail("EBUSY");
}

/** No program makes a set-user-ID file. */
function modeOf({ files }: Kernel, mode: bigint): number {
  return int(mode) & 0o777 & ~files.umask;
}

function open(kernel: Kernel, descriptor: bigint, name: string, flags: number, mode: bigint): OpenFile {
  if (flags & OPEN.TMPFILE) fail("EOPNOTSUPP");
  const exclusive = flags & OPEN.CREAT && flags & OPEN.EXCL;
  const { place, path, stats } = find(kernel, descriptor, name, !exclusive && !(flags & OPEN.NOFOLLOW));
  if (stats && exclusive) fail("EEXIST");
  if (stats?.isSymbolicLink()) fail("ELOOP");
  if (stats?.isDirectory()) return flags & (OPEN.ACCESS | OPEN.CREAT) ? fail("EISDIR") : new OpenFolder(place, stats);
  if (flags & OPEN.DIRECTORY || name.endsWith("/")) fail(stats ? "ENOTDIR" : "ENOENT");
  // A device, pipe or socket would lead to something outside the folder.
  if (stats && !stats.isFile()) fail("EACCES");
  const access = [O_RDONLY, O_WRONLY, O_RDWR][flags & OPEN.ACCESS] ?? fail("EINVAL");
  const making = (flags & OPEN.CREAT ? O_CREAT : 0) | (exclusive ? O_EXCL : 0) | (flags & OPEN.TRUNC ? O_TRUNC : 0);
  return new RegularFile(fs.openSync(path, access | making | O_NOFOLLOW, modeOf(kernel, mode)), flags);
}

function openat(kernel: Kernel, descriptor: bigint, address: bigint, flags: bigint, mode: bigint): number {
  const name = kernel.user.readPath(address);
  const free = kernel.files.firstFree();
  const file = deviceNamed(kernel, name) ?? open(kernel, descriptor, name, int(flags), mode);
  return kernel.files.put(free, file, (int(flags) & OPEN.CLOEXEC) !== 0);
}

function renameat2(kernel: Kernel, ...[fromFolder, fromName, toFolder, toName, flags]: bigint[]): number {
  if (int(flags) & ~RENAME_NOREPLACE) fail("EINVAL");
  const from = below(existing(named(kernel, fromFolder, fromName, false)));
  const to = below(named(kernel, toFolder, toName, false));
  if (to.stats && int(flags) === RENAME_NOREPLACE) fail("EEXIST");
  fs.renameSync(from.path, to.path);
  return 0;
}

function enter({ folder }: Kernel, place: readonly string[] | undefined): number {
  if (!folder || !place) fail("ENOTDIR");
  folder.current = place;
  return 0;
}

export const PATH_CALLS: Calls = {
  openat,
  renameat2,
  renameat: (kernel, ...names) => renameat2(kernel, ...names.slice(0, 4), 0n),
  mkdirat(kernel, descriptor, address, mode) {
    fs.mkdirSync(named(kernel, descriptor, address, false).path, modeOf(kernel, mode));
    return 0;
  },
  unlinkat(kernel, descriptor, address, flags) {
    const { path, stats } = below(existing(named(kernel, descriptor, address, false)));
    const isFolder = (int(flags) & AT.REMOVEDIR) !== 0;
    if (isFolder !== stats.isDirectory()) fail(isFolder ? "ENOTDIR" : "EISDIR");
    if (isFolder) fs.rmdirSync(path);
    else fs.unlinkSync(path);
    return 0;
  },
  truncate(kernel, address, size) {
    const length = offsetOf(long(size));
    const file = open(kernel, CURRENT, kernel.user.readPath(address), OPEN.WRONLY, 0n);
    try {
      file.truncate(length);
    } finally {
      file.close();
    }
    return 0;
  },
  fchmodat(kernel, descriptor, address, mode) {
    fs.chmodSync(below(existing(named(kernel, descriptor, address, true))).path, int(mode) & 0o777);
    return 0;
  },
  fchmod({ files }, descriptor, mode) {
    files.get(int(descriptor)).setMode(int(mode) & 0o777);
    return 0;
  },
  // A program sees one time and one owner on every file, so there is nothing to set.
  utimensat(kernel, descriptor, address, _times, flags) {
    if (address !== 0n) existing(named(kernel, descriptor, address, !(int(flags) & AT.NOFOLLOW)));
    return 0;
  },
  fchownat(kernel, descriptor, address) {
    existing(named(kernel, descriptor, address, false));
    return 0;
  },
  fchown: () => 0,
  // A link would outlast the program, and could lead another tool out of the folder.
  symlinkat: () => fail("EPERM"),
  linkat: () => fail("EPERM"),
  mknodat: () => fail("EPERM"),
  chdir(kernel, address) {
    const { place, stats } = existing(named(kernel, CURRENT, address, true));
    return enter(kernel, stats.isDirectory() ? place : undefined);
  },
  fchdir: (kernel, descriptor) => enter(kernel, kernel.files.get(int(descriptor)).place),
  getcwd({ folder, user }, address, size) {
    const path = Buffer.from(`/${folder?.current.join("/") ?? ""}\0`, "latin1");
    if (path.length > size) fail("ERANGE");
    user.write(address, path);
    return path.length;
  },
  umask({ files }, mask) {
    const old = files.umask;
    files.umask = int(mask) & 0o777;
    return old;
  },
};
