/** Evaluates instructions one after another. The cells that each writes are stored as it ends. */
import { BRANCHED, Evaluator, NEXT, PC, RESULT, STEPS } from "./evaluate.js";
import { MOST_UNROLLED, type Part } from "./flow.js";
import { type Guesses, predicateAt } from "./guesses.js";
import { CELLS } from "./layout.js";
import { constant, Kind, Node, word } from "./node.js";
import * as op from "./opcodes.js";
import type { Operand, Template } from "./template.js";

const ZERO = constant(op.I64, 0n);

/** An instruction that has no template does nothing. */
export interface Decoded {
  readonly template?: Template;
  readonly operands: readonly Operand[];
}

/** Thrown where an instruction first reads a predicate whose usual value is known. */
class Guess {
  constructor(readonly address: number) {}
}

export class Instructions extends Evaluator {
  /** The predicates that may be guessed in this instruction, and have not been. */
  private open = new Set<number>();

  constructor(private readonly guesses: Guesses) {
    super();
  }

  /**
   * Adds an instruction. Gives the address of the next, unless it is always left to be stepped. One that has no address
   * is for `step`, which moves PC on by itself, and must list every choice that is made.
   */
  add(address: bigint | undefined, { template, operands }: Decoded): Node | undefined {
    this.isForStep = address === undefined;
    this.slots = Array<Node | undefined>(RESULT + 1).fill(undefined);
    this.slots[NEXT] = constant(op.I64, (address ?? 0n) + 4n);
    this.slots[STEPS] = ZERO;
    if (address !== undefined) [this.slots[PC], this.slots[BRANCHED]] = [constant(op.I64, address), ZERO];
    if (template && !this.guessing(() => this.operation(template, operands))) return undefined;
    for (const at of CELLS)
      if (this.isWritten(at)) this.contents.store(op.STORE_64, word(at), this.slots[at >> 3] as Node);
    this.contents.forget(true);
    this.graph.add(new Node(Kind.retire));
    return this.slots[NEXT];
  }

  protected override loading(address: number): void {
    const predicate = predicateAt(address);
    if (predicate !== undefined && this.open.has(predicate)) throw new Guess(predicate);
  }

  /** A part that reads a predicate is compiled twice: for the usual value, and more briefly for any other. */
  private guessing(part: Part): boolean {
    const { graph, contents } = this;
    const undo = this.guesses.size > 0 ? this.mark() : undefined;
    const guessed: [address: number, value: Node][] = [];
    const usual = (): boolean => {
      for (const [at, value] of guessed) contents.assume(at, value);
      return part();
    };
    const other = (): boolean => {
      this.open.clear();
      this.mostUnrolled = MOST_UNROLLED / 16;
      return part();
    };
    for (this.open = new Set(this.guesses.keys()); ; undo?.()) {
      try {
        this.mostUnrolled = MOST_UNROLLED;
        const holds = guessed.map(([at, value]) =>
          graph.integer("equal", contents.load(op.LOAD_64, [word(at)]), value),
        );
        const allHold = holds.reduce((all, each) => graph.integer("and", all, each), word(1));
        return holds.length === 0 ? part() : this.branch(allHold, usual, other);
      } catch (thrown) {
        if (!(thrown instanceof Guess)) throw thrown;
        const { address } = thrown;
        this.open.delete(address);
        for (const [at, value] of this.guesses.get(address)?.entries() ?? [])
          guessed.push([address + 8 * at, constant(op.I64, value)]);
      }
    }
  }
}
