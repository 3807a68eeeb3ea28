/** The part of `check` that reads case files. */
import { counted } from "../../common/text/counted.js";
import { atPlace, InputError, printable } from "../../common/text/errors.js";
import { paint } from "../../common/text/paint.js";
import { type Input, nameOf } from "../../common/text/read.js";
import type { Tracer } from "../../runtime/trace.js";
import { explainVerdict } from "../cases/explain.js";
import { type Case, contextOf, Evaluator, type Judge, recordedResult } from "../cases/index.js";
import { describeInstruction } from "../cases/instruction.js";
import { QuickPass } from "../cases/quick-pass.js";
import { readCaseBatches } from "../cases/read.js";
import type { Findings } from "../diff/findings.js";
import { casesIn, noCounts } from "../report/counts.js";
import { EXIT } from "./command.js";
import { write } from "./output.js";
import { Progress } from "./progress.js";

export class CaseRun {
  /** A case is skipped if the model does not hold its word. */
  private readonly counts = noCounts();
  private readonly quick: QuickPass | undefined;
  private readonly traced: Evaluator | undefined;

  /** With a `tracer`, each case is run under it too. */
  constructor(
    private readonly judge: Judge,
    private readonly findings: Findings,
    private readonly options: { readonly full: boolean; readonly quiet: boolean },
    tracer?: Tracer,
  ) {
    this.traced = tracer && new Evaluator(judge.model, tracer, judge.evaluator.profile);
    const onPass = (word: number): void => {
      this.counts.agreed++;
      findings.count(word, "agreed");
    };
    this.quick = tracer ? undefined : new QuickPass(judge, onPass);
  }

  get hasFailed(): boolean {
    return this.counts.mismatched + this.counts.skipped > 0;
  }

  async check(input: Input): Promise<void> {
    const name = nameOf(input);
    const context = contextOf(this.judge.model, this.judge.evaluator.profile);
    const progress = new Progress("Checking");
    try {
      for await (const batch of readCaseBatches(input, context, this.quick)) {
        for (const { line, testCase } of batch) {
          let failure: string | undefined;
          try {
            failure = this.checkCase(testCase, `${name}:${line}`);
          } catch (error) {
            throw atPlace(error, `${name}:${line}`);
          }
          if (!failure) continue;
          // If the reader stops here, the run has failed all the same.
          process.exitCode = EXIT.difference;
          progress.clear();
          await write(failure);
        }
        progress.update(casesIn(this.counts), undefined, `cases: ${name}`);
      }
    } finally {
      progress.clear();
    }
  }

  /** The last line of the summary. */
  totals(): string {
    const { agreed, allowed, known, mismatched, skipped } = this.counts;
    const parts = [counted(agreed, "passed", "passed")];
    if (allowed > 0) parts.push(`${counted(allowed, "differs", "differ")} as the architecture allows`);
    if (known > 0) parts.push(counted(known, "known difference"));
    if (mismatched > 0) parts.push(counted(mismatched, "mismatch", "mismatches"));
    if (skipped > 0) parts.push(`${counted(skipped, "unknown", "unknown")} to this model`);
    return paint(this.hasFailed ? "red" : "green", `${counted(casesIn(this.counts), "case")}: ${parts.join(", ")}`);
  }

  /** Gives what to print of a case that does not pass. */
  private checkCase(testCase: Case, place: string): string | undefined {
    const observed = recordedResult(testCase);
    if (!observed) throw new InputError('the case has no "outcome" to check: `aslmodel eval` computes one');
    const verdict = this.judge.judge(testCase, observed, { place });
    const counted = this.findings.add(verdict, observed, place);
    this.counts[counted]++;
    this.traced?.evaluate(testCase);
    if (this.options.quiet || (counted !== "mismatched" && counted !== "skipped")) return undefined;
    const { model } = this.judge;
    const lines = [describeInstruction(model, testCase), ...explainVerdict(model, verdict, observed, this.options)];
    return `${place}: ${paint("red", verdict.kind)}: ${titleOf(testCase)}\n${lines.map((line) => `  ${line}\n`).join("")}\n`;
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
