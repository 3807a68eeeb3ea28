/** Turns differences into findings, and holds back those that the rest of the trace may yet explain. */

import { hexText } from "../../../runtime/values/text.js";
import type { Case } from "../../cases/case.js";
import { explainVerdict } from "../../cases/explain.js";
import { numberText, trimmed } from "../../cases/hex.js";
import { describeInstruction } from "../../cases/instruction.js";
import type { Verdict } from "../../cases/judge.js";
import type { Model } from "../../model/model.js";
import type { Key } from "../known/key.js";
import type { MemoryView } from "../known/memory.js";
import type { Program } from "../known/program.js";
import type { Instruction, Step } from "../step.js";
import type { Suspect } from "./blame.js";
import type { Problem } from "./comparison.js";
import { type Habits, OMISSIONS, type Omission } from "./habits.js";
import type { Ledger } from "./tally.js";

export interface TraceFinding {
  readonly kind: "mismatch" | "omission";
  /** The line that is wrong; for one that is missing, its instruction's. */
  readonly line: number;
  /** The instruction's line, and those of the values that it rested on. */
  readonly related: readonly number[];
  readonly title: string;
  /** The instruction, then what is wrong. */
  readonly lines: readonly string[];
  /** Findings of one encoding and cause have the same. */
  readonly group: string;
}

export interface Difference {
  readonly step: Step;
  readonly testCase: Case;
  readonly problems: readonly Problem[];
  /** Absent where no result can express it. */
  readonly verdict?: Verdict;
  readonly suspect?: Suspect;
}

export interface Reporting {
  readonly model: Model;
  /** The trace's name. */
  readonly name: string;
  readonly ledger: Ledger;
  /** Whether to list every lane. */
  readonly full?: boolean;
  readonly report: (finding: TraceFinding) => void;
}

const MAX_HELD = 1024;
const SHOWN_PROBLEMS = 4;

export class Reporter {
  findings = 0;
  /** Differences that `--known` set aside. */
  known = 0;
  program: Program | undefined;
  /** How many instructions each omission touched, and the first of them. */
  readonly omitted = new Map<Omission, { count: number; readonly step: Step; readonly testCase: Case }>();
  private readonly held: { difference: Difference; memory: MemoryView; keys: readonly Key[] }[] = [];

  constructor(private readonly options: Reporting) {}

  mismatch({ step, testCase, problems, verdict, suspect }: Difference): void {
    const { model, name, ledger, full } = this.options;
    const own = (step.instruction as Instruction).line;
    // What is missing is put at the instruction's line, which says less than a line that is there and wrong.
    const sorted = problems.toSorted((a, b) => Number(a.line === own) - Number(b.line === own) || a.line - b.line);
    const { line = own, cause = "a wrong outcome" } = sorted[0] ?? {};
    const texts = [...new Set(sorted.flatMap(({ text }) => text ?? []))];
    const place = `${name}:${line}`;
    const isJudged = verdict?.kind === "mismatch";
    const counted = isJudged
      ? ledger.add(verdict, verdict.observed, place)
      : ledger.mismatch(testCase, cause, texts.join("\n"), place);
    if (counted === "known") {
      this.known++;
      return;
    }
    const lines = [
      ...(full ? texts : texts.slice(0, SHOWN_PROBLEMS)),
      ...(isJudged ? explainVerdict(model, verdict, verdict.observed, { full }) : []),
    ];
    if (suspect) {
      const value = trimmed(numberText(suspect.value.bytes, 0, suspect.value.bytes.length));
      lines.push(`or ${suspect.register.name} was ${value}, and not as line ${suspect.line} gives it`);
    }
    const related = [
      own,
      ...sorted.map((problem) => problem.line),
      ...step.accesses.slice(0, 64).map((access) => access.line),
    ];
    this.emit("mismatch", step, testCase, {
      line,
      title: cause,
      lines,
      related: suspect ? [...related, suspect.line] : related,
    });
  }

  /** A load that differs from memory is no fault if another CPU writes those bytes, even further on in the trace. */
  hold(difference: Difference, memory: MemoryView, keys: readonly Key[]): void {
    this.held.push({ difference, memory, keys });
    if (this.held.length > MAX_HELD) this.release(1);
  }

  omit(kind: Omission, step: Step, caseOf: () => Case): void {
    const entry = this.omitted.get(kind) ?? { count: 0, step, testCase: caseOf() };
    this.omitted.set(kind, entry);
    entry.count++;
  }

  finish(habits: Habits): void {
    const { ledger, name } = this.options;
    this.release(this.held.length);
    for (const [kind, { count, step, testCase }] of this.omitted) {
      if (habits.accepted.has(kind)) continue;
      const { line } = step.instruction as Instruction;
      const title = `the trace ${OMISSIONS[kind]}${habits.shown.has(kind) ? " at first" : ""}`;
      const extent = count === 1 ? "this instruction is the only one" : `this is the first of ${count} instructions`;
      const lines = [`${extent}; if that is the way of the trace's producer, give --accept ${kind}`];
      if (ledger.mismatch(testCase, title, lines[0], `${name}:${line}`) === "known") this.known++;
      else this.emit("omission", step, testCase, { line, title, lines, related: [line] });
    }
  }

  private release(count: number): void {
    for (const { difference, memory, keys } of this.held.splice(0, count)) {
      if (!keys.every((key) => memory.isWrittenByAnother(key))) this.mismatch(difference);
    }
  }

  private emit(
    kind: TraceFinding["kind"],
    step: Step,
    testCase: Case,
    finding: Omit<TraceFinding, "kind" | "group">,
  ): void {
    const { model, report } = this.options;
    const { line, pc } = step.instruction as Instruction;
    const symbol = this.program?.nameOf(pc);
    const where = `at ${hexText(pc)}${symbol ? ` (${symbol})` : ""}${step.cpu ? ` on ${JSON.stringify(step.cpu)}` : ""}, line ${line}`;
    const group = `${model.encodingOf(Number(testCase.word))?.name ?? testCase.word}: ${finding.title}`;
    this.findings++;
    report({ ...finding, kind, group, lines: [`${describeInstruction(model, testCase)} ${where}`, ...finding.lines] });
  }
}
