/** What the XML and the XHTML form of a release have in common. */
import { fail } from "../../syntax/diagnostic.js";
import type { Dialect, Source } from "../../syntax/source.js";
import type { Diagram } from "../diagram.js";
import { checkName, isName } from "../names.js";
import type { Group, Page, SymbolExplanation } from "../spec.js";
import type { Element } from "./markup.js";

export interface Document {
  readonly name: string;
  readonly path: string;
  readonly text: string;
}

/** What can be learnt of a page without parsing it: enough to select it. */
export interface Survey {
  readonly group: Group;
  readonly encodings: readonly string[];
  /** The page that this one is an alias of. */
  readonly aliasOf?: string;
}

export type PageContent = Pick<Page, "title" | "encodings" | "sharedDecode" | "operation">;

export interface Form {
  kindOf(text: string): "page" | "shared" | "other";
  /** `listedAsSme` says whether the release's index of SME instructions has the page. */
  survey(page: Document, listedAsSme: boolean): Survey;
  readPage(page: Document, dialect: Dialect): PageContent;
  /** Every block of pseudocode in a file. */
  blocks(document: Document, dialect: Dialect): Source[];
  /** The names of the pages that an index lists. */
  listed(index: string): string[];
}

export function captures(text: string, pattern: RegExp): string[] {
  return Array.from(text.matchAll(pattern), (match) => match[1]);
}

/** The page that a link such as `ubfm.xml#UBFM_32M` leads to. */
export function pageOfLink(link: string): string {
  return /(\w*)\.\w+(?:#[^#]*)?$/.exec(link.slice(-300))?.[1] ?? "";
}

/** Names the encodings of one page. Some alias pages give a name twice. */
export function encodingNamer(page: string): (name: string | undefined, place: Element) => string {
  const taken = new Set<string>();
  return (given, place) => {
    const name = !given || taken.has(given) ? `${page}_${taken.size + 1}` : given;
    taken.add(name);
    return checkName(name, "an encoding", place.span);
  };
}

/** A count of bits in an attribute. */
export function numberIn(element: Element, attribute: string, otherwise?: number): number {
  const value = Number(element.attributes[attribute] || otherwise);
  if (Number.isInteger(value) && value >= 0 && value <= 32) return value;
  return fail(element.span, `\`${attribute}\` must be a number from 0 to 32`);
}

/** Older releases label parts of a field, as `opc<1>`. Pseudocode never uses those. */
export function nameField(diagram: Diagram, name: string, low: number, width: number, place: Element): void {
  if (isName(name)) diagram.name({ name, low, width }, place.span);
}

/** `a:b`, which releases in ASL1 write as `(a :: b)`. */
export function fieldList(text: string): string {
  return text.replace(/^\((.*)\)$/, "$1").replace(/ ?:: ?/g, ":");
}

/** A value table from its rows of cells, the heading first. */
export function tableOf([heading, ...body]: readonly Element[]): SymbolExplanation["table"] {
  const cells = (row: Element | undefined, kind: string): string[] =>
    (row?.all() ?? []).filter((cell) => cell.attributes.class === kind).map((cell) => cell.words);
  const rows = body.map((row) => ({ bits: cells(row, "bitfield"), text: cells(row, "symbol")[0] ?? "" }));
  return { columns: cells(heading, "bitfield"), rows };
}

/** The explanations that a template links to, each once. */
export function linked(
  links: readonly (string | undefined)[],
  explanations: ReadonlyMap<string | undefined, SymbolExplanation>,
): SymbolExplanation[] {
  return [...new Set(links)].flatMap((link) => (link && explanations.get(link)) || []);
}
