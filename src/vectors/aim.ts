/** Changes a draft's registers until its accesses fall where a process can have memory. */
import type { Register } from "../../runtime/state/layout.js";
import { readBytes, writeBytes } from "../../runtime/values/bytes.js";
import type { Draft } from "./draft.js";
import { drawOffsets } from "./memory.js";
import type { Random } from "./random.js";

/** What a run shows of its accesses. */
export interface Accesses {
  /** The first that was not aimed, and how many came before it. */
  stray: bigint | undefined;
  aimed: number;
}

/** A register, as lanes that all move together. */
interface Base {
  readonly register: Register;
  readonly bytes: Uint8Array;
  readonly laneBytes: number;
}

/** A multiple of any alignment that an access needs. */
const PROBE = 2048n;
const ALIGNMENTS: Readonly<Record<string, bigint>> = { X: 1n, SP: 16n, PC: 4n };
/** A copy has two addresses. */
const MAX_AIMS = 3;

export class Aimer {
  private readonly used = new Set<Register>();
  private offsets: Base | undefined;
  /** SP, if it was misaligned, and by how much. It is aligned only while it is aimed. */
  private stack: readonly [Base, bigint] | undefined;

  /** `step` runs the draft as it then is. */
  constructor(
    private readonly draft: Draft,
    private readonly random: Random,
    private readonly step: () => Accesses,
  ) {}

  /** The registers that hold no address. */
  get data(): Register[] {
    return [...this.draft.values.keys()].filter((register) => !this.used.has(register));
  }

  /** For a draft that faulted before any access, as a misaligned one does: gets it as far as its access, if it can. */
  align(): Accesses | undefined {
    for (const base of this.scalars()) {
      const { bytes, register } = base;
      const value = readBytes(bytes, 0, 8);
      const isSP = register.bank === "SP";
      for (const tried of isSP ? [value & -16n] : [value & -PROBE, value ^ 8n]) {
        writeBytes(bytes, 0, 8, tried);
        const run = this.step();
        if (run.stray === undefined) continue;
        if (isSP) this.stack = [base, value - tried];
        return run;
      }
      writeBytes(bytes, 0, 8, value);
    }
    return undefined;
  }

  /** Says whether any access could be moved. */
  aim(first: Accesses): boolean {
    let run: Accesses | undefined = this.gatherOffsets(first);
    for (let aims = 0; aims < MAX_AIMS && run?.stray !== undefined; aims++) run = this.move(run, run.stray);
    if (this.stack) add(...this.stack);
    return this.used.size > 0;
  }

  /** Finds the vector, if any, that gives each element its own address, and puts those near one another. */
  private gatherOffsets(first: Accesses): Accesses {
    for (const [register, bytes] of [...this.draft.values]) {
      if (register.bank !== "Z") continue;
      const invert = (): void => bytes.set(bytes.map((byte) => ~byte));
      invert();
      const { stray } = this.step();
      invert();
      if (stray === undefined || stray === first.stray) continue;
      const laneBytes = Math.min(this.draft.laneBytesOf(register), 8);
      this.offsets = { register, bytes, laneBytes };
      const plain = drawOffsets(this.random, bytes.length, laneBytes);
      bytes.set(plain);
      const run = this.step();
      if (laneBytes < 8) return run;
      // The high half of a lane gets noise if it does not count.
      bytes.set(plain.map((byte, at) => (at & 4 ? this.random.next() : byte)));
      if (this.step().stray !== run.stray) bytes.set(plain);
      return run;
    }
    return first;
  }

  /** Moves the register that the address follows most closely. Gives the run after that, unless none will do. */
  private move({ aimed }: Accesses, address: bigint): Accesses | undefined {
    const candidates = [...this.scalars(), ...(this.offsets ? [this.offsets] : [])]
      .filter(({ register }) => !this.used.has(register))
      .map((base) => {
        add(base, PROBE);
        const moved = this.step().stray ?? address;
        add(base, -PROBE);
        return { base, scale: BigInt.asIntN(64, moved - address) / PROBE };
      })
      .filter(({ scale }) => scale > 0n)
      .sort((a, b) => Number(a.scale - b.scale) || rank(a.base) - rank(b.base));
    if (candidates.length === 0) return undefined;
    const target = this.draft.memory.drawTarget(this.draft.vectorBytes, candidates[0].base.register.bank === "X");
    for (const { base, scale } of candidates) {
      const distance = (BigInt.asIntN(64, target - address) / scale) & -(ALIGNMENTS[base.register.bank] ?? 1n);
      add(base, distance);
      const run = this.step();
      if (run.stray === undefined || run.aimed > aimed) {
        this.used.add(base.register);
        return run;
      }
      add(base, -distance);
    }
    return undefined;
  }

  private scalars(): Base[] {
    return [...this.draft.values]
      .filter(([{ bank }]) => bank in ALIGNMENTS)
      .map(([register, bytes]) => ({ register, bytes, laneBytes: 8 }));
  }
}

/** SP is a base whenever it counts at all, and a vector only when nothing else is. */
function rank({ register: { bank } }: Base): number {
  return bank === "SP" ? 0 : bank === "Z" ? 2 : 1;
}

function add({ bytes, laneBytes }: Base, amount: bigint): void {
  for (let at = 0; at < bytes.length; at += laneBytes) {
    writeBytes(bytes, at, laneBytes, BigInt.asUintN(laneBytes * 8, readBytes(bytes, at, laneBytes) + amount));
  }
}
