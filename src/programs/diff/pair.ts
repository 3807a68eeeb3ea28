/** The model and the peer, at the same instruction of one program. */
import { WRITE } from "../../../runtime/state/memory.js";
import { untagged } from "../../../runtime/state/region-table.js";
import { PAGE } from "../linux/address-space.js";
import type { Range } from "../linux/user.js";
import type { Process } from "../process.js";
import { Leader, type Watch } from "./leader.js";
import { LINE, PAGE_BYTES, type Recorder } from "./recorder.js";
import { bufferOf, coreText, flagsText } from "./register-map.js";
import type { Remote } from "./remote.js";

/** Reading all writable memory is rationed: this many pages to begin with, and one more for each few steps. */
const ALLOWANCE = 1 << 13;
const STEPS_A_PAGE = 32;
const PAGES_AT_ONCE = 256;
const MAX_WATCHED = 16;

/** The peer's state, where it may not be the model's. */
export interface Survey {
  readonly state: Buffer;
  /** The pages that differ, by number, with the peer's bytes. */
  readonly pages: ReadonlyMap<number, Buffer>;
}

export class Pair {
  readonly leader: Leader;
  private pagesRead = 0;
  private markedModes = "";
  /** The stack below this page has never been used. */
  private stackLow: number;

  constructor(
    readonly process: Process,
    readonly remote: Remote,
    recorder: Recorder,
    private readonly stackBottom: bigint,
  ) {
    this.leader = new Leader(process, recorder, remote.slots);
    this.stackLow = Number(process.machine.get("sp") / PAGE);
  }

  /** Makes the present state, on which both agree, the one to go back to. */
  mark(): void {
    this.leader.mark();
    this.markedModes = this.remote.modes;
  }

  /** `isAstray` says that the peer has run on from a wrong state, and may have written anywhere. */
  async goBack(isAstray: boolean): Promise<void> {
    this.leader.goBack();
    await this.remote.setRegisters(this.process.machine, this.markedModes);
    const pages = await this.differingPages(this.pagesToRead([], isAstray));
    await this.give([...pages.keys()].map((page) => ({ address: BigInt(page) * PAGE, size: PAGE_BYTES })));
  }

  /** Copies memory from the model to the peer. */
  async give(ranges: readonly Range[]): Promise<void> {
    const { memory } = this.process.machine;
    for (const { address, size } of ranges) {
      await this.remote.write(untagged(address), memory.read(address, size));
    }
  }

  /** Reads the peer's registers, and the pages that have been used since the mark, with `more` or with all. */
  async survey(more: Iterable<number> = [], all = false): Promise<Survey> {
    const state = await this.remote.registers(this.process.machine);
    return { state, pages: await this.differingPages(this.pagesToRead(more, all)) };
  }

  /** Where the peer differs from the model, if anywhere. The core registers go without saying. */
  differences({ state, pages }: Survey): Watch | undefined {
    const { machine } = this.process;
    const own = bufferOf(machine.state);
    const slots = this.remote.differingSlots(machine, state);
    const ranges = [...pages].slice(0, MAX_WATCHED).flatMap(([page, bytes]) => {
      const ours = machine.memory.read(BigInt(page) * PAGE, PAGE_BYTES);
      const differs = (byte: number, at: number): boolean => byte !== ours[at];
      const [first, last] = [bytes.findIndex(differs), bytes.findLastIndex(differs)];
      const start = first - (first % LINE);
      return first < 0 ? [] : { address: BigInt(page * PAGE_BYTES + start), size: last + 1 - start };
    });
    const isSameCore = coreText(own) === coreText(state) && flagsText(own) === flagsText(state);
    return isSameCore && slots.length + ranges.length === 0 ? undefined : { slots, ranges };
  }

  async differingPages(numbers: readonly number[]): Promise<Map<number, Buffer>> {
    const { memory } = this.process.machine;
    const pages = new Map<number, Buffer>();
    for (let at = 0; at < numbers.length; at += PAGES_AT_ONCE) {
      const ranges = numbers
        .slice(at, at + PAGES_AT_ONCE)
        .map((page) => ({ address: BigInt(page) * PAGE, size: PAGE_BYTES }));
      for (const [index, bytes] of (await this.remote.read(ranges)).entries()) {
        if (!bytes.equals(memory.read(ranges[index].address, PAGE_BYTES))) pages.set(numbers[at + index], bytes);
      }
    }
    return pages;
  }

  private pagesToRead(more: Iterable<number>, all: boolean): number[] {
    const { machine } = this.process;
    const near = new Set([...this.leader.recorder.touched, ...more].flatMap((page) => [page - 1, page, page + 1]));
    const bottom = Number(this.stackBottom / PAGE);
    for (const page of near) if (page >= bottom && page < this.stackLow) this.stackLow = page;
    const spans = machine.memory
      .ranges()
      .filter(({ permissions }) => permissions & WRITE)
      .map(({ address, end }) => [Number(address / PAGE), Number(end / PAGE)])
      .map(([first, end]) => [first >= bottom && first < this.stackLow ? Math.min(this.stackLow, end) : first, end]);
    const count = spans.reduce((sum, [first, end]) => sum + end - first, 0);
    if (!all && this.pagesRead + count > ALLOWANCE + machine.retired / STEPS_A_PAGE) {
      return [...near].filter((page) => page >= 0 && machine.memory.allows(BigInt(page) * PAGE, 1, WRITE));
    }
    if (!all) this.pagesRead += count;
    return spans.flatMap(([first, end]) => Array.from({ length: end - first }, (_, index) => first + index));
  }
}
