import { claim, isInArena, release } from "./arena.js";
import type { Mapped, RegionTable } from "./region-table.js";

/** The memories that are in the arena, the latest to run last. Nothing says when one is garbage, so few are kept. */
const settled = new Set<Placement>();
const MOST_SETTLED = 4;

/** A memory's bytes are ordinary arrays until compiled code needs them, and then settle in the arena. */
export class Placement {
  private isSettled = false;
  private hasRun = false;
  private isHandedOut = false;

  /** `most` gives how much of the arena may have been used, which keeps the host's memory near the machine's limit. */
  constructor(
    private readonly table: RegionTable,
    private readonly most: () => number,
  ) {}

  /** Whether settling would move no bytes that a caller holds. */
  get maySettle(): boolean {
    return this.isSettled || !this.isHandedOut;
  }

  /** Moves the regions to where compiled blocks reach them, as far as there is room, and gives them. */
  settle(isForProgram: boolean): readonly Mapped[] {
    this.hasRun ||= isForProgram;
    settled.delete(this);
    for (const other of settled) if (settled.size >= MOST_SETTLED) other.unsettle();
    settled.add(this);
    if (!this.isSettled) this.table.move(({ address, bytes }, below) => this.claim(address, bytes.length, below));
    this.isSettled = true;
    return this.table.mapped;
  }

  /** A caller who only steps gets bytes that never move. */
  handOut(): void {
    if (this.isSettled && !this.hasRun) this.unsettle();
    this.isHandedOut = true;
  }

  /** Zeros for a new region. */
  room(address: bigint, size: number, below: Mapped | undefined): Uint8Array {
    return (this.isSettled && this.claim(address, size, below)) || new Uint8Array(size);
  }

  /** All regions are about to go. */
  clear(): void {
    if (this.isSettled) {
      for (const { bytes } of this.table.mapped) if (isInArena(bytes)) release(bytes);
      settled.delete(this);
    }
    this.isSettled = this.hasRun = this.isHandedOut = false;
  }

  /** Room in the arena, for which other memories make way. */
  private claim(address: bigint, size: number, below: Mapped | undefined): Uint8Array | undefined {
    const attempt = (): Uint8Array | undefined =>
      claim(size, address, below?.end === address ? below.bytes : undefined, this.most());
    let room = attempt();
    for (const other of room ? [] : settled) if (other !== this) other.unsettle();
    room ??= attempt();
    return room;
  }

  private unsettle(): void {
    this.table.move(({ bytes }) => (isInArena(bytes) ? new Uint8Array(bytes.length) : undefined));
    this.isSettled = false;
    settled.delete(this);
  }
}
