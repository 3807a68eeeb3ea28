/** Writes a block's code, but for its ways out, which depend on the unit that it is put in. */
import { BANKS } from "../state/layout.js";
import { Assembler } from "./assembler.js";
import { CALLER, FUEL, JOURNAL, JOURNAL_ENTRY, JOURNAL_SIZE, JOURNAL_USED, READABLE, WRITABLE } from "./layout.js";
import { Kind, type Node } from "./node.js";
import * as op from "./opcodes.js";
import type { CallOut } from "./template.js";

/** A unit's own locals. Those of its blocks come after, one of each type in turn. */
export const LOCALS = { entry: 0, fuel: 1, spare: 2, target: 3 } as const;
export const FIRST_FREE_LOCAL = 4;

/** A block has fewer instructions than this. A site is a block's number times this, plus an instruction's. */
export const SITES = 128;

/** A jump from within `depth` labels of the block's own. */
export interface Exit {
  readonly depth: number;
  /** To a guest address; to the one in `target`; or out with the site on the stack, if a condition holds or always. */
  readonly to: bigint | "target" | "stop if" | "stop";
}

export interface Written {
  readonly parts: readonly (Uint8Array | Exit)[];
  /** The most locals of one type that it uses. */
  readonly locals: number;
}

/** What the blocks of one machine share. */
export interface Shared {
  /** The address of a new recent window. */
  newWindow(): number;
  /** The number under which a unit imports a function. Function 0 finds a window. */
  functionOf(callee: CallOut): number;
}

/** For each size in bytes, how it is loaded and stored. */
const MOVES: Readonly<Record<number, readonly [load: number, store: number]>> = {
  1: [0x2d, 0x3a],
  2: [op.LOAD_16, 0x3b],
  4: [op.LOAD_32, op.STORE_32],
  8: [op.LOAD_64, op.STORE_64],
  16: [op.LOAD_VECTOR, op.STORE_VECTOR],
};

const isPure = ({ op: code }: Node): boolean => code === op.SELECT || (op.OPCODES[code] && !op.OPCODES[code].bytes);

class Writer extends Assembler {
  readonly parts: (Uint8Array | Exit)[] = [];
  readonly counts = op.VALUE_TYPES.map(() => 0);
  private readonly free: number[][] = op.VALUE_TYPES.map(() => []);
  private readonly labels: Node[] = [];
  private loop: Node | undefined;
  /** The instruction being written. */
  private site = 0;

  constructor(
    private readonly firstSite: number,
    private readonly length: number,
    private readonly shared: Shared,
  ) {
    super();
  }

  block(nodes: readonly Node[]): void {
    this.i32(this.firstSite).get(LOCALS.fuel).i32(this.length).op(op.i32.subtract).with(op.TEE, LOCALS.fuel);
    this.i32(0).op(op.i32.lessS).exit("stop if");
    this.list(nodes);
    this.parts.push(Uint8Array.from(this.bytes));
  }

  private exit(to: Exit["to"], inside = 0): void {
    this.parts.push(Uint8Array.from(this.bytes), { depth: this.labels.length + inside, to });
    this.bytes = [];
  }

  private list(nodes: readonly Node[] | undefined): void {
    for (const node of nodes ?? []) if (node.isLive && !(node.uses === 1 && isPure(node))) this.statement(node);
  }

  private statement(node: Node): void {
    const { args, body } = node;
    switch (node.op) {
      case op.IF:
        if (body?.length === 1 && body[0].op === Kind.leave && !node.otherwise) {
          this.i32(this.firstSite + this.site)
            .value(args[0])
            .exit("stop if");
          break;
        }
        this.value(args[0]).nested(node);
        break;
      case op.BLOCK:
      case op.LOOP:
        this.nested(node);
        break;
      case Kind.moves:
        this.list(body);
        this.values(args).assign(node.targets);
        if (node.label) this.with(op.BRANCH, this.labels.length - 1 - this.labels.lastIndexOf(node.label));
        break;
      case Kind.leave:
      case Kind.unknown:
        this.i32(this.firstSite + this.site).exit("stop");
        if (node.type !== 0) this.assign([node]);
        break;
      case Kind.goto:
        if (this.site < this.length)
          this.get(LOCALS.fuel)
            .i32(this.length - this.site)
            .op(op.i32.add)
            .set(LOCALS.fuel);
        if (args[0].value === undefined) this.value(args[0]).set(LOCALS.target);
        this.exit(args[0].value ?? "target");
        break;
      case Kind.retire:
        if (node.isMarked) this.i32(JOURNAL_USED).i32(0).access(op.STORE_32);
        this.site++;
        break;
      case Kind.locate:
        this.locate(node);
        break;
      case op.CALL:
        if (node.isMarked) this.note(() => this.i32(BANKS.FPSR.offset), 8);
        this.i32(FUEL).get(LOCALS.fuel).access(op.STORE_32);
        this.i32(CALLER)
          .i32(this.firstSite + this.site)
          .access(op.STORE_32);
        this.values(args).with(op.CALL, this.shared.functionOf(node.callee as CallOut));
        this.assign(node.targets);
        break;
      default:
        if (node.isMarked) {
          this.value(args[0]).set(LOCALS.entry);
          this.note(() => this.get(LOCALS.entry), op.OPCODES[node.op].bytes as number);
        }
        this.compute(node);
        if (node.type !== 0) this.assign([node]);
    }
  }

  private nested(node: Node): void {
    const { loop } = this;
    if (node.op === op.LOOP) this.loop = node;
    this.labels.push(node);
    this.put(node.op, op.NO_RESULT).list(node.body);
    if (node.otherwise) this.put(op.ELSE).list(node.otherwise);
    this.put(op.END);
    this.labels.pop();
    this.loop = loop;
  }

  /** Tries the window that this access last used, and then has another found. */
  private locate(node: Node): void {
    const [address, bytes] = node.args;
    const window = this.shared.newWindow();
    this.value(address).set(LOCALS.target);
    if (bytes.value === undefined) {
      this.i32(1);
    } else {
      this.get(LOCALS.target).load(op.LOAD_64, window).op(op.i64.subtract);
      this.load(op.LOAD_32_WIDE, window + 8).op(op.i64.leastU);
    }
    this.put(op.IF, op.NO_RESULT).i32(this.firstSite + this.site);
    this.i32(window)
      .get(LOCALS.target)
      .value(bytes)
      .i32(node.isMarked ? WRITABLE : READABLE)
      .with(op.CALL, 0);
    this.exit("stop if", 1);
    this.put(op.END);
    if (node.uses === 0) return;
    this.get(LOCALS.target)
      .op(op.WRAP)
      .load(op.LOAD_32, window + 12)
      .op(op.i32.add)
      .assign([node]);
  }

  /** Adds to the journal what is about to be overwritten. */
  private note(address: () => void, bytes: number): void {
    const [load, store] = MOVES[bytes];
    this.i32(this.firstSite + this.site)
      .load(op.LOAD_32, JOURNAL_USED)
      .with(op.TEE, LOCALS.spare);
    this.i32(JOURNAL_SIZE).op(op.i32.leastU).exit("stop if");
    this.get(LOCALS.spare);
    address();
    this.access(load).access(store, JOURNAL).get(LOCALS.spare);
    address();
    this.access(op.STORE_32, JOURNAL + 16)
      .get(LOCALS.spare)
      .i32(bytes)
      .access(op.STORE_32, JOURNAL + 20);
    this.i32(JOURNAL_USED).get(LOCALS.spare).i32(JOURNAL_ENTRY).op(op.i32.add).access(op.STORE_32);
  }

  private values(nodes: readonly Node[]): this {
    for (const node of nodes) this.value(node);
    return this;
  }

  private value(node: Node): this {
    if (node.value !== undefined) return this.constant(node.type, node.value);
    if (node.local < 0) return this.compute(node);
    // A loop that is within a value's own may read it again.
    if (--node.uses === 0 && node.loop === this.loop) this.free[op.VALUE_TYPES.indexOf(node.type)].push(node.local);
    return this.get(node.local);
  }

  private constant(type: number, value: bigint): this {
    if (type !== op.V128) return type === op.I32 ? this.i32(Number(value)) : this.i64(value);
    this.op(op.CONSTANT_VECTOR);
    for (let low = 0n; low < 128n; low += 8n) this.bytes.push(Number((value >> low) & 0xffn));
    return this;
  }

  private compute(node: Node): this {
    this.values(node.args);
    if (op.OPCODES[node.op]?.bytes) this.access(node.op);
    else this.op(node.op);
    return this.put(...node.immediates);
  }

  /** Takes their values from the stack. */
  private assign(nodes: readonly Node[]): void {
    for (let at = nodes.length - 1; at >= 0; at--) {
      const node = nodes[at];
      if (node.local < 0) {
        const kind = op.VALUE_TYPES.indexOf(node.type);
        node.local = this.free[kind].pop() ?? FIRST_FREE_LOCAL + op.VALUE_TYPES.length * this.counts[kind]++ + kind;
        node.loop = this.loop;
      }
      this.set(node.local);
    }
  }
}

/** `length` instructions are paid for at the start, and a way out gives back those that it skips. */
export function write(nodes: readonly Node[], number: number, length: number, shared: Shared): Written {
  const writer = new Writer(number * SITES, length, shared);
  writer.block(nodes);
  return { parts: writer.parts, locals: Math.max(...writer.counts) };
}
