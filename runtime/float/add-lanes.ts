/** Addition over `count` contiguous lanes, at byte addresses in the workspace. `to` may equal `a` or `b`. */
import { views } from "../state/workspace.js";
import { BFAdd_ZA, FPAdd_ZA_16, FPAdd_ZA_32, FPAdd_ZA_64 } from "./add.js";
import { buildKernel, SUBTRACT } from "./add-kernels.js";
import type { Kernel } from "./simd.js";

const { U16, I32, U64 } = views;
const MINUS = SUBTRACT;

type FormatName = keyof typeof buildKernel;

/** Adds the lanes at `a` and `b`. */
const LANES: Readonly<Record<FormatName, (to: number, a: number, b: number, mode: number) => void>> = {
  half(to, a, b, mode) {
    U16[to >> 1] = FPAdd_ZA_16(U16[a >> 1], U16[b >> 1] ^ ((mode & MINUS) >>> 16), mode);
  },
  bfloat(to, a, b, mode) {
    U16[to >> 1] = BFAdd_ZA(U16[a >> 1], U16[b >> 1] ^ ((mode & MINUS) >>> 16), mode);
  },
  single(to, a, b, mode) {
    I32[to >> 2] = FPAdd_ZA_32(I32[a >> 2], I32[b >> 2] ^ (mode & MINUS), mode);
  },
  double(to, a, b, mode) {
    U64[to >> 3] = FPAdd_ZA_64(U64[a >> 3], U64[b >> 3] ^ ((mode & MINUS) === 0 ? 0n : 1n << 63n), mode);
  },
};

/** What stands in for a kernel on a part of a block, or on a host that has no SIMD. */
function oneByOne(format: FormatName, size: number): Kernel {
  const lane = LANES[format];
  return (bytes, to, a, b, mode) => {
    for (let done = 0; done < bytes; done += size) lane(to + done, a + done, b + done, mode);
  };
}

/** A format's two ways to add. The kernel is built on its first call. */
function adder(format: FormatName, size: number): { blocks: Kernel; readonly lanes: Kernel } {
  const lanes = oneByOne(format, size);
  const ways = {
    lanes,
    blocks(...args: Parameters<Kernel>): void {
      ways.blocks = buildKernel[format]() ?? lanes;
      ways.blocks(...args);
    },
  };
  return ways;
}

const HALF = adder("half", 2);
const BFLOAT = adder("bfloat", 2);
const SINGLE = adder("single", 4);
const DOUBLE = adder("double", 8);

// Each format has its own call site: the engine makes a direct call only where it has seen one kernel.
function halves(count: number, to: number, a: number, b: number, mode: number): void {
  if (count > 0 && (count & 7) === 0) HALF.blocks(count << 1, to, a, b, mode);
  else HALF.lanes(count << 1, to, a, b, mode);
}

function bfloats(count: number, to: number, a: number, b: number, mode: number): void {
  if (count > 0 && (count & 7) === 0) BFLOAT.blocks(count << 1, to, a, b, mode);
  else BFLOAT.lanes(count << 1, to, a, b, mode);
}

function singles(count: number, to: number, a: number, b: number, mode: number): void {
  if (count > 0 && (count & 3) === 0) SINGLE.blocks(count << 2, to, a, b, mode);
  else SINGLE.lanes(count << 2, to, a, b, mode);
}

function doubles(count: number, to: number, a: number, b: number, mode: number): void {
  if (count > 0 && (count & 1) === 0) DOUBLE.blocks(count << 3, to, a, b, mode);
  else DOUBLE.lanes(count << 3, to, a, b, mode);
}

export function FPAdd_ZA_16_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  halves(count, to, a, b, fpcr);
}

export function FPSub_ZA_16_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  halves(count, to, a, b, fpcr | MINUS);
}

export function BFAdd_ZA_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  bfloats(count, to, a, b, fpcr);
}

export function BFSub_ZA_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  bfloats(count, to, a, b, fpcr | MINUS);
}

export function FPAdd_ZA_32_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  singles(count, to, a, b, fpcr);
}

export function FPSub_ZA_32_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  singles(count, to, a, b, fpcr | MINUS);
}

export function FPAdd_ZA_64_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  doubles(count, to, a, b, fpcr);
}

export function FPSub_ZA_64_lanes(count: number, to: number, a: number, b: number, fpcr: number): void {
  doubles(count, to, a, b, fpcr | MINUS);
}
