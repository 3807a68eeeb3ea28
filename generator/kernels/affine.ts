/** Indices and addresses in a group of turns of a loop: a base that the turns share, plus a constant for each. */
import { BANKS } from "../../runtime/state/layout.js";
import { integerIn, same } from "../mir/make.js";
import type { Expr } from "../mir/mir.js";
import { type Code, refuse } from "./code.js";
import { trailingZeros } from "./facts.js";
import { i32, op } from "./instructions.js";
import type { Scalars } from "./scalars.js";

/** A 32-bit value that stays the same throughout the group, and how many of its low bits are zero. */
export interface Term {
  readonly code: Code;
  readonly zeros: number;
}

/** The base is the sum of each term times its factor. Everything is modulo 2^32. */
export interface Affine {
  readonly terms: ReadonlyMap<Term, number>;
  readonly offsets: readonly number[];
}

/** Factors and offsets stay below this, so that JavaScript works them out exactly. */
const LIMIT = 1 << 24;

function limited(value: number): number {
  return Math.abs(value) < LIMIT ? value : refuse();
}

export function plus(a: Affine, b: Affine): Affine {
  const terms = new Map(a.terms);
  for (const [term, factor] of b.terms) {
    const total = limited((terms.get(term) ?? 0) + factor);
    if (total === 0) terms.delete(term);
    else terms.set(term, total);
  }
  return { terms, offsets: a.offsets.map((offset, lane) => limited(offset + b.offsets[lane])) };
}

export function times({ terms, offsets }: Affine, by: number): Affine {
  return {
    terms: new Map(by === 0 ? [] : [...terms].map(([term, factor]) => [term, limited(factor * by)])),
    offsets: offsets.map((offset) => limited(offset * by)),
  };
}

export const minus = (a: Affine, b: Affine): Affine => plus(a, times(b, -1));

/** A power of two that divides the base. */
export function alignmentOf({ terms }: Affine): number {
  return 2 ** Math.min(30, ...[...terms].map(([term, factor]) => term.zeros + trailingZeros(factor)));
}

/** The base plus `offset`. */
export function baseOf({ terms }: Affine, offset: number): Code {
  const parts = [...terms].map(([{ code }, factor]) => (factor === 1 ? code : op(32, "multiply", code, i32(factor))));
  if (offset !== 0 || parts.length === 0) parts.push(i32(offset));
  return parts.reduce((sum, part) => op(32, "add", sum, part));
}

/** A mask or a shift, which can treat the base and the offsets apart if they have no bits in common. */
function apart(value: Affine, name: "and" | "shiftRightS", operand: number): Affine {
  const alignment = alignmentOf(value);
  const shared = Math.floor(Math.min(...value.offsets) / alignment) * alignment;
  if (Math.max(...value.offsets) - shared >= alignment) refuse();
  const apply = (offset: number): number => (name === "and" ? offset & operand : offset >> operand);
  if (name === "and" ? operand >= 0 && operand < alignment : value.terms.size === 0) {
    return { terms: new Map(), offsets: value.offsets.map(apply) };
  }
  const zeros = Math.max(0, trailingZeros(alignment) - (name === "and" ? 0 : operand));
  const term: Term = { code: op(32, name, baseOf(value, shared), i32(operand)), zeros };
  return { terms: new Map([[term, 1]]), offsets: value.offsets.map((offset) => apply(offset - shared)) };
}

/** Finds the affine forms of the expressions in one loop. */
export class Affines {
  private readonly shared: [Expr, Term][] = [];

  /** `known` gives the form of a variable that has one. */
  constructor(
    private readonly x: Scalars,
    private readonly lanes: number,
    private readonly varies: (expr: Expr) => boolean,
    private readonly known: (expr: Expr) => Affine | undefined,
  ) {}

  of(expr: Expr): Affine {
    const known = this.known(expr);
    if (known) return known;
    const value = smallConstant(expr);
    if (value !== undefined) return this.constant(value);
    if (expr.kind === "buffer") return this.constant(this.x.facts.addressOf(expr.buffer));
    if (expr.kind === "register") {
      const { offset, stride } = BANKS[expr.bank];
      return plus(times(this.of(expr.index), stride), this.constant(offset));
    }
    if (expr.kind === "operation") {
      const [a, b = a] = expr.args;
      const [left, right] = [smallConstant(a), smallConstant(b)];
      if (expr.operator === "add") return plus(this.of(a), this.of(b));
      if (expr.operator === "subtract") return minus(this.of(a), this.of(b));
      if (expr.operator === "multiply" && left !== undefined) return times(this.of(b), left);
      if (right !== undefined) {
        if (expr.operator === "multiply") return times(this.of(a), right);
        const isShort = right >= 0 && right < 16;
        if (expr.operator === "shiftLeft" && isShort) return times(this.of(a), 1 << right);
        if (expr.operator === "and" && this.varies(a)) return apart(this.of(a), "and", right);
        if (expr.operator === "shiftRight" && isShort && this.varies(a) && this.x.isSmall(a)) {
          return apart(this.of(a), "shiftRightS", right);
        }
      }
    }
    return this.varies(expr) ? refuse() : { ...this.constant(0), terms: new Map([[this.term(expr), 1]]) };
  }

  private constant(value: number): Affine {
    return { terms: new Map(), offsets: new Array<number>(this.lanes).fill(value) };
  }

  private term(expr: Expr): Term {
    const found = this.shared.find(([other]) => same(expr, other));
    if (found) return found[1];
    const term: Term = { code: this.x.low(expr), zeros: this.x.facts.zeros(expr) };
    this.shared.push([expr, term]);
    return term;
  }
}

function smallConstant(expr: Expr): number | undefined {
  const value = Number(integerIn(expr));
  return Math.abs(value) < LIMIT ? value : undefined;
}
