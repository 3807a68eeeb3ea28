/**
 * The host's floating-point operators, in lanes. Singles lie side by side from the start of one vector. Doubles take
 * two vectors where a group has four lanes.
 */
import { integerIn } from "../mir/make.js";
import type { Expr, ExprOf, Operator, Variable } from "../mir/mir.js";
import { type Code, refuse } from "./code.js";
import { hostValue } from "./floats.js";
import { shuffle, simd, vectorOf } from "./instructions.js";
import type { Lanes } from "./lanes.js";

/** The opcodes for singles and for doubles. */
const OPCODES: Partial<Record<Operator, readonly [number, number]>> = {
  ...{ hostEqual: [0x41, 0x47], hostLess: [0x43, 0x49], hostLessOrEqual: [0x45, 0x4b] },
  ...{ hostAbs: [0xe0, 0xec], hostFloor: [0x68, 0x75], hostRoot: [0xe3, 0xef] },
  ...{ hostAdd: [0xe4, 0xf0], hostSubtract: [0xe5, 0xf1], hostMultiply: [0xe6, 0xf2], hostDivide: [0xe7, 0xf3] },
};
const [SPLAT_SINGLE, SPLAT_DOUBLE, DEMOTE, PROMOTE, CONVERT, WIDEN_S, WIDEN_U] = [
  0x13, 0x14, 0x5e, 0x5f, 0xfe, 0xc7, 0xc9,
];

const words = (...picked: number[]): number[] => picked.flatMap((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte));
const [EVEN_WORDS, LOW_HALVES, HIGH_HALF] = [words(0, 2, 4, 6), words(0, 1, 4, 5), words(2, 3, 2, 3)];

export class FloatLanes {
  readonly values = new Map<Variable, readonly Code[]>();

  constructor(private readonly lanes: Lanes) {}

  /** The vectors of a host number. */
  vectors(expr: Expr): readonly Code[] {
    const { lanes } = this;
    if (lanes.size < 32) refuse();
    const isDouble = expr.sort === "double";
    if (!lanes.varies(expr)) {
      const bits = expr.kind === "operation" && expr.operator !== "doubleOfWord" ? integerIn(expr.args[0]) : undefined;
      const splat = (): Code => simd(isDouble ? SPLAT_DOUBLE : SPLAT_SINGLE, hostValue(lanes.x, expr));
      const vector =
        bits === undefined ? lanes.keep(splat(), lanes.invariant) : vectorOf(isDouble ? 64 : 32, () => bits);
      return isDouble && lanes.size === 32 ? [vector, vector] : [vector];
    }
    if (expr.kind === "variable") return this.values.get(expr.variable) ?? refuse();
    if (expr.kind === "select")
      return lanes.choices.choose(
        expr,
        (arm) => this.vectors(arm),
        (mask) => this.masks(mask, isDouble),
      );
    if (expr.kind !== "operation") refuse();
    const [a] = expr.args;
    switch (expr.operator) {
      case "singleOfBits":
        return [this.packed(lanes.value(a, 32))];
      case "doubleOfBits":
        return lanes.size === 64 ? [lanes.value(a)] : refuse();
      case "doubleOfWord":
        return this.halves(this.packed(lanes.value(a, 32))).map((half) => simd(CONVERT, half));
      case "doubleOfSingle":
        return this.halves(this.vectors(a)[0]).map((half) => simd(PROMOTE, half));
      case "singleOfDouble": {
        const [low, high] = this.vectors(a).map((each) => simd(DEMOTE, each));
        return [high ? shuffle(low, high, LOW_HALVES) : low];
      }
      default:
        return this.applied(expr);
    }
  }

  /** An operation on host numbers that gives a boolean, or their bits. At least the low `needed` bits are right. */
  result(expr: ExprOf<"operation">, needed: number): Code {
    const { size } = this.lanes;
    const isDouble = expr.args[0].sort === "double";
    const isTest = expr.sort === "boolean";
    const [low, high] = isTest ? this.applied(expr) : this.vectors(expr.args[0]);
    if (size === 64) return isDouble ? low : simd(isTest ? WIDEN_S : WIDEN_U, low);
    return !isDouble ? low : isTest || needed <= 32 ? shuffle(low, high, EVEN_WORDS) : refuse();
  }

  private applied({ operator, args }: ExprOf<"operation">): Code[] {
    const opcode = OPCODES[operator]?.[+(args[0].sort === "double")] ?? refuse();
    const operands = args.map((arg) => this.vectors(arg));
    return operands[0].map((_, part) => simd(opcode, ...operands.map((each) => each[part])));
  }

  /** The low word of each lane, side by side. */
  private packed(value: Code): Code {
    if (this.lanes.size === 32) return value;
    const kept = this.lanes.keep(value);
    return shuffle(kept, kept, EVEN_WORDS);
  }

  /** Vectors that begin with each pair of a group's words. */
  private halves(value: Code): Code[] {
    if (this.lanes.size === 64) return [value];
    const kept = this.lanes.keep(value);
    return [kept, shuffle(kept, kept, HIGH_HALF)];
  }

  /** A boolean, laid out as host numbers are. */
  private masks(mask: Code, isDouble: boolean): Code[] {
    if (!isDouble) return [this.packed(mask)];
    return this.lanes.size === 64 ? [mask] : this.halves(mask).map((half) => simd(WIDEN_S, half));
  }
}
