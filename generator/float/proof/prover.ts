/** Works out terms for all the inputs in a box, and so shows where a claim about them holds. Nothing is sampled. */
import type { Expr } from "../../mir/mir.js";
import type { Outcome } from "../evaluate.js";
import { isOperation, memoised, mentioning, type Terms, TOO_LARGE } from "../terms.js";
import { Box, type Form, fixed, plus, Split } from "./box.js";
import { ALWAYS, combine, type Diagram, every, leaf, NEVER, regardless, where } from "./diagram.js";
import { apply, sameValue } from "./operators.js";

export type Evaluate = (term: Expr) => Diagram;

/** The most boxes that one box is split into. */
const MAX_BOXES = 200;
/** An integer of no more bits than this, which a box leaves open, is tried at each value. */
const SMALL = 4;

const isOfMachine = (atom: Expr): boolean => mentioning(({ kind }) => kind === "query" || kind === "load")(atom);

export class Prover {
  private readonly varies: (term: Expr) => boolean;
  /** For the terms that are the same in every box. */
  readonly fixed: Evaluate = this.evaluator(new Box([]), () => undefined, true);

  /** A box gives values to the terms that pass `isSubject`. */
  constructor(
    private readonly t: Terms,
    isSubject: (term: Expr) => boolean = () => false,
  ) {
    this.varies = mentioning(isSubject);
  }

  /** Asks `claims` of each part of a box, and gives where each claim holds in all of them. */
  throughout(whole: Box, claims: (box: Box) => Diagram[]): Diagram[] {
    let found: Diagram[] | undefined;
    const boxes = [whole];
    for (const box of boxes) {
      if (boxes.length > MAX_BOXES) throw TOO_LARGE;
      try {
        found = claims(box).map((claim, at) => every(claim, found?.[at] ?? ALWAYS));
      } catch (thrown) {
        if (!(thrown instanceof Split)) throw thrown;
        boxes.push(...thrown.parts);
      }
    }
    return found as Diagram[];
  }

  /** `given` has the values of the subjects, and of any other term that the caller knows better. */
  evaluator(box: Box, given: (term: Expr, evaluate: Evaluate) => Diagram | undefined, isFixed = false): Evaluate {
    const evaluate: Evaluate = memoised((term) => {
      if (!isFixed && !this.varies(term)) return this.fixed(term);
      const known = given(term, evaluate);
      if (known) return known;
      if (term.kind === "constant") {
        const { value } = term;
        return leaf(typeof value === "bigint" ? fixed(value) : typeof value === "object" ? { constant: value } : value);
      }
      if (term.kind === "select") {
        const condition = evaluate(term.condition);
        if (condition.order === undefined && condition.value !== undefined)
          return evaluate(condition.value ? term.consequent : term.otherwise);
        const parts = [condition, evaluate(term.consequent), evaluate(term.otherwise)];
        return combine(parts, ([holds, a, b]) => (holds === false ? b : holds || sameValue(a, b) ? a : undefined));
      }
      const open = isFixed ? this.open(term) : undefined;
      if (open || term.kind !== "operation") return open ?? leaf(undefined);
      return combine(term.args.map(evaluate), ([a, ...rest]) =>
        apply(box, term.operator, a, rest.length ? rest[0] : a),
      );
    });
    return evaluate;
  }

  /** Where a run is known to end normally and to raise no flag, `allowed` aside. */
  isQuiet({ declined, raised }: Outcome, evaluate: Evaluate, ...allowed: number[]): Diagram {
    const unwanted = [declined, ...[...raised].flatMap(([bit, when]) => (allowed.includes(bit) ? [] : [when]))];
    return every(...unwanted.map((term) => where(evaluate(term), false)));
  }

  /** Where a claim holds by the procedure's arguments alone, whatever the machine. */
  onArguments(claim: Diagram): Diagram {
    return regardless(claim, isOfMachine);
  }

  /** A term that no box settles, as a diagram of its own bits, unless it is better worked out from its operands. */
  private open(term: Expr): Diagram | undefined {
    const { t } = this;
    const isSmall = (part: Expr): boolean => part.sort === "integer" && t.width(part) <= SMALL;
    if (term.sort === "boolean") {
      const isMade = term.kind === "operation" && term.args.every((arg) => arg.sort === "boolean" || isSmall(arg));
      return isMade ? undefined : this.atom(term);
    }
    if (!isSmall(term) || (term.kind === "operation" && !isOperation(term, "unsigned", "shiftRight"))) return undefined;
    const bits = Array.from({ length: t.width(term) }, (_, bit) => t.bit(term, bit)).map((bit) => this.atom(bit));
    return combine(bits, (values) =>
      values.reduce<Form>((total, isSet, bit) => plus(total, fixed(isSet ? 2 ** bit : 0)), fixed(0)),
    );
  }

  private atom(atom: Expr): Diagram {
    if (atom.kind === "constant") return leaf(atom.value === true);
    // What costs most to find out is asked last.
    return { atom, order: this.t.id(atom) + (isOfMachine(atom) ? 2 ** 20 : 0), yes: ALWAYS, no: NEVER };
  }
}
