import { type Answer, type ChoiceMade, type Chooser, defaultChoice } from "./choices.js";
import type { Decoder, EncodingInfo, ModelInfo, Operation } from "./definition.js";
import { isFeature, withDependants } from "./features.js";
import { type Outcome, PseudocodeError, Stop, Undefined, UsageError } from "./outcome.js";
import { Choose, noteUnknown } from "./primitives/choices.js";
import { implementedFPCRBits } from "./primitives/platform.js";
import { HOT_STEPS, quickened, run } from "./run.js";
import { getView, setView, type ViewInput, type ViewValue, viewOf, viewWidth } from "./state/access.js";
import { Context, running as sharedRunning } from "./state/context.js";
import {
  BANKS,
  FPCR_MASK_OFFSET,
  NSVL_OFFSET,
  REGISTERS,
  type Register,
  SVL_OFFSET,
  stateSize,
  VECTOR_LENGTHS,
} from "./state/layout.js";
import type { Memory } from "./state/memory.js";
import { views } from "./state/workspace.js";
import type { Tracer } from "./trace.js";

const { U8, I32 } = views;
const running = sharedRunning;

export interface MachineOptions {
  /** The streaming vector length in bits: 128, 256, 512, 1024 or 2048. */
  readonly svl: number;
  /** The non-streaming vector length; by default `svl`. */
  readonly vl?: number;
  /** Features to switch off, and with them all that require them. */
  readonly without?: readonly string[];
  /** Answers to the architecture's open choices, in place of the model's own. */
  readonly choices?: Readonly<Record<string, Answer>>;
  readonly tracer?: Tracer;
}

export interface InstructionSet {
  readonly info: ModelInfo;
  encodingOf(word: number): EncodingInfo | undefined;
  isUnallocated(word: number): boolean;
  decoderOf(encoding: EncodingInfo, traced: boolean): Decoder;
}

const UNKNOWN_WORD = new Stop("unknown");
const UNALLOCATED = new Stop("undefined");
const CACHE_BITS = 8;
/** See asl/prelude/exclusives.asl. */
const MONITOR_OPEN = 0xff;
const PC_WORD = BANKS.PC.offset >> 2;
const BRANCHED_WORD = BANKS.Branched.offset >> 2;

/** The machine whose state is in the workspace. */
let resident: Machine | undefined;

/** One processing element: its registers and memory. All are zero at first, but SVCR, which is 0x3. */
export class Machine {
  /** The vector lengths. Only `setVectorLengths` changes them. */
  svl: number;
  vl: number;
  readonly memory: Memory;
  /** Says more about the last step's outcome: which trap, or which fault. */
  detail: string | undefined;
  /** How many instructions `run` has completed since the last reset. */
  retired = 0;

  private readonly context: Context;
  private saved: Uint8Array;
  /** Recently decoded words, each in the slot that its hash gives. */
  private readonly words = new Int32Array(1 << CACHE_BITS);
  private readonly untilHot = new Uint16Array(1 << CACHE_BITS);
  private readonly operations = new Array<Operation | undefined>(1 << CACHE_BITS).fill(undefined);

  constructor(
    private readonly instructions: InstructionSet,
    { svl, vl = svl, without = [], choices = {}, tracer }: MachineOptions,
  ) {
    this.svl = vectorLength("svl", svl);
    this.vl = vectorLength("vl", vl);
    for (const feature of without) {
      if (!instructions.info.features.includes(feature) && !isFeature(feature))
        throw new UsageError(`unknown feature ${feature}`);
    }
    for (const name of Object.keys(choices)) {
      if (defaultChoice(name)?.fixed) throw new UsageError(`the choice "${name}" is fixed in this model`);
    }
    this.context = new Context(new Set(withDependants(without)), new Map(Object.entries(choices)), tracer);
    this.memory = this.context.memory;
    this.saved = new Uint8Array(stateSize(svl));
    this.reset();
  }

  /** The open choices on which the last step depended. */
  get choices(): readonly ChoiceMade[] {
    return this.context.choicesMade;
  }

  /** Answers choices and supplies UNKNOWN values, one occurrence at a time. */
  get chooser(): Chooser | undefined {
    return this.context.chooser;
  }

  set chooser(chooser: Chooser | undefined) {
    this.context.chooser = chooser;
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
    this.context.globals.clear();
    this.retired = 0;
  }

  /** Changes the vector lengths, as a system can. Each register keeps its bytes, and new rows of ZA are zero. */
  setVectorLengths(svl: number, vl: number): void {
    [this.svl, this.vl] = [vectorLength("svl", svl), vectorLength("vl", vl)];
    const saved = new Uint8Array(stateSize(svl));
    saved.set(this.state.subarray(0, saved.length));
    if (resident === this) resident = undefined;
    this.saved = saved;
    this.operations.fill(undefined);
  }

  /** Clears the exclusive monitor, as a return from an exception does. */
  clearMonitor(): void {
    this.state[BANKS.Monitor.offset + BANKS.Monitor.stride] = MONITOR_OPEN;
  }

  /** The width in bits of a register, or of a view of one. That of Z, P and FFR follows SVCR.SM. */
  widthOf(name: string): number {
    return viewWidth(viewOf(this, name));
  }

  /** A register, or a view such as `w8`, `z0.s` or `za1h.s[2]`: one value, an array of lanes, or an array of rows. */
  get<Name extends string>(name: Name): ViewValue<Name> {
    return getView(this, name);
  }

  set(name: string, value: ViewInput): void {
    setView(this, name, value);
  }

  /** Runs one instruction, as if it lay at PC. Any outcome but `ok` leaves the registers and memory as they were. */
  step(word: number): Outcome {
    if (typeof word !== "number") throw new UsageError(`an instruction word is a number, not a ${typeof word}`);
    const { context } = this;
    if (resident !== this) this.moveIn();
    if (context.choicesMade.length > 0) context.choicesMade = [];
    context.steps = 0;
    this.detail = undefined;
    const slot = Math.imul(word, 0x9e3779b1) >>> (32 - CACHE_BITS);
    const operation = this.operations[slot];
    try {
      if (operation === undefined || this.words[slot] >>> 0 !== word) this.decodeAndRun(word, slot);
      else if (this.untilHot[slot] === 0 || --this.untilHot[slot] > 0) operation();
      else this.quickenAndRun(word, slot, operation);
    } catch (thrown) {
      return this.stopped(thrown);
    }
    return this.completed();
  }

  /** Runs the instructions in memory from PC on, until one is not `ok` or `limit` have run. */
  run(limit: number = Number.POSITIVE_INFINITY): Outcome {
    if (typeof limit !== "number" || !(limit >= 0))
      throw new UsageError(`the limit is a number of instructions, not ${String(limit)}`);
    if (resident !== this) this.moveIn();
    return run(this, this.instructions, limit);
  }

  private completed(): Outcome {
    this.memory.commit();
    this.context.globalsBefore = undefined;
    if (I32[BRANCHED_WORD] !== 0) {
      I32[BRANCHED_WORD] = 0;
    } else {
      I32[PC_WORD] += 4;
      if (I32[PC_WORD] >>> 0 < 4) I32[PC_WORD + 1]++;
    }
    return "ok";
  }

  private decodeAndRun(word: number, slot: number): void {
    if (word >>> 0 !== word) throw new UsageError(`${word} is not an unsigned 32-bit instruction word`);
    const encoding = this.instructions.encodingOf(word);
    if (!encoding) throw this.instructions.isUnallocated(word) ? UNALLOCATED : UNKNOWN_WORD;
    const { shouldBe } = encoding;
    const irregular = shouldBe !== undefined && (word & shouldBe.mask) >>> 0 !== shouldBe.value;
    if (irregular && Choose("ShouldBeBitsUndefined")) Undefined();
    const traced = this.context.tracer !== undefined;
    const decoder = this.instructions.decoderOf(encoding, traced);
    const decoded = decoder.volatile ? () => decoder.decode(word)() : decoder.decode(word);
    const operation = decoder.stopsLate ? () => this.runOrRestore(decoded) : decoded;
    if (!traced && this.context.choicesMade.length === 0) {
      this.words[slot] = word;
      this.untilHot[slot] = HOT_STEPS;
      this.operations[slot] = operation;
    }
    operation();
  }

  private quickenAndRun(word: number, slot: number, operation: Operation): void {
    this.operations[slot] = quickened(this, this.instructions, word, operation);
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
    if (thrown instanceof Stop && thrown.outcome === "ok") return this.completed();
    const { context } = this;
    context.globals = context.globalsBefore ?? context.globals;
    context.globalsBefore = undefined;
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
}

function vectorLength(name: string, bits: number): number {
  if (VECTOR_LENGTHS.includes(bits)) return bits;
  throw new UsageError(`illegal vector length: ${name} is ${bits}, and must be one of ${VECTOR_LENGTHS.join(", ")}`);
}
