/** Checks the steps of one trace. */

import { formatWord } from "../../../common/assembly/word.js";
import { InputError } from "../../../common/text/errors.js";
import type { EncodingInfo } from "../../../runtime/definition.js";
import { hexText } from "../../../runtime/values/text.js";
import type { Case } from "../../cases/case.js";
import type { Judge } from "../../cases/judge.js";
import type { Elf } from "../../elf/index.js";
import { machineOptions } from "../../model/profile.js";
import { Cpu } from "../known/cpu.js";
import { keyOf, type Range } from "../known/key.js";
import { KnownMemory, MemoryView } from "../known/memory.js";
import { Program } from "../known/program.js";
import type { Permitted } from "../known/settings.js";
import type { Instruction, Step } from "../step.js";
import { asCase } from "./as-case.js";
import { commit, commitAllowed } from "./commit.js";
import type { Gap, Problem } from "./comparison.js";
import { Examiner } from "./examine.js";
import { excuseFor } from "./excuses.js";
import { Habits, NOT_IN_LOGS, type Omission } from "./habits.js";
import { learnLoads } from "./learn.js";
import { Predictor } from "./predict.js";
import { Referee } from "./referee.js";
import { Reporter, type Reporting } from "./reporter.js";
import { Runner } from "./runner.js";
import { goesOn, isForSystem, isModeSwitch, reachesVector } from "./system.js";
import { Tally } from "./tally.js";
import { trustBetween, trustInstruction } from "./trust.js";

export interface CheckOptions extends Reporting {
  readonly judge: Judge;
  /** The vector lengths, in place of the profile's. */
  readonly permitted?: Permitted;
  readonly elf?: Elf;
  readonly accept?: readonly Omission[];
  readonly volatile?: readonly Range[];
  /** Is given each instruction that was checked in full, as a case. */
  readonly observe?: (testCase: Case) => void;
}

const NO_ENCODING = { name: "", page: "", group: "base" };
const MAX_WORDS = 1 << 16;
/** This many words in a row that are not the program's mean that it is another program. */
const MAX_FOREIGN_WORDS = 8;

export class TraceChecker {
  readonly tally: Tally;
  readonly reporter: Reporter;
  readonly memory: KnownMemory;
  readonly habits: Habits;
  readonly cpus = new Map<string, Cpu>();
  /** Whether any instruction lay in the program's code. */
  hasMetProgram = false;
  private readonly runner: Runner;
  private readonly examiner: Examiner;
  private readonly permitted: Permitted;
  private readonly encodings = new Map<number, EncodingInfo | typeof NO_ENCODING>();
  private readonly referee: Referee;
  private foreignWords = 0;

  constructor(
    private readonly options: CheckOptions,
    isLog: boolean,
  ) {
    const { model, judge, permitted, ledger, accept = [], volatile = [] } = options;
    const { profile } = judge.evaluator;
    this.permitted = { svl: permitted?.svl ?? profile.svl, vl: permitted?.vl ?? profile.vl };
    this.habits = new Habits(new Set(isLog ? [...accept, ...NOT_IN_LOGS] : accept));
    this.runner = new Runner(model, machineOptions(model, profile), judge.chooser);
    this.examiner = new Examiner(new Predictor(this.runner), this.habits);
    this.memory = new KnownMemory(undefined, volatile);
    this.tally = new Tally(ledger);
    this.reporter = new Reporter(options);
    this.referee = new Referee(options, this.examiner, this.reporter);
  }

  take(step: Step): void {
    const cpu = this.cpus.get(step.cpu) ?? new Cpu(new MemoryView(this.memory, this.cpus.size), this.permitted);
    this.cpus.set(step.cpu, cpu);
    for (const access of step.accesses) cpu.memory.translate(access);
    const { instruction } = step;
    if (!instruction) {
      trustBetween(cpu, step);
      return;
    }
    if (this.options.elf && !this.memory.program) {
      this.memory.program = this.reporter.program = new Program(this.options.elf, instruction.pc);
      this.memory.isPristine = instruction.pc === this.memory.program.entry;
    }
    cpu.registers.useStack(instruction.stack);
    const { otherPc } = cpu;
    this.check(cpu, step, instruction);
    if (cpu.otherPc === otherPc) cpu.otherPc = undefined;
    cpu.last = instruction;
  }

  finish(): void {
    this.reporter.finish(this.habits);
    this.tally.flush();
  }

  private check(cpu: Cpu, step: Step, instruction: Instruction): void {
    const { line, pc } = instruction;
    const key = keyOf(cpu.otherPc ?? pc);
    const held = this.memory.program && !cpu.memory.isWritten(key) ? this.memory.program.wordAt(key) : undefined;
    const { otherPc } = cpu;
    const isMisplaced = otherPc !== undefined && step.next?.pc === otherPc + 4n;
    const word = (isMisplaced ? step.wordAt?.(otherPc) : undefined) ?? instruction.word ?? (step.listed && held);
    if (held !== undefined && word !== undefined && word !== held && otherPc === undefined) {
      if (++this.foreignWords >= MAX_FOREIGN_WORDS) throw new InputError("--elf is not the program that the trace ran");
      this.pass(cpu, step, word, "model", {
        line,
        cause: "a wrong word",
        text: `the program has ${formatWord(held)} there`,
      });
      return;
    }
    this.foreignWords = 0;
    if (held !== undefined) this.hasMetProgram = true;
    if (word === undefined) this.pass(cpu, step, word, "word");
    else if (isForSystem(word)) this.pass(cpu, step, word, "system");
    else if (step.ending === "exception") this.pass(cpu, step, word, "exception");
    else if (step.overflowed) this.pass(cpu, step, word, "size");
    else this.compare(cpu, step, word);
  }

  /** Takes the trace's word for an instruction. */
  private pass(cpu: Cpu, step: Step, word: number | undefined, gap: Gap, problem?: Problem): void {
    const { line, pc } = step.instruction as Instruction;
    const { next } = step;
    const mustGoOn = gap === "system" && goesOn(word as number) && !reachesVector(step, step.instruction);
    const expected = (cpu.otherPc ?? pc) + 4n;
    const hasJumped = mustGoOn && next !== undefined && next.pc !== pc + 4n && next.pc !== expected;
    const found = problem ?? (hasJumped ? wrongNext(next, expected) : undefined);
    if (found) this.reporter.mismatch({ step, testCase: bareCase(cpu, word as number, pc), problems: [found] });
    this.tally.add(line, found ? undefined : word, false, gap);
    trustInstruction(cpu, step, word, gap, this.habits);
    if (hasJumped) cpu.otherPc = expected;
  }

  private compare(cpu: Cpu, step: Step, word: number): void {
    const encoding = this.encodingOf(word);
    // A change of mode shows the lengths of the new mode.
    if (!isModeSwitch(word)) for (const write of step.writes) cpu.settings.measure(write);
    const examined = this.examiner.examine(cpu, step, word, encoding);
    const { prediction, comparison } = examined;
    const isRight = prediction.outcome === "ok" && comparison.problems.length === 0;
    const excuse = isRight ? undefined : excuseFor(examined, encoding);
    if (excuse) {
      this.pass(cpu, step, word, excuse);
      return;
    }
    if (comparison.hasCompared && !comparison.gap) this.options.observe?.(asCase(examined).testCase);
    const verdict = this.referee.settle(examined, encoding);
    if (isRight) {
      for (const kind of comparison.omissions) this.reporter.omit(kind, step, () => asCase(examined).testCase);
      if (comparison.omissions.has("loads")) learnLoads(examined, this.runner);
    }
    if (typeof verdict === "object" && !isRight) commitAllowed(examined, verdict);
    else if (prediction.outcome === "ok") commit(examined, encoding.name);
    else trustInstruction(cpu, step, word, "model", this.habits);
    const { line } = step.instruction as Instruction;
    this.tally.add(line, verdict ? undefined : word, comparison.hasCompared || !isRight, comparison.gap);
  }

  private encodingOf(word: number): EncodingInfo | typeof NO_ENCODING {
    let encoding = this.encodings.get(word);
    if (!encoding) {
      if (this.encodings.size >= MAX_WORDS) this.encodings.clear();
      encoding = this.options.model.encodingOf(word) ?? NO_ENCODING;
      this.encodings.set(word, encoding);
    }
    return encoding;
  }
}

function wrongNext({ line, pc }: Instruction, expected: bigint): Problem {
  const text = `the next instruction is at ${hexText(pc)}, not ${hexText(expected)}`;
  return { line, cause: "a wrong next address", text };
}

function bareCase({ settings: { svl, vl } }: Cpu, word: number, pc: bigint): Case {
  return { word: formatWord(word), svl, ...(vl !== svl && { vl }), initial: { pc: hexText(pc), svcr: "0x0" } };
}
