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
  code === Kind.leave || code === Kind.locate || code === Kind.unknown || callee?.mayStop === true;

/** What may yet happen, seen from some point of the code. */
interface Future {
  /** The 8 bytes of registers that are stored again before anything can see them. */
  readonly overwritten: Set<number>;
  /** Those of the instruction's buffers that are loaded, unless any may be. */
  loaded: Set<number> | undefined;
  mayLeave: boolean;
}

const copyOf = ({ overwritten, loaded, mayLeave }: Future): Future => ({
  overwritten: new Set(overwritten),
  loaded: loaded && new Set(loaded),
  mayLeave,
});

function either(a: Future, b: Future): Future {
  return {
    overwritten: new Set([...a.overwritten].filter((half) => b.overwritten.has(half))),
    loaded: a.loaded && b.loaded && new Set([...a.loaded, ...b.loaded]),
    mayLeave: a.mayLeave || b.mayLeave,
  };
}

class Pruner {
  /** The end of the first instruction that changes what cannot be undone, and may then be left. */
  unsafe: Node | undefined;
  private future: Future = { overwritten: new Set(), loaded: new Set(), mayLeave: false };
  /** That after a jump to each block or loop. */
  private readonly futures = new Map<Node, Future>();
  private retire: Node | undefined;
  private loop: Node | undefined;

  list(nodes: readonly Node[] | undefined): void {
    for (let at = (nodes?.length ?? 0) - 1; nodes && at >= 0; at--) {
      const node = nodes[at];
      node.isLive = this.isNeeded(node);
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

  private isNeeded(node: Node): boolean {
    const opcode = op.OPCODES[node.op];
    if (opcode?.bytes) return opcode.type === 0 ? this.store(node) : this.load(node);
    switch (node.op) {
      case Kind.retire:
        this.retire = node;
        this.future.mayLeave = false;
        this.future.loaded = new Set();
        this.futures.clear();
        return true;
      case Kind.unknown:
        return node.uses > 0 && this.exit(node);
      case Kind.leave:
        this.future.loaded = new Set();
        return this.exit(node);
      case Kind.locate:
      case Kind.goto:
      case op.CALL:
        return this.exit(node);
      case Kind.moves: {
        if (node.label) this.future = copyOf(this.futures.get(node.label) as Future);
        const kept = [...node.targets.keys()].filter((at) => node.targets[at].uses > 0 || node.label?.op === op.LOOP);
        node.args = kept.map((at) => node.args[at]);
        node.targets = kept.map((at) => node.targets[at]);
        return kept.length > 0 || node.label !== undefined;
      }
      case op.IF: {
        const after = copyOf(this.future);
        this.list(node.otherwise);
        const otherwise = this.future;
        this.future = after;
        this.list(node.body);
        this.future = either(this.future, otherwise);
        return [node.body, node.otherwise].some((arm) => arm?.some(({ isLive }) => isLive));
      }
      case op.BLOCK:
        this.futures.set(node, copyOf(this.future));
        this.list(node.body);
        return true;
      case op.LOOP: {
        const { loop } = this;
        this.loop = node;
        // It may go on to anything that it holds, or to whatever follows a way out of it.
        const mayLeave =
          someNode(node.body, leaves) || [this.future, ...this.futures.values()].some((each) => each.mayLeave);
        this.futures.set(node, { overwritten: new Set(), loaded: undefined, mayLeave });
        this.list(node.body);
        this.loop = loop;
        return true;
      }
      default:
        return node.uses > 0;
    }
  }

  private exit(node: Node): true {
    this.future.overwritten.clear();
    if (node.callee?.usesVectors) this.future.loaded = undefined;
    if (node.callee?.usesVectors && this.future.mayLeave) this.unsafe = this.retire;
    this.future.mayLeave ||= leaves(node);
    if (node.callee?.writesFPSR) this.note(node);
    return true;
  }

  private load(node: Node): boolean {
    const [address] = node.args;
    if (node.uses === 0) return false;
    if (address.value !== undefined) {
      for (const half of halvesOf(node)) {
        this.future.overwritten.delete(half);
        this.future.loaded?.add(half);
      }
    } else if (address.space !== "guest") {
      for (const half of this.future.overwritten) if (!CELLS.has(half)) this.future.overwritten.delete(half);
      this.future.loaded = undefined;
    }
    return true;
  }

  private store(node: Node): boolean {
    const at = node.args[0].value;
    if (at !== undefined) {
      const halves = halvesOf(node);
      const isScratch = at >= SCRATCH_OFFSET;
      if (
        halves.every((half) =>
          isScratch ? this.future.loaded?.has(half) === false : this.future.overwritten.has(half),
        )
      )
        return false;
      for (const half of 8 * halves.length === op.OPCODES[node.op].bytes ? halves : []) {
        if (isScratch) this.future.loaded?.delete(half);
        else this.future.overwritten.add(half);
      }
    }
    if (node.space !== "scratch") this.note(node);
    return true;
  }

  private note(node: Node): void {
    if (!this.future.mayLeave) return;
    node.isMarked = true;
    if (this.retire) this.retire.isMarked = true;
    for (const arg of node.op === op.CALL ? [] : [node.args[0]]) this.use(arg);
  }
}

/** Gives the number of an instruction that cannot be in the block, if there is one. */
export function prune(nodes: readonly Node[]): number | undefined {
  const pruner = new Pruner();
  pruner.list(nodes);
  return pruner.unsafe && nodes.filter((node) => node.op === Kind.retire).indexOf(pruner.unsafe);
}
