/** The frame that a signal's handler gets: `siginfo_t`, then `ucontext_t` with the FP/SIMD record. */
import type { Machine } from "../../../runtime/machine.js";
import { BANKS } from "../../../runtime/state/layout.js";
import { words } from "./user.js";

export const CONTEXT = 128;
const [STACK, MASK, FAULT_ADDRESS, X0, PC, PSTATE, RECORD] = [16, 40, 176, 184, 440, 448, 464].map(
  (at) => CONTEXT + at,
);
const FP_SIMD = { MAGIC: 0x46508001, SIZE: 528, FPSR: RECORD + 8, FPCR: RECORD + 12, V0: RECORD + 16 } as const;
/** After the room for records comes a frame record, for an unwinder. */
export const FRAME_RECORD = RECORD + 4096;
export const FRAME_SIZE = FRAME_RECORD + 16;

export interface SignalInfo {
  readonly signal: number;
  /** `si_code`. */
  readonly code: number;
  /** `si_addr` of a fault, or the sender's IDs. */
  readonly address: bigint;
}

/** Each place in the frame that holds registers, with their offset in the machine's state and their size. */
const PLACES: readonly (readonly [frame: number, state: number, size: number])[] = [
  [X0, BANKS.X.offset, 31 * 8],
  [X0 + 31 * 8, BANKS.SP.offset, 8],
  [PC, BANKS.PC.offset, 8],
  [PSTATE, BANKS.NZCV.offset, 4],
  [FP_SIMD.FPSR, BANKS.FPSR.offset, 4],
  [FP_SIMD.FPCR, BANKS.FPCR.offset, 4],
  ...Array.from({ length: 32 }, (_, n) => [FP_SIMD.V0 + n * 16, BANKS.Z.offset + n * BANKS.Z.stride, 16] as const),
];

export function frameOf(machine: Machine, { signal, code, address }: SignalInfo, mask: bigint, stack: Buffer): Buffer {
  const frame = Buffer.alloc(FRAME_SIZE);
  frame.set(words([signal, code >>> 0, address]));
  frame.set(stack, STACK);
  frame.writeBigUInt64LE(mask, MASK);
  frame.writeBigUInt64LE(code > 0 ? address : 0n, FAULT_ADDRESS);
  frame.writeUInt32LE(FP_SIMD.MAGIC, RECORD);
  frame.writeUInt32LE(FP_SIMD.SIZE, RECORD + 4);
  for (const [at, offset, size] of PLACES) frame.set(machine.state.subarray(offset, offset + size), at);
  frame.set(words([machine.get("x29"), machine.get("x30")]), FRAME_RECORD);
  return frame;
}

/** Sets the registers that a frame holds, which the handler may have changed. Gives the mask of signals. */
export function restoreFrom(frame: Buffer, { state }: Machine): bigint {
  for (const [at, offset, size] of PLACES) state.set(frame.subarray(at, at + size), offset);
  state.set([0, 0, 0, frame[PSTATE + 3] & 0xf0], BANKS.NZCV.offset);
  return frame.readBigUInt64LE(MASK);
}
