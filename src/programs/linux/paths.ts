/** From the path in a system call to a file of the folder, or to one of the few devices. */
import type { Stats } from "node:fs";
import { quoted } from "../../../common/text/errors.js";
import { fail } from "./errno.js";
import type { Found } from "./folder.js";
import type { Kernel } from "./kernel.js";
import { type OpenFile, StreamFile } from "./open-file.js";
import { int } from "./user.js";

export const AT = { CURRENT: -100, NOFOLLOW: 0x100, REMOVEDIR: 0x200, EMPTY_PATH: 0x1000 } as const;

const STREAMS = ["/dev/stdin", "/dev/stdout", "/dev/stderr"];
const DEVICES = ["/dev/null", "/dev/zero", "/dev/random", "/dev/urandom"];

/** These are not the host's, so a program has them even with no folder. */
export function deviceNamed({ files, random }: Kernel, path: string): OpenFile | undefined {
  if (STREAMS.includes(path)) return files.get(STREAMS.indexOf(path));
  const index = DEVICES.indexOf(path);
  if (index < 0) return undefined;
  const read = (size: number): Uint8Array => (index > 1 ? random.bytes(size) : new Uint8Array(index * size));
  return new StreamFile({ read, write() {} }, STREAMS.length + index, true);
}

/** Where a path leads from the folder that `descriptor` stands for. */
export function find(kernel: Kernel, descriptor: bigint, path: string, followLast: boolean): Found {
  const { folder, files } = kernel;
  if (!folder) {
    // The C library looks for its own files, and does without them.
    if (!/^\/(proc|sys|etc|usr|dev)\/|^$/.test(path)) {
      kernel.note(`the program asked for ${quoted(path)}, but has no files: --dir gives it a folder`, "no folder");
    }
    return fail("ENOENT");
  }
  const fromCurrent = path.startsWith("/") || int(descriptor) === AT.CURRENT;
  const from = fromCurrent ? folder.current : (files.get(int(descriptor)).place ?? fail("ENOTDIR"));
  return folder.find(path, from, followLast);
}

export function existing(found: Found): Found & { readonly stats: Stats } {
  return found.stats ? { ...found, stats: found.stats } : fail("ENOENT");
}
