/** Runs assembled instructions from the first on, until control leaves them. */
import { AssemblyError, type Program } from "../../common/assembly/index.js";
import { atPlace, printable } from "../../common/text/errors.js";
import type { ChoiceMade } from "../../runtime/choices.js";
import type { Machine } from "../../runtime/machine.js";
import { type Outcome, UsageError } from "../../runtime/outcome.js";
import { EXECUTE, READ } from "../../runtime/state/memory.js";
import { writeBytes } from "../../runtime/values/bytes.js";
import { hexText } from "../../runtime/values/text.js";
import type { MemoryMap } from "../cases/case.js";
import { bytesToHex } from "../cases/hex.js";
import { Operands } from "../cases/operands.js";
import { regionsOf } from "../cases/state.js";
import type { Model } from "../model/model.js";
import { type Source, withWords } from "./source.js";

/** Where a sequence lies, unless `pc` is set. */
export const CODE_ADDRESS = 0x40_0000n;
/** Its data lies this far on, where ADR reaches it. */
const DATA_OFFSET = 0x8_0000n;
/** The stack of a sequence that names `sp`, unless that is set. */
export const STACK_TOP = 0x7fff_0000_0000n;
export const STACK_BYTES: number = 1 << 20;

export interface Instruction {
  readonly word: number;
  readonly address: bigint;
  readonly line: number;
}

export interface Ending {
  /** `end` is running past the last instruction, and `away` is any other way out but the return address. */
  readonly how: "end" | "return" | "away" | "limit" | Exclude<Outcome, "ok">;
  /** How many instructions completed. */
  readonly steps: number;
  /** The instruction that stopped the run, or else the last that ran. */
  readonly last: Instruction | undefined;
  readonly choices: readonly ChoiceMade[];
}

export class Sequence {
  readonly instructions: ReadonlyMap<bigint, Instruction>;
  /** What the data sections hold. */
  readonly data: MemoryMap;
  /** The instructions, then their literals. */
  private readonly words: readonly Instruction[];
  private readonly labels: ReadonlyMap<string, bigint>;
  private readonly operands = new Map<number, Operands>();

  constructor(
    private readonly model: Model,
    readonly source: Source,
    readonly address: bigint = CODE_ADDRESS,
  ) {
    const dataAddress = (address & ~0xfffn) + DATA_OFFSET;
    const { words, end, data, labels, unresolved } = this.assemble(dataAddress);
    if (unresolved.length > 0) {
      const [{ symbol, line }] = unresolved;
      throw new UsageError(printable(`${this.placeOf(line)}: ${symbol} is not defined: a sequence can't call out`));
    }
    if (words.length === 0) throw new UsageError(`${source.name ?? "the text"} holds no instruction`);
    this.instructions = new Map(words.filter((one) => one.address < end).map((one) => [one.address, one]));
    this.words = words;
    this.labels = labels;
    this.data = data.length > 0 ? { [hexText(dataAddress)]: bytesToHex(data) } : {};
  }

  /** The first reading of the arguments that assembles. */
  static of(model: Model, sources: readonly Source[]): Sequence {
    const failures: unknown[] = [];
    for (const { text, name, isLikeliest } of sources) {
      try {
        return new Sequence(model, { text: withWords(text), name });
      } catch (error) {
        failures[isLikeliest ? "unshift" : "push"](error);
      }
    }
    throw failures[0];
  }

  get isOneInstruction(): boolean {
    return this.words.length === 1 && Object.keys(this.data).length === 0;
  }

  private assemble(dataAddress: bigint): Program {
    const { text, name } = this.source;
    try {
      return this.model.assembler.program(text, { address: this.address, dataAddress, name });
    } catch (error) {
      const needsPlace = error instanceof AssemblyError && name === undefined && text.trim().includes("\n");
      throw needsPlace ? atPlace(error, `line ${error.line}`) : error;
    }
  }

  placeOf(line: number): string {
    return this.source.name === undefined ? `line ${line}` : `${this.source.name}:${line}`;
  }

  operandsOf(word: number): Operands {
    const operands = this.operands.get(word) ?? new Operands(this.model, word);
    this.operands.set(word, operands);
    return operands;
  }

  /** In the order in which they are written. */
  allOperands(): Operands[] {
    return [...this.instructions.values()].map(({ word }) => this.operandsOf(word));
  }

  addressOf(label: string): bigint {
    const address = this.labels.get(label);
    if (address !== undefined && this.instructions.has(address)) return address;
    const named = [...this.labels.keys()].filter((name) => /^[a-z_]/i.test(name)).slice(0, 20);
    throw new UsageError(
      printable(`--entry: no code has the label ${label}: the labels are ${named.join(", ") || "none"}`),
    );
  }

  /** Puts the words and the data in memory, where a load can find them. */
  mapInto({ memory }: Machine): void {
    const bytes = memory.allocate(this.address, 4 * this.words.length, READ | EXECUTE);
    for (const { address, bytes } of regionsOf(this.data)) memory.map(address, bytes);
    for (const { address, word } of this.words) {
      writeBytes(bytes, Number(address - this.address), 4, BigInt(word));
    }
  }

  /** Has `step` run each instruction on `machine`, and pauses after each. */
  *run(machine: Machine, limit: number, step: (instruction: Instruction) => Outcome): Generator<Instruction, Ending> {
    const returnAddress = machine.get("x30");
    const choices = new Map<string, ChoiceMade>();
    let last: Instruction | undefined;
    for (let steps = 0; ; steps++) {
      const ending = (how: Ending["how"]): Ending => ({ how, steps, last, choices: [...choices.values()] });
      const pc = machine.get("pc");
      const next = this.instructions.get(pc);
      if (!next) {
        const isEnd = this.instructions.has(pc - 4n);
        return ending(isEnd ? "end" : pc === returnAddress ? "return" : "away");
      }
      if (steps === limit) return ending("limit");
      last = next;
      const outcome = step(next);
      for (const made of machine.choices) choices.set(made.name, made);
      yield next;
      if (outcome !== "ok") return ending(outcome);
    }
  }
}
