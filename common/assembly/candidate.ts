/** A form together with its encoding, and the words that it stands for. */
import type { EncodingInfo } from "../../runtime/definition.js";
import { ANY, bitCount, both, fits, settingsOf } from "./bits.js";
import type { Bits, Form, Syntax } from "./syntax.js";

/** No search for a word that is not excluded runs over more bits than this. */
const SEARCHED_BITS = 10;

/** What assembly needs to know of an encoding. */
export type Diagram = Pick<EncodingInfo, "name" | "mask" | "value" | "excluded" | "shouldBe">;

export interface Candidate {
  readonly form: Form;
  readonly encoding: Diagram;
  /** The words that the encoding or the form rules out. */
  readonly excluded: readonly Bits[];
}

/** In the order in which disassembly tries them. */
export function formsOf({ forms }: Syntax, { name }: Diagram): readonly Form[] {
  return Object.hasOwn(forms, name) ? forms[name] : [];
}

export function candidatesOf(syntax: Syntax, encoding: Diagram): Candidate[] {
  const excluded = (syntax.selfContained ? [] : (encoding.excluded ?? [])).map(
    ({ mask, value }): Bits => [mask, value],
  );
  return formsOf(syntax, encoding).map((form) => ({
    form,
    encoding,
    excluded: form.unless ? [...excluded, ...form.unless] : excluded,
  }));
}

export function covers({ form, excluded }: Candidate, word: number): boolean {
  return (form.when?.some((bits) => fits(word, bits)) ?? true) && !excluded.some((bits) => fits(word, bits));
}

/** The word, once the form's condition, the should-be bits and the exclusions have filled in what is not `known`. */
export function complete(candidate: Candidate, known: Bits): number | undefined {
  const { form, encoding, excluded } = candidate;
  const { mask: shouldMask = 0, value: shouldValue = 0 } = encoding.shouldBe ?? {};
  for (const condition of form.when ?? [ANY]) {
    const bits = both(known, condition);
    if (!bits) continue;
    const open = (excluded.reduce((all, [mask]) => all | mask, 0) & ~(bits[0] | shouldMask)) >>> 0;
    for (const setting of settingsOf(open && bitCount(open) <= SEARCHED_BITS ? open : 0)) {
      const word = (bits[1] | (shouldValue & ~bits[0]) | setting) >>> 0;
      if (covers(candidate, word)) return word;
    }
  }
  return undefined;
}
