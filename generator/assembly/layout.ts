/** Turns a template and the meanings of its symbols into parts, laid out as LLVM prints them. */
import { ANY, maskOf } from "../../common/assembly/bits.js";
import type { Bits, Spelling, Tiles, Value } from "../../common/assembly/syntax.js";
import { fail } from "../syntax/diagnostic.js";
import type { Span } from "../syntax/source.js";
import { Meaning } from "./meaning.js";
import { intersect } from "./patterns.js";
import type { Node } from "./template.js";

/** A `Part` that holds its own parts, not their indexes. */
export type Piece =
  | string
  | Value
  | Tiles
  | { readonly kind: "choice"; readonly options: readonly { readonly when?: Bits; readonly parts: readonly Piece[] }[] }
  | { readonly kind: "list"; readonly members: readonly (readonly Piece[])[] };

type SymbolNode = Extract<Node, { kind: "symbol" }>;
type BracesNode = Extract<Node, { kind: "braces" }>;

const LIST_FILES = ["z", "v", "p", "pn"];
const MAX_LIST_LENGTH = 32;

export const choice = (...options: (readonly Piece[])[]): Piece => ({
  kind: "choice",
  options: options.map((parts) => ({ parts })),
});

export class Layout {
  /** The bits that the symbols so far speak of. */
  mentioned = 0;

  constructor(private readonly meaningOf: (symbol: SymbolNode) => Meaning | Tiles) {}

  pieces(nodes: readonly Node[]): Piece[] {
    const pieces: Piece[] = [];
    let carried = "";
    for (const [index, node] of nodes.entries()) {
      const next = nodes[index + 1];
      if (node.kind === "text") {
        const text = spaced(node.text);
        // The space before an optional part goes with it.
        const isOptionalNext = next?.kind === "braces" && !this.headOf(next.nodes) && !text.endsWith(", ");
        carried = isOptionalNext && text.endsWith(" ") ? " " : "";
        pieces.push(carried ? text.slice(0, -1) : text);
        continue;
      }
      if (node.kind === "symbol") pieces.push(this.symbol(node));
      else if (node.kind === "braces") pieces.push(...this.braces(node, carried || gapAfter(pieces.at(-1), node)));
      else pieces.push(choice(...node.options.map((option) => this.pieces(option))));
      carried = "";
    }
    return pieces.filter((piece) => piece !== "");
  }

  private symbol(node: SymbolNode): Value | Tiles {
    const meaning = this.meaningOf(node);
    if (!(meaning instanceof Meaning)) {
      this.mentioned |= 0xff << meaning.low;
      return meaning;
    }
    const { role, spellings, ignored } = meaning;
    this.mentioned |= ignored;
    for (const { when = ANY, number } of spellings) this.mentioned |= when[0] | maskOf(number?.terms ?? []);
    return { kind: "value", ...(role && { role }), spellings, ...(ignored && { ignored }) };
  }

  /** What braces that start with these nodes hold, unless they mark an optional part. */
  private headOf(nodes: readonly Node[]): "tiles" | "slice" | "table" | "registers" | undefined {
    const [first] = trimmed(nodes);
    if (first?.kind === "braces") return this.headOf(first.nodes) === "tiles" ? "tiles" : undefined;
    if (first?.kind === "text")
      return /^za/i.test(first.text) ? "slice" : /^zt0/i.test(first.text) ? "table" : undefined;
    if (first?.kind !== "symbol") return undefined;
    const meaning = this.meaningOf(first);
    if (!(meaning instanceof Meaning)) return "tiles";
    const file = meaning.spellings[0].number ? meaning.spellings[0].text : "";
    return file === "za" ? "slice" : LIST_FILES.includes(file) ? "registers" : undefined;
  }

  private braces({ nodes, span }: BracesNode, space: string): Piece[] {
    const inside = trimmed(nodes);
    switch (this.headOf(nodes)) {
      case "tiles":
        return this.pieces(inside);
      case "slice":
        return [choice(["{", ...this.pieces(inside), "}"], this.pieces(inside))];
      case "table":
        return ["{ ", ...this.pieces(inside), " }"];
      case "registers":
        return [{ kind: "list", members: split(this.pieces(inside), ",").flatMap((item) => membersOf(item, span)) }];
      case undefined:
        return [this.optional(nodes, space)];
    }
  }

  /** An optional part is printed unless it holds its defaults. The vector group and an index are always printed. */
  private optional(nodes: readonly Node[], space: string): Piece {
    const inner = this.pieces(nodes);
    const parts = space && !/^[, ]/.test(String(inner[0])) ? [space, ...inner] : inner;
    if (parts.length === 1 && /^, vgx\d$/.test(String(parts[0]))) return choice(parts, []);
    const omitted = this.absent(nodes).map((when) => ({ ...(when[0] !== 0 && { when }), parts: [] }));
    const options = [...omitted, { parts }];
    return { kind: "choice", options: parts[0] === "[" && parts[2] === "]" ? options.reverse() : options };
  }

  private absent(nodes: readonly Node[]): readonly Bits[] {
    let all = [ANY];
    for (const node of nodes) {
      if (node.kind === "text") continue;
      const patterns =
        node.kind === "symbol"
          ? this.defaultOf(node)
          : this.absent(node.kind === "braces" ? node.nodes : node.options[0]);
      const joined = intersect(all, patterns);
      if (joined.length > 0) all = joined;
      else if (node.kind !== "alternatives") fail(node.span, "the defaults of this optional part disagree");
    }
    for (const [mask] of all) this.mentioned |= mask;
    return all;
  }

  private defaultOf(node: SymbolNode): readonly Bits[] {
    const meaning = this.meaningOf(node);
    if (meaning instanceof Meaning && meaning.absent) return meaning.absent;
    fail(
      node.span,
      `${node.name} may be left out, but has no default`,
      "end its definition with one, such as `default 0`",
    );
  }
}

/** Arm writes `SXTW{<amount>}` where a space must part the two. */
function gapAfter(before: Piece | undefined, { nodes }: BracesNode): string {
  return typeof before === "string" && /\w$/.test(before) && nodes[0]?.kind === "symbol" ? " " : "";
}

/** Lower case, with one space after a comma, and none before one or inside square brackets. */
function spaced(text: string): string {
  return text
    .toLowerCase()
    .replace(/ +/g, " ")
    .replace(/ ?, ?/g, ", ")
    .replace(/(?<=\[) | (?=\])/g, "");
}

function trimmed(nodes: readonly Node[]): Node[] {
  return nodes.flatMap((node, index): Node[] => {
    if (node.kind !== "text") return [node];
    let text = index === 0 ? node.text.trimStart() : node.text;
    if (index === nodes.length - 1) text = text.trimEnd();
    return text ? [{ kind: "text", text }] : [];
  });
}

function split(pieces: readonly Piece[], mark: string): Piece[][] {
  const items: Piece[][] = [[]];
  for (const piece of pieces) {
    for (const [index, bit] of (typeof piece === "string" ? piece.split(mark) : [piece]).entries()) {
      if (index > 0) items.push([]);
      const kept = typeof bit === "string" ? bit.trim() : bit;
      if (kept !== "") items[items.length - 1].push(kept);
    }
  }
  return items;
}

/** One register of a list, or all those of a range. */
function membersOf(item: readonly Piece[], span: Span): (readonly Piece[])[] {
  const ends = split(item, "-");
  if (ends.length === 1) return ends;
  const [first, last] = ends.map(([head]) => onlySpelling(head));
  const same = (one: unknown, other: unknown): boolean => JSON.stringify(one) === JSON.stringify(other);
  const suffix = ends[0].slice(1);
  const steps = first?.number && last?.number ? last.number.offset - first.number.offset : 0;
  const isRange =
    ends.length === 2 &&
    first?.text === last?.text &&
    same(first?.number?.terms, last?.number?.terms) &&
    same(suffix, ends[1].slice(1));
  if (!isRange || !first?.number || !last?.number || steps < 1 || steps >= MAX_LIST_LENGTH) {
    const cure = "the last must be the first plus a constant, with the same suffix; write any other list with commas";
    fail(span, "these registers are not the two ends of a range", cure);
  }
  const [{ offset }, number] = [first.number, last.number];
  const later = Array.from({ length: steps }, (_, index): Piece[] => [
    { kind: "value", spellings: [{ text: last.text, number: { ...number, offset: offset + index + 1 } }] },
    ...suffix,
  ]);
  return [ends[0], ...later];
}

export function onlySpelling(piece: Piece | undefined): Spelling | undefined {
  return typeof piece === "object" && piece.kind === "value" && piece.spellings.length === 1
    ? piece.spellings[0]
    : undefined;
}
