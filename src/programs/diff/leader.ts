/** The model's side of a comparison. It runs ahead, says what to ask the peer about each step, and can go back. */
import type { Outcome } from "../../../runtime/outcome.js";
import { BANKS } from "../../../runtime/state/layout.js";
import { PAGE } from "../linux/address-space.js";
import type { Range } from "../linux/user.js";
import type { Process } from "../process.js";
import type { Recorder } from "./recorder.js";
import { bufferOf, CORE, coreText, flagsText, partsOf, type Slot } from "./register-map.js";
import { padded } from "./stub.js";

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
  private readonly isBase = new Map<number, boolean>();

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

  /** The probes for the step that has just completed. */
  probes(word: number, watch?: Watch): Probe[] {
    const { machine } = this.process;
    const { recorder, quiet } = this;
    const state = bufferOf(machine.state);
    const [core, flags] = [coreText(state), flagsText(state)];
    const agrees = (reply: string): boolean =>
      reply.slice(0, core.length) === core && reply[CORE.FLAGS_DIGIT] === flags;
    const probes: Probe[] = [{ request: CORE.REQUEST, size: CORE.CPSR, agrees }];
    const slots = new Set<Slot | undefined>(watch?.slots);
    for (const { name, bank } of recorder.written) slots.add(this.slots.get(bank === "ZAvector" ? "za[0]" : name));
    for (const [index, [name, offset]] of QUIET.entries()) {
      const isSame =
        quiet[index * 2] === state.readInt32LE(offset) && quiet[index * 2 + 1] === state.readInt32LE(offset + 4);
      if (!isSame) slots.add(this.slots.get(name));
    }
    // The peer may raise a flag that the model does not.
    if (!this.isBaseWord(word)) slots.add(this.slots.get("fpsr"));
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
    return probes;
  }

  private isBaseWord(word: number): boolean {
    let isBase = this.isBase.get(word);
    if (isBase === undefined) {
      if (this.isBase.size >= 1 << 16) this.isBase.clear();
      isBase = this.process.model.encodingOf(word)?.group === "base";
      this.isBase.set(word, isBase);
    }
    return isBase;
  }
}
