/** Parses Arm's template notation: `<symbols>`, `{optional parts}`, `(one|other)` and `{ register lists }`. */
import { plainCharacters } from "../../common/assembly/spelling.js";
import type { Encoding } from "../read/spec.js";
import { fail } from "../syntax/diagnostic.js";
import type { Span } from "../syntax/source.js";
import { MAX_SYNTAX_NESTING } from "./expression.js";

/** The most characters in a template. */
export const MAX_TEMPLATE_LENGTH = 400;

export type Node =
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "symbol"; readonly name: string; readonly span: Span }
  /** An optional part or a register list: the notation is the same. */
  | { readonly kind: "braces"; readonly nodes: readonly Node[]; readonly span: Span }
  | { readonly kind: "alternatives"; readonly options: readonly (readonly Node[])[] };

/** Where a part of the template stands in its file, or else the encoding's diagram. */
export function templateSpan({ template, span }: Encoding, start = 0, end: number = template.length): Span {
  const at = span.source.text.indexOf(template, span.start);
  return at < 0 || template === "" ? span : { source: span.source, start: at + start, end: at + end };
}

export function parseTemplate(encoding: Encoding): readonly Node[] {
  // Older releases leave the brackets off a choice that is the whole operand.
  const template = plainCharacters(encoding.template).replace(/^(\w+ +)(<\w+>\|#<\w+>)$/, "$1($2)");
  if (template.length > MAX_TEMPLATE_LENGTH) {
    fail(templateSpan(encoding), `a template may have ${MAX_TEMPLATE_LENGTH} characters`);
  }
  const whole = templateSpan(encoding);
  const tokens = [...template.matchAll(/<[^<> ]+>|[\w ,.:#/![\]+-]+|./gu)];
  let at = 0;
  const spanOf = ({ 0: text, index }: RegExpExecArray): Span =>
    whole === encoding.span ? whole : { ...whole, start: whole.start + index, end: whole.start + index + text.length };
  const isNext = (text: string): boolean => tokens[at]?.[0] === text;

  function options(depth: number): Node[][] {
    const found = [sequence(depth)];
    for (; isNext("|"); found.push(sequence(depth))) at++;
    return found;
  }

  function bracketed(open: RegExpExecArray, depth: number): Node {
    const span = spanOf(open);
    if (depth > MAX_SYNTAX_NESTING) fail(span, `this is nested more than ${MAX_SYNTAX_NESTING} deep`);
    const inside = options(depth);
    const close = open[0] === "{" ? "}" : ")";
    if (!isNext(close)) fail(span, `this \`${open[0]}\` is not closed`, `add \`${close}\``);
    at++;
    const alternatives: Node = { kind: "alternatives", options: inside };
    if (close === ")") return alternatives;
    // Arm writes a symbol that is present or absent, such as the 2 of SXTL2, as its own text in braces.
    const [only] = inside[0];
    const isSymbol = only?.kind === "text" && encoding.symbols.some(({ name }) => name === only.text);
    if (isSymbol && inside[0].length === 1) return { kind: "symbol", name: only.text, span };
    return { kind: "braces", nodes: inside.length > 1 ? [alternatives] : inside[0], span };
  }

  function sequence(depth: number): Node[] {
    const nodes: Node[] = [];
    while (at < tokens.length && !["}", ")", "|"].some(isNext)) {
      const token = tokens[at++];
      const [text] = token;
      if (text === "{" || text === "(") nodes.push(bracketed(token, depth + 1));
      else if (/^<.+>$/.test(text)) nodes.push({ kind: "symbol", name: text, span: spanOf(token) });
      else if (/^[\w ,.:#/![\]+-]/.test(text)) nodes.push({ kind: "text", text });
      else fail(spanOf(token), `a template can't have \`${text}\` here`, "a symbol is written `<name>`");
    }
    return nodes;
  }

  const nodes = sequence(0);
  if (at < tokens.length) fail(spanOf(tokens[at]), `this \`${tokens[at][0]}\` has nothing open before it`, "remove it");
  return nodes;
}
