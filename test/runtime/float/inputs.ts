/** Operands and modes, weighted toward where floating point goes wrong. */
import fc from "fast-check";
import {
  AH,
  AHP,
  DN,
  E4M3,
  E5M2,
  EBF,
  FIZ,
  type Format,
  FZ,
  FZ16,
  finite,
  negated,
  ONE,
  POINT,
  ROUNDINGS,
  SINGLE,
  scaled,
  sizeOf,
  times,
  Unit,
} from "./exact.js";
import type { Call, Operand } from "./rules.js";

const below = (limit: bigint) => fc.bigInt(0n, limit - 1n);
const uniform = (limit: bigint) => fc.noBias(below(limit));
const pickFrom = <T>(...values: T[]) => fc.noBias(fc.constantFrom(...values));

function assemble(f: Format, field: fc.Arbitrary<bigint>, fraction: fc.Arbitrary<bigint>) {
  return fc.tuple(pickFrom(0n, f.sign), field, fraction).map(([sign, e, m]) => sign | (e << f.fraction) | m);
}

/** Zeros, subnormals, infinities, NaNs, values whose products reach those, and sparse fractions, which make ties. */
export function edgy(f: Format): fc.Arbitrary<bigint> {
  const top = (1n << f.exponent) - 1n;
  const bias = top >> 1n;
  const all = (1n << f.fraction) - 1n;
  const near = (centre: bigint, reach: bigint) => uniform(2n * reach + 1n).map((n) => (centre + n - reach) & top);
  const bit = uniform(f.fraction).map((n) => 1n << n);
  const field = fc.oneof(
    pickFrom(0n, 0n, 1n, 2n, top - 1n, top, bias - 1n, bias),
    near(bias, 2n),
    near(bias, f.fraction + 10n),
    fc.oneof(near(bias / 2n, f.fraction / 2n + 1n), near(bias + bias / 2n, 1n), near(f.fraction, f.fraction)),
    uniform(top + 1n),
  );
  const sparse = fc.tuple(bit, bit, pickFrom(0n, all)).map(([a, b, flip]) => (a | b) ^ flip);
  return assemble(f, field, fc.oneof(pickFrom(0n, 0n, 1n, all, all - 1n), bit, sparse, uniform(all + 1n)));
}

/** Numbers near one, and some zeros. */
export function ordinary(f: Format): fc.Arbitrary<bigint> {
  const bias = (1n << (f.exponent - 1n)) - 1n;
  const field = uniform(7n).map((n) => bias + n - 3n);
  return fc.oneof({ weight: 9, arbitrary: assemble(f, field, uniform(1n << f.fraction)) }, fc.constant(0n));
}

export const fpcrs = fc
  .tuple(pickFrom(0, 0, 1, 2, 3), fc.oneof(fc.constant(0), uniform(1n << 27n).map(Number)), pickFrom(0, EBF))
  .map(([mode, bits, ebf]) => (mode << 22) | (bits & (FIZ | AH | FZ16 | FZ | DN | AHP)) | ebf);

function fpmrs(formats: bigint[]): fc.Arbitrary<bigint> {
  const code = pickFrom(...formats);
  const keep = pickFrom(0xc000n, 0x3_0303_c000n, 0x3f_ff7f_c000n);
  return fc
    .tuple(code, code, code, uniform(1n << 38n), keep)
    .map(([a, b, d, rest, mask]) => a | (b << 3n) | (d << 6n) | (rest & mask));
}

function operand(kind: Operand, width: number, values: typeof edgy): fc.Arbitrary<bigint> {
  if (kind === "integer") {
    const sparse = fc.array(uniform(32n), { maxLength: 3 }).map((bits) => bits.reduce((n, b) => n | (1n << b), 0n));
    return fc.oneof(
      uniform(1n << 32n),
      sparse,
      sparse.map((n) => BigInt.asUintN(32, -n)),
    );
  }
  if (kind !== "fp8") return values(kind);
  const byte = values === edgy ? fc.oneof(edgy(E5M2), edgy(E4M3)) : ordinary(E4M3);
  return fc
    .array(byte, { minLength: width / 8, maxLength: width / 8 })
    .map((bytes) => bytes.reduce((n, each) => (n << 8n) | each));
}

/** Makes the first operand all but cancel the second, or the product of the next ones. */
function cancelling(bits: bigint[], [f, source]: Operand[], distance: bigint): bigint[] {
  if (typeof f !== "object" || typeof source !== "object") return bits;
  const unit = new Unit(0);
  const first = unit.read(source, bits[1]);
  const other = bits.length === 2 ? first : times(first, unit.read(source, bits[bits.length === 3 ? 2 : 3]));
  return [BigInt.asUintN(f.width, unit.write(f, negated(other)) + distance), ...bits.slice(1)];
}

export function edgyCalls(operands: Operand[], widths: number[]): fc.Arbitrary<Call> {
  const free = fc.tuple(...operands.map((kind, i) => operand(kind, widths[i], edgy)));
  const close = fc.tuple(free, pickFrom(-1n, 0n, 0n, 1n)).map(([bits, by]) => cancelling(bits, operands, by));
  const within = (reach: number) => fc.noBias(fc.integer({ min: -reach, max: reach }));
  return fc.record({
    bits: fc.oneof(free, free, free, close),
    fpcr: fpcrs,
    fpmr: fc.oneof(fpmrs([0n]), fpmrs([0n, 1n]), fpmrs([0n, 1n]), fpmrs([0n, 1n, 0n, 1n, 2n, 4n, 7n])),
    integer: fc.oneof(fc.constant(0), within(2), within(40), within(300), within(2200), pickFrom(2 ** 63, -(2 ** 63))),
    boolean: fc.boolean(),
    enumeration: pickFrom(...ROUNDINGS),
  });
}

export function ordinaryCalls(operands: Operand[], widths: number[]): fc.Arbitrary<Call> {
  return fc.record({
    bits: fc.tuple(...operands.map((kind, i) => operand(kind, widths[i], ordinary))),
    fpcr: fpcrs,
    fpmr: fpmrs([0n, 1n]),
    integer: pickFrom(0, 0, 3),
    boolean: fc.boolean(),
    enumeration: pickFrom(...ROUNDINGS.slice(0, 4)),
  });
}

/** The bits of `n * 2^exponent`, rounded. */
function encoded(f: Format, n: bigint, exponent: number): bigint {
  return new Unit(0).write(f, scaled(finite(n * ONE), exponent));
}

/** Multiply-adds whose product misses half the addend's last place, or all of it, by less than a double can tell. */
function nearTies(f: Format): fc.Arbitrary<bigint[]> {
  const m = f.fraction / 2n;
  const whole = 1n << f.fraction;
  const factors = pickFrom<[bigint, bigint, bigint]>(
    [whole + 1n, whole - 1n, 2n * f.fraction],
    [(1n << m) + 1n, (1n << (2n * m)) - (1n << m) + 1n, 3n * m],
  );
  const magnitude = fc.oneof(
    uniform(whole),
    uniform(f.beyond),
    edgy(f).map((bits) => (bits % f.sign) % f.beyond),
  );
  return fc
    .tuple(magnitude, factors, pickFrom(0n, f.sign), pickFrom(0n, f.sign), pickFrom(0, 1, 1, 2))
    .map(([addend, [a, b, length], sign, productSign, below]) => {
      const lastPlace = (sizeOf(f, addend + 1n) - sizeOf(f, addend)).toString(2).length - 1 - Number(POINT);
      const exponent = lastPlace - below - Number(length);
      const half = exponent >> 1;
      return [addend | sign, encoded(f, a, half) | productSign, encoded(f, b, exponent - half)];
    });
}

/** Four-way E5M2 dot products with a huge term, which the addend cancels or ties with, and a minute one. */
function wideDots(): fc.Arbitrary<bigint[]> {
  const byte = (sizes: fc.Arbitrary<bigint>) => fc.tuple(sizes, pickFrom(0n, 0x80n)).map(([size, sign]) => size | sign);
  const huge = byte(uniform(5n).map((n) => (26n + n) << 2n));
  const minute = byte(pickFrom(0n, 1n, 2n, 3n));
  const any = byte(
    fc.oneof(
      fc.constant(0n),
      uniform(31n).map((n) => n << 2n),
    ),
  );
  const operand = fc.tuple(huge, minute, minute, any).map((bytes) => bytes.reduceRight((n, each) => (n << 8n) | each));
  return fc.tuple(operand, operand, pickFrom(0, 0, 23, 24, 25), uniform(2n)).map(([a, b, above, odd]) => {
    const unit = new Unit(0);
    const product = times(unit.read(E5M2, a & 255n), unit.read(E5M2, b & 255n));
    return [unit.write(SINGLE, scaled(negated(product), above)) + odd, a, b];
  });
}

/** For a function that the host could get wrong by rounding twice, calls on which it would. */
export function tieCalls(name: string, operands: Operand[], widths: number[]): fc.Arbitrary<Call> | undefined {
  const isWideDot = name === "FP8DotAddFP" && widths[1] === 32;
  if (!isWideDot && !name.endsWith("MulAdd_ZA")) return undefined;
  return fc
    .tuple(isWideDot ? wideDots() : nearTies(operands[0] as Format), fpcrs)
    .map(([bits, fpcr]) => ({ bits, fpcr, fpmr: 0n, integer: 0, boolean: false, enumeration: ROUNDINGS[0] }));
}
