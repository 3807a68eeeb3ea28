/** One release: its pages, each parsed only when it is wanted, and its shared pseudocode. */
import { dirname } from "node:path";
import { InputError } from "../../../common/text/errors.js";
import { detectDialect } from "../../parse/dialect.js";
import { type Dialect, plainSource, type Source } from "../../syntax/source.js";
import { Faults } from "../faults.js";
import type { InputFile } from "../inputs.js";
import { checkName } from "../names.js";
import type { Listing } from "../select.js";
import type { Page } from "../spec.js";
import type { Document, Form } from "./form.js";
import { xhtml } from "./xhtml.js";
import { xml } from "./xml.js";

/** Pages whose pseudocode is sampled to tell the dialect. */
const DIALECT_SAMPLE = 20;
const INDEXES = ["index", "fpsimdindex", "sveindex", "mortlachindex"];

export interface ReleaseFile extends Document {
  readonly form: Form;
}

export interface Release {
  readonly pages: readonly ReleaseFile[];
  readonly shared?: ReleaseFile;
  /** The names of the pages in each of its indexes. */
  readonly indexes: ReadonlyMap<string, ReadonlySet<string>>;
}

export function formOf({ format }: InputFile): Form {
  return format === "xml" ? xml : xhtml;
}

/** Sorts files by what they hold. A page replaces an earlier one of its name. */
export function openRelease(files: readonly InputFile[]): Release {
  const pages = new Map<string, ReleaseFile>();
  const indexes = new Map<string, Set<string>>();
  let shared: ReleaseFile | undefined;
  for (const input of files) {
    const { name, path } = input;
    const file = { name, path, text: input.read(), form: formOf(input) };
    const kind = file.form.kindOf(file.text);
    if (kind === "page") pages.set(name, file);
    else if (kind === "shared") shared = file;
    else if (INDEXES.includes(name)) indexes.set(name, new Set(file.form.listed(file.text)));
    else if (name === "shared_pseudocode") throw new InputError(`${path}: holds no shared pseudocode`);
  }
  return { pages: [...pages.values()], shared, indexes };
}

/** Without its indexes, nothing says whether a folder holds all of a release. */
export const hasEveryIndex = ({ indexes }: Release): boolean => INDEXES.every((name) => indexes.get(name)?.size);

/** The pages that the release's indexes list and that it does not hold. */
export function missingPages({ pages, indexes }: Release): string[] {
  const present = new Set(pages.map(({ name }) => name));
  return [...indexes.values()].flatMap((listed) => [...listed].filter((name) => !present.has(name))).sort();
}

function dialectOf(blocks: readonly Source[]): Dialect {
  return detectDialect(blocks.map(({ text }) => text).join("\n")) ?? "asl0";
}

/** The pages of one folder are in one dialect, so a page too short to show it is told by its neighbours. */
function dialectOfPages(pages: readonly ReleaseFile[]): Dialect {
  const step = Math.ceil(pages.length / DIALECT_SAMPLE);
  const sample = pages.filter((_, index) => index % step === 0);
  return dialectOf(sample.flatMap((page) => new Faults().attempt(() => page.form.blocks(page, "asl0")) ?? []));
}

export function sharedBlocks(file: ReleaseFile): Source[] {
  const blocks = file.form.blocks(file, "asl0");
  const dialect = dialectOf(blocks);
  return blocks.map((block) => ({ ...block, dialect }));
}

export function listPages({ pages, indexes }: Release, faults: Faults): Listing[] {
  const dialects = new Map<string, Dialect>();
  const dialectFor = ({ path }: ReleaseFile): Dialect => {
    const folder = dirname(path);
    const dialect = dialects.get(folder) ?? dialectOfPages(pages.filter((page) => dirname(page.path) === folder));
    dialects.set(folder, dialect);
    return dialect;
  };
  return pages.flatMap((file): Listing[] => {
    const { name, path, text, form } = file;
    const survey = faults.attempt(() => form.survey(file, indexes.get("mortlachindex")?.has(name) ?? false));
    if (!survey) return [];
    const read = (): Page => ({
      name: checkName(name, "a page", { source: plainSource(path, text, "asl0"), start: 0, end: 0 }),
      file: path,
      group: survey.group,
      origin: "release",
      isAlias: survey.aliasOf !== undefined,
      ...form.readPage(file, dialectFor(file)),
    });
    return [{ name, ...survey, read }];
  });
}
