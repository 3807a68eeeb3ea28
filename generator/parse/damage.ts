/** What copying from a web page or a PDF does to pseudocode. Each fault is reported, then mended so that parsing goes on. */
import type { Place, Report } from "./report.js";
import * as T from "./tokens.js";

const ENTITIES: Record<string, string> = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&amp;&amp;": "&&", "&nbsp;": " " };

/** What a character that ASL lacks usually stands for. */
const MEANT: Record<string, string> = {
  "–": "-",
  "—": "-",
  "‐": "-",
  "‑": "-",
  "×": "*",
  "≠": "!=",
  "≤": "<=",
  "≥": ">=",
  "%": "MOD",
  "~": "NOT",
  "#": "//",
  "`": "'",
  "´": "'",
  "′": "'",
  "?": "if ... then ... else",
};

export function reportStray(report: Report, place: Place): void {
  const code = report.source.text.codePointAt(place.startOffset) as number;
  const character = String.fromCodePoint(code);
  const number = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  const shown = /[\p{C}\p{Z}`]/u.test(character) ? number : `\`${character}\`${code > 0x7e ? ` (${number})` : ""}`;
  const plain = character.normalize("NFKC");
  const meant = MEANT[character] ?? (plain !== character && /^[!-~]+$/.test(plain) ? plain : undefined);
  report.add(place, `the character ${shown} is not part of ASL`, meant ? `write \`${meant}\`` : "remove it");
}

export function mendDamage(report: Report, tokens: readonly T.Token[]): T.Token[] {
  const mended: T.Token[] = [];
  const closing = closingTags(tokens);
  /** Closing tags whose opening tags have been reported. */
  const reported = new Set<T.Token>();
  const reportTag = (place: Place, name: string, line: T.Line): void => {
    const closer = closing.get(line)?.get(name)?.pop();
    if (closer) reported.add(closer);
    const cure = closer ? `remove it and its \`${closer.image}\`, and keep what is between them` : "remove it";
    report.add(place, `\`<${name}>\` is HTML markup, not ASL`, cure);
  };

  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i];
    const { tokenType: type, image, line } = token;
    if (type === T.Less && looksLikeTag(tokens, i)) {
      // `x<a>` is a slice, unless `</a>` follows.
      const name = tokens[i + 1].image;
      const last = mended.at(-1);
      const followsOperand = last?.line === line && (T.endsOperand(last) || last.tokenType === T.Greater);
      if (!followsOperand || closing.get(line)?.get(name)?.length) {
        i += 2;
        reportTag({ startOffset: token.startOffset, end: tokens[i].end }, name, line);
        continue;
      }
    } else if (type === T.Tag) {
      if (image[1] !== "/") reportTag(token, wordIn(image), line);
      else if (!reported.has(token)) report.add(token, `\`${image}\` is HTML markup, not ASL`, "remove it");
      continue;
    } else if (type === T.Entity) {
      report.add(token, `\`${image}\` is HTML markup, not ASL`, `write \`${ENTITIES[image]}\``);
      line.damaged = true;
      continue;
    } else if (type === T.Latex) {
      token.image = wordIn(image.slice(image.indexOf("{")));
      T.retype(token, T.Name);
      report.add(token, `\`${image}\` is LaTeX markup, not ASL`, `write \`${token.image}\``);
    } else if (type === T.Bar || (type === T.Ampersand && isBetweenOperands(tokens, i))) {
      const [twice, word] = type === T.Bar ? [T.OrElse, "OR"] : [T.AndAlso, "AND"];
      token.image = image + image;
      T.retype(token, twice);
      const cure = `write \`${token.image}\` between booleans, or \`${word}\` between bit vectors`;
      report.add(token, `a single \`${image}\` is not an operator`, cure);
    }
    mended.push(token);
  }
  return mended;
}

const wordIn = (text: string): string => /\w+/.exec(text)?.[0] ?? "";

/** By line and by name, last first. */
function closingTags(tokens: readonly T.Token[]): Map<T.Line, Map<string, T.Token[]>> {
  const lines = new Map<T.Line, Map<string, T.Token[]>>();
  for (const token of tokens.filter(({ tokenType, image }) => tokenType === T.Tag && image[1] === "/").reverse()) {
    const names = lines.get(token.line) ?? new Map<string, T.Token[]>();
    const tags = names.get(wordIn(token.image)) ?? [];
    tags.push(token);
    lines.set(token.line, names.set(wordIn(token.image), tags));
  }
  return lines;
}

function looksLikeTag(tokens: readonly T.Token[], i: number): boolean {
  const name = tokens[i + 1];
  const close = tokens[i + 2];
  if (close?.tokenType !== T.Greater || name.tokenType !== T.Name) return false;
  return close.end - tokens[i].startOffset === name.image.length + 2 && /^[a-z]+$/.test(name.image);
}

/** ASL0's one use of `&` is in a formal, `bits(8) &name`, where a type precedes it and a separator follows the name. */
function isBetweenOperands(tokens: readonly T.Token[], i: number): boolean {
  const isFormal = tokens[i + 1]?.tokenType === T.Name && /^[,)\]]$/.test(tokens[i + 2]?.image ?? "");
  return !isFormal;
}
