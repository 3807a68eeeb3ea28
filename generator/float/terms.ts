/**
 * Expressions as a graph in which each value is made once, so that equal terms are the same object. Names, temporaries
 * and the order of statements leave no trace in it. Each term has a range that holds whatever path is taken.
 */
import { BANKS, type BankName } from "../../runtime/state/layout.js";
import { log2 } from "../../runtime/values/integer.js";
import type { Real } from "../../runtime/values/real.js";
import { EITHER, type Range, range, rangeOfOperation, UNBOUNDED, union, unsignedRange } from "../analyse/range.js";
import type { Constant } from "../check/typed.js";
import { fold } from "../mir/fold.js";
import { constant, is, load, sortOf } from "../mir/make.js";
import type { Expr, ExprOf, Operator, Primitive, Sort, Variable } from "../mir/mir.js";
import { operandsOf } from "../mir/walk.js";
import { simplified } from "./simplify.js";

/** Thrown when some code is too large to reason about. */
export const TOO_LARGE = Symbol("too large");
const [MAX_TERMS, MAX_DEPTH] = [20_000, 400];
const SMALL = 32;

export function unlessTooLarge<T>(reason: () => T): T | undefined {
  try {
    return reason();
  } catch (thrown) {
    if (thrown !== TOO_LARGE) throw thrown;
    return undefined;
  }
}

export const isOperation = <Name extends Operator>(
  term: Expr,
  ...operators: Name[]
): term is ExprOf<"operation"> & { operator: Name } =>
  term.kind === "operation" && operators.includes(term.operator as Name);

/** A function of terms that works out each answer once. */
export function memoised<T>(compute: (term: Expr) => T): (term: Expr) => T {
  const known = new Map<Expr, T>();
  return (term) => {
    if (!known.has(term)) known.set(term, compute(term));
    return known.get(term) as T;
  };
}

/** Tells whether a term has a part that passes `test`. */
export function mentioning(test: (part: Expr) => boolean): (term: Expr) => boolean {
  const mentions: (term: Expr) => boolean = memoised((term) => test(term) || operandsOf(term).some(mentions));
  return mentions;
}

/** Tells whether a term has few parts when it is written out, none of them an estimate. */
export function smallness(): (term: Expr) => boolean {
  const sizeOf: (term: Expr) => number = memoised((term) =>
    operandsOf(term).reduce(
      (size, operand) => size + sizeOf(operand),
      term.kind === "query" && term.sort === "integer" ? SMALL : 1,
    ),
  );
  return (term) => sizeOf(term) < SMALL;
}

export class Terms {
  private readonly facts = new Map<Expr, { readonly id: number; readonly depth: number; readonly range: Range }>();
  private readonly made = new Map<string | Variable, Expr>();
  readonly true: Expr = this.constant(true);
  readonly false: Expr = this.constant(false);

  /** Terms are numbered as they are made, so each comes after its operands. */
  id(term: Expr): number {
    return (this.facts.get(term) as { id: number }).id;
  }

  range(term: Expr): Range {
    return (this.facts.get(term) as { range: Range }).range;
  }

  constant(value: Constant): Expr {
    const { numerator, denominator, exponent } = value as Real;
    const key = typeof value === "object" ? `${numerator}/${denominator}^${exponent}` : `${typeof value} ${value}`;
    const isWhole = typeof value === "bigint" || typeof value === "boolean";
    return this.once(key, () => this.add(constant(value), isWhole ? range(BigInt(value)) : UNBOUNDED));
  }

  int(value: bigint | number): Expr {
    return this.constant(BigInt(value));
  }

  variable(variable: Variable): Expr {
    const { sort, bounds } = variable;
    return this.once(variable, () => this.add({ kind: "variable", variable, sort }, bounds ?? anyOf(sort)));
  }

  /** A new unknown. */
  symbol(sort: Sort, bounds?: Range): Expr {
    return this.variable({ name: "symbol", sort, mutable: false, temporary: true, bounds });
  }

  query(primitive: Primitive, ...args: Expr[]): Expr {
    const { sort = "integer", range = anyOf(sort) } = primitive.result ?? {};
    return this.once(this.key(primitive.name, args), () => this.add({ kind: "query", primitive, args, sort }, range));
  }

  /** Some bits of a register that stands alone, and that the code does not change. */
  load(bank: BankName, low: number, width: number): Expr {
    const register: Expr = { kind: "register", bank, index: this.int(0), sort: "integer" };
    const address = this.once(bank, () => this.add(register, range(BigInt(BANKS[bank].offset))));
    const isElement = low % width === 0;
    const index = this.int(isElement ? low / width : low);
    const access = { place: { region: bank, address }, index, width: this.int(width), isElement };
    return this.once(`${bank} ${low} ${width}`, () => this.add(load(access), unsignedRange(width)));
  }

  op(operator: Operator, ...args: Expr[]): Expr {
    return this.once(this.key(operator, args), () => {
      const [a, b = a] = args;
      const folded = a.kind === "constant" && b.kind === "constant" ? fold(operator, a.value, b.value) : undefined;
      if (folded !== undefined) return this.constant(folded);
      return simplified(this, operator, a, b) ?? this.plain(operator, ...args);
    });
  }

  /** An operation as it stands, unless its range decides it. */
  plain(operator: Operator, ...args: Expr[]): Expr {
    return this.once(this.key(`plain ${operator}`, args), () => {
      const [a, b = a] = args;
      const sort = sortOf(operator, a);
      const isOpen = a.sort === "real" || a.sort === "string";
      const found = isOpen ? anyOf(sort) : rangeOfOperation(operator, this.range(a), this.range(b));
      if (found.low === found.high) return this.constant(sort === "boolean" ? found.low === 1n : found.low);
      return this.add({ kind: "operation", operator, args, sort }, found);
    });
  }

  select(condition: Expr, first: Expr, second: Expr): Expr {
    if (condition.kind === "constant") return condition.value ? first : second;
    if (isOperation(condition, "not")) return this.select(condition.args[0], second, first);
    const [consequent, otherwise] = [this.given(first, condition, true), this.given(second, condition, false)];
    if (consequent === otherwise) return consequent;
    if (is(consequent, true) && is(otherwise, false)) return condition;
    if (is(consequent, false) && is(otherwise, true)) return this.not(condition);
    if (is(consequent, 1n) && is(otherwise, 0n) && isOperation(condition, "equal") && is(condition.args[1], 1n)) {
      const { low, high } = this.range(condition.args[0]);
      if (low === 0n && high === 1n) return condition.args[0];
    }
    const { sort } = consequent;
    return this.once(this.key("select", [condition, consequent, otherwise]), () =>
      this.add(
        { kind: "select", condition, consequent, otherwise, sort },
        union(this.range(consequent), this.range(otherwise)),
      ),
    );
  }

  not(term: Expr): Expr {
    return this.op("not", term);
  }

  all(...terms: Expr[]): Expr {
    return [...new Set(terms)].reduceRight((rest, term) => this.select(term, rest, this.false), this.true);
  }

  any(...terms: Expr[]): Expr {
    return [...new Set(terms)].reduceRight((rest, term) => this.select(term, this.true, rest), this.false);
  }

  /** An operation whose second operand is a constant. */
  by(operator: Operator, term: Expr, value: bigint | number): Expr {
    return this.op(operator, term, this.int(value));
  }

  /** `width` bits from bit `low`. */
  field(term: Expr, low: number, width: number): Expr {
    return this.by("unsigned", this.by("shiftRight", term, low), width);
  }

  bit(term: Expr, position: number): Expr {
    return this.by("equal", this.field(term, position, 1), 1);
  }

  /** The number of bits of a term that is never negative, or else infinity. */
  width(term: Expr): number {
    const { low, high } = this.range(term);
    return low < 0n || high === UNBOUNDED.high ? Number.POSITIVE_INFINITY : Number(log2(high)) + 1;
  }

  /** `term`, where `condition` is known. */
  private given(term: Expr, condition: Expr, holds: boolean): Expr {
    if (term === condition) return this.constant(holds);
    if (isOperation(term, "not") && term.args[0] === condition) return this.constant(!holds);
    if (term.kind !== "select" || term.condition !== condition) return term;
    return holds ? term.consequent : term.otherwise;
  }

  private key(name: string, args: readonly Expr[]): string {
    return `${name}(${args.map((arg) => this.id(arg))})`;
  }

  private once(key: string | Variable, make: () => Expr): Expr {
    const term = this.made.get(key) ?? make();
    this.made.set(key, term);
    return term;
  }

  private add(term: Expr, values: Range): Expr {
    const depth = 1 + Math.max(0, ...operandsOf(term).map((operand) => this.facts.get(operand)?.depth ?? 0));
    if (this.facts.size >= MAX_TERMS || depth > MAX_DEPTH) throw TOO_LARGE;
    this.facts.set(term, { id: this.facts.size, depth, range: values });
    return term;
  }
}

const anyOf = (sort: Sort): Range => (sort === "boolean" ? EITHER : UNBOUNDED);
