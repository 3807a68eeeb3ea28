/**
 * Addition that targets ZA, on 128 bits at a time and without a branch. A kernel's mode is FPCR, with SUBTRACT.
 *
 * The 16-bit formats go through single precision. Rounding twice is harmless in one direction, and in addition it is
 * harmless to nearest too, when the first precision is at least twice the second plus two: 24 against 11 or 8.
 */
import { FPCR_BITS, RMODES } from "./formats.js";
import {
  assemble,
  type Code,
  f32x4,
  f64x2,
  i32x4,
  type Keep,
  type Kernel,
  type Step,
  type Variant,
  v128,
  words,
} from "./simd.js";

const { FIZ, AH, FZ16, RMODE, FZ } = FPCR_BITS;
const { UP, DOWN, TO_ZERO } = RMODES;
const { and, andNot, or, xor, select } = v128;

/** A bit that FPCR doesn't use. */
export const SUBTRACT: number = 1 << 31;

/** A format that the host has. `constant` fills its lanes from a lane's top word. */
interface Host {
  readonly lanes: typeof f32x4;
  readonly constant: (top: number) => Code;
  readonly leastNormal: number;
  readonly nan: number;
}

const SINGLES: Host = { lanes: f32x4, constant: (top) => words(top), leastNormal: 1 << 23, nan: 0x7fc00000 };
const DOUBLES: Host = { lanes: f64x2, constant: (top) => words(top, 0), leastNormal: 1 << 20, nan: 0x7ff80000 };

/** All ones if the mode's `field` holds `value`. */
function when(mode: Code, field: number, value: number = field): Code {
  return i32x4.equal(and(mode, words(field)), words(value));
}

function defaultNaNs({ constant, nan }: Host, mode: Code): Code {
  return or(constant(nan), and(when(mode, AH), constant(1 << 31)));
}

/** The host's sum, with the default NaN. */
function nearestSum(host: Host): Step {
  const { lanes, constant } = host;
  return (keep, mode) => {
    const flip = keep(and(mode, constant(SUBTRACT)));
    const defaultNaN = keep(defaultNaNs(host, mode));
    return (a, b) => {
      const total = keep(lanes.add(a, xor(b, flip)));
      return select(defaultNaN, total, lanes.unequal(total, total));
    };
  };
}

/** Steps from the nearest sum to the one that a directed FPCR.RMode asks for. */
function directedSum(host: Host): Step {
  const { add, sub, less, addBits, subBits, unequal } = host.lanes;
  const [sign, zero] = [host.constant(1 << 31), host.constant(0)];
  return (keep, mode) => {
    const defaultNaN = keep(defaultNaNs(host, mode));
    // Rounding down is rounding up in a mirror, which gives an exact zero its sign too.
    const mirror = keep(and(when(mode, RMODE, DOWN), sign));
    const flip = keep(xor(mirror, and(mode, sign)));
    const toZero = keep(when(mode, RMODE, TO_ZERO));
    return (a, b) => {
      const [x, y] = [keep(xor(a, mirror)), keep(xor(b, flip))];
      const total = keep(add(x, y));
      // Taking the larger operand from the total is exact, so one term is the error; the other has its sign or is zero.
      const outward = keep(xor(add(sub(y, sub(total, x)), sub(x, sub(total, y))), and(total, sign)));
      const away = keep(andNot(less(zero, total), toZero));
      const stepped = addBits(subBits(total, and(less(zero, outward), away)), andNot(less(outward, zero), away));
      return select(defaultNaN, xor(stepped, mirror), unequal(total, total));
    };
  };
}

/** Adds flushing to a sum. `flush` is the FPCR bit that flushes results; a tiny sum is exact, so AH has no say. */
function flushing({ lanes, constant, leastNormal }: Host, flush: number, plain: Step): Step {
  return (keep, mode) => {
    const sum = plain(keep, mode);
    const inputs = flush === FZ16 ? when(mode, FZ16) : or(when(mode, FIZ), when(mode, FZ | AH, FZ));
    const [input, result] = [inputs, when(mode, flush)].map((flushes) => keep(and(flushes, constant(leastNormal))));
    const flushed = (value: Code, least: Code): Code => {
      const size = keep(andNot(value, constant(1 << 31)));
      return xor(value, and(size, lanes.less(size, least)));
    };
    return (a, b) => flushed(keep(sum(flushed(a, input), flushed(b, input))), result);
  };
}

/** A 16-bit format, at the top of each word. `spare` is how many more fraction bits a single has. */
interface Narrow {
  readonly spare: number;
  readonly widen: (keep: Keep, top: Code) => Code;
  readonly narrow: (keep: Keep, wide: Code, bias: Code) => Code;
}

const TOP = words(0xffff0000);

const BFLOATS: Narrow = {
  spare: 16,
  widen: (keep, top) => keep(and(top, TOP)),
  narrow: (_keep, wide, bias) => and(i32x4.add(wide, bias), TOP),
};

/** Halves keep their own exponent field, so they are scaled by 2^-112 and their subnormals are subnormal singles. */
const HALVES: Narrow = {
  spare: 13,
  widen(keep, top) {
    const wide = keep(and(i32x4.rightSigned(top, 3), words(0x8fffe000)));
    return keep(or(wide, and(when(wide, 0x0f800000), words(0x7f800000))));
  },
  narrow(keep, wide, bias) {
    const size = keep(and(wide, words(0x7fffffff)));
    // Just short of infinity, the bias decides what an overflow gives.
    const held = select(i32x4.min(size, words(0x0f7fffff)), size, i32x4.less(size, words(0x7f800000)));
    return or(and(i32x4.left(i32x4.add(held, bias), 3), words(0x7fff0000)), xor(wide, size));
  },
};

/** What to add below a single's `spare` low bits before dropping them. */
type Bias = (keep: Keep, mode: Code, spare: number) => (wide: Code) => Code;

const nearestBias: Bias = (_keep, _mode, spare) => (wide) =>
  i32x4.add(words((1 << (spare - 1)) - 1), and(i32x4.right(wide, spare), words(1)));

const directedBias: Bias = (keep, mode, spare) => {
  const [positive, negative] = [UP, DOWN].map((way) => keep(and(when(mode, RMODE, way), words((1 << spare) - 1))));
  return (wide) => select(negative, positive, i32x4.rightSigned(wide, 31));
};

function narrowSum({ spare, widen, narrow }: Narrow, wideSum: Step, bias: Bias): Step {
  return (keep, mode) => {
    const sum = wideSum(keep, mode);
    const biasOf = bias(keep, mode, spare);
    const tops = (a: Code, b: Code): Code => {
      const wide = keep(sum(widen(keep, a), widen(keep, b)));
      return keep(narrow(keep, wide, biasOf(wide)));
    };
    return (a, b) => or(tops(a, b), i32x4.right(tops(i32x4.left(a, 16), i32x4.left(b, 16)), 16));
  };
}

/** Each mode runs the shortest loop that serves it. */
function kernel(host: Host, flush: number, format?: Narrow): Kernel | undefined {
  const flushes = flush === FZ ? FZ | FIZ : flush;
  const variant = (unless: number): Variant => {
    const [rounded, bias] = unless & RMODE ? [nearestSum(host), nearestBias] : [directedSum(host), directedBias];
    const sum = unless & flushes ? rounded : flushing(host, flush, rounded);
    return { unless, step: format ? narrowSum(format, sum, bias) : sum };
  };
  return assemble([RMODE | flushes, RMODE, flushes, 0].map(variant));
}

export const buildKernel = {
  half: (): Kernel | undefined => kernel(SINGLES, FZ16, HALVES),
  bfloat: (): Kernel | undefined => kernel(SINGLES, FZ, BFLOATS),
  single: (): Kernel | undefined => kernel(SINGLES, FZ),
  double: (): Kernel | undefined => kernel(DOUBLES, FZ),
} as const;
