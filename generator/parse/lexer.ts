/** From text to tokens, each of which knows its line's indentation. */
import { EOF, Lexer } from "chevrotain";
import { pairAngles } from "./angles.js";
import { mendDamage, reportStray } from "./damage.js";
import { MAX_LINE_LENGTH } from "./limits.js";
import { checkLiteral } from "./literals.js";
import type { Report } from "./report.js";
import * as T from "./tokens.js";

let lexer: Lexer | undefined;

/** The last token is the end of the text. */
export function tokenize(report: Report): T.Token[] {
  const { text, dialect } = report.source;
  const { lines, ends } = measureLines(report);
  lexer ??= new Lexer(T.SCANNED, { positionTracking: "onlyOffset", skipValidations: true });
  const scanned = lexer.tokenize(text);

  let row = 0;
  for (const { offset, length } of scanned.errors) {
    while (ends[row] < offset) row++;
    lines[row].damaged = true;
    reportStray(report, { startOffset: offset, end: offset + length });
  }

  row = 0;
  const keywords = T.KEYWORDS[dialect];
  let tokens: T.Token[] = [];
  for (const { image, startOffset, tokenType: scannedType } of scanned.tokens) {
    while (ends[row] < startOffset) row++;
    const isWord = scannedType === T.Name && tokens.at(-1)?.tokenType !== T.Dot;
    const tokenType = (isWord && keywords.get(image)) || scannedType;
    const tokenTypeIdx = tokenType.tokenTypeIdx as number;
    const end = startOffset + image.length;
    const token = { image, startOffset, end, tokenType, tokenTypeIdx, line: lines[row], first: false };
    if (tokenType === T.Numeral || tokenType === T.BitString || tokenType === T.Text) checkLiteral(report, token);
    if (tokenType !== T.BlockComment) tokens.push(token);
    else if (image.length < 4 || !image.endsWith("*/")) {
      report.abandon({ startOffset, end: startOffset + 2 }, "this comment is never closed", "end it with `*/`");
    }
  }

  tokens = mendDamage(report, tokens);
  const end = tokens.at(-1)?.end ?? 0;
  const line = { indent: -1, wideIndent: -1, damaged: false };
  const tokenTypeIdx = EOF.tokenTypeIdx as number;
  tokens.push({ image: "", startOffset: end, end, tokenType: EOF, tokenTypeIdx, line, first: true });
  for (let i = 0; i < tokens.length; i++) tokens[i].first = i === 0 || tokens[i - 1].line !== tokens[i].line;
  if (dialect === "asl0") pairAngles(tokens);
  return settle(tokens, dialect === "asl0");
}

const INVISIBLE = /[\u200b-\u200d\u2060\ufeff\f\r]/;
const SPACE = /[\u00a0\u2000-\u200a\u202f\u205f\u3000]/;

function measureLines(report: Report): { lines: T.Line[]; ends: number[] } {
  const { text } = report.source;
  const lines: T.Line[] = [];
  const ends: number[] = [];
  for (let start = 0; start <= text.length; ) {
    const newline = text.indexOf("\n", start);
    const end = newline < 0 ? text.length : newline;
    if (end - start > MAX_LINE_LENGTH) {
      const place = { startOffset: start + MAX_LINE_LENGTH, end };
      report.abandon(place, `this line is longer than the limit of ${MAX_LINE_LENGTH} characters`, "break it up");
    }
    let indent = 0;
    let wideIndent = 0;
    for (let i = start; i < end; i++) {
      const character = text[i];
      if (character === "\t") {
        indent += 4 - (indent % 4);
        wideIndent += 8 - (wideIndent % 8);
      } else if (character === " " || (character > "~" && SPACE.test(character))) {
        indent++;
        wideIndent++;
      } else if (!INVISIBLE.test(character)) break;
    }
    lines.push({ indent, wideIndent, damaged: false });
    ends.push(end);
    start = end + 1;
  }
  return { lines, ends };
}

const AFTER_DISCARD = new Set([T.Comma, T.RParen, T.RBrace, T.RBracket, T.RAngle, T.Assign, T.Arrow, T.Where]);

/** Decides what depends on a token's neighbours. `>` is scanned alone because it may close a slice, as in `x<0>='1'`. */
function settle(tokens: readonly T.Token[], isAsl0: boolean): T.Token[] {
  const settled: T.Token[] = [];
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i];
    const next = tokens[i + 1];
    const type = token.tokenType;
    if (type === T.Greater && token.end === next.startOffset && (next.image === ">" || next.image === "=")) {
      T.retype(token, next.image === ">" ? T.ShiftRight : T.AtLeast);
      token.image += next.image;
      token.end = tokens[++i].end;
    } else if (type === T.Minus) {
      token.image = "-";
      const isAlone = AFTER_DISCARD.has(next.tokenType) || (next.first && tokens[i - 1]?.tokenType === T.When);
      if (isAlone && !T.endsOperand(settled.at(-1))) T.retype(token, T.Discard);
      else if (next.tokenType === T.Assign && token.first) T.retype(token, T.Discard);
    } else if (isAsl0 && type === T.Name) {
      if (isQualified(tokens, i)) {
        i += 2;
        token.image += `_${tokens[i].image}`;
        token.end = tokens[i].end;
      } else if (token.image === "type" && token.first && next.tokenType === T.Name) T.retype(token, T.TypeWord);
      else if (token.image === "is" && settled.at(-2)?.tokenType === T.TypeWord) T.retype(token, T.Is);
    }
    settled.push(token);
  }
  return settled;
}

/** `AArch64.Name`, and any `Prefix.Name(`: ASL0 has no methods. */
function isQualified(tokens: readonly T.Token[], i: number): boolean {
  if (tokens[i + 1].tokenType !== T.Dot || tokens[i + 2].tokenType !== T.Name) return false;
  const after = tokens[i + 3];
  return /^AArch(32|64)$/.test(tokens[i].image) || (after.tokenType === T.LParen && !after.first);
}
