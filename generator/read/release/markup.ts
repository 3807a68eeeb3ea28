/** XML and XHTML as one small tree that remembers where each element stands in its file. */
import { Parser } from "htmlparser2";
import { SaxesParser } from "saxes";
import { fail } from "../../syntax/diagnostic.js";
import { type Dialect, plainSource, type Source, type Span } from "../../syntax/source.js";
import { MAX_MARKUP_DEPTH } from "../limits.js";

export class Element {
  readonly children: (Element | string)[] = [];

  /** `start` is the offset in `file` of the opening tag, and `inside` that of what follows it. */
  constructor(
    readonly tag: string,
    readonly attributes: Readonly<Record<string, string | undefined>>,
    private readonly file: Source,
    private readonly start: number,
    private readonly inside: number,
  ) {}

  /** The opening tag. */
  get span(): Span {
    return { source: this.file, start: this.start, end: this.inside };
  }

  get text(): string {
    let text = "";
    for (const child of this.children) text += typeof child === "string" ? child : child.text;
    return text;
  }

  /** The text on one line. */
  get words(): string {
    return oneLine(this.text);
  }

  /** `selector` is `tag` or `tag.class`. */
  is(selector: string): boolean {
    const { tag } = this;
    return selector === tag || (selector.startsWith(tag) && selector === `${tag}.${this.attributes.class}`);
  }

  /** The children that match, or all child elements. */
  all(selector?: string): Element[] {
    return this.children.filter(
      (child): child is Element => typeof child !== "string" && (!selector || child.is(selector)),
    );
  }

  first(selector: string): Element | undefined {
    return this.all(selector)[0];
  }

  /** The outermost descendants that match one of `selectors`, in order. */
  find(...selectors: string[]): Element[] {
    return this.all().flatMap((child) => (selectors.some((one) => child.is(one)) ? child : child.find(...selectors)));
  }

  need(selector: string): Element {
    return this.find(selector)[0] ?? fail(this.span, `<${this.tag}> has no <${selector}>`);
  }

  /** The element's text as pseudocode, whose places are those in the file. */
  source(dialect: Dialect): Source {
    const { file, inside } = this;
    const text = this.text;
    let offsets: Uint32Array | undefined;
    return {
      file: file.file,
      text: text.endsWith("\n") ? text : `${text}\n`,
      dialect,
      locate(offset) {
        offsets ??= offsetsInFile(file.text, inside, text);
        return file.locate(offsets[Math.min(offset, text.length)]);
      },
    };
  }
}

export function oneLine(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

const MARKUP = /<!--.*?-->|<!\[CDATA\[|\]\]>|<[A-Za-z/?](?:"[^"]*"|'[^']*'|[^>"'])*>/sy;
const ENTITY = /&#?\w+;/y;

/** For each character of `text`, and for its end, the offset in `raw` of what spells it. */
function offsetsInFile(raw: string, from: number, text: string): Uint32Array {
  const offsets = new Uint32Array(text.length + 1);
  let at = from;
  let inCdata = false;
  const matchHere = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    return pattern.exec(raw)?.[0];
  };
  for (let index = 0; index < text.length; index++) {
    for (let markup = matchHere(MARKUP); markup && (!inCdata || markup === "]]>"); markup = matchHere(MARKUP)) {
      inCdata = markup === "<![CDATA[";
      at += markup.length;
    }
    offsets[index] = at;
    const entity = inCdata ? undefined : matchHere(ENTITY);
    if (entity && (text.codePointAt(index) ?? 0) > 0xffff) offsets[++index] = at;
    at += entity?.length ?? 1;
  }
  offsets[text.length] = at;
  return offsets;
}

class TreeBuilder {
  readonly file: Source;
  readonly root: Element;
  private readonly path: Element[];

  constructor(path: string, text: string) {
    this.file = plainSource(path, text, "asl0");
    this.root = new Element("document", {}, this.file, 0, 0);
    this.path = [this.root];
  }

  open(tag: string, attributes: Record<string, string>, start: number, inside: number): void {
    const element = new Element(tag, attributes, this.file, start, inside);
    if (this.path.length > MAX_MARKUP_DEPTH) fail(element.span, `nested deeper than the limit of ${MAX_MARKUP_DEPTH}`);
    this.add(element);
    this.path.push(element);
  }

  add(child: Element | string): void {
    this.path[this.path.length - 1].children.push(child);
  }

  close(): void {
    this.path.pop();
  }

  damaged(offset: number, cause: string): never {
    const start = Math.max(0, Math.min(offset, this.file.text.trimEnd().length) - 1);
    const span = { source: this.file, start, end: start + 1 };
    return fail(span, `this file is damaged: ${cause}`, "take it from Arm's archive again");
  }
}

/** Knows only XML's five entities: saxes loads no DTD, and an entity that one declares is an error. */
export function parseXml(path: string, text: string): Element {
  const tree = new TreeBuilder(path, text);
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => {
    tree.open(name, attributes, text.lastIndexOf("<", parser.position - 1), parser.position);
  });
  parser.on("closetag", () => tree.close());
  parser.on("text", (piece) => tree.add(piece));
  parser.on("cdata", (piece) => tree.add(piece));
  parser.on("error", ({ message }) => tree.damaged(parser.position, message.replace(/^\d+:\d+: |\.$/g, "")));
  parser.write(text).close();
  return tree.root;
}

/** Takes a page as Arm publishes it, or as a browser saves it. With `part`, only that range of the text. */
export function parseXhtml(path: string, text: string, part?: { start: number; end: number }): Element {
  const tree = new TreeBuilder(path, text);
  if (!text.includes("</html>")) tree.damaged(text.length, "it ends before </html>");
  const base = part?.start ?? 0;
  const parser: Parser = new Parser(
    {
      onopentag: (tag, attributes) => tree.open(tag, attributes, base + parser.startIndex, base + parser.endIndex + 1),
      onclosetag: () => tree.close(),
      ontext: (piece) => tree.add(piece),
    },
    { recognizeSelfClosing: true },
  );
  parser.end(text.slice(base, part?.end));
  return tree.root;
}
