/**
 * Reserved values of FPMR's format fields. The pseudocode gives one behaviour, that of an unsupported format. The
 * Architecture Reference Manual also lets such a value act as any allocated one, and read back as UNKNOWN.
 */

import { hexText } from "../../../runtime/values/text.js";
import { type Case, initialValue, type Result, type State, valueAfter } from "../case.js";
import { type Bits, NO_BITS } from "./bits.js";
import type { Answers } from "./needs.js";
import type { Asked } from "./reruns.js";

/** The lowest bit of each three-bit field, by the name of its choice. */
const FIELDS: Readonly<Record<string, bigint>> = {
  Unpredictable_FPMR_F8S1: 0n,
  Unpredictable_FPMR_F8S2: 3n,
  Unpredictable_FPMR_F8D: 6n,
};

/** By their values. */
const FORMATS = ["E5M2", "E4M3"];

export const UNSUPPORTED = "unsupported";

function reservedIn(fpmr: string): [name: string, low: bigint][] {
  return Object.entries(FIELDS).filter(([, low]) => ((BigInt(fpmr) >> low) & 7n) >= FORMATS.length);
}

/** A question for each field that holds a reserved value. */
export function reservedFormats(testCase: Case): Asked[] {
  const options = [UNSUPPORTED, ...FORMATS];
  return reservedIn(initialValue(testCase, "fpmr")).map(([name]) => ({ name, options, times: 1 }));
}

export function withAllocatedFormats(initial: State, answers: Answers): State {
  let state = initial;
  for (const [name, low] of Object.entries(FIELDS)) {
    const format = FORMATS.indexOf(answers[name] as string);
    if (format < 0) continue;
    const fpmr = (BigInt(initialValue({ initial: state }, "fpmr")) & ~(7n << low)) | (BigInt(format) << low);
    state = { ...state, fpmr: hexText(fpmr) };
  }
  return state;
}

/** The fields that are left holding a reserved value. */
export function reservedBits(testCase: Case, result: Result): Bits {
  const mask = reservedIn(valueAfter(testCase, result, "fpmr")).reduce((all, [, low]) => all | (7n << low), 0n);
  return mask === 0n ? NO_BITS : new Map([["fpmr", mask]]);
}
