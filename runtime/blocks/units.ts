/** One machine's WebAssembly functions. Each holds some blocks, and those that often pass control are merged. */
import { type Definition, instantiate, moduleOf } from "../primitives/wasm.js";
import { whole } from "../state/workspace.js";
import type { Compiled } from "./block.js";
import { clearEntries, dispatcher } from "./entries.js";
import { CALLS, MOST_ACCESSES, MOST_UNITS, RECENT_WINDOWS, WINDOW } from "./layout.js";
import type { CallOut } from "./template.js";
import { unitOf } from "./unit.js";
import { type Extent, FINDER_SIGNATURE, finder } from "./windows.js";
import type { Shared } from "./write.js";

export interface Block extends Extent {
  readonly mode: number;
  readonly code: Compiled;
  /** The instructions from which it was compiled. */
  readonly bytes: Uint8Array;
  unit?: Unit;
  /** Its place in its unit. */
  index: number;
}

export interface Unit {
  readonly number: number;
  readonly blocks: readonly Block[];
  readonly size: number;
}

type Dispatcher = (mode: number) => number;

/** The engine is slow to optimise a function of more bytes than this. */
const MOST_BYTES = 40_000;
/** The engine compiles a byte in the time of about this many calls from the dispatcher. */
const CALLS_PER_BYTE = 60;

const sizeOf = ({ code }: Block): number => code.parts.reduce((sum, part) => sum + ("to" in part ? 4 : part.length), 0);
const byAddress = (a: Extent, b: Extent): number => Number(a.address - b.address);

export class Units implements Shared {
  /** How many loads and stores have a window. */
  accesses = 0;
  private readonly units = new Set<Unit>();
  private made = 0;
  private readonly callOuts: CallOut[] = [];

  private constructor(
    private readonly table: WebAssembly.Table,
    private readonly find: unknown,
    readonly dispatch: Dispatcher,
  ) {}

  /** There are none where the host lacks WebAssembly, or a page's policy forbids it. */
  static create(): Units | undefined {
    const table = new WebAssembly.Table({ element: "anyfunc", initial: MOST_UNITS });
    const [find, dispatch] = instantiate<Dispatcher>(moduleOf([finder(), dispatcher(1)], { hasTable: true }), {
      table,
    });
    return dispatch && new Units(table, find, dispatch);
  }

  /** Whether there may be no room for another batch of blocks. */
  get isFull(): boolean {
    return this.accesses > MOST_ACCESSES / 2 || this.made > MOST_UNITS / 2;
  }

  newWindow(): number {
    return RECENT_WINDOWS + WINDOW * this.accesses++;
  }

  functionOf(callee: CallOut): number {
    return this.callOuts.indexOf(callee) + 1 || this.callOuts.push(callee);
  }

  /** Puts blocks of one mode into new units. Says whether the engine took them. */
  link(blocks: readonly Block[]): boolean {
    let batch: Block[] = [];
    let size = 0;
    for (const block of blocks.toSorted(byAddress)) {
      if (size > 0 && size + sizeOf(block) > MOST_BYTES) {
        if (!this.add(batch, size)) return false;
        [batch, size] = [[], 0];
      }
      batch.push(block);
      size += sizeOf(block);
    }
    return batch.length === 0 || this.add(batch, size);
  }

  drop(unit: Unit): void {
    for (const block of unit.blocks) block.unit = undefined;
    this.units.delete(unit);
    this.table.set(unit.number, null);
    clearEntries();
  }

  /** Forgets how often each was called, as when another machine has counted its own. */
  resetCalls(): void {
    new Uint8Array(whole.buffer, CALLS, 4 * MOST_UNITS).fill(0);
  }

  /** Merges neighbours once going between them has cost as much as compiling them again will. */
  regroup(blockAt: (mode: number, address: bigint) => Block | undefined): void {
    const callsOf = ({ number }: Unit): number => whole.getUint32(CALLS + 4 * number, true);
    const busy = [...this.units].filter((unit) => callsOf(unit) > CALLS_PER_BYTE * unit.size);
    const pairs = busy.flatMap((unit) => {
      // A call's block ends where its return lands.
      const next = unit.blocks.flatMap(({ mode, code, end }) =>
        [...code.successors, end].map((each) => blockAt(mode, each)?.unit),
      );
      return [...new Set(next)].flatMap((other) => (other && other !== unit ? [[unit, other]] : []));
    });
    for (const unit of this.units) {
      const next = new Set(
        unit.blocks.flatMap(({ mode, code }) => code.successors.map((each) => blockAt(mode, each)?.unit)),
      );
      for (const other of busy) if (other !== unit && next.has(other)) pairs.push([unit, other]);
    }
    const weightOf = (pair: readonly Unit[]): number => Math.min(...pair.map(callsOf));
    const groups = new Map<Unit, Unit[]>();
    for (const pair of pairs.sort((a, b) => weightOf(b) - weightOf(a))) {
      const merged = [...new Set(pair.flatMap((unit) => groups.get(unit) ?? [unit]))];
      const size = merged.reduce((sum, unit) => sum + unit.size, 0);
      if (size > MOST_BYTES || 2 * weightOf(pair) < CALLS_PER_BYTE * (pair[0].size + pair[1].size)) continue;
      for (const unit of merged) groups.set(unit, merged);
    }
    for (const group of new Set(groups.values())) {
      if (this.isFull) break;
      for (const unit of group) this.drop(unit);
      this.link(group.flatMap(({ blocks }) => blocks));
    }
  }

  instantiate(definition: Definition): ((entry: number) => number) | undefined {
    const bytes = moduleOf([definition], { functions: [FINDER_SIGNATURE, ...this.callOuts] });
    return instantiate<Dispatcher>(bytes, { functions: [this.find, ...this.callOuts.map((each) => each.run)] })[0];
  }

  private add(blocks: readonly Block[], size: number): boolean {
    const unit = { number: ++this.made, blocks, size };
    const run = this.instantiate(unitOf(blocks, unit.number, blocks[0].mode));
    if (!run) return false;
    this.table.set(unit.number, run);
    whole.setUint32(CALLS + 4 * unit.number, 0, true);
    for (const [index, block] of blocks.entries()) [block.unit, block.index] = [unit, index];
    this.units.add(unit);
    return true;
  }
}
