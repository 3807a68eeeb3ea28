/**
 * Floating point in exact rationals, sharing nothing with runtime/. A value is an integer over the one denominator
 * 2^POINT, and rounding is a search among a format's encodings for the two that enclose it.
 */
export const POINT = 1100n;

export interface Format {
  exponent: bigint;
  fraction: bigint;
  width: number;
  sign: bigint;
  /** The first encoding past the finite numbers. */
  beyond: bigint;
}

function format(exponent: number, fraction: number): Format {
  const beyond = (2n ** BigInt(exponent) - 1n) << BigInt(fraction);
  const width = 1 + exponent + fraction;
  return { exponent: BigInt(exponent), fraction: BigInt(fraction), width, sign: 1n << BigInt(width - 1), beyond };
}

export const HALF = format(5, 10);
export const SINGLE = format(8, 23);
export const DOUBLE = format(11, 52);
export const BFLOAT = format(8, 7);

export const [FIZ, AH, EBF, FZ16, FZ, DN, AHP] = [0, 1, 13, 19, 24, 25, 26].map((bit) => 1 << bit);
export const [IOC, OFC, UFC, IXC, IDC] = [0, 2, 3, 4, 7].map((bit) => 1 << bit);
export const ROUNDINGS = ["TIEEVEN", "POSINF", "NEGINF", "ZERO", "TIEAWAY", "ODD"].map((name) => `FPRounding_${name}`);
export const [NEAREST, UP, DOWN, TO_ZERO, AWAY, ODD] = ROUNDINGS;

export interface Value {
  kind: "finite" | "infinite" | "nan";
  negative: boolean;
  size: bigint;
}

export const NAN: Value = { kind: "nan", negative: false, size: 0n };
export const isZero = (x: Value) => x.kind === "finite" && x.size === 0n;
export const signed = (x: Value) => (x.negative ? -x.size : x.size);
export const negated = (x: Value): Value => ({ ...x, negative: !x.negative });
export const finite = (n: bigint): Value => ({ kind: "finite", negative: n < 0n, size: n < 0n ? -n : n });

export function sizeOf(f: Format, magnitude: bigint): bigint {
  const field = magnitude >> f.fraction;
  const fraction = magnitude - (field << f.fraction);
  const least = POINT + 2n - (1n << (f.exponent - 1n)) - f.fraction;
  return field === 0n ? fraction << least : (fraction + (1n << f.fraction)) << (least + field - 1n);
}

/** One operation's view of FPCR, and the flags that it raises. */
export class Unit {
  flags = 0;
  rounding: string;

  constructor(public fpcr: number) {
    this.rounding = ROUNDINGS[(fpcr >> 22) & 3];
  }

  has(bit: number): boolean {
    return (this.fpcr & bit) !== 0;
  }

  read(f: Format, bits: bigint): Value {
    const negative = bits >= f.sign;
    const magnitude = bits % f.sign;
    if (magnitude > f.beyond) return NAN;
    if (magnitude === f.beyond) return { kind: "infinite", negative, size: 0n };
    const subnormal = magnitude !== 0n && magnitude >> f.fraction === 0n;
    if (subnormal) {
      const byFZ = f !== HALF && this.has(FZ) && !this.has(AH);
      if (byFZ) this.flags |= IDC;
      if (f === HALF ? this.has(FZ16) : byFZ || this.has(FIZ)) return { kind: "finite", negative, size: 0n };
    }
    return { kind: "finite", negative, size: sizeOf(f, magnitude) };
  }

  sum(...terms: Value[]): Value {
    const infinite = terms.filter((x) => x.kind === "infinite");
    if (terms.some((x) => x.kind === "nan") || infinite.some((x) => x.negative !== infinite[0].negative)) return NAN;
    if (infinite.length > 0) return infinite[0];
    const total = finite(terms.reduce((n, x) => n + signed(x), 0n));
    if (total.size !== 0n) return total;
    const agree = terms.every((x) => x.negative === terms[0].negative);
    return { ...total, negative: agree ? terms[0].negative : this.rounding === DOWN };
  }

  /** Which of the neighbours `below` and `below + 1` stands for `x`. */
  choose(x: Value, below: bigint, sizeAt: (n: bigint) => bigint): bigint {
    if (sizeAt(below) === x.size) return below;
    const past = 2n * x.size - sizeAt(below) - sizeAt(below + 1n);
    const up = {
      [NEAREST]: past > 0n || (past === 0n && below % 2n === 1n),
      [AWAY]: past >= 0n,
      [UP]: !x.negative,
      [DOWN]: x.negative,
      [TO_ZERO]: false,
      [ODD]: below % 2n === 0n,
    }[this.rounding];
    return up ? below + 1n : below;
  }

  private encode(f: Format, x: Value): bigint {
    let below = 0n;
    for (let bit = f.sign >> 1n; bit > 0n; bit >>= 1n) {
      if (below + bit <= f.beyond && sizeOf(f, below + bit) <= x.size) below += bit;
    }
    return this.choose(x, below, (n) => sizeOf(f, n));
  }

  write(f: Format, x: Value): bigint {
    if (x.kind === "nan") return (this.has(AH) ? f.sign : 0n) | f.beyond | (1n << (f.fraction - 1n));
    const sign = x.negative ? f.sign : 0n;
    if (x.kind === "infinite") return sign | f.beyond;
    if (x.size === 0n) return sign;
    const leastNormal = sizeOf(f, 1n << f.fraction);
    // Four times a value near the least normal number rounds as if the exponent had no bound.
    const unbounded = () => sizeOf(f, this.encode(f, { ...x, size: 4n * x.size })) / 4n;
    const tiny = x.size < leastNormal && (!this.has(AH) || unbounded() < leastNormal);
    if (tiny && this.has(f === HALF ? FZ16 : FZ)) {
      this.flags |= this.has(AH) ? UFC | IXC : UFC;
      return sign;
    }
    const magnitude = this.encode(f, x);
    if (magnitude >= f.beyond) {
      this.flags |= OFC | IXC;
      const outward = [NEAREST, ODD, x.negative ? DOWN : UP].includes(this.rounding);
      return sign | (outward ? f.beyond : f.beyond - 1n);
    }
    if (sizeOf(f, magnitude) !== x.size) this.flags |= tiny ? UFC | IXC : IXC;
    return sign | magnitude;
  }
}
