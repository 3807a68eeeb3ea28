/** Runs one case again and again, with other answers to its open choices. */
import { type Answer, type Chooser, kindOfChoice, type Question } from "../../../runtime/choices.js";
import type { Machine } from "../../../runtime/machine.js";
import type { Tracer } from "../../../runtime/trace.js";
import { machineOptions } from "../../model/profile.js";
import type { Case, Result, State } from "../case.js";
import type { Evaluator } from "../evaluate.js";
import { loadState } from "../state.js";
import { Baseline, type Bits, memoryOf } from "./bits.js";
import type { Answers } from "./needs.js";
import { withAllocatedFormats } from "./reserved.js";

/** Gives the UNKNOWN value of this width that a run meets after `occurrence` others. */
export type Fill = (occurrence: number, width: number) => bigint;

/** Supplies a byte that a case does not list, or `undefined` if it is unmapped. */
export type MemorySource = (address: bigint) => number | undefined;

/** What a live machine or a trace has, and a case does not. */
export interface Surroundings {
  /** Supplies bytes that the case does not list, as they were before the instruction. */
  readonly memory?: MemorySource;
  /** What `hiddenStateOf` gave before the instruction. Without it, the exclusive monitor may be in either state. */
  readonly hidden?: Uint8Array;
  /** No store was seen: whatever the model stores will do. */
  readonly storesUnseen?: boolean;
}

export interface Asked extends Question {
  /** How often. The options are those of the first time. */
  times: number;
}

export interface Run {
  readonly answers: Answers;
  /** Absent if the pseudocode failed an assertion: it has no such machine. */
  readonly result?: Result;
  readonly changes: Bits;
  /** In the order in which they first came. */
  readonly asked: readonly Asked[];
  /** How many UNKNOWN values it met. */
  readonly unknowns: number;
}

/** The most runs of one case, and the most bytes that a watched run may reach beyond the case's own. */
export const MAX_RUNS = 4096;
const MAX_FOUND_BYTES = 1 << 20;
const LARGE_BYTES = 4096;

/** Among answers, this one fixes an UNKNOWN value: it is the number of its occurrence, a space, and the value. */
export const UNKNOWN_ADDRESS = "UNKNOWN address";

class TooMuchMemory {}

export class Reruns {
  baseline: Baseline;
  count = 0;

  constructor(
    readonly evaluator: Evaluator,
    /** It gains the memory that its surroundings supply. */
    public testCase: Case,
    private readonly surroundings: Surroundings = {},
  ) {
    this.baseline = new Baseline(testCase);
  }

  run(answers: Answers, fill?: Fill): Run {
    this.count++;
    const { memory } = this.surroundings;
    // Only a copy or a set has this much, and that faults on any byte which is still to be fetched.
    const mayHaveAll = memory && this.baseline.bytes.size > LARGE_BYTES;
    const early = mayHaveAll ? this.runAsItIs(answers, fill) : undefined;
    if (early && early.result?.outcome !== "fault") return early;
    if (memory) this.fetchFor(answers, fill, memory);
    return this.runAsItIs(answers, fill);
  }

  private runAsItIs(answers: Answers, fill?: Fill): Run {
    const { hidden, storesUnseen } = this.surroundings;
    const script = new Script(answers, fill);
    const initial = withAllocatedFormats(this.testCase.initial, answers);
    let result: Result | undefined;
    try {
      result = this.evaluator.evaluate({ ...this.testCase, initial }, undefined, script, hidden);
    } catch (error) {
      const isOwn = Object.keys(answers).length === 0 && !fill;
      if (isOwn || (error as Error).name !== "PseudocodeError") throw error;
    }
    const seen = result && storesUnseen ? { ...result, final: { ...result.final, mem: undefined } } : result;
    const changes = seen ? this.baseline.changesIn(seen) : new Map();
    return { answers, result, changes, asked: [...script.asked.values()], unknowns: script.unknowns };
  }

  /**
   * Runs the case under a tracer, on a machine of its own, which is given back. Whatever the run reaches that is not
   * mapped comes from `more`. `prepare` may change the machine first.
   */
  watch(answers: Answers, { tracer = {}, more, prepare, fill, limit = MAX_FOUND_BYTES }: Watching): Machine {
    let found = 0;
    const supply = (address: bigint, size: number): void => {
      for (let index = 0; more && index < size; index++) {
        const at = BigInt.asUintN(64, address + BigInt(index));
        const byte = machine.memory.isMapped(at) ? undefined : more(at);
        if (byte === undefined) continue;
        if (++found > limit) throw new TooMuchMemory();
        machine.memory.map(at, Uint8Array.of(byte));
      }
    };
    const access = (address: bigint, size: number, isWrite: boolean): void => {
      tracer.access?.(address, size, isWrite);
      supply(address, size);
    };
    const probe = (address: bigint, size: number, isWrite: boolean): void => {
      tracer.probe?.(address, size, isWrite);
      supply(address, size);
    };
    const { model, profile } = this.evaluator;
    const machine = model.createMachine({
      ...machineOptions(model, profile, this.testCase),
      tracer: { ...tracer, access, probe },
    });
    loadState(machine, this.testCase.initial, this.surroundings.hidden);
    machine.chooser = new Script(answers, fill);
    prepare?.(machine);
    try {
      machine.step(Number(this.testCase.word));
    } catch (error) {
      if (!(error instanceof TooMuchMemory) && (error as Error).name !== "PseudocodeError") throw error;
    }
    return machine;
  }

  /** Adds to the case whichever of these bytes the source has. */
  fetch(addresses: Iterable<bigint>): void {
    const { bytes } = this.baseline;
    const before = bytes.size;
    for (const address of addresses) {
      const byte = bytes.has(address) ? undefined : this.surroundings.memory?.(address);
      if (byte !== undefined) bytes.set(address, byte);
    }
    if (bytes.size === before) return;
    const initial: State = { ...this.testCase.initial, mem: memoryOf(bytes) };
    this.testCase = { ...this.testCase, initial };
    this.baseline = new Baseline(this.testCase);
  }

  private fetchFor(answers: Answers, fill: Fill | undefined, source: MemorySource): void {
    const wanted: bigint[] = [];
    const more = (address: bigint): number | undefined => {
      wanted.push(address);
      return source(address);
    };
    this.watch(answers, { more, fill });
    this.fetch(wanted);
  }
}

export interface Watching {
  readonly tracer?: Tracer;
  readonly more?: MemorySource;
  /** The run is stopped once `more` has supplied this many bytes. */
  readonly limit?: number;
  readonly prepare?: (machine: Machine) => void;
  readonly fill?: Fill;
}

/** Answers one run's questions, and notes them. */
class Script implements Chooser {
  readonly asked = new Map<string, Asked>();
  unknowns = 0;

  constructor(
    private readonly answers: Answers,
    private readonly fill?: Fill,
  ) {}

  choose({ name, options }: Question): Answer | undefined {
    const asked = this.asked.get(name) ?? { name, options, times: 0 };
    this.asked.set(name, asked);
    const occurrence = asked.times++;
    if (!Object.hasOwn(this.answers, name)) return undefined;
    const answer = this.answers[name];
    if (kindOfChoice(name) === "stop") return answer === occurrence;
    return nearestPermitted({ name, options }, answer);
  }

  unknown(_name: string, width: number): bigint | undefined {
    const occurrence = this.unknowns++;
    const [fixed, value] = (this.answers[UNKNOWN_ADDRESS] as string | undefined)?.split(" ") ?? [];
    return fixed === `${occurrence}` ? BigInt(value) : this.fill?.(occurrence, width);
  }
}

/** What is permitted can differ from one occurrence of a question to the next. */
export function nearestPermitted({ options }: Question, answer: Answer | undefined): Answer | undefined {
  if (!options) return typeof answer === "boolean" ? answer : undefined;
  if (!("low" in options)) return options.find((option) => option === answer);
  return typeof answer === "number" ? Math.min(Math.max(answer, options.low), options.high) : undefined;
}
