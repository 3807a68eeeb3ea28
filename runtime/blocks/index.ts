/** One machine's compiled blocks. See docs/kernels.md. */
import type { Chooser } from "../choices.js";
import type { Operation } from "../definition.js";
import type { InstructionSet } from "../machine.js";
import type { Definition } from "../primitives/wasm.js";
import type { Context } from "../state/context.js";
import { BANKS } from "../state/layout.js";
import { EXECUTE, type Memory, type Observer, WRITE } from "../state/memory.js";
import { views, whole } from "../state/workspace.js";
import { Answers } from "./answers.js";
import { compileBlock } from "./block.js";
import { decode } from "./decode.js";
import { clearEntries, enter } from "./entries.js";
import type { Decoded } from "./instructions.js";
import { CALLER, FUEL, JOURNAL, JOURNAL_ENTRY, JOURNAL_USED, MOST_ACCESSES } from "./layout.js";
import { type Head, HOT, type Mode } from "./profile.js";
import { compileSingle } from "./single.js";
import type { Block, Units } from "./units.js";
import { openWindows } from "./windows.js";
import { SITES } from "./write.js";

/** Compiled code comes back this often, since the engine swaps in its optimised code only at a call. */
const SLICE = 200_000;
const REGROUP_EVERY = 10 * SLICE;
const QUIET_STEPS = 1000;
const PAGE_BITS = 12n;

/** The blocks whose tables are in the WebAssembly memory. */
let resident: Blocks | undefined;

/** Puts back what an instruction that was left had overwritten. */
function undo(): void {
  for (let at = JOURNAL + whole.getInt32(JOURNAL_USED, true) - JOURNAL_ENTRY; at >= JOURNAL; at -= JOURNAL_ENTRY) {
    const to = whole.getInt32(at + 16, true);
    for (let byte = whole.getInt32(at + 20, true) - 1; byte >= 0; byte--)
      whole.setUint8(to + byte, whole.getUint8(at + byte));
  }
  whole.setInt32(JOURNAL_USED, 0, true);
}

export class Blocks implements Observer {
  /** How many instructions the last `run` completed. */
  completed = 0;
  private readonly memory: Memory;
  /** By number. None has 0. */
  private readonly all: (Block | undefined)[] = [undefined];
  private readonly pages = new Map<bigint, Set<Block>>();
  /** The memory's version when its windows were opened. */
  private version = -1;
  private isForProgram = false;
  private isExposed = false;
  private sinceRegroup = 0;
  private readonly quiet = { version: -1, steps: 0 };

  constructor(
    private readonly instructions: InstructionSet,
    private readonly context: Context,
    private readonly answers: Chooser,
    private readonly modes: readonly Mode[],
    readonly units: Units,
  ) {
    this.memory = context.memory;
    this.memory.observer = this;
  }

  /** Compiles the current mode's warm runs. Says whether the engine took them. */
  compile(mode: Mode): boolean {
    const { chooser } = this.context;
    const made: Block[] = [];
    this.context.chooser = this.answers;
    try {
      for (const head of mode.warm) {
        if (this.units.accesses > 0.75 * MOST_ACCESSES) break;
        head.block ??= this.compileAt(head, mode);
        head.isStepped = !head.block;
        if (head.isStepped) head.threshold = 16 * Math.max(head.count, HOT);
        if (head.block && !head.block.unit) made.push(head.block);
      }
    } finally {
      this.context.chooser = chooser;
      mode.warm.clear();
    }
    return this.units.link(made);
  }

  /** An operation that does as `slow` does, and calls it where its own code declines. */
  single(word: number, slow: Operation): Operation {
    const { context, memory, units } = this;
    const { chooser } = context;
    const before = units.accesses;
    let definition: Definition | undefined;
    context.chooser = new Answers();
    try {
      const decoded = units.isFull ? undefined : decode(this.instructions, context, word);
      definition = decoded && compileSingle(decoded, units);
    } finally {
      context.chooser = chooser;
    }
    const run = definition && units.instantiate(definition);
    if (!run) return slow;
    const usesMemory = units.accesses > before;
    if (usesMemory) this.version = -1;
    return () => {
      const isReady = !usesMemory || (resident === this && this.version === memory.version) || this.mayMoveIn();
      try {
        if (isReady && run(0) === 0) return;
      } catch (error) {
        undo();
        throw error;
      }
      undo();
      slow();
    };
  }

  /** From now on, nothing tells it of changes to code. */
  retire(): void {
    this.memory.observer = undefined;
    this.version = -1;
  }

  /** Drops the blocks whose code was changed through the regions' own bytes. */
  verify(): void {
    if (!this.isExposed) return;
    this.isExposed = false;
    for (const block of this.all) {
      const now = block && this.memory.read(block.address, block.bytes.length);
      if (block && now?.some((byte, at) => byte !== block.bytes[at])) this.drop(block);
    }
  }

  /** Runs at most `limit` instructions from a block on. Says whether it stopped at one that must be stepped. */
  run(block: Block, limit: number): boolean {
    const { context } = this;
    const { chooser } = context;
    const fuel = Math.min(limit, SLICE);
    if (resident !== this || this.version !== this.memory.version || !this.isForProgram) this.moveIn(true);
    enter(block.address, block.mode, block.unit?.number as number, block.index);
    whole.setInt32(FUEL, fuel, true);
    context.chooser = this.answers;
    try {
      return this.stopped(this.units.dispatch(block.mode), fuel);
    } catch (thrown) {
      this.stopped(whole.getInt32(CALLER, true), fuel);
      if (thrown instanceof Error) throw thrown;
      return true;
    } finally {
      context.chooser = chooser;
    }
  }

  changing(address: bigint, size: number): void {
    const end = address + BigInt(size);
    const [first, last] = [address >> PAGE_BITS, (end - 1n) >> PAGE_BITS];
    const near = first === last ? this.pages.get(first) : this.all;
    for (const block of near ?? []) if (block && block.address < end && address < block.end) this.drop(block);
  }

  exposed(): void {
    this.isExposed = true;
  }

  private stopped(site: number, fuel: number): boolean {
    const left = whole.getInt32(FUEL, true);
    const block = this.all[Math.floor(site / SITES)];
    this.completed = fuel - left - (block ? block.code.length - (site % SITES) : 0);
    if (block) views.U64[BANKS.PC.offset >> 3] = block.address + BigInt(4 * (site % SITES));
    undo();
    this.sinceRegroup += this.completed;
    if (this.sinceRegroup > REGROUP_EVERY) {
      this.sinceRegroup = 0;
      this.units.regroup((mode, address) => this.modes[mode - 1].heads.get(address)?.block);
    }
    return block !== undefined && left >= 0;
  }

  /** Memory is not moved for a step unless it has stayed as it is for a while, and nobody holds its bytes. */
  private mayMoveIn(): boolean {
    const { memory, quiet } = this;
    [quiet.steps, quiet.version] = [quiet.version === memory.version ? quiet.steps + 1 : 0, memory.version];
    if (quiet.steps < QUIET_STEPS || memory.observer !== this || !memory.placement.maySettle) return false;
    quiet.steps = 0;
    this.moveIn(false);
    return true;
  }

  private moveIn(isForProgram: boolean): void {
    if (resident !== this) {
      clearEntries();
      this.units.resetCalls();
    }
    resident = this;
    this.isForProgram = isForProgram;
    const regions = this.memory.placement.settle(isForProgram);
    const isWritable = regions.some(({ permissions }) => permissions & WRITE && permissions & EXECUTE);
    const code = isWritable ? this.all.filter((block) => block !== undefined) : [];
    openWindows(
      regions,
      code.sort((a, b) => Number(a.address - b.address)),
      this.units.accesses,
    );
    this.version = this.memory.version;
  }

  /** A block ends where another starts, so that little is compiled twice. */
  private compileAt(head: Head, mode: Mode): Block | undefined {
    const { memory } = this;
    const { address } = head;
    const isTagged = address >> 56n > 0n && ((address >> 55n) & 1n) === 0n;
    let most = 1;
    for (; most < head.reach && (mode.heads.get(address + BigInt(4 * most))?.count ?? 0) < HOT / 8; ) most++;
    while (most > 0 && (address + BigInt(4 * most) > 1n << 64n || !memory.allows(address, 4 * most, EXECUTE))) most--;
    if (most === 0 || isTagged || address & 3n) return undefined;
    const words = new DataView(memory.read(address, 4 * most).buffer);
    const decodeAt = (at: bigint): Decoded | undefined =>
      decode(this.instructions, this.context, words.getUint32(Number(at - address), true));
    const code = compileBlock(
      { start: address, most, guesses: head.votes?.guesses() ?? new Map(), decode: decodeAt },
      this.all.length,
      this.units,
    );
    const length = code?.length ?? 1;
    const end = address + BigInt(4 * length);
    if (head.reach > length) {
      const next = mode.headAt(end);
      next.reach = Math.max(next.reach, head.reach - length);
      next.votes ??= head.votes;
      mode.warm.add(next);
    }
    if (!code) return undefined;
    const block = {
      address,
      end,
      mode: mode.number,
      code,
      bytes: new Uint8Array(words.buffer, 0, 4 * length),
      index: 0,
    };
    this.all.push(block);
    for (const page of [address >> PAGE_BITS, (end - 1n) >> PAGE_BITS])
      this.pages.set(page, (this.pages.get(page) ?? new Set()).add(block));
    // Its windows may hold what another machine left, and its code must not be in one that is written.
    this.version = -1;
    return block;
  }

  /** Code that keeps changing waits longer each time. */
  private drop(block: Block): void {
    const head = this.modes[block.mode - 1].headAt(block.address);
    for (const other of block.unit?.blocks ?? []) this.modes[block.mode - 1].headAt(other.address).count = 0;
    if (block.unit) this.units.drop(block.unit);
    [head.block, head.count, head.threshold] = [undefined, 0, 2 * head.threshold];
    this.all[this.all.indexOf(block)] = undefined;
    for (const page of [block.address >> PAGE_BITS, (block.end - 1n) >> PAGE_BITS]) this.pages.get(page)?.delete(block);
    this.version = -1;
  }
}
