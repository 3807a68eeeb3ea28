/** A store of a value wider than 64 bits becomes copies and stores of its parts, so that no such integer is made. */
import { isBounded } from "../analyse/range.js";
import type { Ranges } from "../analyse/ranges.js";
import { always, possibleValues } from "../mir/lengths.js";
import {
  add,
  bytesIn,
  int,
  integerIn,
  is,
  load,
  multiply,
  ONE,
  operate,
  read,
  same,
  subtract,
  ZERO,
} from "../mir/make.js";
import type { Access, Expr, Place, Stmt, StmtOf, Variable } from "../mir/mir.js";
import { type Block, someStatement, transform } from "../mir/walk.js";

const LIMB = 64;
const MAX_LIMBS = 8;

const lowBitOf = ({ index, width, isElement }: Access): Expr => (isElement ? multiply(index, width) : index);
const isMultiple = (expr: Expr, unit: bigint): boolean => always(expr, (value) => value % unit === 0n);
const temporary = (name: string): Variable => ({ name, sort: "integer", mutable: false, temporary: true });

/** Where an access begins, if that is at a multiple of `unit` bits. */
function startOf(access: Access, unit: bigint): Place | undefined {
  const { place, index, width, isElement } = access;
  if (isElement && isMultiple(width, unit))
    return { ...place, address: add(place.address, multiply(index, bytesIn(width))) };
  return isMultiple(lowBitOf(access), unit)
    ? { ...place, address: add(place.address, bytesIn(lowBitOf(access))) }
    : undefined;
}

function isWide(stmt: Stmt): stmt is StmtOf<"store"> {
  return stmt.kind === "store" && !!possibleValues(stmt.width) && !always(stmt.width, (width) => width <= LIMB);
}

export function narrowStores(body: Block, rangesIn: (body: Block) => Ranges): Block {
  if (!someStatement(body, isWide)) return body;
  const ranges = rangesIn(body);
  return transform(body, (stmt) => (isWide(stmt) && new WideStore(stmt, ranges).narrowed()) || stmt);
}

class WideStore {
  constructor(
    private readonly store: StmtOf<"store">,
    private readonly ranges: Ranges,
  ) {}

  narrowed(): Block | undefined {
    const { store } = this;
    const value = this.uncut(store.value);
    const to = isMultiple(store.width, 64n) ? startOf(store, 64n) : undefined;
    return (to && (this.asCopy(to, value) ?? this.asLimbs(to, value))) ?? this.asLoop(value);
  }

  /** How many bits a value can have, unless it can be negative. */
  private bitsIn(expr: Expr): number | undefined {
    if (expr.kind === "load") return Number(integerIn(expr.width) ?? this.ranges.of(expr.width).high);
    const range = this.ranges.of(expr);
    return range.low >= 0n && isBounded(range) ? range.high.toString(2).length : undefined;
  }

  private uncut(expr: Expr): Expr {
    if (expr.kind !== "operation" || expr.operator !== "unsigned") return expr;
    const [inner, width] = expr.args;
    const fits = inner.kind === "load" && is(operate("lessOrEqual", inner.width, width), true);
    return fits || always(width, (bits) => bits >= (this.bitsIn(inner) ?? Number.POSITIVE_INFINITY))
      ? this.uncut(inner)
      : expr;
  }

  private zeroFrom(to: Place, bits: Expr): Stmt[] {
    const { width, span } = this.store;
    const bytes = bytesIn(subtract(width, bits));
    return is(bytes, 0n) ? [] : [{ kind: "zero", to: { ...to, address: add(to.address, bytesIn(bits)) }, bytes, span }];
  }

  private asCopy(to: Place, value: Expr): Block | undefined {
    if (value.kind !== "load" || !isMultiple(value.width, 128n)) return undefined;
    const from = startOf(value, 64n);
    const fits = is(operate("lessOrEqual", value.width, this.store.width), true);
    if (!from || !fits || from.region === to.region) return undefined;
    return [
      { kind: "copy", to, from, bytes: bytesIn(value.width), span: this.store.span },
      ...this.zeroFrom(to, value.width),
    ];
  }

  private asLimbs(to: Place, value: Expr): Block | undefined {
    const { width, span } = this.store;
    const bits = Math.min(
      this.bitsIn(value) ?? Number.POSITIVE_INFINITY,
      Number(integerIn(width) ?? Number.POSITIVE_INFINITY),
    );
    // Whole multiples of 128 bits leave a rest that is quick to clear.
    const count = Math.ceil(bits / 128) * 2;
    if (count > MAX_LIMBS || !always(width, (total) => total >= count * LIMB)) return undefined;
    const limbs = Array.from({ length: count }, (_, at) => this.limb(value, at * LIMB));
    if (limbs.includes(undefined)) return undefined;
    // All are worked out before any is stored, since the value may read the same place.
    const held = limbs.map(() => temporary("part"));
    return [
      ...held.map((variable, at): Stmt => ({ kind: "let", variable, value: limbs[at] as Expr, span })),
      ...held.map((each, at): Stmt => {
        return { kind: "store", place: to, index: int(at), width: int(LIMB), isElement: true, value: read(each), span };
      }),
      ...this.zeroFrom(to, int(count * LIMB)),
    ];
  }

  /** The 64 bits of `expr` from bit `low`, which may be negative. */
  private limb(expr: Expr, low: number): Expr | undefined {
    const bits = this.bitsIn(expr);
    const cut = (value: Expr, width = LIMB): Expr => operate("unsigned", value, int(width));
    const moved = (value: Expr, by: number): Expr =>
      operate(by < 0 ? "shiftLeft" : "shiftRight", value, int(Math.abs(by)));
    if (low <= -LIMB || (bits !== undefined && low >= bits)) return ZERO;
    if (expr.kind === "constant" || (bits !== undefined && bits <= LIMB)) return cut(moved(expr, low));
    if (expr.kind === "load") {
      const from = integerIn(expr.width) && isMultiple(expr.width, 64n) ? startOf(expr, 64n) : undefined;
      if (!from) return undefined;
      const [at, count] = [Math.floor(low / LIMB), Number(integerIn(expr.width)) / LIMB];
      const part = (index: number): Expr => {
        if (index < 0 || index >= count || index * LIMB >= low + LIMB) return ZERO;
        return cut(
          moved(load({ place: from, index: int(index), width: int(LIMB), isElement: true }), low - index * LIMB),
        );
      };
      return operate("or", part(at), part(at + 1));
    }
    if (expr.kind !== "operation") return cut(moved(expr, low));
    const [a, b] = expr.args;
    const amount = Number(b && integerIn(b));
    switch (expr.operator) {
      case "and":
      case "or":
      case "xor": {
        const [first, second] = [this.limb(a, low), this.limb(b, low)];
        return first && second && operate(expr.operator, first, second);
      }
      case "shiftLeft":
        return Number.isNaN(amount) ? undefined : this.limb(a, low - amount);
      case "shiftRight":
        return Number.isNaN(amount) || low < 0 ? undefined : this.limb(a, low + amount);
      case "unsigned": {
        const inner = Number.isNaN(amount) ? undefined : this.limb(a, low);
        return inner && cut(inner, Math.max(0, Math.min(LIMB, amount - low)));
      }
      case "multiply":
        return this.repeated(a, b, low);
      default:
        return undefined;
    }
  }

  /** A product by a constant whose set bits are far enough apart only repeats its operand, and no part carries. */
  private repeated(value: Expr, factor: Expr, low: number): Expr | undefined {
    const [bits, pattern] = [this.bitsIn(value), integerIn(factor)];
    if (bits === undefined || bits > LIMB || pattern === undefined || pattern < 0n || low % LIMB !== 0)
      return undefined;
    const places = [...[...pattern.toString(2)].reverse().join("").matchAll(/1/g)].map(({ index }) => index);
    const isApart = (place: number, at: number): boolean =>
      (place % LIMB) + bits <= LIMB && (at === 0 || place - places[at - 1] >= bits);
    return places.every(isApart) ? multiply(value, int(BigInt.asUintN(LIMB, pattern >> BigInt(low)))) : undefined;
  }

  /** Bitwise operations on whole vectors, a part at a time. */
  private asLoop(value: Expr): Block | undefined {
    const { width, span } = this.store;
    const unit = [64n, 16n].find((bits) => isMultiple(width, bits) && startOf(this.store, bits));
    if (!unit) return undefined;
    const to = startOf(this.store, unit) as Place;
    const variable = temporary("part");
    const element = { index: read(variable), width: int(unit), isElement: true };
    const lane = (expr: Expr): Expr | undefined => {
      if (expr.kind === "load") {
        const from = same(expr.width, width) ? startOf(expr, unit) : undefined;
        return from && from.region !== to.region ? load({ place: from, ...element }) : undefined;
      }
      if (expr.kind !== "operation") return undefined;
      const [a, b] = expr.args;
      if (expr.operator === "unsigned" && same(b, width))
        return is(a, -1n) ? operate("unsigned", a, int(unit)) : lane(a);
      if (expr.operator !== "and" && expr.operator !== "or" && expr.operator !== "xor") return undefined;
      const [first, second] = [lane(a), lane(b)];
      return first && second && operate(expr.operator, first, second);
    };
    const part = lane(value);
    const last = subtract(operate("floorDivide", width, int(unit)), ONE);
    const body: Block = part ? [{ kind: "store", place: to, ...element, value: part, span }] : [];
    return part && [{ kind: "for", variable, from: ZERO, to: last, down: false, body, span }];
  }
}
