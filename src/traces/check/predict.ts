/** What an instruction must do, as far as its inputs are known. It is run again with other values for the rest. */
import { BANKS, type Register, stateSize } from "../../../runtime/state/layout.js";
import type { Cpu } from "../known/cpu.js";
import type { Key } from "../known/key.js";
import { FPCR, FPSR, MONITOR, SVCR, type Value } from "../known/registers.js";
import { type Fill, QUICK_FILLS, thoroughFills } from "./fills.js";
import { merge, widen } from "./merge.js";
import type { Inputs, Run, Runner, Transfer } from "./runner.js";
import { isSystem, systemInput } from "./system.js";

export interface Question {
  readonly word: number;
  readonly pc: bigint;
  /** Whether it can raise floating-point exceptions, as far as its group tells. */
  readonly isVector: boolean;
  readonly memory: (key: Key) => number | undefined;
  readonly answers?: Inputs["answers"];
  /** The values that the device gave, if the search for an explanation is to be thorough. */
  readonly results?: readonly Uint8Array[];
}

export interface Prediction extends Pick<Run, "outcome" | "choices" | "read" | "loads" | "stores" | "hasUnknownLoads"> {
  /** The registers that it writes. */
  readonly outputs: Map<Register, Value>;
  /** Where it may go on, or none if that is not known. */
  nexts: readonly bigint[];
  /** The bits of `stores` that are not known. */
  readonly unknownData: Map<Transfer, Uint8Array>;
  /** The registers that it uses and that are not wholly known. */
  readonly unknownInputs: Set<Register>;
  isGuessed: boolean;
  /** Whether inputs that are not known decide which registers it writes, or which addresses it uses. */
  hasOpenRegisters: boolean;
  hasOpenAddresses: boolean;
  readonly switchesMode: boolean;
  /** The exclusive monitor after it, if that changed. */
  readonly monitor: Uint8Array | undefined;
}

const NO_FILL = (): number => 0;

export class Predictor {
  private readonly filled = new Uint8Array(stateSize(2048));

  constructor(private readonly runner: Runner) {}

  predict(cpu: Cpu, question: Question): Prediction {
    const { registers, settings } = cpu;
    const { word, pc, memory, answers } = question;
    const inputs: Inputs = {
      word,
      pc,
      memory,
      svl: settings.svl,
      vl: settings.vl,
      state: registers.bytes,
      fill: NO_FILL,
      answers,
    };
    const run = this.runner.run(inputs);
    const unknownInputs = new Set<Register>();
    noteUnknown(cpu, word, run, unknownInputs);
    let prediction = this.predictionOf(cpu, run, registers.bytes, unknownInputs);
    if (run.isGuessed || unknownInputs.size > 0) prediction = this.sample(cpu, question, inputs, prediction);
    if (prediction.outcome === "ok" && !isSystem(word)) keepFlags(cpu, question, prediction);
    return prediction;
  }

  private predictionOf({ settings }: Cpu, run: Run, before: Uint8Array, unknownInputs: Set<Register>): Prediction {
    const { outcome, choices, read, loads, stores, state, written, isGuessed, hasUnknownLoads } = run;
    const outputs = new Map<Register, Value>();
    if (outcome === "ok") {
      for (let at = FPSR.offset; at < FPSR.offset + 4; at++) if (state[at] !== before[at]) written.add(FPSR);
      for (const register of written) {
        const bytes = state.slice(register.offset, register.offset + settings.sizeOf(register, state[SVCR.offset]));
        outputs.set(register, { bytes, known: new Uint8Array(bytes.length).fill(0xff) });
      }
    }
    return {
      outcome,
      choices,
      read,
      loads,
      stores,
      outputs,
      nexts: [run.next],
      unknownData: new Map(),
      unknownInputs,
      hasUnknownLoads,
      isGuessed: isGuessed || unknownInputs.size > 0,
      hasOpenRegisters: false,
      hasOpenAddresses: false,
      switchesMode: outputs.has(SVCR),
      monitor: monitorIn(state, before),
    };
  }

  private sample(cpu: Cpu, question: Question, inputs: Inputs, first: Prediction): Prediction {
    const { filled } = this;
    const { unknownInputs } = first;
    const fills = question.results ? thoroughFills([...question.results, ...operandsOf(cpu, first)]) : QUICK_FILLS;
    /** The bytes that some run changed. The others only passed through, and put no neighbour in doubt. */
    const touched = new Map<Register, Uint8Array>();
    let prediction = first;
    let completed = first.outcome === "ok" ? 1 : 0;
    filled.set(inputs.state.subarray(0, stateSize(inputs.svl)));
    for (const fill of fills) {
      for (const register of unknownInputs) fillIn(cpu, register, fill, filled);
      const run = this.rerun({ ...inputs, state: filled, fill: (at) => fill(at, 0) });
      // The device completed the instruction, so it had no inputs with which the model stops.
      if (run?.outcome !== "ok") {
        if (run?.outcome === "too-large") prediction.hasOpenAddresses = prediction.hasOpenRegisters = true;
        continue;
      }
      noteUnknown(cpu, inputs.word, run, unknownInputs);
      if (completed++ === 0) prediction = this.predictionOf(cpu, run, filled, unknownInputs);
      else merge(prediction, run, filled, touched);
    }
    prediction.isGuessed = true;
    if (completed === 1) prediction.hasOpenAddresses = prediction.hasOpenRegisters = true;
    widen(prediction, touched);
    return prediction;
  }

  private rerun(inputs: Inputs): Run | undefined {
    try {
      return this.runner.run(inputs);
    } catch (error) {
      if ((error as Error).name === "PseudocodeError") return undefined;
      throw error;
    }
  }
}

function monitorIn(state: Uint8Array, before: Uint8Array): Uint8Array | undefined {
  const [start, end] = MONITOR;
  for (let at = start; at < end; at++) if (state[at] !== before[at]) return state.slice(start, end);
  return undefined;
}

function noteUnknown({ registers, settings }: Cpu, word: number, run: Run, unknown: Set<Register>): void {
  const note = (register: Register): void => {
    if (!registers.isKnown(register, settings.sizeOf(register))) unknown.add(register);
  };
  // The settings have guesses of their own, unless an instruction names them.
  const isSetting = (register: Register): boolean => register === FPCR || register === FPSR || register === SVCR;
  for (const register of run.read) if (!isSetting(register)) note(register);
  for (const register of run.written) if (BANKS[register.bank].stride > 8) note(register);
  const named = systemInput(word);
  if (named) note(named);
}

function operandsOf({ registers, settings }: Cpu, { read, loads }: Prediction): Uint8Array[] {
  const values = [...read].slice(0, 16).map((register) => registers.get(register, settings.sizeOf(register)).bytes);
  return [...values, ...loads.slice(0, 2).map(({ bytes }) => bytes)];
}

function fillIn({ registers, settings }: Cpu, register: Register, fill: Fill, state: Uint8Array): void {
  const { bytes, known } = registers;
  const { offset } = register;
  for (let at = 0, size = settings.sizeOf(register); at < size; at++) {
    state[offset + at] = (bytes[offset + at] & known[offset + at]) | (fill(at, offset >> 3) & ~known[offset + at]);
  }
}

/** FPSR's flags are sticky: one that is set stays so, and one that is raised is known whatever it was. */
function keepFlags({ registers }: Cpu, { isVector }: Question, prediction: Prediction): void {
  const { outputs, isGuessed, loads, stores, read, unknownInputs } = prediction;
  const isArithmetic = isGuessed && isVector && loads.length + stores.length === 0;
  const isOpen = isArithmetic && [...unknownInputs].some((register) => read.has(register));
  if (!isOpen && !outputs.has(FPSR)) return;
  const before = registers.get(FPSR);
  const after = outputs.get(FPSR) ?? before;
  const known = before.known.map((bits, at) =>
    isOpen && at < 4 ? bits & before.bytes[at] : bits | (after.bytes[at] & after.known[at]),
  );
  outputs.set(FPSR, { bytes: after.bytes.map((byte, at) => byte & known[at]), known });
}
