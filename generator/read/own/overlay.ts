/** Reads the user's `.asl` files, and lays them over a release's pages. */
import { resolve } from "node:path";
import { didYouMean } from "../../syntax/diagnostic.js";
import type { Span } from "../../syntax/source.js";
import type { Faults } from "../faults.js";
import type { InputFile } from "../inputs.js";
import type { Listing } from "../select.js";
import type { Page } from "../spec.js";
import { amend } from "./amend.js";
import { type OwnFile, readOwnFile } from "./file.js";
import { FeatureTests } from "./gates.js";
import { readOwnPage } from "./page.js";

/** The first line of the files that every model gets anyway. */
const PRELUDE = /^\/\/ prelude[ \t]*(?::.*)?\n/;

export function readOwnFiles(inputs: readonly InputFile[], faults: Faults): OwnFile[] {
  const distinct = new Map(inputs.map((input) => [resolve(input.path), input]));
  return [...distinct.values()].flatMap(({ name, path, read }) => {
    const text = read();
    return PRELUDE.test(text) ? [] : (faults.attempt(() => readOwnFile(name, path, text, faults)) ?? []);
  });
}

function listingOf(page: Page): Listing {
  return { name: page.name, group: page.group, encodings: page.encodings.map(({ name }) => name), read: () => page };
}

/** `released` has no page that one of `files` replaces. */
export function layOver(released: readonly Listing[], files: readonly OwnFile[], faults: Faults): Listing[] {
  const listings = new Map(released.map((listing) => [listing.name, listing]));
  const tests = new FeatureTests(files.flatMap(({ declarations }) => declarations));
  const claimed = new Map<string, string>();
  /** Two files that write one page, or that amend one, would leave the result to their order. */
  const claim = (what: string, { path }: OwnFile, span: Span): void => {
    const other = claimed.get(what.toLowerCase());
    if (other) faults.add({ span, message: `${other} ${what} too`, suggestion: "keep one of the two files" });
    claimed.set(what.toLowerCase(), path);
  };

  for (const file of files) {
    const heading = file.top.instruction;
    if (!heading) continue;
    claim(`holds the page \`${file.name}\``, file, heading.span);
    const page = faults.attempt(() => readOwnPage(file, heading, tests, faults));
    if (page) listings.set(page.name, listingOf(page));
  }
  for (const file of files) {
    const heading = file.top.amend;
    if (!heading) continue;
    const { text: name } = heading.argument;
    claim(`amends \`${name}\``, file, heading.argument);
    const listing = listings.get(name);
    if (!listing) {
      const suggestion = didYouMean(name, listings.keys()) ?? "give the release that has it, beside this file";
      faults.add({ span: heading.argument, message: `there is no page \`${name}\` to amend`, suggestion });
      continue;
    }
    const page = faults.attempt(() => amend(listing.read(), file, heading, tests, faults));
    if (page) listings.set(name, listingOf(page));
  }
  return [...listings.values()];
}

export function hasUniqueNames(pages: readonly Page[], faults: Faults): boolean {
  const owners = new Map<string, Page>();
  for (const page of pages.toSorted((a, b) => Number(a.origin === "own") - Number(b.origin === "own"))) {
    for (const { name, span } of page.encodings) {
      const other = owners.get(name);
      owners.set(name, page);
      if (!other) continue;
      const suggestion = `rename one of the two${other === page ? "" : `, or replace that page with a file named ${other.name}.asl`}`;
      faults.add({ span, message: `${other.file} already has an encoding named \`${name}\``, suggestion });
    }
  }
  return owners.size === pages.flatMap(({ encodings }) => encodings).length;
}
