import { failed } from "../outcome.js";

/** The most bits that a numerator or a denominator may need. */
export const MAX_REAL_BITS: number = 2 ** 24;

const MAX_SHIFT = BigInt(MAX_REAL_BITS);
const SMALL = 1n << 64n;
const MINUS_SMALL = -SMALL;
const scratch = new DataView(new ArrayBuffer(8));

function tooLarge(): never {
  return failed(`a real number would need more than ${MAX_REAL_BITS} bits`);
}

/** The number of bits in the magnitude of `value`. */
function bitLength(value: bigint): number {
  if (value === 0n) return 0;
  const near = Math.abs(Number(value));
  if (near === Infinity) {
    const digits = (value < 0n ? -value : value).toString(16);
    return digits.length * 4 + 28 - Math.clz32(Number.parseInt(digits[0], 16));
  }
  scratch.setFloat64(0, near);
  const length = (scratch.getInt32(0) >> 20) - 1022;
  if (length <= 53 || (scratch.getInt32(0) & 0xfffff) !== 0 || scratch.getInt32(4) !== 0) return length;
  // The conversion may have rounded up to a power of two.
  return (value < 0n ? -value : value) >> BigInt(length - 1) === 0n ? length - 1 : length;
}

function trailingZeros(value: bigint): number {
  const low = Number(BigInt.asIntN(32, value));
  return low !== 0 ? 31 - Math.clz32(low & -low) : bitLength(value & -value) - 1;
}

/** `value`, shifted if `amount` is positive. */
function shiftLeft(value: bigint, amount: bigint): bigint {
  if (amount > MAX_SHIFT) tooLarge();
  return amount <= 0n ? value : value << amount;
}

function product(a: bigint, b: bigint): bigint {
  const small = a < SMALL && a > MINUS_SMALL && b < SMALL && b > MINUS_SMALL;
  if (!small && bitLength(a) + bitLength(b) > MAX_REAL_BITS) tooLarge();
  return a * b;
}

function power(base: bigint, n: bigint): bigint {
  if (base === 1n) return base;
  if (base === -1n) return (n & 1n) === 0n ? 1n : base;
  if (bitLength(base) * Number(n) > MAX_REAL_BITS) tooLarge();
  return base ** n;
}

function gcd(first: bigint, second: bigint): bigint {
  let a = first < 0n ? -first : first;
  for (let b = second; b !== 0n; ) {
    const rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

/** Newton's method, from above. */
function wholeRoot(square: bigint): bigint {
  const spare = BigInt(Math.max(0, (bitLength(square) - 99) >> 1));
  let root = BigInt(Math.floor(Math.sqrt(Number(square >> (2n * spare)))) + 2) << spare;
  while (root * root > square) root = (root + square / root) >> 1n;
  return root;
}

/**
 * An exact rational: `numerator / denominator * 2^exponent`, in lowest terms with both parts odd (zero is 0/1).
 * Keeping the power of two apart makes the pseudocode's stand-in for infinity, 2^1000000, as cheap as any number.
 * The exponent is unbounded too, since an instruction may scale by any 64-bit integer.
 */
export class Real {
  private constructor(
    readonly numerator: bigint,
    readonly denominator: bigint,
    readonly exponent: bigint,
  ) {}

  static of(numerator: bigint, denominator = 1n): Real {
    const whole = Real.reduced(numerator, 1n, 0n);
    return denominator === 1n ? whole : whole.div(Real.reduced(denominator, 1n, 0n));
  }

  /** `denominator` is odd and positive. */
  private static reduced(numerator: bigint, denominator: bigint, exponent: bigint): Real {
    if (numerator === 0n) return new Real(0n, 1n, 0n);
    const zeros = (numerator & 1n) === 1n ? 0n : BigInt(trailingZeros(numerator));
    const odd = numerator >> zeros;
    if (denominator === 1n) return new Real(odd, 1n, exponent + zeros);
    const common = gcd(odd, denominator);
    return new Real(odd / common, denominator / common, exponent + zeros);
  }

  add(other: Real): Real {
    if (other.numerator === 0n) return this;
    if (this.numerator === 0n) return other;
    const gap = this.exponent - other.exponent;
    const exponent = gap < 0n ? this.exponent : other.exponent;
    const a = shiftLeft(this.numerator, gap);
    const b = shiftLeft(other.numerator, -gap);
    if (this.denominator === other.denominator) return Real.reduced(a + b, this.denominator, exponent);
    const sum = product(a, other.denominator) + product(b, this.denominator);
    return Real.reduced(sum, product(this.denominator, other.denominator), exponent);
  }

  sub(other: Real): Real {
    return this.add(other.neg());
  }

  mul(other: Real): Real {
    if (this.numerator === 0n) return this;
    if (other.numerator === 0n) return other;
    const numerator = product(this.numerator, other.numerator);
    const exponent = this.exponent + other.exponent;
    if (this.denominator === 1n && other.denominator === 1n) return new Real(numerator, 1n, exponent);
    return Real.reduced(numerator, product(this.denominator, other.denominator), exponent);
  }

  div(other: Real): Real {
    return this.mul(other.inverse());
  }

  neg(): Real {
    return new Real(-this.numerator, this.denominator, this.exponent);
  }

  pow(n: bigint): Real {
    if (n === 0n) return new Real(1n, 1n, 0n);
    if (n < 0n) return this.inverse().pow(-n);
    if (this.numerator === 0n) return this;
    return new Real(power(this.numerator, n), power(this.denominator, n), this.exponent * n);
  }

  /** The square root, cut to `fraction` bits after its leading one. If that loses anything, the last bit is set. */
  root(fraction: bigint): Real {
    if (this.numerator === 0n) return this;
    if (this.numerator < 0n || fraction < 1n) failed("a square root needs a positive number and precision");
    const scale = fraction - (this.ilog2() >> 1n);
    const scaled = new Real(this.numerator, this.denominator, this.exponent + 2n * scale);
    const root = wholeRoot(scaled.floor());
    return Real.reduced(Real.of(root * root).compare(scaled) === 0 ? root : root | 1n, 1n, -scale);
  }

  /** -1, 0 or 1, as this is less than, equal to or greater than `other`. */
  compare(other: Real): number {
    let a = this.numerator;
    let b = other.numerator;
    if (a !== 0n && b !== 0n && a < 0n === b < 0n) {
      if (this.denominator !== other.denominator) {
        a *= other.denominator;
        b *= this.denominator;
      }
      const gap = this.exponent - other.exponent;
      if (gap > 256n || gap < -256n) {
        const longer = bitLength(a) + Number(gap) - bitLength(b);
        if (longer !== 0) return longer > 0 === a > 0n ? 1 : -1;
      }
      if (gap > 0n) a <<= gap;
      else if (gap < 0n) b <<= -gap;
    }
    return a < b ? -1 : a > b ? 1 : 0;
  }

  floor(): bigint {
    const { numerator, denominator, exponent } = this;
    const scaled = exponent >= 0n ? shiftLeft(numerator, exponent) : numerator >> -exponent;
    if (denominator === 1n) return scaled;
    return scaled / denominator - (scaled % denominator < 0n ? 1n : 0n);
  }

  /** The floor of the base-2 logarithm of the magnitude. */
  ilog2(): bigint {
    const { numerator, denominator, exponent } = this;
    if (numerator === 0n) failed("the logarithm of zero");
    if (denominator === 1n) return BigInt(bitLength(numerator) - 1) + exponent;
    const magnitude = numerator < 0n ? -numerator : numerator;
    const gap = bitLength(magnitude) - bitLength(denominator);
    const below = gap >= 0 ? magnitude < denominator << BigInt(gap) : magnitude << BigInt(-gap) < denominator;
    return BigInt(gap - (below ? 1 : 0)) + exponent;
  }

  /** The numerator and the positive denominator, in lowest terms. */
  ratio(): [bigint, bigint] {
    const { numerator, denominator, exponent } = this;
    return [shiftLeft(numerator, exponent), shiftLeft(denominator, -exponent)];
  }

  private inverse(): Real {
    const { numerator, denominator, exponent } = this;
    if (numerator === 0n) failed("division by zero");
    return numerator < 0n ? new Real(-denominator, -numerator, -exponent) : new Real(denominator, numerator, -exponent);
  }
}
