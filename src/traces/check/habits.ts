/** What a trace's producer shows, and what it leaves out. */
import type { BankName } from "../../../runtime/state/layout.js";

/** What a trace may lack throughout, by the name that `--accept` has for it. */
export const OMISSIONS = {
  x: "shows no write to a general register",
  sp: "shows no write to SP",
  flags: "shows no write to the flags",
  vectors: "shows no write to a vector register",
  predicates: "shows no write to a predicate",
  ffr: "shows no write to FFR",
  za: "shows no write to ZA",
  zt0: "shows no write to ZT0",
  fpsr: "shows no write to FPSR",
  controls: "shows no write to FPCR, FPMR or a thread pointer",
  loads: "shows no load",
  stores: "shows no store",
  "loads-as-stores": "shows loads as stores",
} as const;

export type Omission = keyof typeof OMISSIONS;

/** SVCR has none: few producers show it, and every instruction that depends on it checks it. */
export const OMISSION_OF: Partial<Record<BankName, Omission>> = {
  X: "x",
  SP: "sp",
  NZCV: "flags",
  Z: "vectors",
  P: "predicates",
  FFR: "ffr",
  ZAvector: "za",
  ZT0: "zt0",
  FPSR: "fpsr",
  FPCR: "controls",
  FPMR: "controls",
  TPIDR_EL0: "controls",
  TPIDR2_EL0: "controls",
};

/** What QEMU's log can't show, or shows only in some versions and modes. */
export const NOT_IN_LOGS: readonly Omission[] = ["loads", "stores", "zt0", "ffr", "controls"];

/** `shown` by an instruction; shown, or `skipped`, when an instruction wrote the value that was there. */
export type Sign = readonly [Omission, "shown" | "repeated" | "skipped"];

export class Habits {
  readonly shown = new Set<Omission>();
  /** Those of which something was missing before any was shown. */
  readonly lacking = new Set<Omission>();
  /** The encodings whose loads have been shown as loads. */
  readonly loaders = new Set<string>();
  private readonly repeated = new Set<Omission>();
  private readonly skipped = new Set<Omission>();

  constructor(readonly accepted: ReadonlySet<Omission>) {}

  note([kind, sign]: Sign): void {
    this[sign].add(kind);
  }

  /** Whether a missing line of this kind is a matter of the producer, as far as the trace has been read. */
  isOmitted(kind: Omission): boolean {
    return this.accepted.has(kind) || !this.shown.has(kind);
  }

  /** Whether the trace can be relied on to show these. */
  isLacking(kind: Omission): boolean {
    return this.accepted.has(kind) || (this.lacking.has(kind) && !this.shown.has(kind));
  }

  /** Whether a write must have a line, though the register may have had that value. Some producers show only changes. */
  needsLine(kind: Omission, isZero: boolean): boolean {
    return kind !== "fpsr" && !this.skipped.has(kind) && (this.repeated.has(kind) || !isZero);
  }
}
