/** Integers that need more than 64 bits, such as a full product, as two or three limbs of 64 with the lowest first. */
import { type Range, signedRange, within } from "../analyse/range.js";
import { integerIn } from "../mir/make.js";
import type { Expr, ExprOf } from "../mir/mir.js";
import { type Code, choose, get, local, refuse, set, when } from "./code.js";
import { signOf } from "./facts.js";
import { i32, integer, op, resize } from "./instructions.js";
import type { Scalars } from "./scalars.js";

const CAPACITIES = [64, 128, 192].map(signedRange);
const [ZERO, HALF, LOW_HALF, TOP] = [0n, 32n, 0xffffffffn, 63n].map((value) => integer(64, value));

/** How many limbs hold all of these as signed numbers, unless they need too many. */
export function limbsFor(...values: Range[]): number | undefined {
  return CAPACITIES.findIndex((capacity) => values.every((each) => within(each, capacity))) + 1 || undefined;
}

const asLimb = (flag: Code): Code => resize(flag, 32, 64, "U");

/** The work on one expression. Each limb costs nothing to read again, once `code` has run. */
export class Limbs {
  readonly code: Code[] = [];

  constructor(private readonly x: Scalars) {}

  /** The low `count` limbs of an integer. */
  of(expr: Expr, count: number): Code[] {
    const { x } = this;
    const value = integerIn(expr);
    if (value !== undefined) return Array.from({ length: count }, (_, at) => integer(64, value >> BigInt(64 * at)));
    const values = x.range(expr);
    const own = Math.min(count, signOf(64, values) ? 1 : (limbsFor(values) ?? count));
    const limbs = own === 1 ? [this.keep(x.low(expr, 64))] : this.several(expr, own);
    const fill = own === count || values.low >= 0n ? ZERO : this.signOf(limbs);
    return Array.from({ length: count }, (_, at) => limbs[at] ?? fill);
  }

  /** A comparison, as 0 or 1. */
  compare({ operator, args }: ExprOf<"operation">): Code {
    const [a, b] = this.exactly(args);
    if (operator === "less") return less(a, b);
    if (operator === "lessOrEqual") return op(32, "isZero", less(b, a));
    return a.map((limb, at) => op(64, "equal", limb, b[at])).reduce((all, each) => op(32, "and", all, each));
  }

  /** The low `count` limbs of an operation that needs its operands whole. */
  exact({ operator, args }: ExprOf<"operation">, count: number): Code[] {
    if (operator === "shiftRight") return this.shift(this.exactly([args[0]])[0], args[1], count, 1);
    if (operator !== "min" && operator !== "max") refuse();
    const [a, b] = this.exactly(args);
    const takesFirst = this.keep(operator === "min" ? less(a, b) : less(b, a), "i32");
    return a.slice(0, count).map((limb, at) => this.keep(choose(limb, b[at], takesFirst)));
  }

  private keep(value: Code, type: "i32" | "i64" = "i64"): Code {
    const kept = local(type);
    this.code.push(set(kept, value));
    return get(kept);
  }

  private signOf(limbs: readonly Code[]): Code {
    return this.keep(op(64, "shiftRightS", limbs[limbs.length - 1], TOP));
  }

  private exactly(args: readonly Expr[]): Code[][] {
    const count = limbsFor(...args.map((arg) => this.x.range(arg))) ?? refuse();
    return args.map((arg) => this.of(arg, count));
  }

  private several(expr: Expr, count: number): Code[] {
    const { x } = this;
    if (expr.kind === "variable") {
      const locals = x.localsOf(expr.variable);
      return locals.length >= count ? locals.slice(0, count).map(get) : refuse();
    }
    if (expr.kind === "select") {
      const result = Array.from({ length: count }, () => local("i64"));
      const [consequent, otherwise] = [expr.consequent, expr.otherwise].map((arm) => {
        const inner = new Limbs(x);
        return [inner.code, inner.of(arm, count).map((limb, at) => set(result[at], limb))];
      });
      this.code.push(when(x.low(expr.condition), consequent, otherwise));
      return result.map(get);
    }
    if (expr.kind !== "operation") refuse();
    const { operator, args } = expr;
    const [a, b] = [(): Code[] => this.of(args[0], count), (): Code[] => this.of(args[1], count)];
    switch (operator) {
      case "add":
      case "subtract":
        return this.add(a(), b(), operator);
      case "multiply":
        return this.multiply(a(), b());
      case "and":
      case "or":
      case "xor": {
        const right = b();
        return a().map((limb, at) => this.keep(op(64, operator, limb, right[at])));
      }
      case "shiftLeft":
        return this.shift(a(), args[1], count, -1);
      case "unsigned":
      case "signed": {
        const width = Number(integerIn(args[1]) ?? refuse());
        const limbs = this.of(args[0], Math.min(count, Math.ceil(width / 64)));
        const spare = integer(64, BigInt(Math.max(0, 64 * limbs.length - width)));
        const top = op(64, "shiftLeft", limbs.pop() as Code, spare);
        limbs.push(this.keep(op(64, operator === "signed" ? "shiftRightS" : "shiftRightU", top, spare)));
        const fill = operator === "signed" ? this.signOf(limbs) : ZERO;
        return Array.from({ length: count }, (_, at) => limbs[at] ?? fill);
      }
      default: {
        const limbs = this.exact(expr, count);
        return limbs.length === count ? limbs : refuse();
      }
    }
  }

  private add(a: readonly Code[], b: readonly Code[], name: "add" | "subtract" = "add"): Code[] {
    const wraps = (before: Code, after: Code): Code =>
      op(64, "lessU", name === "add" ? [after, before] : [before, after]);
    let carry: Code | undefined;
    return a.map((limb, at) => {
      const partial = this.keep(op(64, name, limb, b[at]));
      const whole = carry ? this.keep(op(64, name, partial, asLimb(carry))) : partial;
      carry = carry ? op(32, "or", wraps(limb, partial), wraps(partial, whole)) : wraps(limb, partial);
      return whole;
    });
  }

  private multiply(a: readonly Code[], b: readonly Code[]): Code[] {
    let sum: Code[] = a.map(() => ZERO);
    for (const [at, limb] of a.entries()) {
      const others = b.slice(0, b.length - at);
      const lows = others.map((other) =>
        limb === ZERO || other === ZERO ? ZERO : this.keep(op(64, "multiply", limb, other)),
      );
      const highs = others.slice(0, -1).map((other) => this.highProduct(limb, other));
      const row = [lows[0], ...this.add(lows.slice(1), highs)];
      sum = at === 0 ? row : [...sum.slice(0, at), ...this.add(sum.slice(at), row)];
    }
    return sum;
  }

  /** The upper 64 bits of an unsigned product. */
  private highProduct(a: Code, b: Code): Code {
    if (a === ZERO || b === ZERO) return ZERO;
    const low = (value: Code): Code => op(64, "and", value, LOW_HALF);
    const high = (value: Code): Code => op(64, "shiftRightU", value, HALF);
    const plusProduct = (sum: Code, first: Code, second: Code): Code =>
      this.keep(op(64, "add", sum, op(64, "multiply", first, second)));
    const middle = plusProduct(high(op(64, "multiply", low(a), low(b))), high(a), low(b));
    const other = plusProduct(low(middle), low(a), high(b));
    return plusProduct(op(64, "add", high(middle), high(other)), high(a), high(b));
  }

  /** Each limb of the result takes its bits from two that lie in `direction` from it: 1 shifts right, and -1 left. */
  private shift(value: readonly Code[], amount: Expr, count: number, direction: 1 | -1): Code[] {
    const places = this.keep(this.x.count(amount), "i32");
    const fill = direction > 0 ? this.signOf(value) : ZERO;
    const { low, high } = this.x.range(amount);
    const [least, most] = [low, high].map((bound) => Math.max(0, Math.min(Number(bound >> 6n), value.length)));
    const source = (at: number): Code => {
      let limb = value[at + direction * most] ?? fill;
      for (let moved = most - 1; moved >= least; moved--) {
        limb = choose(value[at + direction * moved] ?? fill, limb, op(32, "lessU", places, i32(64 * (moved + 1))));
      }
      return limb;
    };
    const [toward, away] =
      direction > 0 ? (["shiftRightU", "shiftLeft"] as const) : (["shiftLeft", "shiftRightU"] as const);
    // WebAssembly takes the amount modulo 64. The neighbour moves in two steps, since none of its bits may be wanted.
    const [near, far] = [asLimb(places), asLimb(op(32, "xor", places, i32(63)))];
    return Array.from({ length: count }, (_, at) => {
      const neighbour = op(64, away, op(64, away, source(at + direction), integer(64, 1n)), far);
      return this.keep(op(64, "or", op(64, toward, source(at), near), neighbour));
    });
  }
}

function less(a: readonly Code[], b: readonly Code[]): Code {
  return a.reduce((below: Code, limb, at) => {
    const here = op(64, at === a.length - 1 ? "lessS" : "lessU", limb, b[at]);
    return at === 0 ? here : choose(below, here, op(64, "equal", limb, b[at]));
  }, []);
}
