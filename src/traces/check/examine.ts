/** Compares a step with the model, and tries each thing that is not known for sure before it lets a difference stand. */
import type { Answer, ChoiceMade } from "../../../runtime/choices.js";
import type { EncodingInfo } from "../../../runtime/definition.js";
import type { Register } from "../../../runtime/state/layout.js";
import type { Cpu } from "../known/cpu.js";
import { SVCR } from "../known/registers.js";
import type { Instruction, Step } from "../step.js";
import { CONFLICT, compareAccesses, NO_TRAFFIC, Traffic } from "./compare-accesses.js";
import { type Context, compareNext, compareRegisters } from "./compare-registers.js";
import { Comparison } from "./comparison.js";
import type { Habits } from "./habits.js";
import type { Predictor } from "./predict.js";

export interface Examined extends Context {
  readonly word: number;
  /** The instruction's address. */
  readonly pc: bigint;
  readonly traffic: Traffic;
  /** Whether the model runs it only with other answers to open choices than the usual ones. */
  readonly isUnusual: boolean;
}

export type Subject = Pick<EncodingInfo, "name" | "page" | "group">;

/** How often an encoding's results are used to rule out settings, and how many doubts are tried together. */
const NARROWINGS = 4;
const DOUBTS_COMBINED = 4;

export class Examiner {
  private readonly narrowed = new Map<string, number>();

  constructor(
    private readonly predictor: Predictor,
    private readonly habits: Habits,
  ) {}

  examine(cpu: Cpu, step: Step, word: number, encoding: Subject): Examined {
    const { registers, settings, otherPc } = cpu;
    const traffic = step.accesses.length > 0 ? new Traffic(step.accesses) : NO_TRAFFIC;
    const isVector = encoding.group !== "base";
    const memory = (key: number): number | undefined =>
      traffic.byteOf(traffic.loads.get(key), key) ?? cpu.memory.byte(key);
    let { pc } = step.instruction as Instruction;
    let swapped: readonly Register[] = [];
    let answers: Map<string, Answer> | undefined;
    const attempt = (results?: readonly Uint8Array[]): Examined => {
      const prediction = this.predictor.predict(cpu, { word, pc, isVector, memory, results, answers });
      const [comparison, isUnusual] = [new Comparison(), answers !== undefined];
      const examined = { cpu, step, habits: this.habits, prediction, comparison, word, pc, traffic, isUnusual };
      if (prediction.outcome !== "ok") return examined;
      compareRegisters(examined, swapped);
      compareAccesses(examined, traffic, encoding);
      compareNext(examined, pc);
      return examined;
    };
    const thoroughly = (): Examined => {
      const quick = attempt();
      if (agrees(quick) || !quick.prediction.isGuessed) return quick;
      return attempt([...step.writes.slice(0, 4), ...step.accesses.slice(0, 2)].map(({ bytes }) => bytes));
    };

    let examined = thoroughly();
    if (examined.prediction.outcome === "trap" && settings.require(() => attempt().prediction.outcome === "ok")) {
      examined = thoroughly();
    }
    if (examined.prediction.outcome !== "ok") {
      answers = otherAnswers(examined.prediction.choices).find((others) => {
        answers = others;
        return attempt().prediction.outcome === "ok";
      });
      if (answers) examined = thoroughly();
    }
    if (!agrees(examined)) {
      const first = examined;
      for (const chosen of subsetsOf(doubtsOf(first))) {
        const device = chosen.map((register) => registers.get(register));
        for (const register of chosen)
          registers.set(register, registers.doubts.get(register) ?? registers.get(register));
        swapped = chosen;
        for (pc of new Set([first.pc, otherPc ?? first.pc])) {
          if (chosen.length === 0 && pc === first.pc) continue;
          examined = thoroughly();
          if (!agrees(examined)) continue;
          for (const [index, register] of chosen.entries()) registers.doubts.set(register, device[index]);
          if (chosen.includes(SVCR)) settings.follow();
          return examined;
        }
        for (const [index, register] of chosen.entries()) registers.set(register, device[index]);
      }
      [examined, swapped, pc] = [first, [], first.pc];
      if (!settings.revise(() => agrees(attempt()), isVector)) return first;
      examined = attempt();
    }
    const times = this.narrowed.get(encoding.name) ?? 0;
    if (isVector && times < NARROWINGS && examined.comparison.hasCompared) {
      this.narrowed.set(encoding.name, times + 1);
      settings.narrow(() => agrees(attempt()), encoding.group !== "simd");
    }
    return examined;
  }
}

/** Whether the step is what the model makes of its inputs. What memory held before is another matter. */
export function agrees({ prediction, comparison }: Examined): boolean {
  return prediction.outcome === "ok" && comparison.problems.every(({ cause }) => cause === CONFLICT);
}

/** Each way to answer one of these choices differently. */
function otherAnswers(choices: readonly ChoiceMade[]): Map<string, Answer>[] {
  return choices.flatMap(({ name, value, options = [true, false] }) => {
    const others = value === undefined || "low" in options ? [] : options.filter((option) => option !== value);
    return others.map((other) => new Map([[name, other]]));
  });
}

function doubtsOf({ cpu, step, prediction }: Examined): Register[] {
  const { doubts } = cpu.registers;
  if (doubts.size === 0) return [];
  const { read, outputs } = prediction;
  const isInvolved = (register: Register): boolean =>
    read.has(register) ||
    outputs.has(register) ||
    /^(SVCR|FP..)$/.test(register.bank) ||
    step.writes.some((write) => write.register === register);
  return [...doubts.keys()].filter(isInvolved);
}

/** The empty set first. Of many, only each alone and all together. */
function subsetsOf<Item>(items: readonly Item[]): Item[][] {
  if (items.length > DOUBTS_COMBINED) return [[], ...items.slice(0, 32).map((item) => [item]), [...items]];
  return Array.from({ length: 2 ** items.length }, (_, bits) => items.filter((_, at) => (bits >> at) & 1));
}
