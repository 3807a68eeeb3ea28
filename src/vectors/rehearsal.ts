import type { Core } from "../../runtime/core.js";
import type { Machine } from "../../runtime/machine.js";
import type { Outcome } from "../../runtime/outcome.js";
import { BANKS, type Register } from "../../runtime/state/layout.js";
import type { Tracer } from "../../runtime/trace.js";
import { readBytes, writeBytes } from "../../runtime/values/bytes.js";
import type { Draft } from "./draft.js";
import { type Setup, STREAMING_WITH_ZA } from "./setup.js";

/** What a draft did when it ran. */
export interface Run {
  /** `error` where the pseudocode itself went wrong. */
  outcome: Outcome | "error";
  /** The points that it reached, each once. */
  readonly points: number[];
  /** How many times it passed a point: a measure of cost that is the same on every host. */
  work: number;
  readonly written: Set<Register>;
  firstAddress: bigint | undefined;
}

/** A multiple of 16, so that SP stays aligned. */
const PROBE = 16n;

/** Runs drafts on the traced model, which says what each one needs just before it needs it. */
export class Rehearsal {
  private readonly machines = new Map<number, Machine>();
  private readonly tracer: Tracer;
  /** For each point, the stamp of the last run that reached it. */
  private readonly stamps: Float64Array;
  private stamp = 0;
  private draft!: Draft;
  private machine!: Machine;
  private run!: Run;
  private mapping = false;

  constructor(private readonly core: Core) {
    this.stamps = new Float64Array(core.points().length);
    this.tracer = {
      reach: (point) => {
        this.run.work++;
        if (this.stamps[point] === this.stamp) return;
        this.stamps[point] = this.stamp;
        this.run.points.push(point);
      },
      read: (register) => {
        const bytes = this.run.written.has(register) ? undefined : this.draft.fill(register);
        if (bytes) this.machine.state.set(bytes, register.offset);
      },
      write: (register) => {
        this.run.written.add(register);
      },
      access: (address, size) => {
        this.run.firstAddress ??= address;
        if (this.mapping) this.draft.memory.provide(this.machine.memory, address, size);
      },
    };
  }

  /** Gives the draft everything that its instruction reads and writes. */
  complete(draft: Draft): Run {
    const { setup } = draft;
    this.draft = draft;
    let run = this.step(setup, false);
    let { written } = run;
    if (run.firstAddress !== undefined) {
      this.moveAccesses(run.firstAddress, draft.memory.drawTarget(draft.vectorBytes));
      run = this.step(setup, true);
      written = run.written;
    } else if (run.outcome !== "ok" && (setup.svcr !== STREAMING_WITH_ZA || setup.without.length > 0)) {
      // It stopped before it read anything. Give it the operands that it would have had, to show that none changes.
      written = this.step({ ...setup, svcr: STREAMING_WITH_ZA, without: [] }, false).written;
    }
    draft.addBystanders(written);
    return run;
  }

  /** Finds the base register, as the one that the address follows most closely, and aims it at `target`. */
  private moveAccesses(address: bigint, target: bigint): void {
    let best: { bytes: Uint8Array; scale: bigint; isSP: boolean } | undefined;
    for (const [{ bank }, bytes] of [...this.draft.values]) {
      if (bank !== "X" && bank !== "SP") continue;
      add(bytes, PROBE);
      const moved = this.step(this.draft.setup, false).firstAddress ?? address;
      add(bytes, -PROBE);
      const scale = BigInt.asIntN(64, moved - address) / PROBE;
      const isSP = bank === "SP";
      if (scale > 0n && (!best || scale < best.scale || (scale === best.scale && isSP))) best = { bytes, scale, isSP };
    }
    if (!best) return;
    const distance = BigInt.asIntN(64, target - address) / best.scale;
    add(best.bytes, best.isSP ? distance & -PROBE : distance);
  }

  private step(setup: Setup, mapping: boolean): Run {
    const machine = this.machineFor(setup);
    machine.reset();
    const { state } = machine;
    state[BANKS.SVCR.offset] = setup.svcr;
    for (const [{ offset }, bytes] of this.draft.values) state.set(bytes, offset);
    this.stamp++;
    const run: Run = { outcome: "error", points: [], work: 0, written: new Set(), firstAddress: undefined };
    this.machine = machine;
    this.mapping = mapping;
    this.run = run;
    try {
      run.outcome = machine.step(setup.word);
    } catch (error) {
      // Whoever evaluates the case meets the error again, and can say which case it was.
      if (!(error instanceof Error && error.name === "PseudocodeError")) throw error;
    }
    return run;
  }

  private machineFor({ svl, vl, without }: Setup): Machine {
    const key = svl * 4096 + vl;
    const known = without.length === 0 ? this.machines.get(key) : undefined;
    const machine = known ?? this.core.createMachine({ svl, vl, without, tracer: this.tracer });
    if (without.length === 0) this.machines.set(key, machine);
    return machine;
  }
}

function add(register: Uint8Array, amount: bigint): void {
  writeBytes(register, 0, 8, BigInt.asUintN(64, readBytes(register, 0, 8) + amount));
}
