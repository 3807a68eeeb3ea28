/** A release's table from the values of fields to the text of a symbol. */
import type { SymbolExplanation } from "../read/spec.js";
import { patternOf, sumOf } from "./formula.js";
import { fileOf } from "./prose-register.js";
import type { Wording } from "./wording.js";

/** Two of the standard conditions have a second name, which is the one that LLVM prints. */
const CONDITION_NAMES: ReadonlyMap<string, string> = new Map([
  ["CS", "hs"],
  ["CC", "lo"],
]);
const NO_SYNTAX = /^(?:RESERVED|SEE\b)/;
const ANY_NUMBER = /^#uimm\d+$/;

export function readTable(wording: Wording, { columns, rows }: NonNullable<SymbolExplanation["table"]>): void {
  const { meaning } = wording;
  const { name, text: prose } = meaning.symbol;
  const bits = columns.flatMap((column) => wording.bits(column));
  const listed = rows.filter(({ text }) => !NO_SYNTAX.test(text) && !ANY_NUMBER.test(text));
  const isArithmetic = listed.some(({ text }) => /\w[(:<[]/.test(text));
  for (const row of listed) {
    const digits = row.bits.join("").replaceAll(" ", "");
    if (!/^[01x]+$/.test(digits) || digits.length !== bits.length) wording.refuse();
    const when = patternOf(bits, digits) ?? wording.refuse();
    if (isArithmetic) {
      meaning.addNumber(wording.expression(row.text), { when, prefix: fileOf(name) });
    } else if (row.text === "[absent]" || row.text === "[present]") {
      meaning.addText(row.text === "[absent]" ? "" : name, when);
    } else if (/^#?[\w.]+(?: #\d+)?$/.test(row.text)) {
      const preferred = /\bstandard conditions\b/.test(prose) ? CONDITION_NAMES.get(row.text) : undefined;
      if (preferred) meaning.addText(preferred, when);
      meaning.addText(row.text, when);
    } else {
      wording.refuse();
    }
  }
  if (rows.some(({ text }) => ANY_NUMBER.test(text))) meaning.addNumber({ sum: sumOf(bits) }, { prefix: "#" });
}
