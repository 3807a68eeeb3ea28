import { Evaluator, withResult } from "../../src/cases/index.js";
import { Coverage } from "../../src/coverage/index.js";
import type { Model } from "../../src/model/index.js";
import { createVectors, type VectorOptions } from "../../src/vectors/index.js";

/** The first `count` cases of a run, with their results, and what they reached. */
export function generate(model: Model, count: number, options: Partial<VectorOptions> = {}) {
  const vectors = createVectors(model.core, { seed: 1, ...options });
  const coverage = new Coverage(model.core);
  const evaluator = new Evaluator(model, coverage.tracer);
  const cases = Array.from({ length: count }, (_, index) => {
    const testCase = vectors.caseAt(index);
    return withResult(testCase, evaluator.evaluate(testCase));
  });
  return { cases, coverage: coverage.summary(vectors.encodings) };
}

export const distinct = (values: unknown[]) => [...new Set(values)].sort();
