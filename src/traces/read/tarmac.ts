/** Gathers the lines of a Tarmac trace into steps, for each CPU apart. */
import { InputError, quoted } from "../../../common/text/errors.js";
import { type Access, type Ending, type Instruction, type Reader, type Step, TRACE_LIMITS } from "../step.js";
import { readAddress } from "./digits.js";
import { type Front, readEvent, readFront, readInstruction } from "./tarmac-lines.js";
import { isWholeContiguous, readContiguous, readDiagram } from "./tarmac-memory.js";
import { readRegisterLine } from "./tarmac-registers.js";

/** Only taking an exception writes these, apart from MSR. Some producers have no other sign of one. */
const EXCEPTION_STATE = /^(ELR|ESR|SPSR)_EL\d/i;

export class TarmacReader implements Reader {
  readonly foreign = { count: 0, first: 0 };
  /** Each CPU's step, as far as it has been read. */
  private readonly open = new Map<string, Step>();
  /** A line that names no CPU belongs to the last that was named. */
  private cpu = "";
  /** The kind of the line before, if it was a diagram: the next may leave its type out. */
  private diagram: "load" | "store" | undefined;
  /** The size of each scalable register's last value, by its name's first letters. */
  private readonly sizes = new Map<string, number>();
  /** Whether the last line closed the matter of the last instruction. */
  private hasSignedOff = false;

  constructor(private readonly take: (step: Step) => void) {}

  line(text: string, number: number): void {
    const front = readFront(text);
    if (!front || (!front.isTimed && front.cpu !== undefined && !looksLikeTarmac(front))) {
      const more = this.diagram && readDiagram(this.diagram, text, number);
      if (more) this.access(more);
      else if (!/^\s*($|#|\/\/|;)/.test(text) && this.foreign.count++ === 0) this.foreign.first = number;
      return;
    }
    const { kind, type, rest } = front;
    this.diagram = undefined;
    this.hasSignedOff = type === "CADI";
    if (kind === "remark") return;
    if (front.cpu !== undefined) this.enter(front.cpu);
    if (kind === "event" || (type === "ES" && /^(EXC|Reset)\b/i.test(rest))) {
      this.event(front);
    } else if (kind === "instruction") {
      this.instruction(readInstruction(type, rest, number));
    } else if (kind === "register") {
      this.register(rest, number);
    } else if (kind === "contiguous") {
      const accesses = readContiguous(type, rest, number);
      if (accesses === "aborted") this.step.ending = "exception";
      else this.access(accesses);
    } else if (kind === "diagram") {
      this.diagram = type === "LD" ? "load" : "store";
      const accesses = readDiagram(this.diagram, rest, number);
      if (!accesses) throw new InputError(`${type} needs an address and sixteen bytes, and has ${quoted(rest)}`);
      this.access(accesses);
    } else {
      const pc = readAddress(/^\(?\s*(\w+)/.exec(rest)?.[1]);
      if (pc === undefined) throw new InputError(`the target of a branch is not hex: ${quoted(rest)}`);
      this.step.target = { line: number, pc };
    }
  }

  isWhole(text: string): boolean {
    const front = readFront(text);
    if (!front) return this.diagram !== undefined && readDiagram(this.diagram, text, 0) !== undefined;
    const { kind, type, rest } = front;
    if (kind === "contiguous") return isWholeContiguous(type, rest);
    if (kind === "diagram") return readDiagram("load", rest, 0) !== undefined;
    if (kind === "branch") return rest.includes(")");
    if (kind === "instruction") return /\s[OAT]\w*\s+\S*\s*:\s+\S/i.test(rest);
    if (kind !== "register") return true;
    try {
      const { isWhole, writes } = readRegisterLine(rest, 0);
      return isWhole && writes.every(({ register, size }) => !size || size === this.sizes.get(register.bank));
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  }

  end(isCut: boolean): boolean {
    for (const step of this.open.values()) this.close(step, this.hasSignedOff && !isCut ? "end" : "cut");
    this.open.clear();
    return false;
  }

  private get step(): Step {
    return this.open.get(this.cpu) ?? this.begin(undefined, "start");
  }

  private begin(instruction: Instruction | undefined, cause?: Step["cause"]): Step {
    const step: Step = { cpu: this.cpu, instruction, cause, writes: [], accesses: [], ending: "instruction" };
    this.open.set(this.cpu, step);
    return step;
  }

  private enter(cpu: string): void {
    if (cpu === this.cpu) return;
    if (!this.open.has(cpu) && this.open.size >= TRACE_LIMITS.cpus) {
      throw new InputError(`the trace names more than ${TRACE_LIMITS.cpus} CPUs, which is the limit`);
    }
    this.cpu = cpu;
  }

  private close(step: Step, ending: Ending): void {
    if (step.ending !== "exception") step.ending = ending;
    this.take(step);
  }

  private instruction(next: Instruction): void {
    const { step } = this;
    const level = step.instruction?.level;
    const isUnannounced = step.ending !== "instruction" || (level !== undefined && (next.level ?? 0) > level);
    if (isUnannounced) {
      this.close(step, "exception");
      this.begin(undefined, "exception");
    }
    const last = this.step;
    last.next = next;
    this.close(last, "instruction");
    this.begin(next);
  }

  private event(front: Front): void {
    const event = readEvent(front);
    if (!event) return;
    this.close(this.step, event === "interrupt" ? event : "exception");
    this.begin(undefined, event === "reset" ? event : "exception");
  }

  private register(text: string, line: number): void {
    const { name, writes } = readRegisterLine(text, line);
    const { step } = this;
    const word = step.instruction?.word;
    if (word !== undefined && word >>> 20 !== 0xd51 && EXCEPTION_STATE.test(name)) step.ending = "exception";
    for (const write of writes) {
      if (write.size) this.sizes.set(write.register.bank, write.size);
      if (step.writes.length < TRACE_LIMITS.records) step.writes.push(write);
      else step.overflowed = true;
    }
  }

  private access(accesses: readonly Access[]): void {
    const { step } = this;
    if (step.accesses.length < TRACE_LIMITS.records) step.accesses.push(...accesses);
    else step.overflowed = true;
  }
}

/** Tells a line of a trace from prose that happens to have a type for its first or second word. */
export function looksLikeTarmac({ kind, type, rest }: Front): boolean {
  if (kind === "remark") return type === "TARMAC" && /^Text Rev/i.test(rest);
  if (kind === "register") return /^\S+\s.*[\da-fx-]{4}/i.test(rest);
  return /^(\(\s*[\da-f]+\s*[:)]|(x\s+)?(0x)?[\da-f]{8}|EXC\b)/i.test(rest);
}
