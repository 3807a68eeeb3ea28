/**
 * Compiles expressions for a group of turns of a loop, one in each lane of a vector. As with scalars, a lane holds the
 * low bits of an integer, and what needs more is refused. A boolean is a lane of ones or of zeros.
 */
import { BANKS } from "../../runtime/state/layout.js";
import { INT32, within } from "../analyse/range.js";
import { integerIn, is, isHostOperation } from "../mir/make.js";
import type { Access, Expr, ExprOf, Region, Variable } from "../mir/mir.js";
import { somePart } from "../mir/walk.js";
import { type Affine, Affines, baseOf, plus, times } from "./affine.js";
import { type Code, choose, get, local, refuse, set } from "./code.js";
import { signOf } from "./facts.js";
import { FloatLanes } from "./float-lanes.js";
import * as wasm from "./instructions.js";
import { bitwise, i32, isLaneSize, type LaneSize, lanewise, op, type Sign, vectorOf } from "./instructions.js";
import { LaneChoices } from "./lane-choices.js";
import { type Scalars, SLACK } from "./scalars.js";
import { gather, gatherBits, locator } from "./transfers.js";

/** Lanes whose value is that of their low `bits`, extended as `sign` says. Many uses never need it extended. */
export interface Held {
  readonly code: Code;
  readonly bits: number;
  readonly sign: Sign;
  /** A boolean whose lanes are the wrong way round. */
  readonly isNegated?: boolean;
}

/** Where an element lies for each lane, in bytes. */
export interface Located {
  readonly region: Region;
  readonly address: Affine;
  readonly bits: LaneSize;
}

const EVEN_WORDS = [0, 1, 2, 3, 8, 9, 10, 11, 0, 1, 2, 3, 8, 9, 10, 11];

export class Lanes {
  readonly code: Code[] = [];
  /** What is the same in every turn runs once, before the loop. The engine would not move its loads there. */
  readonly invariant: Code[] = [];
  /** The variables that differ between lanes, or that the loop assigns. The rest are in their scalar locals. */
  values = new Map<Variable, Held | Affine | undefined>();
  readonly affines: Affines;
  readonly choices: LaneChoices = new LaneChoices(this);
  readonly floats: FloatLanes = new FloatLanes(this);

  /** `loading` is told of each load from a region that the loop writes. */
  constructor(
    readonly x: Scalars,
    readonly size: LaneSize,
    private readonly written: ReadonlySet<Region>,
    private readonly loading: (located: Located) => void,
  ) {
    const known = (expr: Expr): Affine | undefined => {
      const value = expr.kind === "variable" ? this.values.get(expr.variable) : undefined;
      return value && "terms" in value ? value : undefined;
    };
    this.affines = new Affines(x, 128 / size, (expr) => this.varies(expr), known);
  }

  varies(expr: Expr): boolean {
    return somePart(expr, (part) =>
      part.kind === "load"
        ? this.written.has(part.place.region)
        : part.kind === "variable" && (this.values.has(part.variable) || this.floats.values.has(part.variable)),
    );
  }

  /** Evaluates a vector now, and gives the code that reads it back. */
  keep(value: Code, where: Code[] = this.code): Code {
    const kept = local("v128");
    where.push(set(kept, value));
    return get(kept);
  }

  /** At least the low `needed` bits of each lane are right. */
  value(expr: Expr, needed: number = this.size): Code {
    return this.extend(this.held(expr, needed), needed);
  }

  extend(value: Held | Affine, needed: number = this.size): Code {
    const { size } = this;
    if ("terms" in value) {
      const base = wasm.resize(baseOf(value, 0), 32, size === 64 ? 64 : 32, "S");
      const offsets = vectorOf(size, (lane) => BigInt(value.offsets[lane]));
      return lanewise(size, "add", lanewise(size, "splat", base), offsets);
    }
    const { code, bits, sign } = value;
    if (value.isNegated) return bitwise("not", code);
    if (bits >= needed) return code;
    if (sign === "U") return bitwise("and", code, this.constant((1n << BigInt(bits)) - 1n));
    const part = size === 64 && needed <= 32 ? 32 : size;
    return lanewise(part, "shiftRightS", lanewise(part, "shiftLeft", code, i32(part - bits)), i32(part - bits));
  }

  held(expr: Expr, needed: number = this.size): Held | Affine {
    const whole = (code: Code): Held => ({ code, bits: this.size, sign: "U" });
    if (!this.varies(expr)) return whole(this.uniform(expr));
    switch (expr.kind) {
      case "variable":
        return this.values.get(expr.variable) ?? refuse();
      case "select":
        return this.choices.logical(expr) ?? whole(this.choices.choose(expr, (arm) => [this.value(arm, needed)])[0]);
      case "load": {
        if (is(expr.width, 1n)) return { code: this.bit(expr), bits: 1, sign: "U" };
        const located = this.locate(expr);
        if (this.written.has(located.region)) this.loading(located);
        return { code: this.load(located), bits: located.bits, sign: "U" };
      }
      case "operation": {
        if (expr.operator === "not") {
          const operand = this.choices.test(expr.args[0]);
          return { ...operand, isNegated: !operand.isNegated };
        }
        if (isHostOperation(expr)) return whole(this.floats.result(expr, needed));
        if (expr.operator !== "signed" && expr.operator !== "unsigned") return whole(this.operation(expr, needed));
        const bits = Number(integerIn(expr.args[1]) || refuse());
        const code = this.value(expr.args[0], Math.min(bits, needed));
        return { code, bits, sign: expr.operator === "signed" ? "S" : "U" };
      }
      default:
        return refuse();
    }
  }

  locate({ place, index, width, isElement }: Access): Located {
    const bits = Number(integerIn(width));
    if (!isLaneSize(bits) || !isElement) refuse();
    const address = plus(this.affines.of(place.address), times(this.affines.of(index), bits / 8));
    return { region: place.region, address, bits };
  }

  load({ region, address, bits }: Located): Code {
    this.checkReach(region, address);
    const locate = locator(
      address,
      (code) => this.code.push(code),
      (each) => this.x.safe(each),
    );
    return gather(this.size, bits, address.offsets, locate);
  }

  /** A lane that is not in use may have a wild address, but one close enough to that of any lane that is. */
  private checkReach(region: Region, { offsets }: Affine): void {
    const room = typeof region === "string" ? Math.min(BANKS[region].offset, SLACK / 2) : SLACK / 2;
    if (this.x.speculating && Math.max(...offsets) - Math.min(...offsets) > room) refuse();
  }

  private bit({ place, index }: Access): Code {
    if (this.written.has(place.region) || this.varies(place.address)) refuse();
    const position = this.affines.of(index);
    this.checkReach(place.region, position);
    return gatherBits(this.size, this.x.low(place.address), position, (address) => this.x.safe(address));
  }

  private constant(value: bigint): Code {
    return vectorOf(this.size, () => value);
  }

  private uniform(expr: Expr): Code {
    const value = integerIn(expr);
    if (value !== undefined) return this.constant(value);
    const size = expr.sort === "boolean" ? 32 : this.size;
    const low = this.x.low(expr, size === 64 ? 64 : 32);
    const lane = expr.sort === "boolean" ? op(32, "subtract", i32(0), low) : low;
    return this.keep(lanewise(size, "splat", lane), this.invariant);
  }

  private signOf(...exprs: readonly Expr[]): Sign {
    return signOf(this.size, ...exprs.map((expr) => this.x.range(expr))) ?? refuse();
  }

  private compare(name: "less" | "lessOrEqual", sign: Sign, operands: readonly Code[]): Code {
    const top = 1n << BigInt(this.size - 1);
    const signed = sign === "S" ? operands : operands.map((each) => bitwise("xor", each, this.constant(top)));
    return lanewise(this.size, `${name}S`, signed);
  }

  private operation({ operator, args }: ExprOf<"operation">, needed: number): Code {
    const { size, x } = this;
    const [a, b] = args;
    const all = (bits: number = size): Code[] => args.map((arg) => this.value(arg, bits));
    switch (operator) {
      case "multiply":
        if (size === 64 && needed <= 32) return lanewise(32, operator, all(needed));
        if (size === 64 && args.every((arg) => within(x.range(arg), INT32))) {
          const halves = all(32).map((each) => this.keep(each));
          return lanewise(
            size,
            "multiplyLow",
            halves.map((each) => wasm.shuffle(each, each, EVEN_WORDS)),
          );
        }
        return lanewise(size, operator, all(needed));
      case "add":
      case "subtract":
        return lanewise(size, operator, all(needed));
      case "and":
      case "or":
      case "xor":
        return bitwise(operator, all(needed));
      case "shiftLeft":
        if (this.varies(b) || x.range(b).high >= size) refuse();
        return lanewise(size, operator, this.value(a, needed), x.low(b));
      case "shiftRight": {
        const sign = this.signOf(a);
        const isShort = x.range(b).high < size;
        if (this.varies(b) || (!isShort && sign === "U")) refuse();
        const places = isShort ? x.low(b) : choose(x.low(b), i32(size - 1), op(32, "lessU", x.count(b), i32(size)));
        return lanewise(size, `shiftRight${sign}`, this.value(a), places);
      }
      case "equal":
        if (a.kind === "load" && is(a.width, 1n) && is(b, 1n) && this.varies(a)) return this.bit(a);
        this.signOf(a, b);
        return lanewise(size, operator, all());
      case "less":
      case "lessOrEqual":
        return this.compare(operator, this.signOf(a, b), all());
      case "min":
      case "max": {
        if (size < 64) return lanewise(size, `${operator}${this.signOf(a, b)}`, all());
        const kept = all().map((each) => this.keep(each));
        const order = operator === "min" ? kept : kept.toReversed();
        return bitwise("select", kept, this.compare("less", this.signOf(a, b), order));
      }
      case "bitCount": {
        if (x.range(a).low < 0n || !this.signOf(a)) refuse();
        const widths = ([16, 32, 64] as const).filter((width) => width <= size);
        return widths.reduce((counts, width) => lanewise(width, "addHalves", counts), lanewise(8, operator, all()));
      }
      default:
        return refuse();
    }
  }
}
