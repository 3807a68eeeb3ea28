/** The model's side of a comparison. It runs ahead, says what to ask the peer about each step, and can go back. */
import type { Outcome } from "../../../runtime/outcome.js";
import { BANKS, REGISTERS } from "../../../runtime/state/layout.js";
import { PAGE } from "../linux/address-space.js";
import type { Range } from "../linux/user.js";
import type { Process } from "../process.js";
import type { Recorder } from "./recorder.js";
import { bufferOf, CORE, coreText, flagsText, partsOf, type Slot } from "./register-map.js";
import { padded } from "./stub.js";

const FAMILIAR_AFTER = 64;
const MAX_WORDS = 1 << 16;
/** Branches, exceptions and system instructions. */
const CONTROL_FLOW = { mask: 0x1c000000, value: 0x14000000 } as const;
const CORE_BITS = new Map(
  REGISTERS.filter(({ bank }) => ["X", "SP", "NZCV"].includes(bank)).map(({ name }, bit) => [name, 1n << BigInt(bit)]),
);
/** These can change with no word to the tracer. */
const QUIET = (["SVCR", "FPCR", "FPSR", "FPMR"] as const).map(
  (bank) => [bank.toLowerCase(), BANKS[bank].offset] as const,
);

/** Something to read from the peer, and how to tell that it agrees. */
export interface Probe {
  readonly request: string;
  readonly size: number;
  agrees(reply: string): boolean;
}

/** What to ask the peer about a step. */
export interface Step {
  /** For the general registers, SP, PC and the flags. */
  readonly core: Probe;
  readonly others: readonly Probe[];
  /** A bit for each core register that it wrote, PC aside. */
  readonly written: bigint;
  /** The word has agreed many times, and made no choice now. */
  readonly isFamiliar: boolean;
  readonly isBranch: boolean;
}

/** Places to compare after every step, besides those that the step writes. */
export interface Watch {
  readonly slots: readonly Slot[];
  readonly ranges: readonly Range[];
}

export class Leader {
  /** The words that have completed since the mark. */
  readonly words: number[] = [];
  private marked: Uint8Array = new Uint8Array();
  private markedAt = 0;
  private readonly quiet = new Int32Array(QUIET.length * 2);
  private readonly met = new Map<number, { readonly isBase: boolean; times: number }>();

  constructor(
    private readonly process: Process,
    readonly recorder: Recorder,
    private readonly slots: ReadonlyMap<string, Slot>,
  ) {
    recorder.memory = process.machine.memory;
  }

  /** Makes the present state the one to go back to. */
  mark(): void {
    const { machine } = this.process;
    [this.marked, this.markedAt, this.words.length] = [machine.state.slice(), machine.retired, 0];
    this.recorder.touched.clear();
    this.recorder.earlier.clear();
  }

  goBack(): void {
    const { machine } = this.process;
    machine.state.set(this.marked);
    [machine.retired, this.words.length] = [this.markedAt, 0];
    for (const [page, bytes] of this.recorder.earlier) machine.memory.write(BigInt(page) * PAGE, bytes);
  }

  step(word: number): Outcome {
    const { machine } = this.process;
    const { recorder, quiet } = this;
    recorder.written.clear();
    if (recorder.stores.length > 0) recorder.stores = [];
    const state = bufferOf(machine.state);
    for (const [index, [, offset]] of QUIET.entries()) {
      quiet[index * 2] = state.readInt32LE(offset);
      quiet[index * 2 + 1] = state.readInt32LE(offset + 4);
    }
    const outcome = machine.step(word);
    if (outcome !== "ok") return outcome;
    machine.retired++;
    this.words.push(word);
    return outcome;
  }

  /** For the step that has just completed. */
  describe(word: number, watch?: Watch): Step {
    const met = this.meet(word);
    const { machine } = this.process;
    const { recorder, quiet } = this;
    const state = bufferOf(machine.state);
    const [core, flags] = [coreText(state), flagsText(state)];
    const agrees = (reply: string): boolean =>
      reply.slice(0, core.length) === core && reply[CORE.FLAGS_DIGIT] === flags;
    const probes: Probe[] = [];
    let written = 0n;
    const slots = new Set<Slot | undefined>(watch?.slots);
    for (const { name, bank } of recorder.written) {
      written |= CORE_BITS.get(name) ?? 0n;
      slots.add(this.slots.get(bank === "ZAvector" ? "za[0]" : name));
    }
    for (const [index, [name, offset]] of QUIET.entries()) {
      const isSame =
        quiet[index * 2] === state.readInt32LE(offset) && quiet[index * 2 + 1] === state.readInt32LE(offset + 4);
      if (!isSame) slots.add(this.slots.get(name));
    }
    // The peer may raise a flag that the model does not.
    if (!met.isBase) slots.add(this.slots.get("fpsr"));
    for (const slot of slots) {
      const parts = slot ? partsOf(slot, machine) : [];
      if (!slot || parts.length === 0) continue;
      const texts = parts.map(([at, from, size]) => [at * 2, state.toString("hex", from, from + size)] as const);
      const agrees = (reply: string): boolean =>
        texts.every(([at, text]) => reply.slice(at, at + text.length) === text);
      probes.push({ request: slot.request, size: slot.bytes, agrees });
    }
    const stored = recorder.stores.map(([start, end]) => ({ address: BigInt(start), size: end - start }));
    for (const { address, size } of watch ? [...stored, ...watch.ranges] : stored) {
      const text = bufferOf(machine.memory.read(address, size)).toString("hex");
      const request = padded(`m${address.toString(16)},${size.toString(16)}`);
      probes.push({ request, size, agrees: (reply) => reply === text });
    }
    return {
      core: { request: CORE.REQUEST, size: CORE.CPSR, agrees },
      others: probes,
      written,
      isFamiliar: ++met.times > FAMILIAR_AFTER && !watch && machine.choices.length === 0,
      isBranch: (word & CONTROL_FLOW.mask) === CONTROL_FLOW.value,
    };
  }

  private meet(word: number): { readonly isBase: boolean; times: number } {
    let met = this.met.get(word);
    if (!met) {
      if (this.met.size >= MAX_WORDS) this.met.clear();
      met = { isBase: this.process.model.encodingOf(word)?.group === "base", times: 0 };
      this.met.set(word, met);
    }
    return met;
  }
}
