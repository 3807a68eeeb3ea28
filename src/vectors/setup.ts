/** What is settled before a case runs: the word, the vector lengths, the mode and the features. */
import type { EncodingInfo } from "../../runtime/definition.js";
import { UsageError } from "../../runtime/outcome.js";
import { VECTOR_LENGTHS } from "../../runtime/state/layout.js";
import type { Random, Weighted } from "./random.js";

export interface Setup {
  readonly word: number;
  readonly svl: number;
  readonly vl: number;
  readonly svcr: number;
  readonly without: readonly string[];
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

export function lengthWeights(lengths: readonly number[] | undefined): Weighted<number> {
  if (lengths === undefined || lengths.length === 0) return LENGTH_WEIGHTS;
  for (const bits of lengths) {
    if (VECTOR_LENGTHS.includes(bits)) continue;
    throw new UsageError(`illegal vector length: svl is ${bits}, and must be one of ${VECTOR_LENGTHS.join(", ")}`);
  }
  return LENGTH_WEIGHTS.filter(([, bits]) => lengths.includes(bits));
}

/** The probabilities of the settings in which most instructions do nothing. */
interface Odds {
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

export function drawSetup(random: Random, encoding: EncodingInfo, word: number, svl: number, odds: Odds): Setup {
  const without = random.chance(odds.featureOff) ? drawFeatures(random, encoding.features) : [];
  // Which comes first, UNDEFINED or a trap, shows only when both could.
  const svcr = random.chance(without.length > 0 ? 0.25 : odds.modeOff) ? random.below(3) : STREAMING_WITH_ZA;
  const vl = random.chance(svcr & 1 ? 0.1 : 0.6) ? random.weighted(LENGTH_WEIGHTS) : svl;
  return { word, svl, vl, svcr, without };
}

/** Only features that the encoding tests: to switch off another could describe a machine that can't be built. */
function drawFeatures(random: Random, features: readonly string[]): string[] {
  if (features.length === 0) return [];
  const first = random.pick(features);
  const others = random.pick([0, 0, 0.5, 1]);
  return features.filter((feature) => feature === first || random.chance(others));
}
