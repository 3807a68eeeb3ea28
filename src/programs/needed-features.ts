/** Finds which features some instructions need, by running them on machines that lack more and more. */
import { withDependants } from "../../runtime/features.js";
import type { Machine } from "../../runtime/machine.js";
import type { Outcome } from "../../runtime/outcome.js";
import type { Tracer } from "../../runtime/trace.js";
import type { Model } from "../model/model.js";

/** An instruction, and all that decides whether it is defined. */
export interface Sample {
  readonly word: number;
  readonly svcr: number;
  readonly svl: number;
  readonly vl: number;
}

const isRefusal = (outcome: Outcome): boolean => outcome === "undefined" || outcome === "trap";

export function neededFeatures(model: Model, samples: readonly Sample[], lacking: readonly string[]): string[] {
  const runner = (without: readonly string[], tracer?: Tracer): ((sample: Sample) => Outcome) => {
    const machines = new Map<string, Machine>();
    return ({ word, svcr, svl, vl }) => {
      const machine = machines.get(`${svl} ${vl}`) ?? model.createMachine({ svl, vl, without, tracer });
      machines.set(`${svl} ${vl}`, machine);
      machine.reset();
      machine.set("svcr", BigInt(svcr));
      return machine.step(word);
    };
  };

  // Words of one encoding that ask about the same features stand for each other.
  let asked = new Set<string>();
  const traced = runner(lacking, { feature: (name) => asked.add(name) });
  const kinds = new Map<string, Sample>();
  const tested = new Set<string>();
  for (const sample of samples) {
    const encoding = model.encodingOf(sample.word);
    asked = new Set(encoding?.features);
    if (isRefusal(traced(sample))) continue;
    kinds.set([encoding?.name, sample.svcr, ...asked].join(), sample);
    for (const feature of asked) tested.add(feature);
  }

  // Where SVE or SME would do, a program that never starts SME is told of SVE. Otherwise the most special go first.
  const streaming = withDependants(["FEAT_SME"]);
  const rank = (feature: string): number => withDependants([feature]).length - (streaming.includes(feature) ? 1000 : 0);
  const candidates = [...tested].filter((feature) => model.info.features.includes(feature)).sort();
  const ranks = new Map(candidates.map((feature) => [feature, rank(feature)]));
  let off = withDependants(lacking);
  for (const feature of candidates.toSorted((a, b) => (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0))) {
    const fewer = withDependants([...off, feature]);
    const run = runner(fewer);
    if (![...kinds.values()].some((sample) => isRefusal(run(sample)))) off = fewer;
  }
  return candidates.filter((feature) => !off.includes(feature));
}
