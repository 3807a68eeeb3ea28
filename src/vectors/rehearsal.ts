import { type ChoiceMade, type Chooser, kindOfChoice } from "../../runtime/choices.js";
import type { Core } from "../../runtime/core.js";
import type { Machine } from "../../runtime/machine.js";
import type { Outcome } from "../../runtime/outcome.js";
import { BANKS, type Register, registerAt } from "../../runtime/state/layout.js";
import type { Tracer } from "../../runtime/trace.js";
import { readBytes } from "../../runtime/values/bytes.js";
import { machineOptions } from "../model/profile.js";
import { type Accesses, Aimer } from "./aim.js";
import type { Draft } from "./draft.js";
import type { Device, Setup } from "./setup.js";

/** What a draft did when it ran. */
export interface Run extends Accesses {
  /** `error` where the pseudocode itself went wrong. */
  outcome: Outcome | "error";
  /** The points that it reached, each once. */
  readonly points: number[];
  /** How many times it passed a point: a measure of cost that is the same on every host. */
  work: number;
  readonly written: Set<Register>;
  /** The first address that it probed or accessed. */
  first: bigint | undefined;
  /** Its first access. A probe may come before that, and has a size of its own. */
  access: { readonly address: bigint; readonly size: number } | undefined;
  /** How many bytes it accessed. */
  accessed: number;
  /** No test program could run or judge it: it copies too much or over its own source, branches to itself, or reads beside its own word. */
  isAwkward: boolean;
}

/** The most bytes that a case accesses. A copy or a set goes byte by byte, and has no limit of its own. */
const MAX_ACCESSED = { usual: 1 << 16, copying: 300 } as const;
/** How far from its own word an instruction must access memory, and how far if that memory is to be unmapped. */
const CLEARANCE = { mapped: 64n, unmapped: 0x20000n } as const;

/** Where a device may do any share of the work, the one that does it all, so that the case maps what any may touch. */
const EAGER: Chooser = {
  choose: ({ name, options }) =>
    options && "high" in options && kindOfChoice(name) === "step" ? options.high : undefined,
};

const LENIENT: Chooser = { choose: ({ name }) => (name === "SPAlignmentChecked" ? false : undefined) };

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
  private mapsStrays = false;

  constructor(
    private readonly core: Core,
    private readonly device: Device,
  ) {
    this.stamps = new Float64Array(core.points().length);
    this.tracer = {
      reach: (point) => {
        this.run.work++;
        if (this.stamps[point] === this.stamp) return;
        this.stamps[point] = this.stamp;
        this.run.points.push(point);
      },
      // A model has its own copy of the runtime, and so its own objects for the registers.
      read: ({ offset }) => {
        const register = registerAt(offset);
        const bytes = this.run.written.has(register) ? undefined : this.draft.fill(register);
        if (bytes) this.machine.state.set(bytes, register.offset);
      },
      write: ({ offset }) => {
        this.run.written.add(registerAt(offset));
      },
      probe: (address, size) => this.provide(address, size),
      access: (address, size) => {
        this.run.access ??= { address, size };
        this.run.accessed += size;
        this.provide(address, size);
      },
    };
  }

  /** Gives the draft everything that its instruction reads and writes. `svcr` is the mode that suits it best. */
  complete(draft: Draft, svcr: number): Run {
    const { setup } = draft;
    this.draft = draft;
    const machine = this.machineFor(setup);
    let run = this.step(machine, setup.svcr);
    if (run.outcome === "ok" && run.first === undefined && machine.choices.some((made) => EAGER.choose?.(made))) {
      machine.chooser = EAGER;
      run = this.step(machine, setup.svcr);
    }
    let { written } = run;
    if (run.first !== undefined || run.outcome === "fault") {
      run = this.completeMemory(machine, run);
      written = run.written;
    } else if (run.outcome !== "ok" && (setup.svcr !== svcr || setup.without.length > 0)) {
      // It stopped before it read anything. Give it the operands that it would have had, to show that none changes.
      written = this.step(this.machineFor({ ...setup, without: [] }), svcr).written;
    }
    machine.chooser = undefined;
    draft.addBystanders(written);
    return run;
  }

  private completeMemory(machine: Machine, first: Run): Run {
    const { draft } = this;
    const step = (): Run => this.step(machine, draft.setup.svcr);
    const aimer = new Aimer(draft, draft.random, step);
    const reached = first.first === undefined ? aimer.align() : first;
    if (reached && aimer.aim(reached)) {
      const access = draft.hints.compares ? step().access : undefined;
      if (access) draft.echo(access.address, access.size, aimer.data);
    } else if (draft.encoding.group === "other") draft.memory.allowAnyAddress();
    this.mapsStrays = true;
    const run = step();
    if (run.outcome === "fault" && run.first === undefined) {
      // A device that does not make this check, or one that misses it, must find the memory.
      machine.chooser = LENIENT;
      if (step().first === undefined) draft.memory.reserve(4 * draft.vectorBytes + 16);
    }
    this.mapsStrays = false;
    return run;
  }

  private provide(address: bigint, size: number): void {
    const { run } = this;
    const { memory, hints } = this.draft;
    run.first ??= address;
    const isAimed = memory.isAimed(address);
    if (!isAimed) run.stray ??= address;
    else if (run.stray === undefined) run.aimed++;
    if (run.accessed > MAX_ACCESSED[hints.copies ? "copying" : "usual"]) run.isAwkward = true;
    else if (isAimed || this.mapsStrays) memory.provide(this.machine.memory, address, size);
  }

  private step(machine: Machine, svcr: number): Run {
    const { draft } = this;
    machine.reset();
    draft.memory.forgetAccesses();
    const { state } = machine;
    state[BANKS.SVCR.offset] = svcr;
    for (const [{ offset }, bytes] of draft.values) state.set(bytes, offset);
    this.stamp++;
    const run: Run = {
      outcome: "error",
      points: [],
      work: 0,
      written: new Set(),
      first: undefined,
      access: undefined,
      accessed: 0,
      stray: undefined,
      aimed: 0,
      isAwkward: false,
    };
    this.machine = machine;
    this.run = run;
    try {
      run.outcome = machine.step(draft.setup.word);
    } catch (error) {
      // Whoever evaluates the case meets the error again, and can say which case it was.
      if (!(error instanceof Error && error.name === "PseudocodeError")) throw error;
    }
    run.isAwkward ||= machine.choices.some(isBlockSize);
    const { pc } = draft;
    if (pc !== undefined) run.isAwkward ||= crowdsItself(run, pc, readBytes(machine.state, BANKS.PC.offset, 8));
    return run;
  }

  private machineFor({ svl, vl, without }: Setup): Machine {
    const key = svl * 4096 + vl;
    let machine = without.length === 0 ? this.machines.get(key) : undefined;
    if (!machine) {
      const options = machineOptions(this.core, this.device.profile ?? {}, { svl, vl, without });
      machine = this.core.createMachine({ ...options, tracer: this.tracer });
      if (without.length === 0) this.machines.set(key, machine);
    }
    return machine;
  }
}

/** A copy asks for the size of each block only where that decides its result, which is then all but open. */
function isBlockSize({ name, options }: ChoiceMade): boolean {
  return options !== undefined && "high" in options && kindOfChoice(name) === "element";
}

function crowdsItself({ outcome, first }: Run, pc: bigint, next: bigint): boolean {
  if (first === undefined) return outcome === "ok" && next === pc;
  const clearance = outcome === "ok" ? CLEARANCE.mapped : CLEARANCE.unmapped;
  return first > pc - clearance && first < pc + clearance;
}
