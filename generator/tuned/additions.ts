/** The additions that target ZA. The runtime has them complete, for a spec that has no shared pseudocode. */
import { unsignedRange } from "../analyse/range.js";
import { BFLOAT, DOUBLE, type Format, HALF, SINGLE } from "../float/formats.js";
import type { Primitive } from "../mir/mir.js";
import { primitive } from "../mir/primitives.js";

export interface Addition {
  /** The function's name in ASL. It takes two operands and FPCR. */
  readonly name: string;
  readonly format: Format;
  readonly width: number;
  readonly subtracts: boolean;
  readonly values: Primitive;
  /** `(count, to, a, b, fpcr)`, on contiguous lanes in the workspace. */
  readonly lanes: Primitive;
}

function addition(name: string, format: Format, subtracts: boolean): Addition {
  const { width } = format;
  const exported = format === BFLOAT ? name : `${name}_${width}`;
  const form = width === 64 ? "bigint" : width === 32 ? "word" : "number";
  const result = { sort: "integer", form, range: unsignedRange(width) } as const;
  return {
    ...{ name, format, width, subtracts },
    values: primitive("float/add", exported, [], [form, form, "word"], result),
    lanes: primitive("float/add-lanes", `${exported}_lanes`, ["other"], Array(5).fill("number")),
  };
}

export const ADDITIONS: readonly Addition[] = [HALF, SINGLE, DOUBLE, BFLOAT].flatMap((format) =>
  ["Add", "Sub"].map((verb) => addition(`${format === BFLOAT ? "BF" : "FP"}${verb}_ZA`, format, verb === "Sub")),
);
