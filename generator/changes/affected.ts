/** The encodings whose behaviour the changes could alter. */
import type { Affected, PageChange, SharedChange } from "./change.js";
import type { Placed } from "./encodings.js";
import { namesIn, type SharedComparison } from "./shared.js";

/** Those with a change of their own come first. The others follow, the nearest to a changed shared name first. */
export function affectedBy(
  pages: readonly PageChange[],
  shared: readonly SharedChange[],
  pairs: readonly (readonly [old: Placed, now: Placed])[],
  comparison: SharedComparison,
): Affected[] {
  const changes = new Map(pages.map((page) => [page.name, page]));
  const users = comparison.usersOf(shared.map(({ name }) => name));
  const ranked = pairs.flatMap(([old, { page, encoding }]) => {
    if (page.isAlias || old.page.isAlias) return [];
    const change = changes.get(page.name);
    const own = change?.changed.find(({ name }) => name === encoding.name);
    const isEdited =
      !!change?.operation.length ||
      !!change?.sharedDecode.length ||
      !!own?.decode.length ||
      !!own?.replacements.some(({ aspect }) => aspect === "bits");
    const sources = users.size > 0 ? [encoding.decode, page.sharedDecode, page.operation] : [];
    const [nearest] = sources
      .flatMap((source) => (source ? namesIn(source.text) : []))
      .flatMap((name) => users.get(name) ?? [])
      .sort((a, b) => a.distance - b.distance);
    if (!isEdited && !nearest) return [];
    const through = isEdited ? undefined : comparison.placeOf(nearest.name);
    const affected = { name: encoding.name, oldName: old.encoding.name, page: page.name, through };
    return [{ affected, distance: isEdited ? -1 : nearest.distance, place: page.encodings.indexOf(encoding) }];
  });
  // One encoding of each page goes before a second of any, so that the first few are a fair sample.
  const order = (a: (typeof ranked)[0], b: typeof a): number =>
    a.distance - b.distance || (a.distance < 0 ? 0 : a.place - b.place);
  return ranked.sort(order).map(({ affected }) => affected);
}
