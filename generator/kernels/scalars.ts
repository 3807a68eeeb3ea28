/**
 * Compiles expressions one value at a time. An integer is held as its low 32 or 64 bits, which is all that a sum or a
 * product needs. A comparison or a right shift needs its operands whole, so it is refused unless their ranges fit.
 */
import { BANKS, FPCR_MASK_OFFSET, NSVL_OFFSET, SVL_OFFSET, WORKSPACE_SIZE } from "../../runtime/state/layout.js";
import { INT32, type Range, signedRange, within } from "../analyse/range.js";
import { integerIn, isHost, isHostOperation } from "../mir/make.js";
import type { Access, Expr, ExprOf, Sort, Variable } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import {
  type CallOut,
  type Code,
  call,
  choose,
  get,
  type Local,
  refuse,
  type Shape,
  set,
  tee,
  temporary,
  textNumber,
  when,
} from "./code.js";
import { type Facts, signOf } from "./facts.js";
import { Field } from "./fields.js";
import { hostLocal, hostOperation, hostValue } from "./floats.js";
import { extendSign, i32, integer, isLaneSize, load, op, resize, type Sign, type Size } from "./instructions.js";
import { Limbs, limbsFor } from "./limbs.js";

/** Kernels work below this address, so that any address can be made harmless by cutting off its high bits. */
export const REACH: number = WORKSPACE_SIZE / 2;

/** A vector load may reach this far past the last buffer. */
export const SLACK = 1024;

const SMALL = signedRange(30);

export { temporary };

/** A value has several limbs only if its range needs them, and they can hold it all. */
export function shapeOf(sort: Sort, range: Range): Shape {
  if (sort === "real") refuse();
  if (sort === "string") return { sort, range: INT32, size: 32, limbs: 1 };
  return { sort, range, size: signOf(32, range) ? 32 : 64, limbs: signOf(64, range) ? 1 : (limbsFor(range) ?? 1) };
}

export class Scalars {
  /** Whether the code being compiled may run when the source's would not. It must not trap then. */
  speculating = false;
  private readonly locals = new Map<Variable, readonly Local[]>();

  constructor(readonly facts: Facts) {}

  range(item: Expr | Variable): Range {
    return item.sort === "string" ? INT32 : this.facts.ranges.of(item);
  }

  shapeOf(item: Expr | Variable): Shape {
    return shapeOf(item.sort, this.range(item));
  }

  sizeOf(variable: Variable): Size {
    return this.shapeOf(variable).size;
  }

  localsOf(variable: Variable): readonly Local[] {
    let found = this.locals.get(variable);
    if (!found) {
      const { size, limbs } = this.shapeOf(variable);
      found = isHost(variable.sort) ? [hostLocal(variable.sort)] : Array.from({ length: limbs }, () => temporary(size));
      this.locals.set(variable, found);
    }
    return found;
  }

  /** Leaves a value on the stack, its lowest limb first. */
  push(value: Expr, { size, limbs: count }: Shape): Code {
    if (isHost(value.sort)) return hostValue(this, value);
    if (count === 1) return this.low(value, size);
    const limbs = new Limbs(this);
    return [limbs.code, limbs.of(value, count)];
  }

  /** Takes a variable's value from the stack. */
  pop(variable: Variable): Code {
    return this.localsOf(variable)
      .toReversed()
      .map((each) => set(each, []));
  }

  assign(variable: Variable, value: Expr): Code {
    return [this.push(value, this.shapeOf(variable)), this.pop(variable)];
  }

  /** Whether a counter or an index is far from overflowing 32 bits. */
  isSmall(item: Expr | Variable): boolean {
    return within(this.range(item), SMALL);
  }

  speculate<T>(compile: () => T): T {
    const { speculating } = this;
    this.speculating = true;
    try {
      return compile();
    } finally {
      this.speculating = speculating;
    }
  }

  /** Goes on only if a condition holds, where there is another way to run the rest. A kernel has none. */
  assume(_condition: Code): Code {
    return refuse();
  }

  safe(address: Code): Code {
    return this.speculating ? op(32, "and", address, i32(REACH - 1)) : address;
  }

  /** The low bits of an integer, a boolean as 0 or 1, or a string's number. */
  low(expr: Expr, size: Size = 32): Code {
    if (expr.sort === "real" || (expr.sort === "string" && expr.kind === "operation")) refuse();
    if (expr.kind === "constant" && typeof expr.value === "string") return textNumber(expr.value);
    if (expr.kind === "constant") return integer(size, BigInt(expr.value as bigint | boolean));
    const narrow = size === 64 && signOf(32, this.range(expr));
    if (narrow) return resize(this.low(expr), 32, 64, narrow);
    switch (expr.kind) {
      case "variable": {
        const sign = signOf(32, this.range(expr.variable)) ?? "S";
        return resize(get(this.localsOf(expr.variable)[0]), this.sizeOf(expr.variable), size, sign);
      }
      case "select": {
        const [consequent, otherwise] = [this.low(expr.consequent, size), this.low(expr.otherwise, size)];
        return when(this.low(expr.condition), consequent, otherwise, temporary(size).type);
      }
      case "load":
        return this.load(expr, size);
      case "operation":
        return isHostOperation(expr) ? hostOperation(this, expr, size) : this.operation(expr, size);
      default:
        return resize(this.word(expr), 32, size, "U");
    }
  }

  /** A count of bits or bytes, which is never negative. */
  count(expr: Expr): Code {
    return signOf(32, this.range(expr)) === "S" ? this.low(expr) : refuse();
  }

  /** The number of an access's lowest bit. */
  position({ index, width, isElement }: Access): Code {
    return isElement ? op(32, "multiply", this.low(index), this.low(width)) : this.low(index);
  }

  /** The address of an access that is 1, 2, 4 or 8 whole bytes. */
  wholeBytes(access: Access): Code | undefined {
    const bits = Number(integerIn(access.width));
    if (!isLaneSize(bits) || !(access.isElement || this.facts.zeros(access.index) >= 3)) return undefined;
    const index = this.low(access.index);
    const offset = access.isElement ? op(32, "multiply", index, i32(bits / 8)) : op(32, "shiftRightU", index, i32(3));
    return op(32, "add", this.low(access.place.address), offset);
  }

  /** Ones in the low `width` bits. */
  ones(width: Expr, size: Size): Code {
    const bits = integerIn(width);
    if (bits !== undefined) return integer(size, bits >= size ? -1n : (1n << bits) - 1n);
    return op(size, "xor", this.shift(size, "shiftLeft", integer(size, -1n), width), integer(size, -1n));
  }

  private word(expr: Expr): Code {
    if (expr.kind === "buffer") return i32(this.facts.addressOf(expr.buffer));
    if (expr.kind === "register") {
      const { offset, stride } = BANKS[expr.bank];
      return op(32, "add", op(32, "multiply", this.low(expr.index), i32(stride)), i32(offset));
    }
    if (expr.kind === "query") return this.query(expr);
    if (expr.kind !== "length") refuse();
    if (expr.name === "SVL") return load(32, i32(SVL_OFFSET));
    const streaming = op(32, "and", load(32, i32(BANKS.SVCR.offset)), i32(1));
    return load(32, choose(i32(SVL_OFFSET), i32(NSVL_OFFSET), streaming));
  }

  private query(expr: ExprOf<"query">): Code {
    if (expr.primitive === PRIMITIVES.FPCR)
      return op(32, "and", load(32, i32(BANKS.FPCR.offset)), load(32, i32(FPCR_MASK_OFFSET)));
    const [args, result] = [expr.args.map((arg) => this.shapeOf(arg)), this.shapeOf(expr)];
    if (result.size !== 32) refuse();
    const link: CallOut = { kind: "call out", callee: expr.primitive, args, results: [result], isQuery: true };
    return call(
      link,
      expr.args.map((arg, index) => this.push(arg, args[index])),
    );
  }

  protected load(access: Access, size: Size): Code {
    const most = Number(this.range(access.width).high);
    const address = this.wholeBytes(access);
    if (address && isLaneSize(most)) return resize(load(most, this.safe(address)), most === 64 ? 64 : 32, size, "U");
    const window = most <= 1 ? 8 : most <= 25 ? 32 : 64;
    if (most > 57) {
      const field = new Field(this, access);
      return [field.code, resize(field.load(0), 64, size, "U")];
    }
    const held = window === 64 ? 64 : 32;
    const position = temporary(32);
    const offset = op(32, "shiftRightU", tee(position, this.position(access)), i32(3));
    const bytes = load(window, this.safe(op(32, "add", this.low(access.place.address), offset)));
    const shifted = op(held, "shiftRightU", bytes, resize(op(32, "and", get(position), i32(7)), 32, held, "U"));
    return resize(op(held, "and", shifted, this.ones(access.width, held)), held, size, "U");
  }

  /** WebAssembly takes a shift's amount modulo the size, and ASL does not. */
  shift(size: Size, name: "shiftLeft" | `shiftRight${Sign}`, value: Code, amount: Expr): Code {
    const by = (places: Code): Code => op(size, name, value, resize(places, 32, size, "U"));
    if (this.range(amount).high < size) return by(this.low(amount));
    const places = temporary(32);
    const [first, isShort] = [tee(places, this.count(amount)), op(32, "lessU", get(places), i32(size))];
    if (name === "shiftRightS") return by(choose(first, i32(size - 1), isShort));
    return choose(by(first), integer(size, 0n), isShort);
  }

  private operation(expr: ExprOf<"operation">, size: Size): Code {
    const { operator, args } = expr;
    const [a, b] = args;
    switch (operator) {
      case "add":
      case "subtract":
      case "multiply":
      case "and":
      case "or":
      case "xor":
        return op(size, operator, this.low(a, size), this.low(b, size));
      case "shiftLeft":
        return this.shift(size, operator, this.low(a, size), b);
      case "unsigned":
        return op(size, "and", this.low(a, size), this.ones(b, size));
      case "signed": {
        const { low, high } = this.range(b);
        if (low >= size) return this.low(a, size);
        if (low < 1n || high > size) {
          const limbs = new Limbs(this);
          return [limbs.code, resize(limbs.cut(expr, 1), 64, size, "S")];
        }
        if (size === 32 && low === high && (low === 8n || low === 16n))
          return extendSign(low === 8n ? 8 : 16, this.low(a));
        const spare = op(size, "subtract", integer(size, BigInt(size)), this.low(b, size));
        return op(size, "shiftRightS", op(size, "shiftLeft", this.low(a, size), spare), spare);
      }
      case "not":
        return op(32, "isZero", this.low(a));
      default: {
        const ranges = (operator === "shiftRight" ? [a] : args).map((arg) => this.range(arg));
        const held = signOf(32, ...ranges) ? 32 : 64;
        const sign = signOf(held, ...ranges);
        const limbs = new Limbs(this);
        if (expr.sort === "boolean") return sign ? this.exact(expr, held, sign) : [limbs.code, limbs.compare(expr)];
        return resize(
          sign ? this.exact(expr, held, sign) : [limbs.code, limbs.exact(expr, 1)],
          held,
          size,
          sign ?? "S",
        );
      }
    }
  }

  /** An operation on operands that are held exactly. Its result is held likewise. */
  private exact({ operator, args }: ExprOf<"operation">, size: Size, sign: Sign): Code {
    const [a, b] = args;
    const first = this.low(a, size);
    const isNatural = args.every((arg) => this.range(arg).low >= 0n);
    switch (operator) {
      case "equal":
        return op(size, operator, first, this.low(b, size));
      case "less":
      case "lessOrEqual":
        return op(size, `${operator}${sign}`, first, this.low(b, size));
      case "shiftRight":
        return this.shift(size, `shiftRight${sign}`, first, b);
      case "min":
      case "max": {
        const [left, right] = [temporary(size), temporary(size)];
        const order = operator === "min" ? [get(left), get(right)] : [get(right), get(left)];
        return choose(tee(left, first), tee(right, this.low(b, size)), op(size, `less${sign}`, order));
      }
      case "floorDivide":
      case "modulo":
      case "quotient": {
        if (this.speculating && (b.kind !== "constant" || this.range(b).low < 1n)) refuse();
        const name = operator === "modulo" ? "remainder" : "divide";
        if (isNatural) return op(size, `${name}U`, first, this.low(b, size));
        const [left, right] = [temporary(size), temporary(size)];
        const isPositive = this.range(b).low >= 0n ? [] : this.assume(op(size, "lessS", integer(size, 0n), get(right)));
        const operands = [set(left, first), set(right, this.low(b, size)), isPositive];
        if (operator === "quotient") return [operands, op(size, "divideS", get(left), get(right))];
        // All ones if the dividend is negative. The floor of such a quotient is the complement of its complement's.
        const flip = op(size, "shiftRightS", get(left), integer(size, BigInt(size - 1)));
        const floor = op(size, "xor", op(size, "divideU", op(size, "xor", get(left), flip), get(right)), flip);
        return [
          operands,
          operator === "modulo" ? op(size, "subtract", get(left), op(size, "multiply", floor, get(right))) : floor,
        ];
      }
      case "log2":
        if (this.range(a).low < 0n) refuse();
        return op(size, "subtract", integer(size, BigInt(size - 1)), op(size, "leadingZeros", first));
      case "bitCount":
        return isNatural ? op(size, operator, first) : refuse();
      default:
        return refuse();
    }
  }
}
