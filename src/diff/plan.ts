import { UsageError } from "../../runtime/outcome.js";
import type { Profile } from "../model/profile.js";
import { DEFAULT_QEMU, type PeerSpec } from "../peers/index.js";
import type { Shard, VectorOptions } from "../vectors/index.js";
import type { Known } from "./known.js";

export const DEFAULT_COUNT = 1000;
export const DEFAULT_BATCH = 1000;
export const DEFAULT_SECONDS = 10;

/** Where a run's cases come from. */
export type Source =
  | ({ readonly kind: "generated"; readonly count: number } & Pick<VectorOptions, "seed" | "only" | "svl">)
  | { readonly kind: "files"; readonly files: readonly string[] };

/** Everything that describes a run. It is plain JSON, so each worker is given the same. */
export interface Plan {
  /** The model's folder. Absent for the bundled model. */
  readonly model?: string;
  readonly peer: PeerSpec;
  /** It is laid over what the peer says of itself. */
  readonly profile?: Profile;
  readonly known: Known;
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

/** The options that name a peer. */
export interface PeerOptions {
  readonly against?: string;
  readonly againstCommand?: string;
  readonly againstModel?: string;
  readonly qemu?: string;
  readonly qemuCpu?: string;
  readonly via?: string;
}

/** Another model runs as the device of `profile` too. */
export function peerSpecOf(options: PeerOptions, profile?: Profile): PeerSpec {
  const { against, qemu, qemuCpu: cpu, via, againstCommand: command, againstModel: dir } = options;
  if ([against, command, dir].filter((peer) => peer !== undefined).length !== 1) {
    throw new UsageError("give one of --against qemu, --against hardware, --against-command and --against-model");
  }
  if (qemu !== undefined && against !== "qemu") throw new UsageError("--qemu goes with --against qemu");
  if (cpu !== undefined && against !== "qemu") throw new UsageError("--qemu-cpu goes with --against qemu");
  if (via !== undefined && against === undefined) throw new UsageError("--via goes with --against qemu or hardware");
  if (command?.trim() === "") throw new UsageError("--against-command is empty");
  if (command !== undefined) return { kind: "command", command };
  if (dir !== undefined) return { kind: "model", dir, ...(profile && { profile }) };
  if (against === "hardware") return { kind: "linux", target: { via } };
  if (against !== "qemu") throw new UsageError(`--against takes qemu or hardware, not ${JSON.stringify(against)}`);
  return { kind: "linux", target: { qemu: qemu ?? (process.env.QEMU || DEFAULT_QEMU), cpu, via } };
}
