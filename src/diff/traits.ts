/** What the cases of a finding have in common: as much as a known difference can ask about. */

import { hexText } from "../../runtime/values/text.js";
import { type Case, compareResults, initialValue, type Result } from "../cases/index.js";

/** The word, and the control registers as they were before it. */
export const CONTROLS = ["word", "svcr", "fpcr", "fpsr", "fpmr", "nzcv"] as const;

export type Control = (typeof CONTROLS)[number];

/** Plain JSON. */
export interface Traits {
  /** The bits that are set in every case, and those that are set in any. */
  readonly bits: Readonly<Record<Control, readonly [every: string, any: string]>>;
  readonly svl: readonly number[];
  /** Where the results differ: `outcome`, `mem` and the names of registers. `answer` if the peer gave none. */
  readonly places: readonly string[];
}

function bitsBy(pair: (control: Control) => readonly [bigint, bigint]): Traits["bits"] {
  const entries = CONTROLS.map((control) => [control, pair(control).map(hexText)]);
  return Object.fromEntries(entries);
}

export function traitsOf(testCase: Case, own?: Result, actual?: Result): Traits {
  const differences = own && actual ? compareResults(testCase, own, actual) : [];
  const places = differences.map((one) =>
    one.kind === "register" ? one.register.replace(/\[.*/, "") : one.kind === "memory" ? "mem" : "outcome",
  );
  return {
    bits: bitsBy((control) => {
      const value = BigInt(control === "word" ? testCase.word : initialValue(testCase, control));
      return [value, value];
    }),
    svl: [testCase.svl],
    places: places.length > 0 ? [...new Set(places)].sort() : ["answer"],
  };
}

/** A shard of format 1 has no traits, and then nor has a sum with it. */
export function joined(a: Traits | undefined, b: Traits | undefined): Traits | undefined {
  if (!a || !b) return undefined;
  return {
    bits: bitsBy((control) => {
      const [[every, any], [otherEvery, otherAny]] = [a, b].map(({ bits }) => bits[control].map(BigInt));
      return [every & otherEvery, any | otherAny];
    }),
    svl: [...new Set([...a.svl, ...b.svl])].sort((left, right) => left - right),
    places: [...new Set([...a.places, ...b.places])].sort(),
  };
}
