/** Reads a spec: `.asl` files, an Arm release, or the first laid over the second. */
import { createHash } from "node:crypto";
import { basename } from "node:path";
import { UsageError } from "../../runtime/outcome.js";
import { Faults } from "./faults.js";
import { filesAt, type InputFile } from "./inputs.js";
import { hasUniqueNames, layOver, readOwnFiles } from "./own/overlay.js";
import { type Candidate, chooseRelease, DATE, releasesIn } from "./release/choose.js";
import {
  formOf,
  hasEveryIndex,
  listPages,
  missingPages,
  openRelease,
  type Release,
  type ReleaseFile,
  sharedBlocks,
} from "./release/release.js";
import { readSelected } from "./select.js";
import type { Spec } from "./spec.js";

export interface ReadOptions {
  /** Names of groups, pages, encodings, mnemonics and features. By default, everything. */
  readonly only?: readonly string[];
  /** A file of shared pseudocode, or a release that has one, to use in place of the release's own. */
  readonly shared?: string;
  /** Which release to take, where there are several. */
  readonly release?: string;
}

export async function readSpec(paths: readonly string[], options: ReadOptions = {}): Promise<Spec> {
  const faults = new Faults();
  const spec = await readAroundFaults(paths, options, faults);
  faults.throwIfAny();
  return spec;
}

/**
 * Goes on past a fault in one of the user's encodings, and then gives only what is sound of the user's pages, so that
 * a later stage can add its faults to the same report.
 */
export async function readAroundFaults(paths: readonly string[], options: ReadOptions, faults: Faults): Promise<Spec> {
  const notes: string[] = [];
  const { asl, loose, candidates } = await gather(paths);
  const chosen = chooseRelease(candidates, options.release, notes);
  const release = openRelease([...(chosen?.files ?? []), ...loose]);
  const shared = options.shared === undefined ? release.shared : await borrowShared(options.shared);
  const own = readOwnFiles(asl, faults);

  const replaced = new Set(own.filter(({ top }) => top.instruction).map(({ name }) => name));
  const kept = { ...release, pages: release.pages.filter(({ name }) => !replaced.has(name)) };
  const released = listPages(kept, faults);
  const isUnreadable = faults.any;
  const listings = layOver(released, own, faults);
  if (isUnreadable || listings.length === 0) faults.throwIfAny();
  if (listings.length === 0) throw new UsageError(`${paths.join(", ")}: no instruction page found`);
  const isDamaged = faults.any;
  const { pages, all } = isDamaged
    ? readSelected(
        listings.filter((listing) => !released.includes(listing)),
        undefined,
        faults,
      )
    : readSelected(listings, options.only, faults);
  if (!hasUniqueNames(pages, faults) || !isDamaged) faults.throwIfAny();

  const missing = missingPages(release).filter((name) => !replaced.has(name));
  if (missing.length > 0) notes.push(describeMissing(missing));
  const blocks = shared ? sharedBlocks(shared) : [];
  const dialect = pages.find(({ origin, operation }) => origin === "release" && operation)?.operation?.dialect;
  if (dialect && blocks.length > 0 && dialect !== blocks[0].dialect) {
    const dialects = `the pages are in ${dialect.toUpperCase()} and the shared pseudocode in ${blocks[0].dialect.toUpperCase()}`;
    notes.push(`${dialects}, so many calls will not fit: borrow from a release in the pages' dialect`);
  }
  const ofRelease = shared ? [...release.pages, shared] : release.pages;
  const isComplete = hasEveryIndex(release) && missing.length === 0;
  return {
    release: nameOf(release, chosen?.name ?? basename(loose[0]?.folder ?? "")),
    inputHash: hashOf([...ofRelease, ...own]),
    pages,
    allPages: all,
    isComplete,
    whole: isComplete && !options.only?.length,
    shared: blocks,
    own: own.flatMap(({ declarations }) => declarations),
    features: [...new Set(ofRelease.flatMap(({ text }) => text.match(/\bFEAT_\w+/g) ?? []))].sort(),
    notes,
  };
}

/** `loose` are the pages that were named one by one. */
async function gather(
  paths: readonly string[],
): Promise<{ asl: InputFile[]; loose: InputFile[]; candidates: Candidate[] }> {
  const found = await Promise.all([...new Set(paths)].map(async (path) => ({ path, files: await filesAt(path) })));
  const candidates = found.flatMap(({ path, files }) => {
    const markup = files.filter(({ format, named }) => format !== "asl" && !named);
    const releases = releasesIn(path, markup);
    if (releases.length === 0 && markup.length === files.length) {
      throw new UsageError(`${path}: holds no .asl file and no instruction page of an Arm release`);
    }
    return releases;
  });
  const files = found.flatMap(({ files }) => files);
  const loose = files.filter(({ format, named }) => format !== "asl" && named);
  if (loose.length > 0 && loose.every((file) => formOf(file).kindOf(file.read()) === "other")) {
    throw new UsageError(`${loose[0].path}: not an instruction page of an Arm release`);
  }
  return { asl: files.filter(({ format }) => format === "asl"), loose, candidates };
}

async function borrowShared(path: string): Promise<ReleaseFile> {
  const files = (await filesAt(path)).filter(({ format }) => format !== "asl");
  const { shared } = openRelease(
    files[0]?.named ? files : (chooseRelease(releasesIn(path, files), undefined, [])?.files ?? []),
  );
  if (shared) return shared;
  throw new UsageError(`--shared: ${path} holds no shared pseudocode; give a release's shared_pseudocode.xml or .html`);
}

/** The folder's name if it has a date, as Arm's do; else the version that the pages state, if they do. */
function nameOf({ pages }: Release, folder: string): string {
  if (pages.length === 0) return "asl";
  const name = DATE.test(folder) ? folder : (/20\d\d-[01]\d_rel\w{0,20}/.exec(pages[0].text)?.[0] ?? folder);
  return name.replace(/[^\w.+-]/g, "_") || "release";
}

function hashOf(files: readonly { readonly name: string; readonly text: string }[]): string {
  const sha256 = (text: string): string => createHash("sha256").update(text).digest("hex");
  const lines = files.map(({ name, text }) => `${sha256(text)} ${name}\n`);
  return sha256(lines.sort().join(""));
}

function describeMissing(names: readonly string[]): string {
  const shown = names.slice(0, 10).join(", ") + (names.length > 10 ? ", ..." : "");
  return `the release is incomplete: its index lists pages that are missing or empty (${names.length}): ${shown}`;
}
