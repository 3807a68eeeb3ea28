/** Steps for the peer to take, with the probes that follow each. */
import type { Probe, Step } from "./leader.js";
import { padded } from "./stub.js";

const BATCH_BYTES = 1 << 19;
const NEXT_STEP = padded("s");

/** Says where it is, so that a peer that has gone astray can reach no system call. */
export function stepAt(address: bigint): string {
  return padded(`s${address.toString(16)}`);
}

export class Batch {
  private packets = "";
  private size = 0;
  private readonly probes: Probe[] = [];
  /** For each probe, how many instructions came before the first that it answers for. */
  private readonly counts: number[] = [];
  /** One reading of the core registers serves a run of familiar steps that write different ones. */
  private open: { core: Probe; written: bigint; readonly count: number } | undefined;

  get isFull(): boolean {
    return this.size >= BATCH_BYTES;
  }

  add(address: bigint, count: number, { core, others, written, isFamiliar, isBranch }: Step): void {
    if (this.open && (!isFamiliar || this.open.written & written)) this.close();
    this.packets += this.open ? NEXT_STEP : stepAt(address);
    for (const probe of others) this.push(probe, count);
    this.open = { core, written: written | (this.open?.written ?? 0n), count: this.open?.count ?? count };
    if (isBranch || !isFamiliar) this.close();
  }

  finish(): { packets: string; replies: number } {
    this.close();
    return { packets: this.packets, replies: this.probes.length };
  }

  /** The count before the first step that may be wrong, or that has no reply. */
  firstDoubt(replies: readonly string[]): number | undefined {
    const wrong = this.probes.findIndex((probe, at) => at >= replies.length || !probe.agrees(replies[at]));
    if (wrong < 0) return undefined;
    // The run's reading of the core registers comes later, and may answer for earlier steps.
    return this.counts.slice(wrong).reduce((least, count) => Math.min(least, count));
  }

  private close(): void {
    if (this.open) this.push(this.open.core, this.open.count);
    this.open = undefined;
  }

  private push(probe: Probe, count: number): void {
    this.packets += probe.request;
    this.size += probe.size;
    this.probes.push(probe);
    this.counts.push(count);
  }
}
