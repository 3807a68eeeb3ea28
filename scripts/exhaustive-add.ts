/**
 * Compares half-precision and BFloat16 addition, scalar and lane-wise, with an integer implementation that shares no
 * code with them, on all 2^32 pairs in the default mode.
 *
 *     node dist/scripts/exhaustive-add.js [--shard I/N]
 *
 * A shard takes every Nth first operand, starting from the Ith (counted from 1), with every second operand.
 */
import { parseArgs } from "node:util";
import { BFAdd_ZA, BFAdd_ZA_lanes, FPAdd_ZA_16, FPAdd_ZA_16_lanes } from "../runtime/float/index.js";
import { SCRATCH_OFFSET } from "../runtime/state/layout.js";
import { views } from "../runtime/state/workspace.js";

const PATTERNS = 1 << 16;
const GUARD_BITS = 3;
const MAX_SHOWN = 10;

const FORMATS = [
  { name: "half precision", fraction: 10, scalar: FPAdd_ZA_16, lanes: FPAdd_ZA_16_lanes },
  { name: "BFloat16", fraction: 7, scalar: BFAdd_ZA, lanes: BFAdd_ZA_lanes },
];

/** Shifts right, and leaves in the last bit whether anything was lost. */
function shiftSticky(value: number, amount: number): number {
  if (amount > 30) return value === 0 ? 0 : 1;
  return (value >> amount) | ((value & ((1 << amount) - 1)) === 0 ? 0 : 1);
}

/** The schoolbook sum: align, add, normalise, and round to nearest with ties to even. */
function integerAdd(a: number, b: number, fraction: number): number {
  const hidden = 1 << fraction;
  const infinity = 0x8000 - hidden;
  const large = Math.max(a & 0x7fff, b & 0x7fff);
  const small = Math.min(a & 0x7fff, b & 0x7fff);
  const sign = ((a & 0x7fff) === large ? a : b) & 0x8000;
  const opposed = ((a ^ b) & 0x8000) !== 0;
  if (large > infinity || (small === infinity && opposed)) return infinity | (hidden >> 1);
  if (large === infinity) return sign | infinity;
  if (opposed && large === small) return 0;

  let exponent = Math.max(large >> fraction, 1);
  const smallExponent = Math.max(small >> fraction, 1);
  const first = (large - (exponent - 1) * hidden) << GUARD_BITS;
  const second = shiftSticky((small - (smallExponent - 1) * hidden) << GUARD_BITS, exponent - smallExponent);
  let total = opposed ? first - second : first + second;
  if (total >= (2 * hidden) << GUARD_BITS) {
    total = shiftSticky(total, 1);
    exponent++;
  }
  for (; total < hidden << GUARD_BITS && exponent > 1; exponent--) total <<= 1;
  const kept = total >> GUARD_BITS;
  const lost = total - (kept << GUARD_BITS);
  const half = 1 << (GUARD_BITS - 1);
  const up = lost > half || (lost === half && kept % 2 === 1);
  return sign | Math.min((exponent - 1) * hidden + kept + (up ? 1 : 0), infinity);
}

function hex(bits: number): string {
  return `0x${bits.toString(16).padStart(4, "0")}`;
}

/** Returns the number of pairs on which either form differs. */
function compare({ name, fraction, scalar, lanes }: (typeof FORMATS)[number], start: number, stride: number): number {
  const [firsts, seconds, sums] = [0, 1, 2].map((index) => SCRATCH_OFFSET / 2 + index * PATTERNS);
  const { U16 } = views;
  let pairs = 0;
  let wrong = 0;
  for (let b = 0; b < PATTERNS; b++) U16[seconds + b] = b;
  for (let a = start; a < PATTERNS; a += stride, pairs += PATTERNS) {
    U16.fill(a, firsts, firsts + PATTERNS);
    lanes(PATTERNS, 2 * sums, 2 * firsts, 2 * seconds, 0);
    for (let b = 0; b < PATTERNS; b++) {
      const expected = integerAdd(a, b, fraction);
      const alone = scalar(a, b, 0);
      if ((alone !== expected || U16[sums + b] !== expected) && ++wrong <= MAX_SHOWN) {
        const found = `scalar ${hex(alone)}, lane-wise ${hex(U16[sums + b])}`;
        console.log(`${name}: ${hex(a)} + ${hex(b)} should be ${hex(expected)}: ${found}`);
      }
    }
  }
  console.log(`${name}: ${pairs} pairs, ${wrong} wrong`);
  return wrong;
}

function readShard(): [number, number] {
  const { shard } = parseArgs({ options: { shard: { type: "string", default: "1/1" } } }).values;
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(shard) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count && count <= PATTERNS) return [index - 1, count];
  throw new Error(`--shard takes I/N, with I from 1 to N and N at most ${PATTERNS}, not "${shard}"`);
}

function main(): number {
  let shard: [number, number];
  try {
    shard = readShard();
  } catch (error) {
    console.error((error as Error).message);
    return 2;
  }
  return FORMATS.map((format) => compare(format, ...shard)).some((wrong) => wrong > 0) ? 1 : 0;
}

process.exitCode = main();
