/** Runs cases on the model and on the peer, and says how each came out. */
import { type Case, type Evaluator, Judge, type Result } from "../cases/index.js";
import { describeChoices } from "../cases/instruction.js";
import type { Model } from "../model/index.js";
import type { Answer, Question } from "../peers/index.js";
import type { Finding } from "../report/index.js";
import { Causes, STRAY_STORE } from "./cause.js";

/** A case on which the model and the peer did not agree. */
export interface Symptom extends Pick<Finding, "kind" | "cause" | "detail"> {
  readonly testCase: Case;
  /** The model's result, unless its pseudocode failed. */
  readonly own?: Result;
  /** The peer's result, unless it gave none. */
  readonly actual?: Result;
}

export type Trial = { readonly kind: "agreed" } | { readonly kind: "skipped"; readonly reason: string } | Symptom;

/** Gives the answers in order. They may stop short. */
export type Ask = (questions: readonly Question[]) => Promise<readonly Answer[]>;

const AGREED: Trial = { kind: "agreed" };
const MODEL_FAILED = "the model's pseudocode failed";

export class Trials {
  private readonly evaluator: Evaluator;
  private readonly judge: Judge;
  private readonly causes: Causes;

  constructor(model: Model) {
    this.judge = new Judge(model);
    this.evaluator = this.judge.evaluator;
    this.causes = new Causes(model);
  }

  /** A trial for each case, in order. They stop short where the answers do. */
  async run(cases: readonly Case[], ask: Ask): Promise<Trial[]> {
    const prepared = cases.map((testCase) => this.prepare(testCase));
    const answers = (await ask(prepared.filter((item): item is Question => !("kind" in item)))).values();
    const trials: Trial[] = [];
    for (const item of prepared) {
      if ("kind" in item) trials.push(item);
      else {
        const answer = answers.next().value;
        if (!answer) break;
        trials.push(this.verdict(item, answer));
      }
    }
    return trials;
  }

  private prepare(testCase: Case): Question | Trial {
    try {
      const own = this.evaluator.evaluate(testCase);
      return own.outcome === "unknown" ? { kind: "skipped", reason: "the model does not hold it" } : { testCase, own };
    } catch (error) {
      if ((error as Error).name !== "PseudocodeError") throw error;
      return { kind: "failure", cause: MODEL_FAILED, detail: (error as Error).message, testCase };
    }
  }

  private verdict({ testCase, own }: Question, answer: Answer): Trial {
    if (answer.kind === "skipped") return answer;
    if (answer.kind === "failure") return { ...answer, testCase, own };
    const { result: actual, strayAddress } = answer;
    if (strayAddress !== undefined && actual.outcome === own.outcome) {
      const detail = `The peer wrote to ${strayAddress}, which the case does not map.`;
      return { kind: "mismatch", cause: STRAY_STORE, detail, testCase, own, actual };
    }
    const verdict = this.judge.assess(testCase, actual, own);
    if (verdict.kind === "agree" || verdict.kind === "unknown") return AGREED;
    const cause =
      verdict.kind === "allowed"
        ? describeChoices(verdict.choices)
        : this.causes.of(testCase, own, actual, verdict.differences);
    return { kind: verdict.kind, cause, testCase, own, actual };
  }
}

export function isSymptom(trial: Trial): trial is Symptom {
  return "cause" in trial;
}

/** Whether `trial` belongs to the same finding as `symptom`, given that its encoding is the same. */
export function isAlike(symptom: Symptom, trial: Trial): trial is Symptom {
  return isSymptom(trial) && trial.kind === symptom.kind && trial.cause === symptom.cause;
}
