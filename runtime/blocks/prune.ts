/**
 * Goes through a block backwards. It finds what is used, drops the stores that nothing can see, and marks those that
 * must be undone if their instruction is left after them.
 */
import { SCRATCH_OFFSET } from "../state/layout.js";
import { CELLS } from "./layout.js";
import { Kind, type Node } from "./node.js";
import * as op from "./opcodes.js";

function halvesOf(node: Node): number[] {
  const at = Number(node.args[0].value);
  const halves: number[] = [];
  for (let half = at & ~7; half < at + (op.OPCODES[node.op].bytes as number); half += 8) halves.push(half);
  return halves;
}

const someNode = (list: readonly Node[] | undefined, test: (node: Node) => boolean): boolean =>
  list?.some((node) => test(node) || someNode(node.body, test) || someNode(node.otherwise, test)) ?? false;

const leaves = ({ op: code, callee }: Node): boolean =>
  code === Kind.leave || code === Kind.locate || callee?.mayStop === true;

class Pruner {
  /** The end of the first instruction that changes what cannot be undone, and may then be left. */
  unsafe: Node | undefined;
  /** The 8 bytes of registers that are stored again before anything can see them. */
  private readonly overwritten = new Set<number>();
  /** Those of the instruction's buffers that are loaded later, unless any may be. */
  private loaded: Set<number> | undefined = new Set();
  private mayLeave = false;
  private retire: Node | undefined;
  private loop: Node | undefined;

  /** `isSure` says that all that comes before the list gets to each of its nodes, or out of the block. */
  list(nodes: readonly Node[] | undefined, isSure = false): void {
    for (let at = (nodes?.length ?? 0) - 1; nodes && at >= 0; at--) {
      const node = nodes[at];
      node.isLive = this.isNeeded(node, isSure);
      if (!node.isLive) continue;
      // A value that is used within a deeper loop is not written into its use.
      if (node.uses === 1 && node.loop !== this.loop) node.uses++;
      node.loop = this.loop;
      for (const arg of node.args) this.use(arg);
      if (node.op === Kind.moves) this.list(node.body);
    }
  }

  private use(node: Node): void {
    if (node.value !== undefined) return;
    node.uses++;
    node.loop = this.loop;
  }

  private isNeeded(node: Node, isSure: boolean): boolean {
    const opcode = op.OPCODES[node.op];
    if (opcode?.bytes) return opcode.type === 0 ? this.store(node, isSure) : this.load(node);
    switch (node.op) {
      case Kind.retire:
        this.retire = node;
        this.mayLeave = false;
        this.loaded = new Set();
        return true;
      case Kind.leave:
      case Kind.locate:
      case Kind.goto:
      case op.CALL:
        this.overwritten.clear();
        if (node.callee?.usesVectors) this.loaded = undefined;
        if (node.callee?.usesVectors && this.mayLeave) this.unsafe = this.retire;
        this.mayLeave ||= leaves(node);
        if (node.callee?.writesFPSR) this.note(node);
        return true;
      case Kind.moves: {
        const kept = [...node.targets.keys()].filter((at) => node.targets[at].uses > 0 || node.label?.op === op.LOOP);
        node.args = kept.map((at) => node.args[at]);
        node.targets = kept.map((at) => node.targets[at]);
        return kept.length > 0 || node.label !== undefined;
      }
      case op.IF: {
        const { mayLeave } = this;
        this.list(node.otherwise);
        const inOtherwise = this.mayLeave;
        this.mayLeave = mayLeave;
        this.list(node.body);
        this.mayLeave ||= inOtherwise;
        return [node.body, node.otherwise].some((arm) => arm?.some(({ isLive }) => isLive));
      }
      case op.BLOCK:
        this.list(node.body);
        return true;
      case op.LOOP: {
        const { loop } = this;
        this.loop = node;
        this.overwritten.clear();
        this.loaded = undefined;
        this.mayLeave ||= someNode(node.body, leaves);
        this.list(node.body);
        this.loop = loop;
        return true;
      }
      default:
        return node.uses > 0;
    }
  }

  private load(node: Node): boolean {
    const [address] = node.args;
    if (node.uses === 0) return false;
    if (address.value !== undefined) {
      for (const half of halvesOf(node)) {
        this.overwritten.delete(half);
        this.loaded?.add(half);
      }
    } else if (address.space !== "guest") {
      for (const half of this.overwritten) if (!CELLS.has(half)) this.overwritten.delete(half);
      this.loaded = undefined;
    }
    return true;
  }

  private store(node: Node, isSure: boolean): boolean {
    const at = node.args[0].value;
    if (at !== undefined) {
      const halves = halvesOf(node);
      const isScratch = at >= SCRATCH_OFFSET;
      if (halves.every((half) => (isScratch ? this.loaded?.has(half) === false : this.overwritten.has(half))))
        return false;
      for (const half of isSure && 8 * halves.length === op.OPCODES[node.op].bytes ? halves : []) {
        if (isScratch) this.loaded?.delete(half);
        else this.overwritten.add(half);
      }
    }
    if (node.space !== "scratch") this.note(node);
    return true;
  }

  private note(node: Node): void {
    if (!this.mayLeave) return;
    node.isMarked = true;
    if (this.retire) this.retire.isMarked = true;
    for (const arg of node.op === op.CALL ? [] : [node.args[0]]) this.use(arg);
  }
}

/** Gives the number of an instruction that cannot be in the block, if there is one. */
export function prune(nodes: readonly Node[]): number | undefined {
  const pruner = new Pruner();
  pruner.list(nodes, true);
  return pruner.unsafe && nodes.filter((node) => node.op === Kind.retire).indexOf(pruner.unsafe);
}
