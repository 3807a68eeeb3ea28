/** Runs templates as far as constants allow, and writes down the rest. */
import { numberOf } from "../primitives/links.js";
import { BANKS, DEFINED_BITS } from "../state/layout.js";
import { views } from "../state/workspace.js";
import { FIRST_LOCAL, Flow } from "./flow.js";
import { CELLS, MODE_WORDS } from "./layout.js";
import { constant, Kind, Node, word } from "./node.js";
import * as op from "./opcodes.js";
import { codeOf, type Instruction } from "./parse.js";
import {
  type CallOut,
  FIRST_LINK,
  INTRINSICS,
  type Link,
  type Operand,
  STEPS_CELL,
  type Template,
  templateOf,
} from "./template.js";

export const [PC, BRANCHED, NZCV, STEPS] = [BANKS.PC.offset, BANKS.Branched.offset, BANKS.NZCV.offset, STEPS_CELL].map(
  (at) => at >> 3,
);
/** Two slots that are no cells: the next instruction's address, and the result of a branch's arm. */
export const [NEXT, RESULT] = [FIRST_LOCAL - 1, FIRST_LOCAL];
/** An instruction that needs more steps than this to compile is left to be stepped. */
const MOST_STEPS = 400_000;

interface Frame {
  /** The slot of its first local. */
  readonly base: number;
  readonly links: readonly Link[];
  readonly labels: Node[];
}

export abstract class Evaluator extends Flow {
  private readonly stack: Node[] = [];
  private finish = new Node(op.BLOCK);
  private steps = 0;
  protected isForStep = false;

  /** Told of each load from a fixed address whose value is not known. */
  protected abstract loading(address: number): void;

  protected operation(template: Template, operands: readonly Operand[]): boolean {
    this.finish = new Node(op.BLOCK);
    this.steps = this.stack.length = 0;
    for (const [index, limbs] of template.parameters.entries()) {
      const operand = operands[index] as Exclude<Operand, object>;
      const value = BigInt(typeof operand === "string" ? numberOf(operand) : operand);
      if (limbs === 0) this.stack.push(constant(op.I32, value));
      for (let limb = 0; limb < limbs; limb++) this.stack.push(constant(op.I64, value >> BigInt(64 * limb)));
    }
    return this.block(this.finish, () => this.inline(template));
  }

  protected isWritten(cell: number): boolean {
    const slot = cell >> 3;
    return this.slots[slot] !== undefined && (this.isForStep || (slot !== PC && slot !== BRANCHED));
  }

  private leave(): false {
    this.graph.add(new Node(Kind.leave));
    return false;
  }

  private inline(template: Template): boolean {
    const base = this.slots.length;
    const count = template.parameters.reduce((sum, limbs) => sum + (limbs || 1), 0);
    this.slots.push(...this.pop(count));
    if (!this.run(codeOf(template), { base, links: template.links, labels: [] })) return false;
    const results = this.slots.slice(base + count, base + count + template.resultLocals);
    if (results.filter(Boolean).length < template.resultLocals) return this.leave();
    this.stack.push(...(results as Node[]));
    this.slots.length = base;
    return true;
  }

  private pop(count: number): Node[] {
    return this.stack.splice(this.stack.length - count, count);
  }

  /** Says whether control gets to the end. */
  private run(code: readonly Instruction[], frame: Frame): boolean {
    const { stack } = this;
    this.steps += code.length;
    if (this.steps > MOST_STEPS) return this.leave();
    for (let at = 0; at < code.length; at++) {
      const each = code[at];
      if (each.constant) {
        stack.push(each.constant);
      } else if (each.op === op.GET) {
        const value = this.slots[frame.base + each.index];
        if (!value) return this.leave();
        stack.push(value);
      } else if (each.op === op.SET || each.op === op.TEE) {
        this.slots[frame.base + each.index] = each.op === op.SET ? stack.pop() : stack[stack.length - 1];
      } else if (each.op < op.LOAD_32) {
        if (!this.control(each, frame)) return false;
      } else {
        const { operands, bytes } = op.OPCODES[each.op];
        const args = this.pop(operands);
        if (bytes) this.access(each, args);
        else stack.push(this.operate(each, args));
      }
    }
    return true;
  }

  private operate({ op: code, immediates }: Instruction, args: readonly Node[]): Node {
    const value = this.graph.make(code, args, immediates);
    if (code === op.i32.add && args[0].space === "guest") value.space = "guest";
    return value;
  }

  private access({ op: code, index, immediates }: Instruction, [base, ...rest]: readonly Node[]): void {
    const address = index === 0 ? base : this.graph.integer("add", base, BigInt(index));
    const at = Number(address.value);
    if (op.OPCODES[code].type === 0) {
      this.contents.store(code, address, rest[0], immediates);
    } else if (code === op.LOAD_32 && MODE_WORDS.includes(at)) {
      this.stack.push(word(views.I32[at >> 2]));
    } else {
      const value = this.contents.load(code, [address, ...rest], immediates);
      if (value.value === undefined && address.value !== undefined) this.loading(at);
      this.stack.push(value);
    }
  }

  private control(each: Instruction, frame: Frame): boolean {
    const { stack } = this;
    const { labels } = frame;
    const inside = (label: Node, code: readonly Instruction[]): boolean => {
      const height = stack.length;
      labels.push(label);
      const goesOn = this.run(code, frame);
      labels.pop();
      if (!goesOn) stack.length = height;
      return goesOn;
    };
    switch (each.op) {
      case op.BLOCK:
      case op.LOOP: {
        const label = new Node(each.op);
        const part = (): boolean => inside(label, each.body);
        if (each.op === op.BLOCK) return this.block(label, part);
        return this.loop(
          label,
          each.sets.map((local) => frame.base + local),
          part,
        );
      }
      case op.IF: {
        // No template jumps to the label of an `if`.
        const condition = stack.pop() as Node;
        if (condition.value !== undefined) return inside(condition, condition.value ? each.body : each.otherwise);
        const hasResult = each.index !== op.NO_RESULT;
        const arm = (code: readonly Instruction[]) => (): boolean => {
          const goesOn = inside(condition, code);
          if (goesOn && hasResult) this.slots[RESULT] = stack.pop();
          return goesOn;
        };
        if (!this.branch(condition, arm(each.body), arm(each.otherwise))) return false;
        if (hasResult) stack.push(this.slots[RESULT] as Node);
        this.slots[RESULT] = undefined;
        return true;
      }
      case op.BRANCH:
      case op.BRANCH_IF: {
        const jump = (): boolean => this.jump(labels[labels.length - 1 - each.index]);
        const condition = each.op === op.BRANCH_IF ? (stack.pop() as Node) : word(1);
        return condition.value === undefined
          ? this.branch(condition, jump, () => true)
          : condition.value === 0n || jump();
      }
      case op.CALL:
        return each.index < FIRST_LINK ? this.intrinsic(each.index) : this.call(frame.links[each.index - FIRST_LINK]);
      case op.GLOBAL:
        stack.push(word(numberOf(frame.links[each.index - FIRST_LINK] as string)));
        return true;
      case op.SELECT:
        stack.push(this.graph.select(...(this.pop(3) as [Node, Node, Node])));
        return true;
      default:
        stack.pop();
        return true;
    }
  }

  private intrinsic(index: number): boolean {
    const { stack, graph } = this;
    switch (index) {
      case INTRINSICS.finish:
        return this.jump(this.finish);
      case INTRINSICS.readCell: {
        const at = Number(stack.pop()?.value);
        if (MODE_WORDS.includes(at)) stack.push(constant(op.I64, views.U64[at >> 3]));
        else if (CELLS.has(at) || at === STEPS_CELL) stack.push(this.slots[at >> 3] ?? this.cell(at >> 3));
        else return this.leave();
        return true;
      }
      case INTRINSICS.writeCell: {
        const [address, value] = this.pop(2);
        const at = Number(address.value);
        if (MODE_WORDS.includes(at) || !(CELLS.has(at) || at === STEPS_CELL)) return this.leave();
        this.slots[at >> 3] = value;
        if (this.isWritten(at) || at === STEPS_CELL) return true;
        const [pc, branched] = [this.slots[PC] as Node, this.slots[BRANCHED] as Node];
        this.slots[NEXT] = graph.select(pc, graph.integer("add", pc, 4n), graph.make(op.WRAP, [branched]));
        return true;
      }
      case INTRINSICS.locate: {
        const [address, bytes, isWrite] = this.pop(3);
        if (isWrite.value === undefined) return this.leave();
        const node = graph.add(new Node(Kind.locate, op.I32, [address, bytes]));
        [node.space, node.isMarked] = ["guest", isWrite.value !== 0n];
        stack.push(node);
        return true;
      }
      case INTRINSICS.unknown:
        if (this.isForStep) return this.leave();
        stack.push(graph.add(new Node(Kind.unknown, op.I64)));
        return true;
      case INTRINSICS.storing:
        this.contents.isScratch = stack.pop()?.value === 1n;
        return true;
      default:
        return this.leave();
    }
  }

  override cell(slot: number): Node {
    const value = super.cell(slot);
    return slot === NZCV ? this.graph.integer("and", value, DEFINED_BITS.NZCV as bigint) : value;
  }

  private call(link: Link): boolean {
    if (typeof link !== "function") return this.callOut(link as CallOut);
    const template = templateOf(link);
    return template ? this.inline(template) : this.leave();
  }

  private ask({ run, results = [] }: CallOut, args: readonly Node[]): boolean {
    if (args.some(({ value }) => value === undefined)) return this.leave();
    const values = args.map(({ type, value = 0n }) => (type === op.I32 ? Number(value) | 0 : BigInt.asIntN(64, value)));
    try {
      const answers = [run(...(values as never[]))].flat() as (number | bigint | boolean)[];
      this.stack.push(...results.map((type, at) => constant(type, BigInt(answers[at]))));
      return true;
    } catch {
      // A step meets the same.
      return this.leave();
    }
  }

  private callOut(callee: CallOut): boolean {
    const { parameters, results = [] } = callee;
    const args = this.pop(parameters.length);
    if (callee.isFixed) return this.ask(callee, args);
    // It would not see a cell that the instruction has written.
    if (callee.readsCells && [...CELLS].some((at) => this.isWritten(at))) return this.leave();
    // A step calls what works on whole vectors more quickly by itself.
    if (this.isForStep && (callee.mayStop || callee.usesVectors)) return this.leave();
    const node = this.graph.add(new Node(op.CALL, 0, args));
    node.callee = callee;
    node.targets = results.map((type) => new Node(Kind.variable, type));
    this.stack.push(...node.targets);
    if (callee.usesVectors) this.contents.forget(false);
    for (const key of [BANKS.FPSR.offset, (BANKS.FPSR.offset & ~15) + 1]) this.contents.known.delete(key);
    return true;
  }
}
