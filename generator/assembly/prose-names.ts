/** Prose that lists the names of a symbol in place of a table: conditions, barriers, prefetch operations. */
import { ANY, both } from "../../common/assembly/bits.js";
import type { Bits } from "../../common/assembly/syntax.js";
import { patternOf } from "./formula.js";
import { readTable } from "./prose-table.js";
import type { Wording } from "./wording.js";

const CONDITIONS = "EQ NE CS CC MI PL VS VC HI LS GE LT GT LE AL NV".split(" ");
const STANDARD =
  /\bstandard conditions\b.*\bencoded in the "(\w+)" field (in the standard way|with its least .* inverted)/;
const ENTRY =
  /(?:^|\. )([A-Z][A-Z\d]+) [A-Z].*?[Ee]ncoded (?:as (\w+) = |in the "([^"]+)" fields? as )(?:0b)?([01]+)(\. Can be omitted)?/g;

/** Says whether the text is such a list. */
export function readNames(wording: Wording, text: string): boolean {
  const standard = STANDARD.exec(text);
  if (standard) {
    const flip = standard[2].endsWith("inverted") ? 1 : 0;
    const names = /\bexcluding AL and NV\b/.test(text) ? CONDITIONS.slice(0, -2) : CONDITIONS;
    const rows = names.map((name, code) => ({ bits: [(code ^ flip).toString(2).padStart(4, "0")], text: name }));
    readTable(wording, { columns: [standard[1]], rows });
    return true;
  }
  // A name may be made of parts, as a prefetch is of a type, a target and a policy. Each part has its own list.
  const lists = text.split(/(?:\bValues are|<\w+> is one of): /).slice(1);
  if (lists.length === 0) return false;
  let names: { text: string; when: Bits; isDefault: boolean }[] = [{ text: "", when: ANY, isDefault: false }];
  for (const list of lists) {
    const entries = [...list.matchAll(ENTRY)];
    names = names.flatMap((start) =>
      entries.map(([, name, field, fields, digits, omitted]) => {
        const bits = wording.bits(field ?? fields);
        const when = bits.length === digits.length && both(start.when, patternOf(bits, digits));
        return { text: start.text + name, when: when || wording.refuse(), isDefault: omitted !== undefined };
      }),
    );
  }
  for (const { text: name, when, isDefault } of names) {
    wording.meaning.addText(name, when);
    if (isDefault) wording.meaning.absent = [when];
  }
  return true;
}
