/** Compares a step with the model, and tries each thing that is not known for sure before it lets a difference stand. */
import type { EncodingInfo } from "../../../runtime/definition.js";
import type { Register } from "../../../runtime/state/layout.js";
import type { Cpu } from "../known/cpu.js";
import { SVCR } from "../known/registers.js";
import type { Instruction, Step } from "../step.js";
import { type Answers, isLarge, otherAnswers } from "./answers.js";
import { CONFLICT, compareAccesses, NO_TRAFFIC, Traffic } from "./compare-accesses.js";
import { type Context, compareNext, compareRegisters } from "./compare-registers.js";
import { Comparison } from "./comparison.js";
import type { Habits } from "./habits.js";
import type { Predictor } from "./predict.js";

/** What one attempt takes to be so. */
interface Assuming {
  /** The instruction's address. */
  readonly pc: bigint;
  /** Answers to open choices, in place of the device's usual ones. */
  readonly answers?: Answers;
  /** The registers in doubt that have been given their other value. */
  readonly swapped?: readonly Register[];
  /** Whether to try many stand-ins for what is not known. */
  readonly isThorough?: boolean;
}

export interface Examined extends Context, Assuming {
  readonly word: number;
  readonly traffic: Traffic;
}

type Attempt = (assuming: Assuming) => Examined;

export type Subject = Pick<EncodingInfo, "name" | "page" | "group">;

/** How often an encoding's results are used to rule out settings. */
const NARROWINGS = 4;
const DOUBTS_COMBINED = 4;
const MAX_ANSWERS = 48;

export class Examiner {
  private readonly narrowed = new Map<string, number>();

  constructor(
    private readonly predictor: Predictor,
    private readonly habits: Habits,
  ) {}

  examine(cpu: Cpu, step: Step, word: number, encoding: Subject): Examined {
    const { settings } = cpu;
    const attempt = this.attemptOf(cpu, step, word, encoding);
    const plain = { pc: (step.instruction as Instruction).pc };
    let examined = attempt(plain);
    if (examined.prediction.outcome === "trap" && settings.require(() => attempt(plain).prediction.outcome === "ok")) {
      examined = attempt(plain);
    }
    if (!agrees(examined)) examined = explained(examined, attempt);
    if (!agrees(examined)) examined = withDoubts(examined, attempt) ?? examined;
    const { pc, answers, swapped } = examined;
    const stillAgrees = (): boolean => agrees(attempt({ pc, answers, swapped }));
    const isVector = encoding.group !== "base";
    if (!agrees(examined)) {
      if (isLarge(examined.prediction) || !settings.revise(stillAgrees, isVector)) return examined;
      examined = attempt({ pc, answers });
    }
    const times = isVector ? (this.narrowed.get(encoding.name) ?? 0) : NARROWINGS;
    if (times < NARROWINGS && examined.comparison.hasCompared && !examined.isThorough) {
      this.narrowed.set(encoding.name, times + 1);
      settings.narrow(stillAgrees, encoding.group !== "simd");
    }
    return examined;
  }

  private attemptOf(cpu: Cpu, step: Step, word: number, encoding: Subject): Attempt {
    const { habits, predictor } = this;
    const traffic = step.accesses.length > 0 ? new Traffic(step.accesses) : NO_TRAFFIC;
    const isVector = encoding.group !== "base";
    const memory = (key: number): number | undefined =>
      traffic.byteOf(traffic.loads.get(key), key) ?? cpu.memory.byte(key);
    return ({ pc, answers, swapped, isThorough }) => {
      const results = isThorough
        ? [...step.writes.slice(0, 4), ...step.accesses.slice(0, 2)].map(({ bytes }) => bytes)
        : undefined;
      const prediction = predictor.predict(cpu, { word, pc, isVector, memory, results, answers });
      const comparison = new Comparison();
      const examined = { cpu, step, habits, prediction, comparison, word, traffic, pc, answers, swapped, isThorough };
      if (prediction.outcome !== "ok") return examined;
      compareRegisters(examined, swapped ?? []);
      compareAccesses(examined, traffic, encoding);
      compareNext(examined, pc);
      return examined;
    };
  }
}

/** Whether the step is what the model makes of its inputs. What memory held before is another matter. */
export function agrees({ prediction, comparison }: Examined): boolean {
  return prediction.outcome === "ok" && comparison.problems.every(({ cause }) => cause === CONFLICT);
}

/** An attempt that agrees, with other answers or with more stand-ins; or else the first in which the model completes. */
function explained(first: Examined, attempt: Attempt): Examined {
  const { pc, swapped } = first;
  const tried = [first];
  for (const { answers, prediction, comparison } of tried) {
    for (const others of otherAnswers(answers, prediction, comparison)) {
      if (tried.length >= MAX_ANSWERS) break;
      const examined = attempt({ pc, swapped, answers: others });
      if (agrees(examined) || examined.prediction.outcome === "too-large") return examined;
      tried.push(examined);
    }
  }
  const best = tried.find(({ prediction }) => prediction.outcome === "ok") ?? first;
  if (!best.prediction.isGuessed || isLarge(best.prediction)) return best;
  return attempt({ pc, swapped, answers: best.answers, isThorough: true });
}

/** Tries the other values of the registers in doubt, and of the address. Those that agree become the first choice. */
function withDoubts(first: Examined, attempt: Attempt): Examined | undefined {
  const { registers, settings, otherPc } = first.cpu;
  for (const swapped of subsetsOf(doubtsOf(first))) {
    const device = swapped.map((register) => registers.get(register));
    for (const [at, register] of swapped.entries())
      registers.set(register, registers.doubts.get(register) ?? device[at]);
    for (const pc of new Set([first.pc, otherPc ?? first.pc])) {
      if (swapped.length === 0 && pc === first.pc) continue;
      const quick = attempt({ pc, swapped });
      const examined = agrees(quick) ? quick : explained(quick, attempt);
      if (!agrees(examined)) continue;
      for (const [at, register] of swapped.entries()) registers.doubts.set(register, device[at]);
      if (swapped.includes(SVCR)) settings.follow();
      return examined;
    }
    for (const [at, register] of swapped.entries()) registers.set(register, device[at]);
  }
  return undefined;
}

function doubtsOf({ cpu, step, prediction }: Examined): Register[] {
  const { read, outputs } = prediction;
  const isInvolved = (register: Register): boolean =>
    read.has(register) ||
    outputs.has(register) ||
    /^(SVCR|FP..)$/.test(register.bank) ||
    step.writes.some((write) => write.register === register);
  return [...cpu.registers.doubts.keys()].filter(isInvolved);
}

/** The empty set first. Of many, only each alone and all together. */
function subsetsOf<Item>(items: readonly Item[]): Item[][] {
  if (items.length > DOUBTS_COMBINED) return [[], ...items.slice(0, 32).map((item) => [item]), [...items]];
  return Array.from({ length: 2 ** items.length }, (_, bits) => items.filter((_, at) => (bits >> at) & 1));
}
