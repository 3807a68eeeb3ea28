/** Pairs the encodings of two specs, and words what an encoding is. */
import type { BitPattern, Encoding, Page, SymbolExplanation } from "../read/spec.js";

export interface Placed {
  readonly page: Page;
  readonly encoding: Encoding;
}

function digitsOf({ mask, value }: BitPattern): string[] {
  return Array.from({ length: 32 }, (_, bit) => ((mask >>> bit) & 1 ? String((value >>> bit) & 1) : "x"));
}

/** Bit 31 first, as an `.asl` file writes it: `110000011 sz:1 ...`. A field that is fixed shows its digits. */
export function bitsOf(encoding: Encoding): string {
  const fixed = digitsOf(encoding);
  const shouldBe = digitsOf(encoding.shouldBe);
  const digits = fixed.map((digit, bit) => (digit === "x" && shouldBe[bit] !== "x" ? `(${shouldBe[bit]})` : digit));
  let text = "";
  for (let bit = 31; bit >= 0; ) {
    const field = encoding.fields.find(({ low, width }) => low + width - 1 === bit);
    const own = field ? digits.slice(field.low, bit + 1).reverse() : [];
    if (field && own.includes("x")) {
      text += ` ${field.name}:${field.width}${own.every((digit) => digit === "x") ? "" : `=${own.join("")}`} `;
      bit -= field.width;
    } else text += digits[bit--];
  }
  const excluded = encoding.excluded.map((pattern) => exclusionOf(encoding, pattern));
  return [text.replaceAll("  ", " ").trim(), ...new Set(excluded.sort())].join(", ");
}

/** `Rm != 11111`, or with several fields `size:Q != 110`. */
function exclusionOf({ fields, mask }: Encoding, pattern: BitPattern): string {
  const free = { mask: pattern.mask & ~mask, value: pattern.value };
  const digits = digitsOf(free);
  const parts = fields
    .toSorted((a, b) => b.low - a.low)
    .map(({ name, low, width }) => ({ name, digits: digits.slice(low, low + width).reverse() }))
    .filter((part) => part.digits.some((digit) => digit !== "x"));
  const named = parts.flatMap((part) => part.digits).join("");
  const isWhole = named.replaceAll("x", "").length === digits.filter((digit) => digit !== "x").length;
  return isWhole ? `${parts.map(({ name }) => name).join(":")} != ${named}` : `word != ${digits.reverse().join("")}`;
}

export const tidy = (text: string): string => text.replace(/\s+/g, " ").trim();

/** Without the parentheses that enclose the whole of it. */
export function unwrapped(text: string): string {
  return /^\((?:[^()]|\([^()]*\))*\)$/.test(text) ? text.slice(1, -1) : text;
}

/** What a symbol stands for, where the spec says so in a table or a formula. Prose is not compared. */
export function definitionOf({ form, text, table }: SymbolExplanation): string | undefined {
  if (form === "definition") return tidy(text);
  const rows = table?.rows.filter(({ text }) => !text.startsWith("SEE"));
  return rows?.map(({ bits, text }) => `${bits.join(":")}: ${unwrapped(tidy(text))}`).join(", ");
}

const words = ({ encoding }: Placed): string => `${encoding.mask} ${encoding.value}`;
const syntax = ({ encoding }: Placed): string => encoding.template.replace(/\s/g, "");

/** Ways to tell that two encodings are one, the surest first. Releases rename both encodings and pages. */
const IDENTITIES: readonly ((placed: Placed) => string)[] = [
  (placed) => `${placed.encoding.name} ${words(placed)}`,
  (placed) => `${placed.page.name} ${words(placed)} ${syntax(placed)}`,
  (placed) => `${words(placed)} ${syntax(placed)}`,
  (placed) => placed.encoding.name,
  (placed) => `${placed.page.name} ${words(placed)}`,
  (placed) => `${placed.page.name} ${syntax(placed)}`,
  (placed) => `${placed.page.isAlias} ${words(placed)} ${/^\w*/.exec(placed.encoding.template)?.[0]}`,
];

/** From each new encoding to the old one that it continues. */
export function pairEncodings(older: readonly Placed[], newer: readonly Placed[]): Map<Encoding, Placed> {
  const pairs = new Map<Encoding, Placed>();
  const unpaired = new Set(older);
  for (const identity of IDENTITIES) {
    const waiting = new Map<string, Placed[]>();
    for (const old of [...unpaired].reverse()) {
      const key = identity(old);
      if (!waiting.get(key)?.push(old)) waiting.set(key, [old]);
    }
    for (const placed of newer) {
      const old = pairs.has(placed.encoding) ? undefined : waiting.get(identity(placed))?.pop();
      if (old) {
        pairs.set(placed.encoding, old);
        unpaired.delete(old);
      }
    }
  }
  return pairs;
}
