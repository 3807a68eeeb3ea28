/** From the signal that an instruction raised to its outcome. Linux gives SIGILL both for UNDEFINED and for a trap. */
import { type Case, initialValue, type Result } from "../cases/index.js";
import type { Profile } from "../model/profile.js";
import { type Job, type Observation, SIGNAL } from "./harness/harness.js";
import { STATUS } from "./harness/protocol.js";
import { jobFor } from "./setup.js";

export type Stopped = Pick<Result, "outcome" | "detail">;

const CLASS_SHIFT = 26;
const CLASS = { UNCATEGORISED: 0, SYSTEM_INSTRUCTION: 0x18, SME: 0x1d, MEMORY_OPERATION: 0x27 } as const;
const SME_TRAPS = [undefined, "not allowed in streaming mode", "not in streaming mode", "ZA off"];

/** The outcomes of the signals that need no more said. */
export const OUTCOME_OF: Readonly<Record<number, "fault" | "exception">> = {
  [SIGNAL.SEGV]: "fault",
  [SIGNAL.BUS]: "fault",
  [SIGNAL.TRAP]: "exception",
  [SIGNAL.SYS]: "exception",
};

/** What the syndrome of a SIGILL says, where the system passes one on. */
export function fromSyndrome(syndrome: number): Stopped | undefined {
  switch (syndrome === 0 ? undefined : syndrome >>> CLASS_SHIFT) {
    case CLASS.SME:
      return { outcome: "trap", detail: SME_TRAPS[syndrome & 7] };
    case CLASS.MEMORY_OPERATION:
      return { outcome: "exception" };
    case CLASS.UNCATEGORISED:
    case CLASS.SYSTEM_INSTRUCTION:
      return { outcome: "undefined" };
    default:
      return undefined;
  }
}

/**
 * With no syndrome, the word is tried again in each mode that could cure a trap, at each vector length from the case's
 * shorter one up. The jobs come in a list for each mode.
 */
export function probesFor(testCase: Case, { svl: streaming, vl: others = [128] }: Profile): Job[][] {
  if (!streaming) return [];
  const { word, svl, vl = svl } = testCase;
  const svcr = Number(initialValue(testCase, "svcr"));
  const shortest = svcr & 1 ? svl : Math.min(svl, vl);
  const from = (lengths: readonly number[]): number[] =>
    lengths.filter((bits) => bits >= shortest || bits === lengths.at(-1));
  const inside = from(streaming).map((bits) => jobFor({ word, svl: bits, vl, initial: { svcr: "0x3" } }));
  const outside = from(others).map((bits) => jobFor({ word, svl, vl: bits, initial: { svcr: "0x2" } }));
  return [...(svcr === 3 ? [] : [inside]), ...(svcr & 1 ? [outside] : [])];
}

/** `undefined` if the probes leave it open: the word needs a longer vector, and a trap may or may not have come first. */
export function fromProbes(seen: readonly (readonly Observation[])[]): Stopped | undefined {
  const isDefined = ({ status, signal }: Observation): boolean => status === STATUS.RAN && signal !== SIGNAL.ILL;
  if (seen.some((mode) => mode.every(isDefined))) return { outcome: "trap" };
  return seen.flat().some(isDefined) ? undefined : { outcome: "undefined" };
}
