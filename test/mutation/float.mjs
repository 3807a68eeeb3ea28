/** The peer's floating-point addition, on integers. It shares nothing with the model. */
function format(exponent, fraction) {
  const unit = 1n << BigInt(fraction);
  const sign = unit << BigInt(exponent);
  return { fraction: BigInt(fraction), unit, sign, infinity: sign - unit };
}

const [HALF, BFLOAT, SINGLE, DOUBLE] = [format(5, 10), format(8, 7), format(8, 23), format(11, 52)];
const [NEAREST, UP, DOWN, TO_ZERO] = [0, 1, 2, 3];
const [FIZ, AH, EBF, FZ16, FZ, DN, AHP] = [0, 1, 13, 19, 24, 25, 26].map((bit) => 1 << bit);

function flushing(f, has, fault) {
  if (f === HALF) {
    const results = has(fault === "fz-for-fz16" ? FZ : FZ16);
    return { results, inputs: results || (fault === "fiz-flushes-half" && has(FIZ)) };
  }
  if (fault === "fz16-flushes-all" && has(FZ16)) return { inputs: true, results: true };
  if (fault === "bfloat-flushes-without-ebf" && f === BFLOAT && !has(EBF)) return { inputs: true, results: true };
  const byFZ = has(FZ) && (!has(AH) || fault === "ah-ignored-for-inputs");
  return { inputs: byFZ || (has(FIZ) && fault !== "fiz-ignored"), results: has(FZ) && fault !== "results-not-flushed" };
}

/** Adds lanes of one format under one FPCR. */
export class Adder {
  inexact = false;

  constructor(laneBits, bfloat, fpcr, fault) {
    this.f = bfloat ? BFLOAT : { 16: HALF, 32: SINGLE, 64: DOUBLE }[laneBits];
    this.fault = fault;
    this.has = (bit) => (fpcr & bit) !== 0;
    this.flush = flushing(this.f, this.has, fault);
    this.mode = fault === "bfloat-ignores-rmode" && bfloat ? NEAREST : (fpcr >> 22) & 3;
    if (fault === "up-and-down-swapped") this.mode = [NEAREST, DOWN, UP, TO_ZERO][this.mode];
  }

  add(a, b) {
    const { f, fault, has } = this;
    const [sizeA, sizeB] = [a % f.sign, b % f.sign];
    const nan = (has(AH) && fault !== "ah-ignored-for-nan" ? f.sign : 0n) | f.infinity | (f.unit >> 1n);
    if (!(fault === "ahp-honoured" && f === HALF && has(AHP))) {
      if (sizeA > f.infinity || sizeB > f.infinity) {
        return fault === "nan-propagates" && !has(DN) ? (sizeA > f.infinity ? a : b) | (f.unit >> 1n) : nan;
      }
      if (sizeA === f.infinity) return b === (a ^ f.sign) && fault !== "infinities-do-not-clash" ? nan : a;
      if (sizeB === f.infinity) return b;
    }
    const sum = this.scaled(a) + this.scaled(b);
    if (sum !== 0n) return this.round(sum < 0n, sum < 0n ? -sum : sum);
    if (a >= f.sign === b >= f.sign) return fault === "negative-zeros-sum-positive" ? 0n : a & f.sign;
    return this.mode === DOWN && fault !== "cancellation-always-positive" ? f.sign : 0n;
  }

  /** A finite lane, in units of the least subnormal. */
  scaled(bits) {
    const { sign, unit, fraction } = this.f;
    const exponent = (bits % sign) >> fraction;
    if (exponent === 0n && this.flush.inputs) return 0n;
    const size = exponent === 0n ? bits % unit : ((bits % unit) + unit) << (exponent - 1n);
    return bits >= sign ? -size : size;
  }

  round(negative, size) {
    const { f, fault, mode } = this;
    const sign = negative ? f.sign : 0n;
    // A sum below the normal range is exact, so it does not matter whether it is judged before or after rounding.
    if (size < f.unit) return this.flush.results ? (fault === "flush-loses-sign" ? 0n : sign) : sign | size;
    const digits = size.toString(16);
    const shift = BigInt(digits.length * 4 + 27 - Math.clz32(Number.parseInt(digits[0], 16))) - f.fraction;
    const kept = size >> shift;
    let rest = size - (kept << shift);
    if (fault === "sticky-bit-lost" && shift > 3n) rest = (rest >> (shift - 3n)) << (shift - 3n);
    this.inexact ||= rest !== 0n;
    const past = 2n * rest - (1n << shift);
    const outward = mode === (negative ? DOWN : UP);
    const tieGoesUp = kept % 2n === 1n || fault === "ties-away";
    const up = mode === NEAREST ? past > 0n || (past === 0n && tieGoesUp) : outward && rest !== 0n;
    const rounded = (shift << f.fraction) + kept + (up ? 1n : 0n);
    if (rounded < f.infinity) return sign | rounded;
    return sign | (mode === NEAREST || outward || fault === "overflow-always-infinite" ? f.infinity : f.infinity - 1n);
  }
}
