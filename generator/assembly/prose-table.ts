/** A release's table from the values of fields to the text of a symbol. */

import type { Bits } from "../../common/assembly/syntax.js";
import type { SymbolExplanation } from "../read/spec.js";
import { patternOf, sumOf } from "./formula.js";
import { intersect } from "./patterns.js";
import { fileOf } from "./prose-register.js";
import type { Wording } from "./wording.js";

/** Two of the standard conditions have a second name, which is the one that LLVM prints. */
const CONDITION_NAMES: ReadonlyMap<string, string> = new Map([
  ["CS", "hs"],
  ["CC", "lo"],
]);
const NO_SYNTAX = /^(?:RESERVED|SEE\b)/;
const ABSENT = /^(?:\[absent\]|\[no specifier\]|\(omitted\))$/;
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
    } else if (ABSENT.test(row.text) || row.text === "[present]") {
      meaning.addText(row.text === "[present]" ? name : "", when);
    } else if (/^\w+\|\w+$/.test(row.text)) {
      readTwoNames(wording, row.text.split("|"), when);
    } else if (/\bPSTATE field name\b/.test(prose)) {
      meaning.addName(row.text, when);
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

/** The first name is for words in which a register is the stack pointer, and there it may be left out. */
function readTwoNames(wording: Wording, [special, usual]: readonly string[], when: Bits): void {
  const { meaning } = wording;
  const rule = new RegExp(`\\bIf ([^']*) is '([01]+)'.* then ${special} is preferred, but may be omitted\\b`);
  const [, fields, digits] = rule.exec(meaning.symbol.text) ?? wording.refuse();
  const tests = Array.from(fields.matchAll(/"(\w+)"/g), ([, field]) => patternOf(wording.bits(field), digits));
  meaning.absent = intersect(
    tests.map((bits) => bits ?? wording.refuse()),
    [when],
  );
  for (const bits of meaning.absent) meaning.addText(special, bits);
  meaning.addText(usual, when);
}
