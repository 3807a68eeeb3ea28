import { InputError, printable } from "../../common/text/errors.js";
import type { Model } from "../model/model.js";
import { type Case, recordedResult } from "./case.js";
import { explainVerdict } from "./explain.js";
import { describeChoices, describeInstruction } from "./instruction.js";
import { Judge, type Verdict } from "./judge.js";

/** A case that did not pass. */
export interface Failure {
  readonly kind: "mismatch" | "unknown";
  /** The case's name and configuration. */
  readonly title: string;
  /** The instruction, then what is wrong. */
  readonly lines: readonly string[];
}

/** Checks recorded results, and keeps the score. */
export class Checker {
  readonly counts: Record<Verdict["kind"], number> = { agree: 0, allowed: 0, mismatch: 0, unknown: 0 };
  /** The allowed cases, by the answers that allow them. */
  readonly allowed = new Map<string, { count: number; readonly first: string }>();
  readonly judge: Judge;

  constructor(
    private readonly model: Model,
    private readonly full: boolean,
  ) {
    this.judge = new Judge(model);
  }

  check(testCase: Case, file: string, line: number): Failure | undefined {
    const expected = recordedResult(testCase);
    if (!expected) throw new InputError('the case has no "outcome" to check: `aslmodel eval` computes one');
    const verdict = this.judge.judge(testCase, expected, { place: `${file}:${line}` });
    this.counts[verdict.kind]++;
    if (verdict.kind === "agree") return undefined;
    if (verdict.kind === "allowed") {
      const answers = describeChoices(verdict.choices);
      const group = this.allowed.get(answers) ?? { count: 0, first: `${file}:${line}` };
      group.count++;
      this.allowed.set(answers, group);
      return undefined;
    }
    const lines = explainVerdict(this.model, verdict, expected, { full: this.full });
    return {
      kind: verdict.kind,
      title: titleOf(testCase),
      lines: [describeInstruction(this.model, testCase), ...lines],
    };
  }
}

function titleOf({ name, svl, vl, without, initial }: Case): string {
  const parts = [`svl ${svl}`];
  if (vl !== undefined) parts.push(`vl ${vl}`);
  if (without?.length) parts.push(`without ${without.join(" and ")}`);
  for (const control of ["svcr", "fpcr", "fpmr"]) if (initial[control]) parts.push(`${control} ${initial[control]}`);
  const isNamed = typeof name === "string" || typeof name === "number";
  return printable(isNamed ? `${name} (${parts.join(", ")})` : parts.join(", "));
}
