/** Seeded cases for any model, drawn by watching the model run. */
import type { Core } from "../../runtime/core.js";
import type { EncodingInfo } from "../../runtime/definition.js";
import type { Case } from "../cases/index.js";

export { parseShard, type Shard, shardRange, WHOLE_RUN } from "./shard.js";

/** Plain JSON, so a worker can be given the same. */
export interface VectorOptions {
  readonly seed: number;
  /** Names of pages, encodings or groups; by default, every encoding. */
  readonly only?: readonly string[];
  /** The streaming vector lengths to draw from; by default, all five. */
  readonly svl?: readonly number[];
}

export interface Vectors {
  /** The selected encodings. They take turns, so `n * encodings.length` cases hold `n` of each. */
  readonly encodings: readonly EncodingInfo[];
  /**
   * Case number `index`, from 0: a function of the model, the options and `index` alone. It has the labels `name`,
   * `encoding` and `asm`, and no result yet: evaluate it (with a Coverage's tracer, for coverage).
   */
  caseAt(index: number): Case;
}

/** Throws a UsageError for an unknown name in `only` or an illegal vector length. */
export declare function createVectors(core: Core, options: VectorOptions): Vectors;
