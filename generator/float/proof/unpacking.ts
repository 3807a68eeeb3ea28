/** Finds out whether a procedure gives the real that some bits stand for, in a format, and what else it gives. */
import type { Constant } from "../../check/typed.js";
import type { Expr, Procedure } from "../../mir/mir.js";
import type { Outcome } from "../evaluate.js";
import { execute } from "../execute.js";
import { FORMATS, type Format } from "../formats.js";
import { Terms } from "../terms.js";
import { Box, constantOf, integers, type Span } from "./box.js";
import { ALWAYS, combine, type Diagram, every, isLeaf, leaf, termOf, valuesOf, where } from "./diagram.js";
import type { Value } from "./operators.js";
import { Prover } from "./prover.js";
import { numberOf } from "./regions.js";

export type Kind = "zero" | "subnormal" | "normal";

/** Under `condition`, which is on its other parameters, the procedure gives the real and does nothing else. */
export interface Behaviour {
  readonly condition: Expr;
  /** Its other results, for a positive number and for a negative one. */
  readonly results: readonly (readonly (Constant | undefined)[])[];
}

export interface Unpacking extends Readonly<Record<Kind, Behaviour>> {
  readonly format: Format;
  /** Which parameter has the bits. */
  readonly operand: number;
}

/** The fields of the numbers of a kind: a span of exponents and one of fractions. */
function fieldsOf({ fraction, largest }: Format, kind: Kind): [Span, Span][] {
  const ones = (1n << BigInt(fraction)) - 1n;
  if (kind !== "normal") return [[integers(0), kind === "zero" ? integers(0) : integers(1n, ones)]];
  const top = largest >> BigInt(fraction);
  const below: [Span, Span] = [integers(1n, top - 1n), integers(0n, ones)];
  return [below, [integers(top), integers(0n, largest & ones)]];
}

/** The procedure takes no real, and gives one among its results. */
export function proveUnpacking(procedure: Procedure): Unpacking[] {
  const t = new Terms();
  const args = procedure.parameters.map((parameter) => t.variable(parameter));
  const outcome = execute(t, procedure, args);
  if (!outcome) return [];
  return args.flatMap((subject, operand) => {
    const prover = new Prover(t, (term) => term === subject);
    return FORMATS.filter(({ width }) => subject.sort === "integer" && width === t.width(subject)).flatMap((format) => {
      const behaviour = (kind: Kind): Behaviour => behaviourOf(t, prover, outcome, subject, format, kind);
      const normal = behaviour("normal");
      if (normal.condition === t.false) return [];
      return [{ format, operand, normal, zero: behaviour("zero"), subnormal: behaviour("subnormal") }];
    });
  });
}

function behaviourOf(t: Terms, prover: Prover, outcome: Outcome, subject: Expr, format: Format, kind: Kind): Behaviour {
  let holds: Diagram = ALWAYS;
  const results = [false, true].map((isNegative) => {
    const expected: Value[] = [];
    for (const fields of isLeaf(holds, false) ? [] : fieldsOf(format, kind)) {
      [holds] = prover.throughout(new Box(fields), (box) => {
        const { bits, value } = numberOf(format, isNegative, kind === "normal", box.unknown(0), box.unknown(1));
        const evaluate = prover.evaluator(box, (term) => (term === subject ? leaf(bits) : undefined));
        const reals = outcome.values.filter(({ sort }) => sort === "real").map((term) => where(evaluate(term), value));
        const unpacks = every(holds, ...reals, prover.isQuiet(outcome, evaluate));
        // Each other result must be one constant, the first that is found.
        const others = outcome.values.map((term, at) => {
          if (term.sort === "real" || isLeaf(unpacks, false)) return ALWAYS;
          const found = combine([unpacks, evaluate(term)], ([matters, each]) => (matters ? each : undefined));
          expected[at] ??= valuesOf(found).find(
            (each) => (typeof each === "object" ? constantOf(each) : each) !== undefined,
          );
          return expected[at] === undefined ? leaf(false) : where(found, expected[at]);
        });
        return [every(unpacks, ...others)];
      });
    }
    return Array.from(expected, (each) => (typeof each === "object" ? each.constant.floor() : each));
  });
  return { condition: termOf(t, prover.onArguments(holds)), results };
}
