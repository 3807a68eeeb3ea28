/** What is settled before a case runs: the word, the vector lengths, the mode and the features. */
import type { EncodingInfo, ModelInfo } from "../../runtime/definition.js";
import { withDependants } from "../../runtime/features.js";
import { UsageError } from "../../runtime/outcome.js";
import { VECTOR_LENGTHS } from "../../runtime/state/layout.js";
import { featuresOff, lackedLength, type Profile } from "../model/profile.js";
import type { Random, Weighted } from "./random.js";

export interface Setup {
  readonly word: number;
  readonly svl: number;
  readonly vl: number;
  readonly svcr: number;
  /** The features that the case switches off, with the model's that depend on them. */
  readonly without: readonly string[];
  /** All that the machine lacks, for that reason or because the device does. */
  readonly lacks: ReadonlySet<string>;
}

/** What the cases of a run are drawn for. */
export interface Device {
  readonly info: ModelInfo;
  /** With none, cases may switch features off. */
  readonly profile: Profile | undefined;
  readonly lacks: ReadonlySet<string>;
  readonly svl: Weighted<number>;
  readonly vl: Weighted<number>;
}

export const STREAMING_WITH_ZA = 3;

/** A case's cost grows with its vector length, or with the square of it, and its chance of finding a fault far less. */
const LENGTH_WEIGHTS: Weighted<number> = [
  [54, 128],
  [25, 256],
  [13, 512],
  [5, 1024],
  [3, 2048],
];

/** The groups that mostly run outside streaming mode, and their values of SVCR. */
const PLAIN_GROUPS: readonly string[] = ["base", "simd", "sve"];
const PLAIN_MODES: Weighted<number> = [
  [60, 0],
  [12, 1],
  [8, 2],
  [20, STREAMING_WITH_ZA],
];

/** `svl` narrows the profile's streaming vector lengths. Throws a UsageError for one that can't be. */
export function deviceOf(info: ModelInfo, profile: Profile | undefined, svl: readonly number[] = []): Device {
  for (const bits of svl) {
    if (!VECTOR_LENGTHS.includes(bits)) {
      throw new UsageError(`illegal vector length: svl is ${bits}, and must be one of ${VECTOR_LENGTHS.join(", ")}`);
    }
    const lacked = profile && lackedLength(profile, { svl: bits });
    if (lacked) throw new UsageError(lacked);
  }
  const lacks = new Set(withDependants(profile?.without ?? []));
  const weights = (lengths = VECTOR_LENGTHS): Weighted<number> =>
    LENGTH_WEIGHTS.filter(([, bits]) => lengths.includes(bits));
  const vl = profile?.vl ?? (lacks.has("FEAT_SVE") ? [128] : undefined);
  const streaming = svl.length > 0 ? svl : (profile?.svl ?? (lacks.has("FEAT_SME") ? vl : undefined));
  return { info, profile, lacks, svl: weights(streaming), vl: weights(vl) };
}

/** The probabilities of the settings in which most instructions do nothing. */
export interface Odds {
  readonly featureOff: number;
  readonly modeOff: number;
  /** Of keeping a word that turns out to be UNDEFINED with every feature on. */
  readonly reserved: number;
}

export const ODDS: Readonly<Record<"plain" | "usual" | "searching", Odds>> = {
  plain: { featureOff: 0, modeOff: 0, reserved: 0 },
  usual: { featureOff: 0.05, modeOff: 0.08, reserved: 0.05 },
  searching: { featureOff: 0.4, modeOff: 0.15, reserved: 0.5 },
};

export function prefersStreaming({ group }: EncodingInfo): boolean {
  return !PLAIN_GROUPS.includes(group);
}

export function drawSetup(
  random: Random,
  device: Device,
  encoding: EncodingInfo,
  { word, svl }: Pick<Setup, "word" | "svl">,
  odds: Odds,
): Setup {
  const off = random.chance(device.profile ? 0 : odds.featureOff) ? drawFeatures(random, encoding.features) : [];
  const without = off.length > 0 ? featuresOff(device, {}, off) : off;
  const lacks = off.length > 0 ? new Set(withDependants(off)) : device.lacks;
  const streams = prefersStreaming(encoding);
  // Which comes first, UNDEFINED or a trap, shows only when both could.
  const modeOff = streams && random.chance(without.length > 0 ? 0.25 : odds.modeOff);
  const mode = streams ? (modeOff ? random.below(3) : STREAMING_WITH_ZA) : random.weighted(PLAIN_MODES);
  const svcr = lacks.has("FEAT_SME") ? 0 : mode;
  const differs = random.chance(svcr & 1 && streams ? 0.1 : 0.6) || !device.vl.some(([, bits]) => bits === svl);
  const vl = differs ? random.weighted(device.vl) : svl;
  return { word, svl, vl: !device.profile && lacks.has("FEAT_SVE") ? 128 : vl, svcr, without, lacks };
}

/** Some of the features that the encoding tests. */
function drawFeatures(random: Random, features: readonly string[]): string[] {
  if (features.length === 0) return [];
  const first = random.pick(features);
  const others = random.pick([0, 0, 0.5, 1]);
  return features.filter((feature) => feature === first || random.chance(others));
}
