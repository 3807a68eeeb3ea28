/** Runs a machine's program: the instructions in its memory, from PC on. What is hot is compiled, and the rest stepped. */
import { Answers } from "./blocks/answers.js";
import { Votes } from "./blocks/guesses.js";
import { Blocks } from "./blocks/index.js";
import { type Head, HOT, Mode } from "./blocks/profile.js";
import { Units } from "./blocks/units.js";
import type { Chooser } from "./choices.js";
import type { Operation } from "./definition.js";
import type { InstructionSet, Machine } from "./machine.js";
import { type Outcome, Stop } from "./outcome.js";
import { hasArena } from "./state/arena.js";
import { type Context, running } from "./state/context.js";
import { BANKS } from "./state/layout.js";
import { EXECUTE } from "./state/memory.js";
import { views } from "./state/workspace.js";

const { I32, U64 } = views;
const PC_WORD = BANKS.PC.offset >> 2;
const WORD = new DataView(new ArrayBuffer(4));
const MOST_MODES = 256;

class Runner {
  /** How many instructions have run in blocks. */
  compiled = 0;
  private modes: Mode[] = [];
  private mode: Mode | undefined;
  private blocks: Blocks | undefined;
  private answers = this.newAnswers();
  /** The one that gave the answers. */
  private chooser: Chooser | undefined;
  private canCompile: boolean;

  constructor(
    private readonly machine: Machine,
    private readonly instructions: InstructionSet,
    private readonly context: Context,
  ) {
    this.canCompile = hasArena && !context.tracer && !instructions.info.reference;
  }

  run(limit: number): Outcome {
    const { machine } = this;
    const end = machine.retired + Math.ceil(limit);
    let outcome: Outcome = "ok";
    if (machine.chooser !== this.chooser) this.restart();
    this.blocks?.verify();
    while (outcome === "ok" && machine.retired < end) {
      outcome = this.canCompile ? this.fromHead(end) : this.step();
    }
    return outcome;
  }

  /** Runs compiled code as far as it goes, or steps up to a taken branch. */
  private fromHead(end: number): Outcome {
    const { machine } = this;
    const mode = this.mode?.isCurrent ? this.mode : this.currentMode();
    const head = mode.headAt(U64[PC_WORD >> 1]);
    if (!head.block?.unit) this.count(head, mode);
    const { block } = head;
    if (this.blocks && block?.unit && block.code.length <= end - machine.retired) {
      const { blocks } = this;
      try {
        if (!blocks.run(block, end - machine.retired)) return "ok";
      } finally {
        machine.retired += blocks.completed;
        this.compiled += blocks.completed;
        machine.detail = undefined;
        if (this.context.choicesMade.length > 0) this.context.choicesMade = [];
      }
      return this.step();
    }
    for (let reach = 1; ; reach++) {
      const next = (I32[PC_WORD] + 4) | 0;
      const outcome = this.step();
      if (reach > head.reach) head.reach = reach;
      const isLast = I32[PC_WORD] !== next || machine.retired >= end || head.isStepped || !mode.isCurrent;
      if (outcome !== "ok" || isLast) return outcome;
    }
  }

  private count(head: Head, mode: Mode): void {
    if (++head.count < head.threshold - 0.75 * HOT) return;
    mode.warm.add(head);
    head.votes ??= new Votes();
    if (head.count % 3 === 1) head.votes.sample();
    if (head.count < head.threshold) return;
    if (this.blocks?.units.isFull) {
      this.restart();
      return;
    }
    this.canCompile = this.started()?.compile(mode) ?? false;
  }

  started(): Blocks | undefined {
    const units = this.blocks || !this.canCompile ? undefined : Units.create();
    if (units) this.blocks = new Blocks(this.instructions, this.context, this.answers, this.modes, units);
    this.canCompile &&= this.blocks !== undefined;
    return this.blocks;
  }

  private currentMode(): Mode {
    if (this.modes.length === MOST_MODES) this.restart();
    this.mode = this.modes.find(({ isCurrent }) => isCurrent) ?? new Mode(this.modes.length + 1);
    this.modes[this.mode.number - 1] = this.mode;
    return this.mode;
  }

  private newAnswers(): Answers {
    return new Answers((name) => !this.chooser?.choose || (this.chooser.ignores?.(name) ?? false));
  }

  /** Forgets all that has been counted and compiled. */
  private restart(): void {
    this.modes = [];
    this.answers = this.newAnswers();
    this.chooser = this.machine.chooser;
    this.blocks?.retire();
    this.mode = this.blocks = undefined;
  }

  private step(): Outcome {
    const { machine } = this;
    try {
      if (I32[PC_WORD] & 3) throw new Stop("fault", "PC is misaligned");
      machine.memory.load(I32[PC_WORD + 1], I32[PC_WORD], 4, WORD, 0, EXECUTE);
    } catch (thrown) {
      if (!(thrown instanceof Stop)) throw thrown;
      machine.detail = thrown.detail;
      return thrown.outcome;
    }
    const outcome = machine.step(WORD.getUint32(0, true));
    if (outcome === "ok") machine.retired++;
    if (machine.choices.length > 0) this.answers.learn(machine.choices);
    return outcome;
  }
}

const runners = new WeakMap<Machine, Runner>();

/** The machine's state is in the workspace. */
function runnerOf(machine: Machine, instructions: InstructionSet): Runner {
  const runner = runners.get(machine) ?? new Runner(machine, instructions, running.context);
  runners.set(machine, runner);
  return runner;
}

export function run(machine: Machine, instructions: InstructionSet, limit: number): Outcome {
  return runnerOf(machine, instructions).run(limit);
}

/** A word is compiled once it has been stepped this often. */
export const HOT_STEPS = 4096;

/** A word's operation, compiled if it can be. */
export function quickened(machine: Machine, instructions: InstructionSet, word: number, slow: Operation): Operation {
  return runnerOf(machine, instructions).started()?.single(word, slow) ?? slow;
}

/** How many of a machine's instructions have run in compiled blocks. */
export const compiledCount = (machine: Machine): number => runners.get(machine)?.compiled ?? 0;
