/** The standard streams that a program gets: this process's own, or ones in memory. */
import { readSync, writeSync } from "node:fs";
import { isatty } from "node:tty";
import { fail } from "./linux/errno.js";
import type { Stream } from "./linux/open-file.js";

export const MAX_KEPT_OUTPUT = 1 << 26;

const NEVER_CHANGED = new Int32Array(new SharedArrayBuffer(4));

/** Waits without giving up the thread. */
export function pause(milliseconds: number): void {
  Atomics.wait(NEVER_CHANGED, 0, 0, milliseconds);
}

/** Whoever made the descriptor may have made it one that does not block. */
function blocking(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EOF") return 0;
      if (code !== "EAGAIN" && code !== "EINTR") throw error;
      pause(1);
    }
  }
}

export function hostOutput(descriptor: number): Required<Pick<Stream, "write" | "isTerminal">> {
  return {
    isTerminal: isatty(descriptor),
    write(bytes: Uint8Array): void {
      for (let done = 0; done < bytes.length; ) done += blocking(() => writeSync(descriptor, bytes, done));
    },
  };
}

/** A read is filled, so that a run does not depend on how a pipe happened to divide its bytes. */
function hostInput(): Stream {
  const isTerminal = isatty(0);
  return {
    isTerminal,
    read(size: number): Uint8Array {
      const bytes = Buffer.allocUnsafe(size);
      let done = 0;
      while (done < size) {
        const count = blocking(() => readSync(0, bytes, done, size - done, null));
        done += count;
        if (count === 0 || isTerminal) break;
      }
      return bytes.subarray(0, done);
    },
  };
}

export function hostStreams(): Stream[] {
  return [hostInput(), hostOutput(1), hostOutput(2)];
}

export function inputOf(input: Uint8Array | string): Stream {
  let rest = typeof input === "string" ? Buffer.from(input) : input;
  return {
    read(size: number): Uint8Array {
      const bytes = rest.subarray(0, size);
      rest = rest.subarray(size);
      return bytes;
    },
  };
}

/** Keeps what is written, up to a limit past which the device is full. */
export class KeptOutput implements Stream {
  private buffer = Buffer.alloc(0);
  private size = 0;

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.size);
  }

  write(bytes: Uint8Array): void {
    const size = this.size + bytes.length;
    if (size > MAX_KEPT_OUTPUT) fail("ENOSPC");
    if (size > this.buffer.length) this.buffer = Buffer.concat([this.bytes], Math.min(size * 2, MAX_KEPT_OUTPUT));
    this.buffer.set(bytes, this.size);
    this.size = size;
  }
}
