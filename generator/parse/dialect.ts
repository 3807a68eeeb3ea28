import type { Dialect } from "../syntax/source.js";

const COMMENTS_AND_STRINGS = /\/\/[^\n]*|"[^"\n]*"|\/\*[\s\S]*?(?:\*\/|$)/g;

/** Spellings that only one dialect has. Every repetition is bounded, so that matching takes linear time. */
const MARKS: Record<Dialect, RegExp> = {
  asl0: new RegExp(
    [
      /\b(?:integer|boolean|bit|real) {1,40}(?!UNKNOWN|IMPLEMENTATION_DEFINED|begin\b|then\b|do\b)[A-Za-z_]\w{0,80} {0,40}[=;,()[]/,
      /\bbits\([^()\n]{1,80}\) {1,40}(?!begin\b)[A-Za-z_]\w{0,80} {0,40}[=;,()[]/,
      /\b(?:UNDEFINED|UNKNOWN) {0,40};/,
      /\bElem\[|\bEOR\b|\w<\d{1,3}(?::\d{1,3})?>/,
    ]
      .map((mark) => mark.source)
      .join("|"),
    "g",
  ),
  asl1: /\bend {0,40};|\b(?:let|var|func|accessor) {1,40}[A-Za-z_(]|::|\*:|\{\}\(|\bARBITRARY\b|\bXOR\b/g,
};

/** The dialect in which `text` is written, or undefined if it reads the same in both. */
export function detectDialect(text: string): Dialect | undefined {
  const code = text.replace(COMMENTS_AND_STRINGS, " ").replace(/[\t\u00a0]/g, " ");
  const asl0 = code.match(MARKS.asl0)?.length ?? 0;
  const asl1 = code.match(MARKS.asl1)?.length ?? 0;
  if (asl0 === asl1) return undefined;
  return asl0 > asl1 ? "asl0" : "asl1";
}
