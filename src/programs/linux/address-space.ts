import type { Mapped, Memory } from "../../../runtime/state/memory.js";
import { Exit, fail } from "./errno.js";
import { SIGNAL } from "./signal-names.js";

export const PAGE = 4096n;
export const LOWEST_ADDRESS = 0x1000n;
export const ADDRESS_END = 1n << 48n;
const MAPPINGS_TOP = 0xffff_8000_0000n;
const MAPPINGS_BOTTOM = 0xc000_0000_0000n;
const MAX_REGIONS = 65_530;
const MAX_REFUSALS = 1000;

export const pageDown = (address: bigint): bigint => address & -PAGE;
export const pageUp = (address: bigint): bigint => pageDown(address + PAGE - 1n);

/** A program's pages: where new ones go, and the cap on them. */
export class AddressSpace {
  heapStart = 0n;
  heapEnd = 0n;
  /** Where the next mapping must go, when another system has decided that. */
  placement: bigint | undefined;

  private next = MAPPINGS_TOP;
  private refusals = 0;

  constructor(
    readonly memory: Memory,
    private readonly note: (text: string) => void,
  ) {}

  /** The regions that have a byte in a range. */
  within(address: bigint, size: bigint): Omit<Mapped, "bytes">[] {
    const regions = this.memory.ranges();
    let low = 0;
    for (let high = regions.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (regions[middle].end > address) high = middle;
      else low = middle + 1;
    }
    let last = low;
    while (last < regions.length && regions[last].address < address + size) last++;
    return regions.slice(low, last);
  }

  isFree(address: bigint, size: bigint): boolean {
    return address >= LOWEST_ADDRESS && address + size <= ADDRESS_END && this.within(address, size).length === 0;
  }

  /** A free range. Addresses go down, and are used again only when they run out, so that a stale pointer faults. */
  findRoom(size: bigint): bigint {
    if (this.placement !== undefined) return this.placement;
    for (const top of [this.next, MAPPINGS_TOP]) {
      for (let address = top - size; address >= MAPPINGS_BOTTOM; ) {
        const [obstacle] = this.within(address, size);
        if (!obstacle) return address;
        address = obstacle.address - size;
      }
    }
    return fail("ENOMEM");
  }

  /** Maps zeros in a free range. */
  allocate(address: bigint, size: bigint, permissions: number): void {
    this.checkRegions();
    try {
      this.memory.allocate(address, Number(size), permissions);
    } catch (error) {
      if (!["UsageError", "RangeError"].includes((error as Error).name)) throw error;
      this.refuse(`the memory cap of ${this.memory.limit / 2 ** 20} MiB (--memory)`);
    }
    if (address >= MAPPINGS_BOTTOM && (address < this.next || this.next - size < MAPPINGS_BOTTOM)) this.next = address;
  }

  /** Fails if there are too many regions for one more. */
  checkRegions(): void {
    if (this.memory.ranges().length >= MAX_REGIONS) this.refuse(`the limit of ${MAX_REGIONS} mappings`);
  }

  private refuse(limit: string): never {
    if (++this.refusals > MAX_REFUSALS) {
      throw new Exit({ signal: SIGNAL.KILL, why: `the program keeps asking for more than ${limit} allows` });
    }
    this.note(`the program reached ${limit}, and got ENOMEM`);
    return fail("ENOMEM");
  }
}
