/** Words a syntax error: what was found in place of what, and the likeliest cure. */
import { EOF } from "chevrotain";
import { didYouMean } from "../syntax/diagnostic.js";
import { lineOf, type Source } from "../syntax/source.js";
import { detectDialect } from "./dialect.js";
import type { Place } from "./report.js";
import * as T from "./tokens.js";

export type Explanation = [place: Place, message: string, suggestion: string];

const MAX_QUOTED = 40;
const OWNERS: Record<string, string> = {
  else: "if",
  elsif: "if",
  when: "case",
  otherwise: "case",
  until: "repeat",
  catch: "try",
};

function quote({ tokenType, image }: T.Token): string {
  if (tokenType === EOF) return "the end of the block";
  return `\`${image.length > MAX_QUOTED ? `${image.slice(0, MAX_QUOTED)}...` : image.replace(/\p{Cc}/gu, " ")}\``;
}

/** `tokens[at]` stands where `expected` should, in the statement or declaration that begins at `tokens[start]`. */
export function explain(
  source: Source,
  tokens: readonly T.Token[],
  { start, at }: { start: number; at: number },
  expected: string,
): Explanation {
  const found = tokens[at];
  const previous = tokens[at - 1];
  const message = `expected ${expected}, but found ${quote(found)}`;
  const isSpelt = expected.startsWith("`");
  if (at > start && found.first && (isSpelt || found.tokenType === EOF)) {
    return [previous, `expected ${expected} after ${quote(previous)}`, `add ${expected}`];
  }

  const { text } = lineOf({ source, start: found.startOffset, end: found.end });
  const dialect = detectDialect(text);
  if (dialect && dialect !== source.dialect) {
    const [written, read] = [dialect.toUpperCase(), source.dialect.toUpperCase()];
    return [found, message, `this line looks like ${written}, but the block is read as ${read}: keep to one dialect`];
  }

  const head = tokens[start];
  const keyword = head.tokenType === T.Name && didYouMean(head.image, T.KEYWORDS[source.dialect].keys());
  if (keyword && head.image.length > 2 && at - start <= 2) return [head, message, keyword];
  if (at === start && Object.hasOwn(OWNERS, found.image)) {
    const owner = OWNERS[found.image];
    const cure =
      source.dialect === "asl0" ? `check its indentation against its \`${owner}\`` : "check each `end;` above it";
    return [found, `this ${quote(found)} belongs to no \`${owner}\``, cure];
  }

  const split = splitName(tokens, start, at);
  if (split) return split;
  if (found.tokenType === T.Assign && /then|do|\)|;/.test(expected)) return [found, message, "to compare, write `==`"];
  if (expected === T.Name.LABEL && T.KEYWORDS[source.dialect].has(found.image)) {
    return [found, message, `${quote(found)} is a keyword: choose another name`];
  }
  if (found.tokenType === T.Semicolon) return [found, message, `put ${expected} before it`];
  const slip = found.tokenType === T.Name && isSpelt && didYouMean(found.image, [expected.replaceAll("`", "")]);
  return [found, message, slip || `put ${expected} before it, or remove it`];
}

/** `FPAdd ZA(...)`: extraction from a PDF turns underscores into spaces. */
function splitName(tokens: readonly T.Token[], start: number, at: number): Explanation | undefined {
  const isName = (i: number): boolean => i >= start && tokens[i].tokenType === T.Name;
  const continues = (i: number): boolean => isName(i - 1) && isName(i) && !tokens[i].first;
  // At the start of a statement, the two names have been taken for a type and a variable.
  let last = tokens[at].tokenType === T.LParen || tokens[at].tokenType === T.LBracket ? at - 1 : at;
  if (!continues(last)) return undefined;
  let first = last - 1;
  while (continues(first)) first--;
  while (continues(last + 1)) last++;
  const words = tokens.slice(first, last + 1).map(({ image }) => image);
  const place = { startOffset: tokens[first].startOffset, end: tokens[last].end };
  const cure = `if an underscore was lost, write \`${words.join("_")}\`; otherwise put an operator or a comma between them`;
  return [place, `\`${words.join(" ")}\` has a space in it, so it is not one name`, cure];
}
