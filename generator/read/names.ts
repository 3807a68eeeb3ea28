/** Names from a spec become paths and identifiers in a model, so only plain ones are let in. */
import { fail } from "../syntax/diagnostic.js";
import type { Span } from "../syntax/source.js";
import { MAX_NAME_LENGTH } from "./limits.js";

export function isName(text: string): boolean {
  return text.length <= MAX_NAME_LENGTH && /^[A-Za-z]\w*$/.test(text);
}

export function checkName(name: string, what: string, span: Span): string {
  if (isName(name)) return name;
  const cure = `use letters, digits and underscores, beginning with a letter, ${MAX_NAME_LENGTH} at most`;
  return fail(span, `${JSON.stringify(name.slice(0, MAX_NAME_LENGTH))} cannot be the name of ${what}`, cure);
}

/** An order that is the same in every locale. */
export function byName(a: { readonly name: string }, b: { readonly name: string }): number {
  return Number(a.name > b.name) - Number(a.name < b.name);
}
