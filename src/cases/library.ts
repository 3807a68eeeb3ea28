/** Cases for a library user, who may spell them in any way that a case file may. */

import { InputError } from "../../common/text/errors.js";
import type { Model } from "../model/model.js";
import { type Profile, validateProfile } from "../model/profile.js";
import { type Case, type MemoryMap, type Result, recordedResult, withResult } from "./case.js";
import { Judge, type Verdict } from "./judge.js";
import { contextOf, validateCase } from "./parse.js";

type Value = string | number | bigint;
type StateInput = { readonly [register: string]: Value | MemoryMap | undefined; readonly mem?: MemoryMap };

export interface CaseInput {
  readonly word?: Value;
  readonly asm?: string;
  readonly svl?: number;
  readonly vl?: number;
  readonly without?: readonly string[];
  readonly initial?: StateInput;
  readonly outcome?: Result["outcome"];
  readonly final?: StateInput;
  readonly [label: string]: unknown;
}

const NO_PROFILE: Profile = {};
const judges = new WeakMap<Model, { readonly key: string; readonly judge: Judge }>();

/** The judge of the last profile is kept, for the sake of its machines. It only ever assesses, so it learns nothing. */
function judgeOf(model: Model, profile: Profile): Judge {
  const key = JSON.stringify(profile);
  let kept = judges.get(model);
  if (kept?.key !== key) {
    kept = { key, judge: new Judge(model, validateProfile(profile, model)) };
    judges.set(model, kept);
  }
  return kept.judge;
}

/** The case with the model's result, as `aslmodel eval` gives it. */
export function evaluateCase(model: Model, input: CaseInput, profile: Profile = NO_PROFILE): Case & Result {
  const { evaluator } = judgeOf(model, profile);
  const testCase = validateCase(input, contextOf(model, evaluator.profile));
  return withResult(testCase, evaluator.evaluate(testCase));
}

/**
 * Judges the result that a case records. With a profile, it is judged by itself. With a Judge, it is held to that
 * device's earlier results too, as `aslmodel check` does.
 */
export function checkCase(model: Model, input: CaseInput, device: Profile | Judge = NO_PROFILE): Verdict {
  const judge = device instanceof Judge ? device : judgeOf(model, device);
  const testCase = validateCase(input, contextOf(model, judge.evaluator.profile));
  const recorded = recordedResult(testCase);
  if (!recorded) throw new InputError('the case has no "outcome" to check');
  return judge === device ? judge.judge(testCase, recorded) : judge.assess(testCase, recorded);
}
