import { type ChoiceMade, defaultChoice } from "./choices.js";
import type { Decoder, EncodingInfo, ModelInfo, Operation } from "./definition.js";
import { type Outcome, PseudocodeError, Stop, Undefined, UsageError } from "./outcome.js";
import { Choose, implementedFPCRBits, noteUnknown } from "./primitives/platform.js";
import { Context, running as sharedRunning } from "./state/context.js";
import {
  BANKS,
  DEFINED_BITS,
  FPCR_MASK_OFFSET,
  NSVL_OFFSET,
  REGISTERS,
  type Register,
  registerNamed,
  registerWidth,
  SVL_OFFSET,
  stateSize,
  VECTOR_LENGTHS,
} from "./state/layout.js";
import type { Memory } from "./state/memory.js";
import { views } from "./state/workspace.js";
import type { Tracer } from "./trace.js";
import { readBytes, writeBytes } from "./values/bytes.js";

const { U8, I32 } = views;
const running = sharedRunning;

export interface MachineOptions {
  /** The streaming vector length in bits: 128, 256, 512, 1024 or 2048. */
  readonly svl: number;
  /** The non-streaming vector length; by default `svl`. */
  readonly vl?: number;
  /** Features to switch off. */
  readonly without?: readonly string[];
  /** Answers to the architecture's open choices, in place of the model's own. */
  readonly choices?: Readonly<Record<string, boolean>>;
  readonly tracer?: Tracer;
}

export interface InstructionSet {
  readonly info: ModelInfo;
  encodingOf(word: number): EncodingInfo | undefined;
  decoderOf(encoding: EncodingInfo, traced: boolean): Decoder;
}

const UNKNOWN_WORD = new Stop("unknown");
const CACHE_BITS = 8;

/** The machine whose state is in the workspace. */
let resident: Machine | undefined;

/** One processing element: its registers and memory. All are zero at first, but SVCR, which is 0x3. */
export class Machine {
  readonly svl: number;
  readonly vl: number;
  readonly memory: Memory;
  /** Says more about the last step's outcome: which trap, or which fault. */
  detail: string | undefined;

  private readonly context: Context;
  private readonly saved: Uint8Array;
  /** Recently decoded words, each in the slot that its hash gives. */
  private readonly words = new Int32Array(1 << CACHE_BITS);
  private readonly operations = new Array<Operation | undefined>(1 << CACHE_BITS).fill(undefined);

  constructor(
    private readonly instructions: InstructionSet,
    { svl, vl = svl, without = [], choices = {}, tracer }: MachineOptions,
  ) {
    this.svl = vectorLength("svl", svl);
    this.vl = vectorLength("vl", vl);
    for (const feature of without) {
      if (!instructions.info.features.includes(feature)) throw new UsageError(`unknown feature ${feature}`);
    }
    for (const name of Object.keys(choices)) {
      if (defaultChoice(name)?.fixed) throw new UsageError(`the choice "${name}" is fixed in this model`);
    }
    this.context = new Context(new Set(without), new Map(Object.entries(choices)), tracer);
    this.memory = this.context.memory;
    this.saved = new Uint8Array(stateSize(svl));
    this.reset();
  }

  /** The open choices on which the last step depended. */
  get choices(): readonly ChoiceMade[] {
    return this.context.choicesMade;
  }

  /** This machine's registers, in the order of their offsets. */
  get registers(): readonly Register[] {
    return REGISTERS.slice(0, REGISTERS.length - BANKS.ZAvector.count + this.svl / 8);
  }

  /** The live bytes of all registers, each at its `offset`. Valid until this or another machine steps. */
  get state(): Uint8Array {
    return resident === this ? U8.subarray(0, this.saved.length) : this.saved;
  }

  /** Zeroes the registers, sets SVCR to 0x3 and unmaps memory. */
  reset(): void {
    const { state } = this;
    state.fill(0);
    state[BANKS.SVCR.offset] = 0x3;
    this.memory.clear();
  }

  /** A register's width in bits. That of Z and P follows SVCR.SM. */
  widthOf(name: string): number {
    const streaming = this.state[BANKS.SVCR.offset] & 1;
    return registerWidth(this.register(name).bank, this.svl, streaming ? this.svl : this.vl);
  }

  get(name: string): bigint {
    return readBytes(this.state, this.register(name).offset, this.widthOf(name) / 8);
  }

  set(name: string, value: bigint): void {
    const { bank, offset } = this.register(name);
    if (typeof value !== "bigint") throw new UsageError(`the value for ${name} must be a bigint, such as 0x1n`);
    const width = this.widthOf(name);
    if (value < 0n || value >> BigInt(width) !== 0n) {
      throw new UsageError(`${value < 0n ? value : `0x${value.toString(16)}`} does not fit ${name}'s ${width} bits`);
    }
    const defined = DEFINED_BITS[bank];
    if (defined !== undefined && (value & ~defined) !== 0n) {
      throw new UsageError(`${name} has only the bits 0x${defined.toString(16)}`);
    }
    writeBytes(this.state.fill(0, offset, offset + BANKS[bank].stride), offset, width / 8, value);
  }

  /** Runs one instruction. Any outcome but `ok` leaves the registers and memory as they were. */
  step(word: number): Outcome {
    const { context } = this;
    if (resident !== this) this.moveIn();
    if (context.choicesMade.length > 0) context.choicesMade = [];
    context.steps = 0;
    this.detail = undefined;
    const slot = Math.imul(word, 0x9e3779b1) >>> (32 - CACHE_BITS);
    const operation = this.operations[slot];
    try {
      if (operation !== undefined && this.words[slot] >>> 0 === word) operation();
      else this.decodeAndRun(word, slot);
    } catch (thrown) {
      return this.stopped(thrown);
    }
    context.memory.commit();
    return "ok";
  }

  private decodeAndRun(word: number, slot: number): void {
    if (word >>> 0 !== word) throw new UsageError(`${word} is not an unsigned 32-bit instruction word`);
    const encoding = this.instructions.encodingOf(word);
    if (!encoding) throw UNKNOWN_WORD;
    const { shouldBe } = encoding;
    const irregular = shouldBe !== undefined && (word & shouldBe.mask) >>> 0 !== shouldBe.value;
    if (irregular && Choose("ShouldBeBitsUndefined")) Undefined();
    const traced = this.context.tracer !== undefined;
    const decoder = this.instructions.decoderOf(encoding, traced);
    const run = decoder.volatile ? () => decoder.decode(word)() : decoder.decode(word);
    const operation = decoder.stopsLate ? () => this.runOrRestore(run) : run;
    if (!irregular && !traced) {
      this.words[slot] = word;
      this.operations[slot] = operation;
    }
    operation();
  }

  private runOrRestore(operation: Operation): void {
    this.saved.set(this.state);
    try {
      operation();
    } catch (thrown) {
      if (!(thrown instanceof Stop && thrown.outcome === "ok")) U8.set(this.saved);
      throw thrown;
    }
  }

  private stopped(thrown: unknown): Outcome {
    if (thrown instanceof Stop && thrown.outcome === "ok") {
      this.memory.commit();
      return "ok";
    }
    const stored = this.memory.rollBack();
    if (thrown instanceof RangeError) throw new PseudocodeError(`the pseudocode passed a limit: ${thrown.message}`);
    if (!(thrown instanceof Stop)) throw thrown;
    if (stored && thrown.outcome === "fault") noteUnknown("MemoryAfterFault");
    this.detail = thrown.detail;
    return thrown.outcome;
  }

  private moveIn(): void {
    resident?.saved.set(resident.state);
    U8.set(this.saved);
    resident = this;
    running.context = this.context;
    I32[SVL_OFFSET >> 2] = this.svl;
    I32[NSVL_OFFSET >> 2] = this.vl;
    I32[FPCR_MASK_OFFSET >> 2] = implementedFPCRBits();
  }

  private register(name: string): Register {
    const register = registerNamed(name);
    if (!register) throw new UsageError(`unknown register ${name}`);
    if (register.offset >= this.saved.length) {
      throw new UsageError(`unknown register ${name}: at svl ${this.svl} the last is za[${this.svl / 8 - 1}]`);
    }
    return register;
  }
}

function vectorLength(name: string, bits: number): number {
  if (VECTOR_LENGTHS.includes(bits)) return bits;
  throw new UsageError(`illegal vector length: ${name} is ${bits}, and must be one of ${VECTOR_LENGTHS.join(", ")}`);
}
