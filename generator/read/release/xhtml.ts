/** The XHTML form of a release. */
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
import { type Element, oneLine, parseXhtml } from "./markup.js";

const BITS_CELL = /^(?:[01x]$|\(|!=|IN\b)/;

/** Calls `visit` with each cell of a row and the bits that it covers. */
function eachCell(row: Element, visit: (cell: Element, low: number, width: number) => void): void {
  const cells = row.all("td");
  const total = cells.reduce((sum, cell) => sum + numberIn(cell, "colspan", 1), 0);
  if (total !== 32) fail(row.span, `this diagram has ${total} bits, not 32`);
  let low = 32;
  for (const cell of cells) {
    const width = numberIn(cell, "colspan", 1);
    low -= width;
    visit(cell, low, width);
  }
}

/** The first row has bits and the names of free fields; the second names the fields that have bits in the first. */
function readDiagram(table: Element): Diagram {
  const diagram = new Diagram();
  const names: [Element, number, number][] = [];
  eachCell(table.need("tr.firstrow"), (cell, low, width) => {
    if (BITS_CELL.test(cell.words)) diagram.draw(cell.words, low, width, cell.span);
    else names.push([cell, low, width]);
  });
  for (const row of table.find("tr.secondrow")) eachCell(row, (...named) => names.push(named));
  for (const [cell, low, width] of names.sort((a, b) => b[1] - a[1])) nameField(diagram, cell.words, low, width, cell);
  return diagram;
}

function proseOf(element: Element): string {
  const parts = element.children.map((child) => {
    if (typeof child === "string") return child;
    if (child.is("table.valuetable")) return " ";
    if (child.is("dt") || child.is("dd")) return `${proseOf(child)} `;
    return child.is("q") ? `"${child.words}"` : proseOf(child);
  });
  return parts.join("");
}

/** By anchor. A row with no symbol in its first cell explains the symbol above it, for another variant. */
function readExplanations(root: Element): Map<string | undefined, SymbolExplanation> {
  const explanations = new Map<string | undefined, SymbolExplanation>();
  let name = "";
  for (const row of root.find("div.explanations").flatMap((section) => section.find("tr"))) {
    const [symbol, body] = row.all("td");
    if (!body) continue;
    name = symbol.words || name;
    const text = oneLine(proseOf(body));
    const table = body.find("table.valuetable")[0];
    const encodedIn = /\bencoded\b[^"]{0,40}"([^"]+)"/.exec(text)?.[1];
    explanations.set(anchorOf(body), {
      name,
      text,
      span: row.span,
      form: "prose",
      encodedIn: encodedIn && fieldList(encodedIn),
      table: table && tableOf(table.find("tr")),
    });
  }
  return explanations;
}

function anchorOf(element: Element): string | undefined {
  const attributes = element.first("a")?.attributes;
  return attributes?.id ?? attributes?.name;
}

function readEquivalent(encoding: Element): Encoding["equivalent"] {
  const sentence = encoding.find("p.equivto").at(-1);
  if (!sentence) return undefined;
  const template = encoding.find("p.asm-code").at(-1) ?? encoding.need("p.asm-code");
  // A spelling that disassembly never prefers has no sentence about that.
  const fixed = /\balways\b/.test(sentence.words) ? "Unconditionally" : "Never";
  return {
    page: pageOfLink(template.need("a").attributes.href ?? ""),
    template: template.words,
    condition: /\bwhen (.*?) ?\.?$/.exec(sentence.words)?.[1] ?? fixed,
  };
}

/** The parts of a page in order: each class is a diagram, its encodings, and their decode. */
function classesOf(root: Element): { table: Element; encodings: Element[]; decode?: Element }[] {
  const classes: ReturnType<typeof classesOf> = [];
  for (const part of root.find("table.regdiagram", "div.encoding", "p.pseudocode", "div.ps", "div.explanations")) {
    const current = classes.at(-1);
    if (part.is("table.regdiagram")) classes.push({ table: part, encodings: [] });
    else if (part.is("div.encoding")) current?.encodings.push(part);
    else if (part.is("p.pseudocode") && current) {
      if (current.decode) fail(part.span, "a second block of decode pseudocode, where one is expected");
      current.decode = part;
    }
  }
  return classes;
}

function readPage({ name: page, path, text }: Document, dialect: Dialect): PageContent {
  const root = parseXhtml(path, text);
  const isAlias = root.find("p.equivto").length > 0;
  const explanations = readExplanations(root);
  const nameOf = encodingNamer(page);
  const encodings = classesOf(root).flatMap(({ table, encodings, decode: block }) => {
    const ofClass = readDiagram(table);
    const decode = block?.source(dialect);
    if (!decode && !isAlias) fail(table.span, "this class has no decode pseudocode");
    const stated = encodings.filter((encoding) => !isAlias || encoding.need("p.asm-code").words !== "");
    return stated.map((encoding): Encoding => {
      const diagram = ofClass.copy();
      for (const { words, span } of encoding.find("span.bitdiff")) {
        diagram.constrain(/^(?:Applies when )?\((.*)\)$/.exec(words)?.[1] ?? words, span);
      }
      const template = encoding.need("p.asm-code");
      const links = template.find("a").map((a) => a.attributes.href?.split("#")[1]);
      return {
        name: nameOf(anchorOf(encoding), encoding),
        span: table.span,
        ...diagram.finish(encoding.span),
        decode,
        template: template.words,
        symbols: linked(links, explanations),
        equivalent: readEquivalent(encoding),
      };
    });
  });
  const section = (heading: string): Source | undefined =>
    root
      .find("div.ps")
      .find((one) => one.first("h3")?.words === heading)
      ?.need("p.pseudocode")
      .source(dialect);
  const operation = section("Operation");
  if (!operation && !isAlias) fail(root.need("body").span, "this page has no operation pseudocode");
  const title = root.find("h2.instruction-section")[0]?.words ?? page;
  return { title, encodings, sharedDecode: section("Shared Decode"), operation };
}

const DIAGRAM = /<table class=["']regdiagram["']/;

function groupOfPage({ path, text }: Document): Group {
  const start = text.search(DIAGRAM);
  const table = parseXhtml(path, text, { start, end: text.indexOf("</table>", start) }).need("table.regdiagram");
  return groupOf(readDiagram(table).finish(table.span));
}

export const xhtml: Form = {
  kindOf(text) {
    const heading = /class=["']instruction-section["'][^<>]*>([^<]*)/.exec(text)?.[1];
    if (heading === undefined) return "other";
    return !DIAGRAM.test(text) && /Shared Pseudocode/i.test(heading) ? "shared" : "page";
  },
  survey(page, listedAsSme) {
    const { text } = page;
    const equivalent = text.search(/class=["']equivto["']/);
    const aliasOf = equivalent < 0 ? undefined : /\bhref=["']([^"'<>]*)/.exec(text.slice(equivalent))?.[1];
    return {
      group: listedAsSme ? "sme" : groupOfPage(page),
      encodings: captures(text, /<a (?:id|name)=["'](\w+)["'][^<>]*>(?:<\/a>)?\s*<p class=["']asm-code/g),
      aliasOf: aliasOf && pageOfLink(aliasOf),
    };
  },
  readPage,
  blocks: ({ path, text }, dialect) =>
    parseXhtml(path, text)
      .find("p.pseudocode")
      .map((element) => element.source(dialect)),
  listed: (index) => captures(index, /class=["']insnheading["']>\s*<a href=["'](\w+)\./g),
};
