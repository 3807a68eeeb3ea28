import { nearest } from "../../common/text/nearest.js";
import { lineOf, type Span } from "./source.js";

/** One fault in a spec. */
export interface Diagnostic {
  readonly span: Span;
  readonly message: string;
  /** What would cure it. */
  readonly suggestion?: string;
}

/** Thrown by any stage that cannot go on. The message is the rendered diagnostics. */
export class SpecError extends Error {
  override readonly name = "SpecError";

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(render).join("\n\n"));
  }
}

export function fail(span: Span, message: string, suggestion?: string): never {
  throw new SpecError([{ span, message, suggestion }]);
}

/** `file:line:column` */
export function placeOf({ source, start }: Span): string {
  const { line, column } = source.locate(start);
  return `${source.file}:${line}:${column}`;
}

const EXCERPT_WIDTH = 160;

/** The place, the message, the line with a caret under the fault, and the suggestion. */
export function render({ span, message, suggestion }: Diagnostic): string {
  const { text, offset } = lineOf(span);
  const from = Math.max(0, offset - EXCERPT_WIDTH / 2 - Math.max(0, EXCERPT_WIDTH / 2 - (text.length - offset)));
  const excerpt = text.slice(from, from + EXCERPT_WIDTH).replace(/\p{Cc}/gu, " ");
  const marked = Math.max(1, Math.min(span.end - span.start, excerpt.length - (offset - from)));
  const lines = [`${placeOf(span)}: error: ${message}`, `  ${excerpt}`];
  lines.push(`  ${" ".repeat(offset - from)}${"^".repeat(marked)}`);
  if (suggestion) lines.push(`  help: ${suggestion}`);
  return lines.join("\n");
}

/** "did you mean `x`?" for the candidate nearest to `name`, if one is near enough to be a slip. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const best = nearest(name, candidates);
  return best && `did you mean \`${best}\`?`;
}
