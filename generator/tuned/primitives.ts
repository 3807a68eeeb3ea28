/** The tuned functions, as primitives that the generator can call. */
import { unsignedRange } from "../analyse/range.js";
import type { Form, Primitive, Procedure } from "../mir/mir.js";
import { primitive } from "../mir/primitives.js";
import { moduleExporting } from "./modules.js";
import { TUNED, type Tuned } from "./table.js";

export interface Forms {
  readonly tuned: Tuned;
  /** That of the result. */
  readonly width: number;
  /** Which arguments `at` takes by address. */
  readonly isElement: readonly boolean[];
  readonly values: Primitive;
  readonly lanes?: Primitive;
  readonly at?: Primitive;
}

const REGISTER_WIDTHS: Readonly<Record<string, number>> = { FPCR: 32, FPMR: 64 };

export function widthOf(spelling: string): number | undefined {
  return REGISTER_WIDTHS[spelling] ?? (spelling.startsWith("bits(") ? Number(spelling.slice(5, -1)) : undefined);
}

function formOf(spelling: string): Form {
  const width = widthOf(spelling) ?? 0;
  return width > 32 ? "bigint" : width === 32 ? "word" : "number";
}

export const TUNED_FORMS: readonly Forms[] = TUNED.map((tuned) => {
  const width = widthOf(tuned.result) ?? 0;
  const isElement = tuned.args.map((arg) => arg.startsWith("bits("));
  const result = { sort: "integer", form: formOf(tuned.result), range: unsignedRange(width) } as const;
  const addresses = tuned.args.map((arg, index) => (isElement[index] ? "number" : formOf(arg)));
  return {
    tuned,
    width,
    isElement,
    values: primitive(moduleExporting(tuned.implementation), tuned.implementation, [], tuned.args.map(formOf), result),
    lanes: tuned.lanes
      ? primitive(moduleExporting(tuned.lanes), tuned.lanes, ["other"], Array(5).fill("number"))
      : undefined,
    at: tuned.at
      ? primitive(moduleExporting(tuned.at), tuned.at, ["other"], ["number", ...addresses], { sort: "boolean" })
      : undefined,
  };
});

export function formsOf(values: Primitive | Procedure): Forms | undefined {
  return TUNED_FORMS.find((forms) => forms.values === values);
}
