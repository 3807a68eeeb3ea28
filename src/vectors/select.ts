import { closest } from "fastest-levenshtein";
import type { EncodingInfo } from "../../runtime/definition.js";
import { UsageError } from "../../runtime/outcome.js";

/** The encodings that `only` names by encoding, page or group, in the model's order. Letter case does not count. */
export function selectEncodings(
  encodings: readonly EncodingInfo[],
  only: readonly string[] | undefined,
): readonly EncodingInfo[] {
  if (encodings.length === 0) throw new UsageError("the model has no encodings");
  if (only === undefined || only.length === 0) return encodings;
  const namesOf = ({ name, page, group }: EncodingInfo): string[] => [name, page, group].map((n) => n.toLowerCase());
  const known = new Set(encodings.flatMap(namesOf));
  const wanted = new Set(only.map((name) => name.toLowerCase()));
  for (const name of wanted) {
    if (known.has(name)) continue;
    const nearest = closest(name, [...known]);
    throw new UsageError(`--only: the model has no page, encoding or group "${name}"; the nearest is ${nearest}`);
  }
  return encodings.filter((encoding) => namesOf(encoding).some((name) => wanted.has(name)));
}
