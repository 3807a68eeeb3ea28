import type { RegionTable } from "./region-table.js";

/** Some bytes of a region that share their address's high word. */
export interface Recent {
  readonly high: number;
  readonly low: number;
  readonly view: DataView;
  readonly length: number;
  readonly permissions: number;
  /** Without any tag. */
  readonly address: bigint;
}

const FAR = 2 ** 30;
const MOST_RECENT = 6;

/** The ranges that instructions have used lately, which are found without arithmetic on a bigint. */
export class Recents {
  private readonly recent: Recent[] = [];
  private version = 0;

  constructor(private readonly table: RegionTable) {}

  find(high: number, low: number, permission: number): Recent | undefined {
    const { recent } = this;
    if (this.version !== this.table.version) return undefined;
    for (let at = recent.length - 1; at >= 0; at--) {
      const each = recent[at];
      const offset = (low - each.low) | 0;
      if (high === each.high && offset >= 0 && offset < each.length && (each.permissions & permission) === permission)
        return each;
    }
    return undefined;
  }

  /** Adds an address's part of its region, if that has the permission. */
  enter(address: bigint, permission: number): Recent | undefined {
    const { table } = this;
    const found = table.locate(address);
    if (!found || (found.region.permissions & permission) === 0) return undefined;
    if (this.version !== table.version) [this.recent.length, this.version] = [0, table.version];
    const [high, low] = [Number(address >> 32n) | 0, Number(address & 0xffffffffn) | 0];
    const { bytes, permissions } = found.region;
    // Where addresses that have a top byte are mapped as they are, a tag may stand for only one byte.
    const isAlone =
      address >> 56n > 0n &&
      address >> 56n !== found.region.address >> 56n &&
      table.mapped[table.mapped.length - 1].end > 1n << 56n;
    const before = isAlone ? 0 : Math.min(found.offset, low & (FAR - 1));
    const start = found.offset - before;
    const length = isAlone ? 1 : Math.min(bytes.length - start, FAR - ((low - before) & (FAR - 1)));
    const view = new DataView(bytes.buffer, bytes.byteOffset + start, length);
    const first = found.region.address + BigInt(start);
    const entered = { high, low: (low - before) | 0, view, length, permissions, address: first };
    if (this.recent.push(entered) > MOST_RECENT) this.recent.shift();
    return entered;
  }
}
