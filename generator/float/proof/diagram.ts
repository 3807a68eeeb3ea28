/** Ordered decision diagrams: a value for each setting of the conditions that a box leaves open, such as FPCR's bits. */
import type { Expr } from "../../mir/mir.js";
import { type Terms, TOO_LARGE } from "../terms.js";
import { sameValue, type Value } from "./operators.js";

export type Diagram =
  | { readonly value: Value; readonly order?: undefined }
  | { readonly atom: Expr; readonly order: number; readonly yes: Diagram; readonly no: Diagram };

export const leaf = (value: Value): Diagram => ({ value });
export const [ALWAYS, NEVER] = [leaf(true), leaf(false)];
export const isLeaf = (diagram: Diagram, value: Value): boolean =>
  diagram.order === undefined && diagram.value === value;

export function sameDiagram(a: Diagram, b: Diagram): boolean {
  if (a === b) return true;
  if (a.order === undefined || b.order === undefined)
    return "value" in a && "value" in b && sameValue(a.value, b.value);
  return a.order === b.order && sameDiagram(a.yes, b.yes) && sameDiagram(a.no, b.no);
}

/** The most settings that one operation is worked out for. */
const MAX_LEAVES = 4096;

export function combine(diagrams: readonly Diagram[], compute: (values: Value[]) => Value): Diagram {
  let leaves = 0;
  const visit = (parts: readonly Diagram[]): Diagram => {
    let first: Diagram = ALWAYS;
    for (const each of parts) if ((each.order ?? Infinity) < (first.order ?? Infinity)) first = each;
    if (first.order === undefined) {
      if (++leaves > MAX_LEAVES) throw TOO_LARGE;
      return leaf(compute(parts.map((each) => (each as { value: Value }).value)));
    }
    const { atom, order } = first;
    const yes = visit(parts.map((each) => (each.order !== undefined && each.order === order ? each.yes : each)));
    const no = visit(parts.map((each) => (each.order !== undefined && each.order === order ? each.no : each)));
    return sameDiagram(yes, no) ? yes : { atom, order, yes, no };
  };
  return visit(diagrams);
}

/** Where each is known to hold. */
export const every = (...diagrams: Diagram[]): Diagram =>
  diagrams.reduce((a, b) => combine([a, b], ([x, y]) => x === true && y === true), ALWAYS);

export const some = (...diagrams: Diagram[]): Diagram =>
  diagrams.reduce((a, b) => combine([a, b], ([x, y]) => x === true || y === true), NEVER);

/** Where a diagram is known to have this value. */
export const where = (diagram: Diagram, value: Value): Diagram =>
  combine([diagram], ([found]) => sameValue(found, value));

/** Where a condition holds whatever the atoms that pass `test` are. */
export function regardless(diagram: Diagram, test: (atom: Expr) => boolean): Diagram {
  if (diagram.order === undefined) return diagram;
  const [yes, no] = [regardless(diagram.yes, test), regardless(diagram.no, test)];
  return test(diagram.atom) ? every(yes, no) : sameDiagram(yes, no) ? yes : { ...diagram, yes, no };
}

export function valuesOf(diagram: Diagram): Value[] {
  return diagram.order === undefined ? [diagram.value] : [...valuesOf(diagram.yes), ...valuesOf(diagram.no)];
}

/** A diagram of booleans or of constant integers, as a term again. */
export function termOf(t: Terms, diagram: Diagram): Expr {
  if (diagram.order === undefined) {
    const { value } = diagram;
    return t.constant(typeof value === "object" ? value.constant.floor() : value === true);
  }
  return t.select(diagram.atom, termOf(t, diagram.yes), termOf(t, diagram.no));
}
