/** `--only`: which pages and encodings are wanted. */
import { UsageError } from "../../runtime/outcome.js";
import { didYouMean } from "../syntax/diagnostic.js";
import type { Faults } from "./faults.js";
import { byName } from "./names.js";
import type { Survey } from "./release/form.js";
import type { Page } from "./spec.js";

/** A page that can be selected before it is read. */
export interface Listing extends Survey {
  readonly name: string;
  read(): Page;
}

const GROUPS = ["sme", "sve", "simd", "base"];

/** By page: the encodings that are wanted, or "all". */
type Selection = Map<string, Set<string> | "all">;

function select(listings: readonly Listing[], only: readonly string[]): Selection {
  const selection: Selection = new Map();
  for (const given of only) {
    const key = given.trim().toLowerCase();
    const matches = (name: string): boolean => name.toLowerCase() === key;
    const whole = listings.filter(({ name, group }) => (GROUPS.includes(key) ? group === key : matches(name)));
    const partial = whole.length > 0 ? [] : listings.filter(({ encodings }) => encodings.some(matches));
    if (whole.length + partial.length === 0) throw noSuchName(given, listings);
    for (const { name } of whole) selection.set(name, "all");
    for (const { name, encodings } of partial) {
      const before = selection.get(name) ?? [];
      if (before !== "all") selection.set(name, new Set([...before, ...encodings.filter(matches)]));
    }
  }
  // An alias has no pseudocode: asking for one asks for the instruction that it spells.
  for (const { name, aliasOf } of listings) if (aliasOf && selection.has(name)) selection.set(aliasOf, "all");
  for (const { name, aliasOf } of listings) if (aliasOf && selection.has(aliasOf)) selection.set(name, "all");
  return selection;
}

function noSuchName(given: string, listings: readonly Listing[]): UsageError {
  const key = given.trim().toLowerCase();
  if (GROUPS.includes(key)) return new UsageError(`--only: the spec has no page in the group \`${key}\``);
  const pages = listings.map(({ name }) => name);
  const similar = pages.filter((name) => name.startsWith(`${key}_`)).slice(0, 8);
  const hint =
    (similar.length > 0 ? `pages that begin so: ${similar.join(", ")}` : undefined) ??
    didYouMean(given, [...GROUPS, ...pages, ...listings.flatMap(({ encodings }) => encodings)]) ??
    `give a group (${GROUPS.join(", ")}), a page's file name without its extension, or an encoding's name`;
  return new UsageError(`--only: no group, page or encoding is named \`${given}\`; ${hint}`);
}

/** Reads the selected pages and their aliases. */
export function readSelected(
  listings: readonly Listing[],
  only: readonly string[] | undefined,
  faults: Faults,
): Page[] {
  const selection = only?.length ? select(listings, only) : undefined;
  return listings.toSorted(byName).flatMap((listing) => {
    const wanted = selection ? selection.get(listing.name) : "all";
    const page = wanted && faults.attempt(listing.read);
    if (!page) return [];
    return wanted === "all" ? page : { ...page, encodings: page.encodings.filter(({ name }) => wanted.has(name)) };
  });
}
