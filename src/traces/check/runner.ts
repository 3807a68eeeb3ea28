/** Runs one instruction on a given state, with memory that is supplied as it is reached, and notes what it touched. */
import type { Answer, ChoiceMade, Chooser } from "../../../runtime/choices.js";
import type { Machine, MachineOptions } from "../../../runtime/machine.js";
import type { Outcome } from "../../../runtime/outcome.js";
import type { Register } from "../../../runtime/state/layout.js";
import { nearestPermitted } from "../../cases/judging/reruns.js";
import type { Model } from "../../model/model.js";
import { type Key, keyOf } from "../known/key.js";
import { ownRegister, PC } from "../known/registers.js";
import type { Lengths } from "../known/settings.js";
import { TRACE_LIMITS } from "../step.js";
import { systemOutput } from "./system.js";

export interface Transfer {
  readonly address: bigint;
  readonly key: Key;
  readonly bytes: Uint8Array;
}

export interface Run {
  /** `too-large` passed the limit on transfers. */
  outcome: Outcome | "too-large";
  choices: readonly ChoiceMade[];
  readonly read: Set<Register>;
  readonly written: Set<Register>;
  readonly loads: Transfer[];
  readonly stores: Transfer[];
  hasUnknownLoads: boolean;
  /** Whether it loaded a byte that is not known, or used a value that the architecture leaves open. */
  isGuessed: boolean;
  /** The state after it. Valid until the next run. */
  state: Uint8Array;
  next: bigint;
}

export interface Inputs extends Lengths {
  readonly word: number;
  readonly pc: bigint;
  readonly state: Uint8Array;
  readonly memory: (key: Key) => number | undefined;
  /** In place of the device's usual answers to open choices. */
  readonly answers?: ReadonlyMap<string, Answer>;
  /** Stands in for the byte at this position of something that is not known. */
  readonly fill: (at: number) => number;
}

const PAGE = 4096;
const PAGE_MASK = BigInt(PAGE - 1);
const MAX_PAGES = 256;

class TooLarge {}

export class Runner {
  private readonly machine: Machine;
  private readonly pages = new Map<bigint, Uint8Array>();
  private readonly pc = new BigUint64Array(1);
  private readonly pcBytes = new Uint8Array(this.pc.buffer);
  private inputs!: Inputs;
  private current!: Run;
  private transferred = 0;
  /** What the running instruction has stored, which it may load again. */
  private readonly stored = new Set<Key>();

  constructor(model: Model, options: MachineOptions, { choose }: Chooser) {
    this.machine = model.createMachine({
      ...options,
      tracer: {
        read: (register) => this.current.read.add(ownRegister(register)),
        write: (register) => this.current.written.add(ownRegister(register)),
        probe: (address, size) => this.visit(address, size, () => {}),
        access: (address, size, isWrite) => (isWrite ? this.visit(address, size, () => {}) : this.load(address, size)),
        stored: (address, size) => this.store(address, size),
      },
    });
    this.machine.chooser = {
      choose: (question) => nearestPermitted(question, this.inputs.answers?.get(question.name)) ?? choose?.(question),
      unknown: (_name, width) => this.unknown(width),
    };
  }

  run(inputs: Inputs): Run {
    const { machine, pc, pcBytes } = this;
    if (machine.svl !== inputs.svl || machine.vl !== inputs.vl) machine.setVectorLengths(inputs.svl, inputs.vl);
    if (this.pages.size > MAX_PAGES) {
      this.pages.clear();
      machine.memory.clear();
    }
    const { state } = machine;
    state.set(inputs.state.subarray(0, state.length));
    pc[0] = inputs.pc;
    state.set(pcBytes, PC.offset);
    const run: Run = {
      outcome: "too-large",
      choices: [],
      read: new Set(),
      written: new Set(),
      loads: [],
      stores: [],
      hasUnknownLoads: false,
      isGuessed: false,
      state,
      next: 0n,
    };
    this.inputs = inputs;
    this.current = run;
    this.transferred = 0;
    if (this.stored.size > 0) this.stored.clear();
    try {
      run.outcome = machine.step(inputs.word);
    } catch (thrown) {
      if (!(thrown instanceof TooLarge)) throw thrown;
    }
    run.choices = machine.choices;
    run.state = machine.state;
    for (let at = 0; at < pcBytes.length; at++) pcBytes[at] = run.state[PC.offset + at];
    run.next = pc[0];
    const named = systemOutput(inputs.word);
    if (named) run.written.add(named);
    run.read.delete(PC);
    run.written.delete(PC);
    return run;
  }

  private unknown(width: number): bigint {
    this.current.isGuessed = true;
    let value = 0n;
    for (let at = (width - 1) >> 3; at >= 0; at--) value = (value << 8n) | BigInt(this.inputs.fill(at));
    return value;
  }

  private load(address: bigint, size: number): void {
    const { inputs, stored, current } = this;
    const key = keyOf(address);
    const bytes = this.transfer(size);
    this.visit(address, size, (page, offset, at) => {
      if (stored.size === 0 || !stored.has(key + at)) {
        const byte = inputs.memory(key + at);
        if (byte === undefined) current.isGuessed = current.hasUnknownLoads = true;
        page[offset] = byte ?? inputs.fill((key + at) % 256);
      }
      bytes[at] = page[offset];
    });
    current.loads.push({ address, key, bytes });
  }

  private store(address: bigint, size: number): void {
    const key = keyOf(address);
    const bytes = this.transfer(size);
    const mayReload = this.current.loads.length > 0;
    this.visit(address, size, (page, offset, at) => {
      bytes[at] = page[offset];
      if (mayReload) this.stored.add(key + at);
    });
    this.current.stores.push({ address, key, bytes });
  }

  private transfer(size: number): Uint8Array {
    this.transferred += size;
    if (this.transferred > TRACE_LIMITS.transfer) throw new TooLarge();
    return new Uint8Array(size);
  }

  /** Maps a range, and gives each byte's page, its place there and its place in the range. */
  private visit(address: bigint, size: number, take: (page: Uint8Array, offset: number, at: number) => void): void {
    if (size > TRACE_LIMITS.transfer || this.pages.size > 4 * MAX_PAGES) throw new TooLarge();
    let start = address & ~PAGE_MASK;
    for (let at = 0, offset = Number(address & PAGE_MASK); at < size; offset = 0) {
      let page = this.pages.get(start);
      if (!page) {
        page = this.machine.memory.allocate(start, PAGE);
        this.pages.set(start, page);
      }
      for (; at < size && offset < PAGE; at++, offset++) take(page, offset, at);
      if (at < size) start = BigInt.asUintN(64, start + BigInt(PAGE));
    }
  }
}
