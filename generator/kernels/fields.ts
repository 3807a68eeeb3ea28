/** Loads and stores of any bits of the workspace, 64 at a time. */
import { unsignedRange, within } from "../analyse/range.js";
import { integerIn } from "../mir/make.js";
import type { Access, Expr } from "../mir/mir.js";
import { type Code, choose, get, jumpIf, loop, refuse, set, tee, temporary, when } from "./code.js";
import { i32, integer, load, op, resize, store } from "./instructions.js";
import type { Scalars } from "./scalars.js";

export const NO_BITS: Code = integer(64, 0n);
const ALL_BITS = integer(64, -1n);
const wide = (value: Code): Code => resize(value, 32, 64, "U");

/** Ones in the low `bits` bits, which may be any number. */
function maskOf(bits: Code): Code {
  const kept = temporary(32);
  const some = op(64, "xor", op(64, "shiftLeft", ALL_BITS, wide(tee(kept, bits))), ALL_BITS);
  return choose(
    choose(some, ALL_BITS, op(32, "lessS", get(kept), i32(64))),
    NO_BITS,
    op(32, "lessS", i32(0), get(kept)),
  );
}

/** Ones in the bits of a limb that lie below `width`, or below `width - less`. */
export function limbMask(x: Scalars, width: Expr, limb: number, less = 0): Code {
  const { low, high } = x.range(width);
  const start = BigInt(64 * limb + less);
  if (low - start >= 64n || high <= start) return high <= start ? NO_BITS : ALL_BITS;
  const bits = integerIn(width);
  return bits === undefined
    ? maskOf(op(32, "subtract", x.count(width), i32(Number(start))))
    : integer(64, (1n << (bits - start)) - 1n);
}

export const masked = (value: Code, mask: Code): Code =>
  mask === ALL_BITS ? value : mask === NO_BITS ? mask : op(64, "and", value, mask);

/** The place of an access: `code` sets its address, and the bit at which it starts there. */
export class Field {
  readonly code: Code;
  private readonly address = temporary(32);
  /** Absent if the access starts at a byte. */
  private readonly bit: Code | undefined;

  constructor(
    private readonly x: Scalars,
    private readonly access: Access,
    /** How many of its bits to skip. */
    skipped?: Code,
  ) {
    const position = temporary(32);
    const start = skipped ? op(32, "add", x.position(access), skipped) : x.position(access);
    const offset = op(32, "shiftRightU", tee(position, start), i32(3));
    this.code = set(this.address, x.safe(op(32, "add", x.low(access.place.address), offset)));
    const zeros = x.facts.zeros(access.index) + (access.isElement ? x.facts.zeros(access.width) : 0);
    this.bit = zeros >= 3 && !skipped ? undefined : wide(op(32, "and", get(position), i32(7)));
  }

  load(limb: number, mask: Code = limbMask(this.x, this.access.width, limb)): Code {
    const { bit } = this;
    const first = load(64, this.at(8 * limb));
    const above = bit && op(64, "shiftLeft", wide(load(8, this.at(8 * limb + 8))), integer(64, 1n));
    const value = bit
      ? op(64, "or", op(64, "shiftRightU", first, bit), op(64, "shiftLeft", above as Code, this.rest))
      : first;
    return masked(value, mask);
  }

  /** The value has no bits above these limbs, each of which costs nothing to read again. */
  store(limbs: readonly Code[]): Code {
    const { x, address } = this;
    const { width } = this.access;
    const code = limbs.map((value, limb) => this.merge(8 * limb, value, limbMask(x, width, limb)));
    if (x.range(width).high <= 64 * limbs.length) return code;
    const [left, again] = [temporary(32), {}];
    const goesOn = op(32, "lessS", i32(0), get(left));
    const advance = [set(address, this.at(8)), set(left, op(32, "subtract", get(left), i32(64)))];
    const clear = loop(again, this.merge(8 * limbs.length, NO_BITS, maskOf(get(left))), advance, jumpIf(again, goesOn));
    return [code, set(left, op(32, "subtract", x.count(width), i32(64 * limbs.length))), when(goesOn, clear)];
  }

  /** Stores a value of any width, which must not read the same region. */
  stream(value: Expr): Code {
    const { x, address } = this;
    const [done, part, again] = [temporary(32), temporary(64), {}];
    const left = op(32, "subtract", x.count(this.access.width), get(done));
    const goesOn = op(32, "lessS", i32(0), left);
    const turn = [
      set(part, op(64, "and", bitsAt(x, value, get(done)), maskOf(left))),
      this.merge(0, get(part), maskOf(left)),
      set(address, this.at(8)),
      set(done, op(32, "add", get(done), i32(64))),
    ];
    return [set(done, i32(0)), when(goesOn, loop(again, turn, jumpIf(again, goesOn)))];
  }

  /** A shift by this and by one more undoes a shift by the first bit, even if that is 0. */
  private get rest(): Code {
    return op(64, "xor", this.bit as Code, integer(64, 63n));
  }

  private at(offset: number): Code {
    return offset === 0 ? get(this.address) : op(32, "add", get(this.address), i32(offset));
  }

  private merge(offset: number, value: Code, mask: Code): Code {
    const { bit } = this;
    if (mask === NO_BITS) return [];
    if (mask === ALL_BITS && !bit) return store(64, this.at(offset), value);
    const kept = temporary(64);
    const merged = (old: Code, place: (each: Code) => Code): Code =>
      op(64, "or", op(64, "and", old, op(64, "xor", place(get(kept)), ALL_BITS)), place(value));
    const first = merged(load(64, this.at(offset)), (each) => (bit ? op(64, "shiftLeft", each, bit) : each));
    const code = [
      set(kept, mask),
      when(op(32, "isZero", op(64, "isZero", get(kept))), store(64, this.at(offset), first)),
    ];
    if (!bit) return code;
    const spilled = (each: Code): Code =>
      op(64, "shiftRightU", op(64, "shiftRightU", each, integer(64, 1n)), this.rest);
    const last = store(
      8,
      this.at(offset + 8),
      resize(merged(wide(load(8, this.at(offset + 8))), spilled), 64, 32, "U"),
    );
    return [code, when(resize(spilled(get(kept)), 64, 32, "U"), last)];
  }
}

/** The 64 bits of a value from bit `position`, which may be negative. */
function bitsAt(x: Scalars, expr: Expr, position: Code): Code {
  if (expr.kind === "operation") {
    const { operator, args } = expr;
    if (operator === "shiftLeft") return bitsAt(x, args[0], op(32, "subtract", position, x.count(args[1])));
    if (operator === "and" || operator === "or" || operator === "xor") {
      return op(
        64,
        operator,
        args.map((arg) => bitsAt(x, arg, position)),
      );
    }
  }
  const [at, above] = [temporary(32), temporary(32)];
  const isBelow = op(32, "lessS", get(at), i32(0));
  const field = expr.kind === "load" && x.range(expr.width).high > 64n ? new Field(x, expr, get(above)) : undefined;
  if (!field && !within(x.range(expr), unsignedRange(64))) refuse();
  const rest = maskOf(op(32, "subtract", field && expr.kind === "load" ? x.count(expr.width) : i32(64), get(above)));
  const bits = field
    ? [field.code, field.load(0, rest)]
    : op(64, "and", op(64, "shiftRightU", x.low(expr, 64), wide(get(above))), rest);
  const raised = wide(op(32, "subtract", get(above), get(at)));
  return [
    set(at, position),
    set(above, choose(i32(0), get(at), isBelow)),
    when(op(32, "lessS", i32(-64), get(at)), op(64, "shiftLeft", bits, raised), NO_BITS, "i64"),
  ];
}
