/** Numbers, bit strings and strings. The lexer takes anything that looks like one, and it is judged here. */
import type { Expr } from "../syntax/ast.js";
import type { Span } from "../syntax/source.js";
import { MAX_LITERAL_LENGTH } from "./limits.js";
import type { Report } from "./report.js";
import * as T from "./tokens.js";

const NUMERAL = /^(?:0[xX]_*[\da-fA-F][\da-fA-F_]*|\d[\d_]*(?:\.\d[\d_]*)?)$/;
const BIT_STRING = /^.(?:[01x\s]|\([01\s]+\))*['‘’]$/;
const TEXT = /^"(?:[^"\\]|\\.)*"$|^[“”].*[“”"]$/s;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t" };

/** A faulty literal is reported, and replaced by a sound one so that parsing can go on. */
export function checkLiteral(report: Report, token: T.Token): void {
  const { image, tokenType } = token;
  const refuse = (message: string, suggestion: string): void => {
    report.add(token, message, suggestion);
    token.line.damaged = true;
    token.image = tokenType === T.Numeral ? "0" : "''";
  };
  if (image.length > MAX_LITERAL_LENGTH) {
    refuse(`this literal is longer than the limit of ${MAX_LITERAL_LENGTH} characters`, "build it from shorter ones");
  } else if (tokenType === T.Numeral) {
    if (!NUMERAL.test(image)) refuse("this is not a number", "write `42`, `0x2A` or `4.2`, and bits as `'101010'`");
  } else if (tokenType === T.Text) {
    if (!TEXT.test(image)) refuse("this string is not closed on its line", 'end it with `"`');
  } else if (!BIT_STRING.test(image)) {
    if (/.['‘’]$/.test(image)) refuse("a bit string holds only 0, 1, x and spaces", "text goes in double quotes");
    else refuse("this bit string is not closed", "end it with `'`");
  }
}

export function textOf({ image }: { readonly image: string }): string {
  return image.slice(1, -1).replace(/\\(.)/g, (_, character: string) => ESCAPES[character] ?? character);
}

export function literalOf(token: T.Token, span: Span): Expr {
  const { image, tokenType } = token;
  if (tokenType === T.Truth) return { kind: "boolean", value: image === "TRUE", span };
  if (tokenType === T.Text) return { kind: "string", value: textOf(token), span };
  if (tokenType === T.BitString) {
    const digits = image.slice(1, -1).replace(/\s/g, "");
    return { kind: "bits", digits: digits.replace(/\((\d+)\)/g, (_, bits: string) => "x".repeat(bits.length)), span };
  }
  const [whole, fraction] = image.replaceAll("_", "").split(".");
  if (fraction === undefined) return { kind: "integer", value: BigInt(whole), span };
  return { kind: "real", numerator: BigInt(whole + fraction), denominator: 10n ** BigInt(fraction.length), span };
}
