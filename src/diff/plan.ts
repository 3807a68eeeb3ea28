import type { PeerSpec } from "../peers/index.js";
import type { Shard, VectorOptions } from "../vectors/index.js";

/** Where a run's cases come from. */
export type Source =
  | ({ readonly kind: "generated"; readonly count: number } & VectorOptions)
  | { readonly kind: "files"; readonly files: readonly string[] };

/** Everything that describes a run. It is plain JSON, so each worker is given the same. */
export interface Plan {
  /** The model's folder. Absent for the bundled model. */
  readonly model?: string;
  readonly peer: PeerSpec;
  readonly source: Source;
  readonly shard: Shard;
  /** The most worker threads. */
  readonly jobs: number;
  /** The most cases that a peer is given at a time. */
  readonly batch: number;
  /** How long the peer may go without answering. */
  readonly seconds: number;
  readonly coverage: boolean;
  readonly shrink: boolean;
  /** Stop at the first mismatch or failure. */
  readonly failFast: boolean;
  /** Go on however often the peer fails. */
  readonly keepGoing: boolean;
}
