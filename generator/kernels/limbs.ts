/** Integers that need more than 64 bits, such as a full product, as two or three limbs of 64 with the lowest first. */
import { type Range, signedRange, within } from "../analyse/range.js";
import { integerIn } from "../mir/make.js";
import type { Expr, ExprOf, Operator } from "../mir/mir.js";
import { type Code, choose, get, local, refuse, set, when } from "./code.js";
import { signOf } from "./facts.js";
import { Field, limbMask, masked, NO_BITS } from "./fields.js";
import { i32, integer, op, resize } from "./instructions.js";
import type { Scalars } from "./scalars.js";

const CAPACITIES = [64, 128, 192].map(signedRange);
const ZERO = NO_BITS;
const [HALF, LOW_HALF, TOP] = [32n, 0xffffffffn, 63n].map((value) => integer(64, value));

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
    if (operator !== "min" && operator !== "max")
      return [this.natural(operator, this.exactly(args)), ...Array<Code>(count - 1).fill(ZERO)];
    const [a, b] = this.exactly(args);
    const takesFirst = this.keep(operator === "min" ? less(a, b) : less(b, a), "i32");
    return a.slice(0, count).map((limb, at) => this.keep(choose(limb, b[at], takesFirst)));
  }

  /** The low `count` limbs of `signed` or `unsigned`. */
  cut({ operator, args: [value, width] }: ExprOf<"operation">, count: number): Code[] {
    const { x } = this;
    const bits = integerIn(width);
    const limbs = this.of(value, Math.max(1, Math.min(count, Math.ceil(Number(x.range(width).high) / 64))));
    if (operator === "signed" && bits !== undefined && bits > 0n) {
      const spare = integer(64, BigInt(Math.max(0, 64 * limbs.length - Number(bits))));
      limbs.push(this.keep(op(64, "shiftRightS", op(64, "shiftLeft", limbs.pop() as Code, spare), spare)));
      const fill = this.signOf(limbs);
      return Array.from({ length: count }, (_, at) => limbs[at] ?? fill);
    }
    const kept = Array.from({ length: count }, (_, at) => this.keep(masked(limbs[at] ?? ZERO, limbMask(x, width, at))));
    if (operator === "unsigned") return kept;
    const top = kept.map((_, at) => this.keep(op(64, "xor", limbMask(x, width, at), limbMask(x, width, at, 1))));
    return this.add(
      kept.map((limb, at) => this.keep(op(64, "xor", limb, top[at]))),
      top,
      "subtract",
    );
  }

  /** An operation whose operands are nearly always natural numbers of 64 bits, though their ranges do not show it. */
  private natural(operator: Operator, operands: readonly Code[][]): Code {
    if (!["floorDivide", "quotient", "modulo"].includes(operator) || this.x.speculating) refuse();
    const above = operands.flatMap((limbs) => limbs.slice(1)).reduce((all, limb) => op(64, "or", all, limb));
    this.code.push(this.x.assume(op(64, "isZero", above)));
    return this.keep(op(64, operator === "modulo" ? "remainderU" : "divideU", operands[0][0], operands[1][0]));
  }

  private keep(value: Code, type: "i32" | "i64" = "i64"): Code {
    if (value === ZERO) return value;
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
    if (expr.kind === "load") {
      const field = new Field(x, expr);
      this.code.push(field.code);
      return Array.from({ length: count }, (_, at) => this.keep(field.load(at)));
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
      case "signed":
        return this.cut(expr, count);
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
