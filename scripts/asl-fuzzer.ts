/** Damages pseudocode at random, and checks what the parser promises for any input. */
import fc from "fast-check";
import { parseDeclarations, parseExpression, parseStatements } from "../generator/parse/index.js";
import { KEYWORDS } from "../generator/parse/tokens.js";
import { render } from "../generator/syntax/diagnostic.js";
import { plainSource, type Source, type Span } from "../generator/syntax/source.js";

const SIGNS = "( ) [ ] { } < > << >> <= >= == = => <=> : :: +: *: . .. , ; - + * ! & | && ' \" /* */ // \\ ‘ ” ^";
const PIECES = [
  ...SIGNS.split(" "),
  ...KEYWORDS.asl0.keys(),
  ...KEYWORDS.asl1.keys(),
  ...["\n", "\n    ", "\t", "\u00a0", "\0", "\ud800", "x", "type", "is", "AArch64.", "1", "0x", "1.5", "'1x'"],
  ...["<u>", "</u>", '<a href="x">', "&lt;", "\\mathbb{Z}", "constructor", "__proto__"],
];

const piece = fc.constantFrom(...PIECES);
const edit = fc.record({
  at: fc.noBias(fc.nat()),
  remove: fc.nat(3),
  insert: fc.array(piece, { maxLength: 3 }),
});

function damaged(corpus: readonly Source[]): fc.Arbitrary<Pick<Source, "text" | "dialect">> {
  const edits = fc.array(edit, { minLength: 1, maxLength: 4 });
  const mutant = fc.tuple(fc.noBias(fc.nat(corpus.length - 1)), edits).map(([index, edits]) => {
    const parts = corpus[index].text.match(/\w+|\s+|./gs) ?? [];
    for (const { at, remove, insert } of edits) parts.splice(at % (parts.length + 1), remove, insert.join(" "));
    return { text: parts.join(""), dialect: corpus[index].dialect };
  });
  const soup = fc.record({
    text: fc.array(piece, { maxLength: 30 }).map((pieces) => pieces.join(" ")),
    dialect: fc.constantFrom("asl0", "asl1"),
  });
  return fc.oneof({ arbitrary: mutant, weight: 4 }, { arbitrary: soup, weight: 1 });
}

function checkSpan({ source, start, end }: Span): void {
  if (!(start >= 0 && start <= end && end <= source.text.length)) throw new Error(`a span from ${start} to ${end}`);
}

function checkTree(node: unknown): void {
  if (Array.isArray(node) && node.includes(undefined)) throw new Error("a hole in the tree");
  if (typeof node !== "object" || node === null) return;
  for (const [key, child] of Object.entries(node)) {
    if (key === "span") checkSpan(child);
    else checkTree(child);
  }
}

/** Throws, with the seed and the smallest input, if the parser throws, loses its place, or fails without saying why. */
export function fuzz(corpus: readonly Source[], seed: number, numRuns: number): void {
  const property = fc.property(damaged(corpus), ({ text, dialect }) => {
    for (const parse of [parseStatements, parseDeclarations, parseExpression]) {
      const { diagnostics, ...result } = parse(plainSource("fuzz.asl", text, dialect));
      if (diagnostics.length === 0 && Object.values(result).includes(undefined)) throw new Error("a silent failure");
      checkTree(result);
      for (const diagnostic of diagnostics) {
        checkSpan(diagnostic.span);
        if (!diagnostic.suggestion) throw new Error(`no suggestion: ${render(diagnostic)}`);
      }
    }
  });
  fc.assert(property, { seed, numRuns, includeErrorInReport: true });
}
