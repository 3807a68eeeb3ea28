/** The XML form of a release. */
import { fail } from "../../syntax/diagnostic.js";
import type { Dialect, Source } from "../../syntax/source.js";
import { Diagram, groupOf } from "../diagram.js";
import type { Encoding, Group, SymbolExplanation } from "../spec.js";
import {
  captures,
  type Document,
  encodingNamer,
  type Form,
  fieldList,
  linked,
  nameField,
  numberIn,
  type PageContent,
  pageOfLink,
  tableOf,
} from "./form.js";
import { type Element, oneLine, parseXml } from "./markup.js";

/** The root element is looked for this far into a file. */
const PROLOGUE_LENGTH = 16_384;

/** Other spellings of a cell. `Z` and `N` are the zeros and ones of a value that is excluded. */
const CELLS = new Map([
  ["z", "(0)"],
  ["o", "(1)"],
  ["Z", ""],
  ["N", ""],
]);

function drawBox(diagram: Diagram, box: Element): { low: number; width: number } {
  const width = numberIn(box, "width", 1);
  const low = numberIn(box, "hibit") - width + 1;
  const cells = box.all("c");
  let next = low + width;
  if (low < 0 || next > 32 || cells.reduce((sum, cell) => sum + numberIn(cell, "colspan", 1), 0) !== width) {
    fail(box.span, "the cells of this box do not fit the bits that it claims");
  }
  for (const cell of cells) {
    const bits = numberIn(cell, "colspan", 1);
    next -= bits;
    diagram.draw(CELLS.get(cell.words) ?? cell.words, next, bits, cell.span);
  }
  return { low, width };
}

function readDiagram(element: Element): Diagram {
  const diagram = new Diagram();
  let next = 32;
  for (const box of element.all("box")) {
    const { low, width } = drawBox(diagram, box);
    if (low + width !== next) fail(box.span, `this box starts at bit ${low + width - 1}, not at bit ${next - 1}`);
    next = low;
    const { name = "", usename } = box.attributes;
    if (usename === "1" || box.words === "") nameField(diagram, name, low, width, box);
  }
  if (next !== 0) fail(element.span, `this diagram has ${32 - next} bits, not 32`);
  return diagram;
}

/** The class's diagram, narrowed to one of its encodings. */
function narrow(ofClass: Diagram, encoding: Element): Diagram {
  const diagram = ofClass.copy();
  const { bitdiffs = "" } = encoding.attributes;
  diagram.constrain(bitdiffs, encoding.span);
  for (const box of encoding.all("box")) {
    const { low, width } = drawBox(diagram, box);
    if (bitdiffs.includes("!") || !/[ZN]/.test(box.words)) continue;
    const digits = box.all("c").map(({ words }) => (words === "Z" ? "0" : words === "N" ? "1" : "x"));
    diagram.draw(`!= ${digits.join("")}`, low, width, box.span);
  }
  return diagram;
}

function readExplanation(explanation: Element): SymbolExplanation {
  const body = explanation.first("definition") ?? explanation.need("account");
  const table = body.find("table.valuetable")[0];
  const encodedIn = body.attributes.encodedin || undefined;
  const prose = body.find("intro", "after").map((part) => part.text);
  if (table && encodedIn) prose.splice(1, 0, `encoded in "${encodedIn}":`);
  return {
    name: explanation.need("symbol").words,
    text: oneLine(prose.join(" ")),
    span: explanation.span,
    form: "prose",
    encodedIn: encodedIn && fieldList(encodedIn),
    table: table && tableOf(table.find("row")),
  };
}

/** By link. Where two explanations share one, that which lists the encoding wins. */
function explanationsFor(
  encoding: string | undefined,
  all: readonly [Element, SymbolExplanation][],
): Map<string | undefined, SymbolExplanation> {
  const found = new Map<string | undefined, SymbolExplanation>();
  for (const [element, explanation] of all) {
    const { link } = element.need("symbol").attributes;
    const listed = element.attributes.enclist?.split(/,\s*/).includes(encoding ?? "");
    if (listed || !found.has(link)) found.set(link, explanation);
  }
  return found;
}

function readEquivalent(element: Element, aliasOf: Element): Encoding["equivalent"] {
  return {
    page: pageOfLink(aliasOf.attributes.refiform ?? ""),
    template: element.need("asmtemplate").words,
    condition: element.need("aliascond").words,
  };
}

/** The block of pseudocode, directly under `parent`, that has this role. */
function block(parent: Element, role: string, dialect: Dialect): Source | undefined {
  const [found, extra] = parent
    .all("ps_section")
    .flatMap((section) => section.find("pstext"))
    .filter(({ attributes }) => (attributes.rep_section ?? attributes.section)?.toLowerCase() === role);
  if (extra) fail(extra.span, `a second block of ${role} pseudocode, where one is expected`);
  return found?.source(dialect);
}

function readPage({ name: page, path, text }: Document, dialect: Dialect): PageContent {
  const root = parseXml(path, text).need("instructionsection");
  const aliasOf = root.first("aliasto");
  const explanations = root.find("explanation").map((one): [Element, SymbolExplanation] => [one, readExplanation(one)]);
  const nameOf = encodingNamer(page);
  const encodings = root.find("iclass").flatMap((iclass) => {
    const drawn = iclass.need("regdiagram");
    const diagram = readDiagram(drawn);
    const decode = block(iclass, "decode", dialect);
    if (!decode && !aliasOf) fail(iclass.span, "this class has no decode pseudocode");
    // Some alias pages pad a class with encodings that have nothing in them.
    const stated = iclass.all("encoding").filter((encoding) => !aliasOf || encoding.words !== "");
    return stated.map((encoding): Encoding => {
      const template = encoding.need("asmtemplate");
      const links = template.find("a").map((a) => a.attributes.link);
      return {
        name: nameOf(encoding.attributes.name, encoding),
        span: drawn.span,
        ...narrow(diagram, encoding).finish(encoding.span),
        decode,
        template: template.words,
        symbols: linked(links, explanationsFor(encoding.attributes.name, explanations)),
        equivalent: aliasOf && readEquivalent(encoding.need("equivalent_to"), aliasOf),
      };
    });
  });
  const operation = block(root, "execute", dialect);
  if (!operation && !aliasOf) fail(root.span, "this page has no operation pseudocode");
  const title = root.first("heading")?.words ?? page;
  return { title, encodings, sharedDecode: block(root, "postdecode", dialect), operation };
}

/** Newer releases name the group in `psname`. In older ones the class or the index marks SME, and the bits tell the rest. */
function groupOfPage({ path, text }: Document, listedAsSme: boolean): Group {
  const named = /\bpsname=["']A64\.(\w+)\./.exec(text)?.[1];
  if (named === "sme" || named === "sve") return named;
  if (!named && (listedAsSme || /\bvalue=["']mortlach2?["']/.test(text))) return "sme";
  const drawn = parseXml(path, text).need("regdiagram");
  return groupOf(readDiagram(drawn).finish(drawn.span));
}

export const xml: Form = {
  kindOf(text) {
    const root = /<[A-Za-z][^<>]*/.exec(text.slice(0, PROLOGUE_LENGTH).replace(/<!--.*?(?:-->|$)/gs, ""))?.[0];
    if (!root?.startsWith("<instructionsection")) return "other";
    return /\btype=["']pseudocode["']/.test(root) ? "shared" : "page";
  },
  survey(page, listedAsSme) {
    const aliasOf = /<aliasto\b[^<>]*\brefiform=["']([^"'<>]*)/.exec(page.text)?.[1];
    return {
      group: groupOfPage(page, listedAsSme),
      encodings: captures(page.text, /<encoding\s(?:[^<>]*?\s)?name=["'](\w+)/g),
      aliasOf: aliasOf && pageOfLink(aliasOf),
    };
  },
  readPage,
  blocks: ({ path, text }, dialect) =>
    parseXml(path, text)
      .find("pstext")
      .map((element) => element.source(dialect)),
  listed: (index) => captures(index, /\biformfile=["'](\w+)\./g),
};
