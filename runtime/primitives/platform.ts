/** Features, vector lengths and FPCR: how the running machine is set up. */
import { failed } from "../outcome.js";
import { running as sharedRunning } from "../state/context.js";
import { BANKS, FPCR_MASK_OFFSET, NSVL_OFFSET, SVL_OFFSET } from "../state/layout.js";
import { views } from "../state/workspace.js";

const { I32 } = views;
const running = sharedRunning;
const SVCR_WORD = BANKS.SVCR.offset >> 2;
const FPCR_WORD = BANKS.FPCR.offset >> 2;
const FPCR_MASK_WORD = FPCR_MASK_OFFSET >> 2;
const SVL_WORD = SVL_OFFSET >> 2;
const NSVL_WORD = NSVL_OFFSET >> 2;

export function IsFeatureImplemented(feature: string): boolean {
  const { without, tracer } = running.context;
  tracer?.feature?.(feature);
  return without.size === 0 || !without.has(feature);
}

export function CurrentSVL(): number {
  return I32[SVL_WORD];
}

export function CurrentNSVL(): number {
  return I32[NSVL_WORD];
}

export function CurrentVL(): number {
  return I32[I32[SVCR_WORD] & 1 ? SVL_WORD : NSVL_WORD];
}

/** FPCR as an instruction sees it: a bit that this machine does not implement reads as zero. */
export function FPCR(): number {
  return I32[FPCR_WORD] & I32[FPCR_MASK_WORD];
}

export function setFPCR(value: number): void {
  I32[FPCR_WORD] = value & I32[FPCR_MASK_WORD];
}

/** AHP, DN, FZ, RMode, Stride, FZ16 and Len, with the bits of whichever features are on. No exception can be trapped. */
export function implementedFPCRBits(): number {
  const alternate = IsFeatureImplemented("FEAT_AFP") ? 0x7 : 0;
  const extended = IsFeatureImplemented("FEAT_EBF16") ? 0x2000 : 0;
  return 0x07ff0000 | alternate | extended;
}

/** The most loop iterations and recursive calls that one instruction may make. */
export const MAX_STEPS: number = 1 << 25;

export function spend(steps: bigint): void {
  const { context } = running;
  if (steps > 0n) context.steps += Number(steps);
  if (context.steps > MAX_STEPS) failed(`the pseudocode passed the limit of ${MAX_STEPS} loop and recursion steps`);
}
