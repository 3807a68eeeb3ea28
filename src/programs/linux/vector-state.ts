/** Linux's rules for SVE and SME state, from its Documentation/arch/arm64/sve.rst and sme.rst. */
import type { Machine } from "../../../runtime/machine.js";
import { BANKS, type Bank, VECTOR_LENGTHS } from "../../../runtime/state/layout.js";
import { fail } from "./errno.js";
import type { Calls, Kernel } from "./kernel.js";
import { int } from "./user.js";

const SVCR = { SM: 1, ZA: 2 } as const;
const FPSR_AFTER_MODE_CHANGE = 0x0800009fn;
const V_BYTES = 16;

export const PRCTL = {
  SET_NAME: 15,
  GET_NAME: 16,
  SVE_SET_VL: 50,
  SVE_GET_VL: 51,
  SME_SET_VL: 63,
  SME_GET_VL: 64,
} as const;
const LENGTH = { MASK: 0xffff, INHERIT: 1 << 17, ON_EXEC: 1 << 18, MAX_BYTES: 8192 } as const;
const NAME_BYTES = 16;

function zero({ state }: Machine, { offset, count, stride }: Bank, kept = 0): void {
  for (let at = offset; at < offset + count * stride; at += stride) state.fill(0, at + kept, at + stride);
}

/** A system call leaves streaming mode, and keeps of the SVE registers only what V0 to V31 share. ZA stays. */
export function discardVectorState(machine: Machine): void {
  const { state } = machine;
  const wasStreaming = state[BANKS.SVCR.offset] & SVCR.SM;
  state[BANKS.SVCR.offset] &= ~SVCR.SM;
  if (wasStreaming || machine.vl > V_BYTES * 8) zero(machine, BANKS.Z, wasStreaming ? 0 : V_BYTES);
  zero(machine, BANKS.P);
  zero(machine, BANKS.FFR);
  if (!wasStreaming) return;
  machine.set("fpsr", FPSR_AFTER_MODE_CHANGE);
  machine.set("fpmr", 0n);
}

export function switchZAOff(machine: Machine): void {
  machine.state[BANKS.SVCR.offset] &= ~SVCR.ZA;
  zero(machine, BANKS.ZAvector);
  zero(machine, BANKS.ZT0);
}

/** Gives a vector length in bytes, with its flag, after setting it to the longest that is at most `wanted`. */
function vectorLength(kernel: Kernel, key: "svl" | "vl", wanted?: bigint): number {
  const { machine, inherited } = kernel;
  if (!kernel.identity.has(key === "svl" ? "FEAT_SME" : "FEAT_SVE")) fail("EINVAL");
  let bits = machine[key];
  if (wanted !== undefined) {
    const bytes = int(wanted) & LENGTH.MASK;
    if (wanted & ~BigInt(LENGTH.MASK | LENGTH.INHERIT | LENGTH.ON_EXEC)) fail("EINVAL");
    if (bytes === 0 || bytes % 16 !== 0 || bytes > LENGTH.MAX_BYTES) fail("EINVAL");
    const lengths = kernel.profile[key] ?? VECTOR_LENGTHS;
    bits = Math.max(Math.min(...lengths), ...lengths.filter((length) => length <= bytes * 8));
    inherited[key] = int(wanted) & LENGTH.INHERIT;
    if (!(int(wanted) & LENGTH.ON_EXEC) && bits !== machine[key]) {
      if (key === "svl") switchZAOff(machine);
      machine.setVectorLengths(key === "svl" ? bits : machine.svl, key === "vl" ? bits : machine.vl);
    }
  }
  return (bits / 8) | inherited[key];
}

export const PRCTL_CALLS: Calls = {
  prctl(kernel, option, argument) {
    switch (int(option)) {
      case PRCTL.SVE_SET_VL:
        return vectorLength(kernel, "vl", argument);
      case PRCTL.SVE_GET_VL:
        return vectorLength(kernel, "vl");
      case PRCTL.SME_SET_VL:
        return vectorLength(kernel, "svl", argument);
      case PRCTL.SME_GET_VL:
        return vectorLength(kernel, "svl");
      case PRCTL.SET_NAME:
        kernel.name = kernel.user.readPath(argument);
        return 0;
      case PRCTL.GET_NAME:
        return kernel.user.give(
          argument,
          Buffer.from(kernel.name.slice(0, NAME_BYTES - 1).padEnd(NAME_BYTES, "\0"), "latin1"),
        );
      default:
        return fail("EINVAL");
    }
  },
};
