/** From the signal that an instruction raised to its outcome. Linux gives SIGILL both for UNDEFINED and for a trap. */
import { VECTOR_LENGTHS } from "../../runtime/state/layout.js";
import { type Case, initialValue, type Result } from "../cases/index.js";
import type { Job, Observation } from "./harness/harness.js";
import { STATUS } from "./harness/protocol.js";
import { jobFor } from "./setup.js";

export const SIGNAL = { ILL: 4, BUS: 7, SEGV: 11 } as const;

export type Stopped = Pick<Result, "outcome" | "detail">;

const CLASS_SHIFT = 26;
const CLASS_SME = 0x1d;
const UNCATEGORISED = 0x02000000;
const SME_TRAPS = [undefined, "not allowed in streaming mode", "not in streaming mode", "ZA off"];

/** What the syndrome of a SIGILL says, where the system passes one on. */
export function fromSyndrome(syndrome: number): Stopped | undefined {
  if (syndrome >>> CLASS_SHIFT === CLASS_SME) return { outcome: "trap", detail: SME_TRAPS[syndrome & 7] };
  return syndrome === UNCATEGORISED ? { outcome: "undefined" } : undefined;
}

/** With no syndrome, the word is tried again in the modes that would cure a trap, at its own length and at longer ones. */
export function probesFor(testCase: Case): Job[] {
  const { word, svl, vl = svl } = testCase;
  const svcr = Number(initialValue(testCase, "svcr"));
  const probe = (mode: number, length: number): Job =>
    jobFor({ word, svl: length, vl, initial: { svcr: `0x${mode}` } });
  if (svcr === 3) return [probe(2, svl)];
  const longer = VECTOR_LENGTHS.filter((length) => length > svl);
  return [probe(3, svl), ...(svcr & 1 ? [probe(2, svl)] : []), ...longer.map((length) => probe(3, length))];
}

/** `undefined` if the probes leave it open: the word needs a longer vector, and a trap may or may not have come first. */
export function fromProbes({ svl }: Case, probes: readonly Job[], seen: readonly Observation[]): Stopped | undefined {
  const defined = probes.filter((_, index) => seen[index].status === STATUS.RAN && seen[index].signal !== SIGNAL.ILL);
  if (defined.length === 0) return { outcome: "undefined" };
  return defined.some((probe) => probe.svl === svl) ? { outcome: "trap" } : undefined;
}
