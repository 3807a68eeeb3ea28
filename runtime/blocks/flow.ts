/** Branches and loops whose conditions are not known, and the values that meet after them. */
import { Contents, type Known } from "./contents.js";
import { Graph } from "./graph.js";
import { predicateAt } from "./guesses.js";
import { ALL_32, Kind, Node, word } from "./node.js";
import * as op from "./opcodes.js";

/** Each cell that the instruction has written, by its address over 8, and then the locals of each open template. */
type Slots = (Node | undefined)[];

export const FIRST_LOCAL = 64;

interface State {
  readonly slots: Slots;
  readonly known: Known;
}

/** A way to a place where paths meet. */
interface Edge extends State {
  readonly moves: Node;
}

/** Compiles some code, and says whether control gets to its end. */
export type Part = () => boolean;

/** A loop is written out if it ends within these limits. */
const MOST_TURNS = 260;
export const MOST_UNROLLED = 1000;
/** Both arms of a branch are evaluated if neither is longer than this. */
const MOST_SPECULATED = 40;

function isHarmless(node: Node): boolean {
  const opcode = op.OPCODES[node.op];
  if (!opcode) return node.op === op.SELECT;
  return opcode.bytes ? opcode.type !== 0 && node.args[0].value !== undefined : !opcode.mayTrap;
}

export class Flow {
  readonly graph: Graph = new Graph();
  readonly contents: Contents = new Contents(this.graph);
  slots: Slots = [];
  /** The most nodes to which a loop is written out. */
  mostUnrolled: number = MOST_UNROLLED;
  /** How many loops are open. */
  private loops = 0;
  private readonly main = this.graph.out;
  /** The jumps whose labels are still open. */
  private edges: Edge[] = [];

  jump(label: Node): false {
    this.edges.push(this.edge(label));
    return false;
  }

  branch(test: Node, consequent: Part, otherwise: Part): boolean {
    const { graph } = this;
    const { out } = graph;
    const condition = graph.condition(test);
    const before = this.state();
    const [yes, no] = [consequent, otherwise].map((part, index) => {
      graph.out = [];
      this.restore(before, index === 0);
      const goesOn = part();
      return { list: graph.out, goesOn, ...this.state() };
    });
    graph.out = out;
    const node = new Node(op.IF, 0, [condition]);
    if (yes.goesOn !== no.goesOn) {
      const [open, ended] = yes.goesOn ? [yes, no] : [no, yes];
      if (yes.goesOn) node.args = [graph.condition(graph.integer("isZero", condition))];
      if (out === this.main && this.edges.length === 0 && this.loops === 0) graph.clear(node.args[0], ALL_32);
      graph.add(node).body = ended.list;
      for (const each of open.list) out.push(each);
      this.restore(open, false);
      return true;
    }
    const isPlain = ({ list }: typeof yes): boolean => list.length <= MOST_SPECULATED && list.every(isHarmless);
    if (yes.goesOn && isPlain(yes) && isPlain(no)) {
      out.push(...yes.list, ...no.list);
      this.contents.known = new Map([...yes.known, ...no.known]);
      this.slots = merged(
        [yes, no],
        (slot) => this.cell(slot),
        ([a, b]) => graph.select(a, b, condition),
      );
      return true;
    }
    [node.body, node.otherwise] = [yes.list, no.list];
    graph.add(node);
    if (!yes.goesOn) return false;
    const edges = [yes, no].map((arm) => ({ ...arm, moves: new Node(Kind.moves) }));
    for (const { list, moves } of edges) list.push(moves);
    this.join(edges);
    return true;
  }

  /** A jump to `label` ends the part. */
  block(label: Node, part: Part): boolean {
    const { out } = this.graph;
    const start = out.length;
    const goesOn = part();
    if (!this.edges.some(({ moves }) => moves.label === label)) return goesOn;
    if (goesOn) this.jump(label);
    const edges = this.take(label);
    if (edges.length === 1 && out.at(-1) === edges[0].moves) {
      out.pop();
      this.restore(edges[0], false);
      return true;
    }
    label.body = out.splice(start);
    this.graph.add(label);
    this.join(edges);
    return true;
  }

  /** A jump to `label` repeats the part, which sets no locals but `sets`. */
  loop(label: Node, sets: readonly number[], part: Part): boolean {
    this.loops++;
    try {
      return this.repeat(label, sets, part);
    } finally {
      this.loops--;
    }
  }

  /** Gives a function that goes back to this point. */
  protected mark(): () => void {
    const { graph } = this;
    const { out, size } = graph;
    const [start, open, before] = [out.length, [...this.edges], this.state()];
    const cleared = graph.cleared.length;
    const undo = (): void => {
      for (const [node, ones] of graph.cleared.splice(cleared).reverse()) node.ones = ones;
      [graph.out, graph.size, out.length] = [out, size, start];
      this.edges = [...open];
      this.restore(before, true);
    };
    undo();
    return undo;
  }

  private repeat(label: Node, sets: readonly number[], part: Part): boolean {
    const { graph } = this;
    const { out, size } = graph;
    const before = this.state();
    const undo = this.mark();
    for (let turn = 0; turn < MOST_TURNS && graph.size - size < this.mostUnrolled; turn++) {
      const goesOn = part();
      const edges = this.take(label);
      if (edges.length === 0) return goesOn;
      if (edges.length > 1 || out.pop() !== edges[0].moves) break;
      this.restore(edges[0], false);
    }

    // Which cells a loop writes is found by trying, and so is whether it leaves the known predicates alone.
    let kept = [...before.known].filter(([at, { value }]) => value !== undefined && predicateAt(at) !== undefined);
    for (const changing = sets.filter((slot) => before.slots[slot]); ; ) {
      undo();
      const entry = new Node(
        Kind.moves,
        0,
        changing.map((slot) => this.slots[slot] ?? this.cell(slot)),
      );
      graph.add(entry).targets = entry.args.map(({ type }) => new Node(Kind.variable, type));
      for (const [at, slot] of changing.entries()) this.slots[slot] = entry.targets[at];
      this.contents.forget(false);
      for (const [at, value] of kept) this.contents.known.set(at, value);
      const [first, head] = [out.length, this.slots.slice(0, FIRST_LOCAL)];
      const goesOn = part();
      const edges = this.take(label);
      const isMissed = (slot: number): boolean =>
        !changing.includes(slot) && edges.some(({ slots }) => slots[slot] !== head[slot]);
      const missed = Array.from({ length: FIRST_LOCAL }, (_, slot) => slot).filter(isMissed);
      changing.push(...missed);
      const isKept = kept.every(([at, value]) => edges.every(({ known }) => known.get(at) === value));
      if (!isKept) kept = [];
      if (missed.length > 0 || !isKept) continue;
      for (const { moves, slots } of edges) {
        moves.targets = entry.targets;
        moves.args = changing.map((slot) => slots[slot] as Node);
      }
      label.body = out.splice(first);
      graph.add(label);
      return goesOn;
    }
  }

  /** A cell as it was before the instruction. */
  cell(slot: number): Node {
    return this.contents.load(op.LOAD_64, [word(8 * slot)]);
  }

  private state(): State {
    return { slots: this.slots, known: this.contents.known };
  }

  private restore({ slots, known }: State, copies: boolean): void {
    this.graph.epoch++;
    this.slots = copies ? slots.slice() : slots;
    this.contents.known = copies ? new Map(known) : known;
  }

  private edge(label: Node): Edge {
    const moves = this.graph.add(new Node(Kind.moves));
    moves.label = label;
    return { moves, slots: this.slots.slice(), known: this.contents.known };
  }

  private take(label: Node): Edge[] {
    const taken = this.edges.filter(({ moves }) => moves.label === label);
    if (taken.length > 0) this.edges = this.edges.filter(({ moves }) => moves.label !== label);
    return taken;
  }

  private join(edges: readonly Edge[]): void {
    const { graph, contents } = this;
    const { out } = graph;
    const targets: Node[] = [];
    const values: Node[][] = [];
    const original = (slot: number, index: number): Node => {
      const { moves, known } = edges[index];
      moves.body ??= [];
      graph.epoch++;
      [graph.out, contents.known] = [moves.body, known];
      return this.cell(slot);
    };
    this.slots = merged(edges, original, (each) => {
      const variable = new Node(Kind.variable, each[0].type);
      variable.ones = each.reduce((ones, value) => ones | value.ones, 0n);
      targets.push(variable);
      values.push(each);
      return variable;
    });
    for (const [index, { moves }] of edges.entries()) {
      moves.targets = targets;
      moves.args = values.map((each) => each[index]);
    }
    graph.out = out;
    graph.epoch++;
    contents.known = new Map(
      [...edges[0].known].filter(([key, value]) => edges.every(({ known }) => known.get(key) === value)),
    );
  }
}

/** A local that some path has not set is not read afterwards. */
function merged(
  states: readonly State[],
  original: (slot: number, state: number) => Node,
  choose: (values: Node[]) => Node,
): Slots {
  const slots = states[0].slots.slice();
  for (let slot = 0; slot < slots.length; slot++) {
    const first = slots[slot];
    let [differs, isMissing] = [false, !first];
    for (let index = 1; index < states.length; index++) {
      const other = states[index].slots[slot];
      differs ||= other !== first && !(first?.value !== undefined && first.value === other?.value);
      isMissing ||= !other;
    }
    if (!differs) continue;
    const isDropped = isMissing && slot >= FIRST_LOCAL;
    slots[slot] = isDropped
      ? undefined
      : choose(states.map((state, index) => state.slots[slot] ?? original(slot, index)));
  }
  return slots;
}
