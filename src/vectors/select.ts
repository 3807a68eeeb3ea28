import { Catalogue, type SyntaxSource } from "../../common/assembly/catalogue.js";
import type { EncodingInfo } from "../../runtime/definition.js";
import { UsageError } from "../../runtime/outcome.js";

/** The encodings that `only` names, or all, in the model's order. An error speaks of `option`. */
export function selectEncodings(
  core: SyntaxSource,
  only?: readonly string[],
  option = "--only",
): readonly EncodingInfo[] {
  const { encodings } = core.info;
  if (encodings.length === 0) throw new UsageError("the model has no encodings");
  if (!only?.length) return encodings;
  const wanted = new Set(new Catalogue(core).select(only, option).map(({ name }) => name));
  return encodings.filter(({ name }) => wanted.has(name));
}
