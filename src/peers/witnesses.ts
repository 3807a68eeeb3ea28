/** Instructions that show whether a machine has a feature, found by asking the model. */

import { formatWord } from "../../common/assembly/word.js";
import type { Case } from "../cases/case.js";
import type { Model } from "../model/index.js";
import { machineOptions, type Profile } from "../model/profile.js";
import { deviceOf } from "../vectors/setup.js";
import { likelyWords, Survey } from "../vectors/survey.js";
import { kindOf } from "./words.js";

const ENCODINGS_TRIED = 6;
const WORDS_TRIED = 4;

/** For each of `features` that has any, cases that are UNDEFINED on the device only if it lacks that feature. */
export function witnessesOf(
  model: Model,
  features: readonly string[],
  profile: Profile,
  lengths: { svl: number; vl: number },
): Map<string, Case[]> {
  // A choice among several constraints may make a word UNDEFINED on a device that has the feature.
  const outcomes = (without: string[]): ((word: number) => string) => {
    const machine = model.createMachine(machineOptions(model, profile, { ...lengths, without }));
    return (word) => {
      machine.reset();
      machine.set("svcr", 0n);
      try {
        const outcome = machine.step(word);
        return machine.choices.some(({ options }) => Array.isArray(options)) ? "open" : outcome;
      } catch (error) {
        if ((error as Error).name !== "PseudocodeError") throw error;
        return "open";
      }
    };
  };
  const witnesses = new Map<string, Case[]>();
  const survey = new Survey(model.core, deviceOf(model.info, profile));
  const having = outcomes([]);
  for (const feature of features) {
    const gated = model.info.encodings.filter((encoding) => encoding.features.includes(feature));
    if (gated.length === 0) continue;
    const lacking = outcomes([feature]);
    // Those that test the fewest features are the likeliest to need no other that is hidden.
    const cases = gated
      .toSorted((a, b) => a.features.length - b.features.length)
      .slice(0, ENCODINGS_TRIED)
      .flatMap((encoding) => likelyWords(survey, encoding, WORDS_TRIED))
      .filter((word) => kindOf(word) === "plain" && ["ok", "fault"].includes(having(word)))
      .filter((word) => lacking(word) === "undefined")
      .map((word) => ({ word: formatWord(word), ...lengths, initial: { svcr: "0x0" } }));
    if (cases.length > 0) witnesses.set(feature, cases);
  }
  return witnesses;
}
