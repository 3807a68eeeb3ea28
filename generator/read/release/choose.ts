/** Tells the releases in a folder or an archive apart, and takes one. */
import { basename, dirname, relative, resolve } from "node:path";
import { UsageError } from "../../../runtime/outcome.js";
import { didYouMean } from "../../syntax/diagnostic.js";
import type { InputFile } from "../inputs.js";
import { formOf } from "./release.js";

export interface Candidate {
  /** The folder's name, or that of the folder above an `xhtml` one. */
  readonly name: string;
  /** What `--release` takes: the folder's path below the spec that the user named. */
  readonly label: string;
  readonly files: readonly InputFile[];
}

export const DATE = /20\d\d-[01]\d/;

/** The folders under `root` that hold instruction pages. */
export function releasesIn(root: string, files: readonly InputFile[]): Candidate[] {
  const folders = new Map<string, InputFile[]>();
  for (const file of files) {
    const siblings = folders.get(file.folder) ?? [];
    siblings.push(file);
    folders.set(file.folder, siblings);
  }
  return [...folders].flatMap(([folder, all]) => {
    // Each release comes with pages that mark its changes from the one before. They are no release.
    if (/(^|\/)diff-from-[^/]*(\/|$)/i.test(relative(resolve(root), folder).replaceAll("\\", "/"))) return [];
    const isPage = (file: InputFile): boolean => formOf(file).kindOf(file.read()) === "page";
    const page = all.find((file) => file.format === "xml" && isPage(file)) ?? all.find(isPage);
    if (!page) return [];
    const name = basename(/^x?html$/i.test(basename(folder)) ? dirname(folder) : folder).replace(/\.(tar|tgz).*/i, "");
    const label = relative(resolve(root), folder).replaceAll("\\", "/") || name;
    return { name, label, files: all.filter((file) => file.format === page.format) };
  });
}

/** The newest first; then XML before XHTML; then the plain name before one with a suffix such as `_OPT`. */
function preference(a: Candidate, b: Candidate): number {
  const date = ({ name }: Candidate): number => Number(DATE.exec(name)?.[0].replace("-", "") ?? 0);
  const isXml = ({ files }: Candidate): number => Number(files[0].format === "xml");
  return date(b) - date(a) || isXml(b) - isXml(a) || a.label.length - b.label.length;
}

export function chooseRelease(
  candidates: readonly Candidate[],
  wanted: string | undefined,
  notes: string[],
): Candidate | undefined {
  const ranked = candidates.toSorted(preference);
  const labels = ranked.map(({ label }) => label);
  const key = wanted?.replace(/\/+$/, "");
  const chosen =
    key === undefined
      ? ranked[0]
      : (ranked.find(({ label }) => label === key) ??
        ranked.find(({ name }) => name === key) ??
        ranked.find(({ label }) => label.includes(key)));
  if (!chosen && key !== undefined) {
    const hint = labels.length > 0 ? (didYouMean(key, labels) ?? `choose from ${labels.join(", ")}`) : "there is none";
    throw new UsageError(`--release: no release \`${key}\` in what was given; ${hint}`);
  }
  const others = ranked.filter(({ label }) => label !== chosen?.label && !/(^|\/)x?html$/i.test(label));
  if (chosen && others.length > 0 && key !== chosen.label) {
    const names = others.map(({ label }) => label).join(", ");
    notes.push(`took the release ${chosen.label}; to take another, give --release with one of: ${names}`);
  }
  return chosen;
}
