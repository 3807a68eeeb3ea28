/** A model's record of every encoding of its spec, built or not. */
import type { CataloguePage, CatalogueRow, Syntax } from "../../common/assembly/syntax.js";
import { addTo } from "../lists.js";
import { type NamedEncoding, namedIn } from "../read/named.js";
import type { Spec } from "../read/spec.js";
import { bitsOf, deriveSyntax } from "./index.js";

export function deriveCatalogue({ allPages, isComplete }: Spec, built: ReadonlySet<string>): Syntax["catalogue"] {
  const named = namedIn(allPages);
  const byPage = new Map<string, NamedEncoding[]>();
  for (const one of named) addTo(byPage, one.page, one);
  const rowOf = ({ name, mnemonics, features, encoding }: NamedEncoding): CatalogueRow => [
    name,
    mnemonics.join(" "),
    features.join(" "),
    built.has(name) ? encoding.template.replace(/\s+/g, " ").trim() : "",
    bitsOf(encoding),
    ...encoding.excluded.map(bitsOf),
  ];
  const pages = Array.from(byPage, ([page, encodings]): CataloguePage => {
    const [{ group, aliases }] = encodings;
    return { page, group, ...(aliases?.length && { aliases }), encodings: encodings.map(rowOf) };
  });
  const mnemonics = new Set(named.flatMap((one) => (built.has(one.name) ? one.mnemonics : [])));
  const namesakes = named.filter((one) => !built.has(one.name) && one.mnemonics.some((name) => mnemonics.has(name)));
  return { isComplete, pages, namesakes: deriveSyntax(allPages, new Set(namesakes.map(({ name }) => name))).syntax };
}
