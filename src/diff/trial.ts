/** Runs cases on the model and on the peer, and says how each came out. */

import type { ChoiceMade } from "../../runtime/choices.js";
import { type Case, initialValue, Judge, type Result, type Verdict, type Witness } from "../cases/index.js";
import { describeChoices } from "../cases/instruction.js";
import { describeNeed, type Need, needsNothing } from "../cases/judging/needs.js";
import type { Model } from "../model/index.js";
import { lackedLength, lengthsOf, type Profile } from "../model/profile.js";
import type { Answer, Question } from "../peers/peer.js";
import type { Finding } from "../report/index.js";
import { Causes, contradictionCause, STRAY_STORE } from "./cause.js";
import { type Known, knownAs } from "./known.js";
import { encodingName } from "./naming.js";
import { traitsOf } from "./traits.js";

/** A case on which the model and the peer did not agree, or agreed only if the peer gives certain lasting answers. */
export interface Symptom extends Pick<Finding, "cause" | "detail"> {
  readonly kind: Finding["kind"] | "agreed";
  readonly testCase: Case;
  /** The model's result, unless its pseudocode failed. For a mismatch, the allowed result nearest to the peer's. */
  readonly own?: Result;
  /** The peer's result, unless it gave none. */
  readonly actual?: Result;
  /** The lasting answers that the peer's result needs. */
  readonly need?: Need;
  /** The peer's other results that rule those answers out. */
  readonly contradicts?: readonly Witness[];
  /** Where it was seen, if not in a generated case. */
  readonly place?: string;
}

export type Trial =
  | { readonly kind: "agreed" }
  | { readonly kind: "skipped"; readonly reason: string }
  | { readonly kind: "known"; readonly note: string }
  | Symptom;

/** Gives the answers in order. They may stop short. */
export type Ask = (questions: readonly Question[]) => Promise<readonly Answer[]>;

export const AGREED: Trial = { kind: "agreed" };
export const NOT_HELD: Trial = { kind: "skipped", reason: "the model does not hold it" };
const LACKS_LENGTH: Trial = { kind: "skipped", reason: "the device lacks the case's vector length" };
const WITHIN_PAGE: Trial = { kind: "skipped", reason: "the peer can't unmap part of a page" };
const MODEL_FAILED = "the model's pseudocode failed";

export class Trials {
  readonly judge: Judge;
  private readonly causes: Causes;

  constructor(
    readonly model: Model,
    readonly profile: Profile = {},
    private readonly known: Known = [],
  ) {
    this.judge = new Judge(model, profile);
    this.causes = new Causes(model, profile);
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
        trials.push(this.trialOfAnswer(item, answer));
      }
    }
    return trials;
  }

  /** How a case that has been judged came out. */
  trialOf(verdict: Verdict): Trial {
    const { testCase, observed: actual } = verdict;
    const binds = verdict.need.length > 0 && !needsNothing(verdict.need) && !this.isKnownToStop(testCase, actual);
    const need = binds ? verdict.need : undefined;
    switch (verdict.kind) {
      case "unknown":
        return NOT_HELD;
      case "agree":
        return need ? { kind: "agreed", cause: describeNeed(need), testCase, actual, need } : AGREED;
      case "allowed":
        return {
          kind: "allowed",
          cause: describeChoices(departures(verdict.choices, verdict.own)),
          testCase,
          own: verdict.own,
          actual,
          need,
        };
      case "mismatch": {
        const { nearest: own, contradicts } = verdict;
        const cause = contradicts ? contradictionCause(verdict.need) : this.causes.of(testCase, own, actual);
        return this.unlessKnown({ kind: "mismatch", cause, testCase, own, actual, need, contradicts });
      }
    }
  }

  unlessKnown(symptom: Symptom): Trial {
    if (this.known.length === 0) return symptom;
    const { testCase, cause, own, actual } = symptom;
    const known = knownAs(this.known, encodingName(this.model, testCase), cause, traitsOf(testCase, own, actual));
    return known ? { kind: "known", note: known.note } : symptom;
  }

  /** A stop that is a known difference may look like an answer to a choice. It must not bind the peer to that. */
  private isKnownToStop(testCase: Case, actual: Result): boolean {
    if (this.known.length === 0 || actual.outcome === "ok") return false;
    const own: Result = { outcome: "ok", final: {} };
    const cause = this.causes.of(testCase, own, actual);
    return this.unlessKnown({ kind: "mismatch", cause, testCase, own, actual }).kind === "known";
  }

  private prepare(given: Case): Question | Trial {
    const { svl, vl } = lengthsOf(this.profile, given);
    // In streaming mode, a case that does not give `vl` can have the device's.
    const testCase = vl === (given.vl ?? svl) ? given : { ...given, vl };
    const isStreaming = (Number(initialValue(given, "svcr")) & 1) === 1;
    if (lackedLength(this.profile, given) || (testCase !== given && !isStreaming)) return LACKS_LENGTH;
    try {
      const own = this.judge.evaluator.evaluate(testCase);
      return own.outcome === "unknown" ? NOT_HELD : { testCase, own };
    } catch (error) {
      if ((error as Error).name !== "PseudocodeError") throw error;
      return this.unlessKnown({ kind: "failure", cause: MODEL_FAILED, detail: (error as Error).message, testCase });
    }
  }

  trialOfAnswer({ testCase, own }: Question, answer: Answer): Trial {
    if (answer.kind === "skipped") return answer;
    if (answer.kind === "failure") return this.unlessKnown({ ...answer, testCase, own });
    const { result: actual, strayAddress } = answer;
    if (strayAddress !== undefined && actual.outcome === own.outcome) {
      // With other answers the instruction goes there itself, and would have faulted if the peer could unmap the byte.
      if (this.judge.assess(testCase, { outcome: "fault", final: {} }, own).kind === "allowed") return WITHIN_PAGE;
      const detail = `The peer wrote to ${strayAddress}, which the case does not map.`;
      return this.unlessKnown({ kind: "mismatch", cause: STRAY_STORE, detail, testCase, own, actual });
    }
    return this.trialOf(this.judge.assess(testCase, actual, own));
  }
}

/** The answers that are not the model's own. */
function departures(choices: readonly ChoiceMade[], own: Result): readonly ChoiceMade[] {
  const isOwn = ({ name, value }: ChoiceMade): boolean =>
    value !== undefined && own.choices?.some((made) => made.name === name && made.value === value) === true;
  return choices.every(isOwn) ? choices : choices.filter((made) => !isOwn(made));
}

export function isSymptom(trial: Trial): trial is Symptom {
  return "cause" in trial;
}

/** Whether it is what makes a run fail. */
export function isFinding({ kind }: Pick<Trial, "kind">): boolean {
  return kind === "mismatch" || kind === "failure";
}

/** Whether `trial` belongs to the same finding as `symptom`, given that its encoding is the same. */
export function isAlike(symptom: Symptom, trial: Trial): trial is Symptom {
  if (!isSymptom(trial) || trial.kind !== symptom.kind || trial.cause !== symptom.cause) return false;
  return JSON.stringify(trial.need) === JSON.stringify(symptom.need);
}
