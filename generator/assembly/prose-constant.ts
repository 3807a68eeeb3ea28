/** Prose that describes a constant which its bits hold in a code: a bitmask, a floating-point number, a system register. */
import type { Code } from "../../common/assembly/syntax.js";
import { type BitString, patternOf, sumOf } from "./formula.js";
import type { Wording } from "./wording.js";

const FIELDS = /\bencoded in (?:the )?"([^"]+)"/;
const ELEMENT_SIZES: Readonly<Record<string, number>> = { B: 8, H: 16, S: 32, D: 64 };

/** Says whether the text is of such a constant. */
export function readCoded(wording: Wording, text: string): boolean {
  const fields = FIELDS.exec(text)?.[1] ?? "";
  const put = (bits: BitString, width: number, code: Code): true => {
    if (bits.length !== width) wording.refuse();
    wording.meaning.addNumber({ sum: sumOf(bits) }, { code });
    return true;
  };
  if (/\bfloating-point (?:constant|immediate)\b.*\b3-bit exponent\b/.test(text)) {
    return put(wording.bits(fields), 8, { kind: "float" });
  }
  if (/\b64-bit immediate 'a{8}b{8}c{8}d{8}e{8}f{8}g{8}h{8}'/.test(text)) {
    return put(wording.bits(fields), 8, { kind: "bytes" });
  }
  if (/\bSystem register name\b/.test(text)) {
    const { encoding, symbol } = wording.meaning;
    const isWritten = !encoding.template.split(symbol.name)[0].includes(",");
    return put(wording.bits(fields), 15, { kind: "system", access: isWritten ? "write" : "read" });
  }
  const wide = /\ba (32|64)-bit immediate(, the bitwise inverse of)? which can be encoded in "(\w+):(\w+)"/.exec(text);
  if (wide) {
    const code = { kind: "wide", size: Number(wide[1]), ...(wide[2] && { inverted: true }) } as const;
    return put(wording.bits(`${wide[4]}:${wide[3]}`), 18, code);
  }
  if (/\bthe bitmask immediate\b/.test(text)) {
    const names = fields.split(":");
    const [rotation, length] = ["immr", "imms"].map((name) => (names.includes(name) ? name : wording.refuse()));
    const isWide = names.includes("N");
    const unless = /\bexcluding values which could be encoded by\b/.test(text) && ({ unless: "wide" } as const);
    const bits = wording.bits(`${isWide ? "N" : "0"}:${rotation}:${length}`);
    return put(bits, 13, { kind: "bitmask", size: isWide ? 64 : 32, ...unless });
  }
  if (!/\bbitmask consisting of replicated\b/.test(text)) return false;
  readElementMask(wording, wording.bits(fields));
  return true;
}

/** A vector's bitmask is written for one element, whose size another symbol's table takes from the same bits. */
function readElementMask(wording: Wording, bits: BitString): void {
  const { encoding, symbol } = wording.meaning;
  const table = encoding.symbols.find(({ name }) => name === "<T>")?.table;
  if (!table || bits.length !== 13) wording.refuse();
  const columns = table.columns.flatMap((column) => wording.bits(column));
  const { template = "", condition = "Never" } = encoding.equivalent ?? {};
  const traits = {
    ...(template.includes(`(-${symbol.name} - 1)`) && { inverted: true }),
    ...(!/^(Never|Unconditionally)$/.test(condition) && { unless: "byte" as const }),
  };
  for (const row of table.rows.filter(({ text }) => Object.hasOwn(ELEMENT_SIZES, text))) {
    const when = patternOf(columns, row.bits.join("").replaceAll(" ", ""));
    const code = { kind: "bitmask", size: ELEMENT_SIZES[row.text], ...traits } as const;
    wording.meaning.addNumber({ sum: sumOf(bits) }, { when, code });
  }
}
