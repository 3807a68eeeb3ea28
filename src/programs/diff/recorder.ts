import type { Register } from "../../../runtime/state/layout.js";
import type { Memory } from "../../../runtime/state/memory.js";
import type { Tracer } from "../../../runtime/trace.js";
import { PAGE } from "../linux/address-space.js";

export const PAGE_BYTES = Number(PAGE);
/** A store is compared with the bytes around it, out to a multiple of this. */
export const LINE = 64;

export const userAddress = (address: bigint): number => Number(BigInt.asUintN(48, address));

/** What one step wrote, and which pages have been used since the last mark. */
export class Recorder {
  readonly written = new Set<Register>();
  /** The start and end of each run of lines that was stored to. */
  stores: [number, number][] = [];
  /** By number. */
  readonly touched = new Set<number>();
  /** What each page that has been written held at the mark. */
  readonly earlier = new Map<number, Uint8Array>();
  memory: Memory | undefined;

  readonly tracer: Tracer = {
    write: (register) => void this.written.add(register),
    access: (address, size, isWrite) => {
      const start = userAddress(address);
      for (let page = Math.floor(start / PAGE_BYTES); page * PAGE_BYTES < start + size; page++) {
        this.touched.add(page);
        if (isWrite && !this.earlier.has(page)) this.keep(page);
      }
    },
    stored: (address, size) => {
      const at = userAddress(address);
      const [start, end] = [at - (at % LINE), Math.ceil((at + size) / LINE) * LINE];
      const last = this.stores.at(-1);
      if (!last || start > last[1] || end < last[0] || last[1] - last[0] >= PAGE_BYTES) this.stores.push([start, end]);
      else [last[0], last[1]] = [Math.min(last[0], start), Math.max(last[1], end)];
    },
  };

  private keep(page: number): void {
    const { memory } = this;
    const address = BigInt(page) * PAGE;
    if (memory?.isMapped(address)) this.earlier.set(page, memory.read(address, PAGE_BYTES));
  }
}
