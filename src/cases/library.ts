/** Cases for a library user, who may spell them in any way that a case file may. */

import { InputError } from "../../common/text/errors.js";
import type { Model } from "../model/model.js";
import { type Case, type MemoryMap, type Result, recordedResult, withResult } from "./case.js";
import { Evaluator } from "./evaluate.js";
import { judge, type Verdict } from "./judge.js";
import { validateCase } from "./parse.js";

type Value = string | number | bigint;
type StateInput = { readonly [register: string]: Value | MemoryMap | undefined; readonly mem?: MemoryMap };

export interface CaseInput {
  readonly word?: Value;
  readonly asm?: string;
  readonly svl: number;
  readonly vl?: number;
  readonly without?: readonly string[];
  readonly initial?: StateInput;
  readonly outcome?: Result["outcome"];
  readonly final?: StateInput;
  readonly [label: string]: unknown;
}

const evaluators = new WeakMap<Model, Evaluator>();

function evaluatorOf(model: Model): Evaluator {
  const evaluator = evaluators.get(model) ?? new Evaluator(model);
  evaluators.set(model, evaluator);
  return evaluator;
}

/** The case with the model's result, as `aslmodel eval` gives it. */
export function evaluateCase(model: Model, input: CaseInput): Case & Result {
  const testCase = validateCase(input, model);
  return withResult(testCase, evaluatorOf(model).evaluate(testCase));
}

/** Judges the result that a case records, as `aslmodel check` does. */
export function checkCase(model: Model, input: CaseInput): Verdict {
  const testCase = validateCase(input, model);
  const recorded = recordedResult(testCase);
  if (!recorded) throw new InputError('the case has no "outcome" to check');
  const evaluator = evaluatorOf(model);
  return judge(evaluator, testCase, recorded, evaluator.evaluate(testCase));
}
