/** `--only`: which pages and encodings are wanted. */
import { type Named, selectNamed } from "../../common/select.js";
import { Faults } from "./faults.js";
import { namedIn } from "./named.js";
import { byName } from "./names.js";
import type { Survey } from "./release/form.js";
import type { Page } from "./spec.js";

/** A page that is known by name before it is read. */
export interface Listing extends Survey {
  readonly name: string;
  read(): Page;
}

export interface Selection {
  /** The selected pages, with only their selected encodings, and their aliases. */
  readonly pages: Page[];
  /** Every page that could be read, whole. */
  readonly all: Page[];
}

/** A fault in a page counts only if the page is selected. */
export function readSelected(
  listings: readonly Listing[],
  only: readonly string[] | undefined,
  faults: Faults,
): Selection {
  const sorted = listings.toSorted(byName);
  const read = sorted.map((listing) => (only?.length ? new Faults() : faults).attempt(listing.read));
  const all = read.filter((page) => page !== undefined);
  if (!only?.length) return { pages: all, all };

  const damaged = sorted.flatMap((listing, index): Named[] => {
    if (read[index]) return [];
    const { name: page, group, encodings } = listing;
    return [page, ...encodings].map((name) => ({ name, page, group, mnemonics: [], features: [] }));
  });
  const chosen = selectNamed([...namedIn(all), ...damaged], only, { holder: "the spec", option: "--only" });
  const pageNames = new Set(chosen.map(({ page }) => page));
  const encodingNames = new Set(chosen.map(({ page, name }) => `${page} ${name}`));
  const pages = sorted.flatMap((listing, index) => {
    const isWanted = pageNames.has(listing.name) || pageNames.has(listing.aliasOf ?? "");
    const page = isWanted && (read[index] ?? faults.attempt(listing.read));
    if (!page) return [];
    if (page.isAlias) return page;
    return { ...page, encodings: page.encodings.filter(({ name }) => encodingNames.has(`${page.name} ${name}`)) };
  });
  return { pages, all };
}
