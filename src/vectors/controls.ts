/** The control and status registers. Only bits that the architecture defines are set, and no trap enable. */
import { putInteger } from "./formats.js";
import type { Random } from "./random.js";

const FPCR_FLAGS = { FIZ: 0, AH: 1, NEP: 2, EBF: 13, FZ16: 19, FZ: 24, DN: 25, AHP: 26 } as const;
/** The bits of FPCR that each of these features brings. */
const FPCR_FEATURES = { FEAT_AFP: 0x7, FEAT_EBF16: 0x2000, FEAT_FP16: 0x80000 } as const;
const RMODE_SHIFT = 22;
const FPSR_FLAGS = 0x0800009f;

function register(low: number, high = 0): Uint8Array {
  const bytes = new Uint8Array(8);
  putInteger(bytes, 0, 4, low);
  putInteger(bytes, 4, 4, high);
  return bytes;
}

export function drawFPCR(random: Random, lacks: ReadonlySet<string>): Uint8Array {
  if (random.chance(0.15)) return register(0);
  const density = random.pick([0.15, 0.35, 0.5]);
  let value = random.chance(0.7) ? random.below(4) << RMODE_SHIFT : 0;
  for (const bit of Object.values(FPCR_FLAGS)) if (random.chance(density)) value |= 1 << bit;
  for (const [feature, bits] of Object.entries(FPCR_FEATURES)) if (lacks.has(feature)) value &= ~bits;
  return register(value);
}

export function drawFPSR(random: Random): Uint8Array {
  return register(random.next() & random.next() & FPSR_FLAGS);
}

export function drawNZCV(random: Random): Uint8Array {
  return register(random.below(16) << 28);
}

export function drawFPMR(random: Random): Uint8Array {
  // Formats other than E5M2 (0) and E4M3 (1) are reserved.
  const format = (): number => (random.chance(0.02) ? random.between(2, 7) : random.below(2));
  const scale = (bits: number): number =>
    random.pick([0, 0, random.below(4), random.below(16), random.below(1 << bits)]);
  const formats = format() | (format() << 3) | (format() << 6);
  const saturation = random.below(4) << 14;
  const nscale = random.chance(0.5) ? scale(7) : -scale(7) - 1;
  return register(formats | saturation | (scale(7) << 16) | (nscale << 24), scale(6));
}
