/** A run's cases with the model's results, as `aslmodel vectors` writes them. */
import { atPlace } from "../../common/text/errors.js";
import type { Tracer } from "../../runtime/trace.js";
import { type Case, type Result, withResult } from "../cases/case.js";
import { Evaluator } from "../cases/evaluate.js";
import type { Model } from "../model/model.js";
import { createVectors, type VectorOptions, type Vectors } from "./draw.js";
import { type Shard, shardRange, WHOLE_RUN } from "./shard.js";

export interface CaseOptions extends VectorOptions {
  readonly count: number;
  readonly shard?: Shard;
  /** Watches each case run once more, as for coverage. */
  readonly tracer?: Tracer;
}

export interface DrawnCases extends Iterable<Case & Result>, Pick<Vectors, "encodings"> {
  readonly length: number;
}

/** Each case is drawn when it is reached. It lists what the profile's device lacks, so that it stands by itself. */
export function drawCases(model: Model, options: CaseOptions): DrawnCases {
  const { count, shard = WHOLE_RUN, tracer, profile } = options;
  const { start, end } = shardRange(count, shard);
  const vectors = createVectors(model.core, options);
  const evaluator = new Evaluator(model, undefined, profile);
  const traced = tracer && new Evaluator(model, tracer, profile);
  const without = profile?.without ?? [];

  function answered(testCase: Case): Case & Result {
    try {
      traced?.evaluate(testCase);
      const { initial, ...setting } = testCase;
      const listed = without.length > 0 ? { ...setting, without, initial } : testCase;
      return withResult(listed, evaluator.evaluate(testCase));
    } catch (error) {
      throw atPlace(error, `${testCase.name} (${testCase.asm})`);
    }
  }

  return {
    encodings: vectors.encodings,
    length: end - start,
    *[Symbol.iterator]() {
      for (let index = start; index < end; index++) yield answered(vectors.caseAt(index));
    },
  };
}
