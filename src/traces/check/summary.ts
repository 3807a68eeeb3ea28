/** What a check says of a trace at its end. */
import { counted } from "../../../common/text/counted.js";
import type { TraceEnd } from "../read/input.js";
import { type Reader, TRACE_LIMITS } from "../step.js";
import type { TraceChecker } from "./checker.js";
import { GAPS, type Gap } from "./comparison.js";
import { NOT_IN_LOGS, OMISSIONS } from "./habits.js";
import type { Gaps } from "./tally.js";

export interface TraceSummary {
  /** How many instructions were checked in full, in part and not at all. */
  readonly full: number;
  readonly inPart: number;
  readonly none: number;
  readonly findings: number;
  /** Differences that were set aside as known. */
  readonly known: number;
  readonly end: TraceEnd;
  /** What was not checked and why, a line each. */
  readonly notes: readonly string[];
}

const HINTS: Partial<Record<Gap, string>> = { model: "; give --model a model of a whole release" };

export function summarise(checker: TraceChecker, { foreign }: Reader, end: TraceEnd, isLog: boolean): TraceSummary {
  const { tally, reporter, memory, habits } = checker;
  const gaps = (label: string, all: ReadonlyMap<Gap, Gaps>): string[] =>
    [...all]
      .sort(([, a], [, b]) => b.count - a.count)
      .map(([gap, { count, first }]) => {
        const hint = gap === "word" && isLog ? "; log with -d in_asm, or give --elf" : (HINTS[gap] ?? "");
        return `${label}: ${counted(count, "instruction")} where ${GAPS[gap]} (first at line ${first})${hint}`;
      });
  const notes = [...gaps("checked in part", tally.partly), ...gaps("not checked", tally.unchecked)];
  for (const [kind, { count }] of reporter.omitted) {
    if (!habits.accepted.has(kind) || (isLog && NOT_IN_LOGS.includes(kind))) continue;
    notes.push(`accepted: the trace ${OMISSIONS[kind]}, for ${counted(count, "instruction")}`);
  }
  if (foreign.count > 0)
    notes.push(`not read: ${counted(foreign.count, "line")} of no known kind (first at line ${foreign.first})`);
  if (memory.hasDropped)
    notes.push(`the trace uses more than ${TRACE_LIMITS.memory >> 20} MiB of memory: the oldest was forgotten`);
  if (memory.program && !checker.hasMetProgram)
    notes.push("no instruction lies in the code of --elf: is it the trace's program?");
  if (memory.isShared)
    notes.push("the program starts a thread or a process: loads after that were not held against stores");
  if (end.how === "cut") notes.push(`the trace is cut short at line ${end.line}, and was checked up to there`);
  const { full, inPart, none } = tally;
  return { full, inPart, none, findings: reporter.findings, known: reporter.known, end, notes };
}
