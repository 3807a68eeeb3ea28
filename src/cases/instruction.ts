/** What to tell a person about a word: its assembly, why it is unknown, and how to read its registers' lanes. */

import { printable } from "../../common/text/errors.js";
import { type Answer, type ChoiceMade, kindOfChoice } from "../../runtime/choices.js";
import type { Model } from "../model/model.js";
import type { Case, Result } from "./case.js";

/** `add za.s[w8, 0, vgx2], { z0.s, z1.s }, z0.s  (0xc1201810, add_za_zzv_2x1)` */
export function describeInstruction(model: Model, { word, asm }: Case): string {
  const encoding = model.encodingOf(Number(word));
  if (encoding) return printable(`${model.disassemble(Number(word))}  (${word}, ${encoding.name})`);
  return typeof asm === "string" ? `${printable(asm)}  (${word})` : `.inst ${word}`;
}

/** `trap (ZA off)` */
export function describeOutcome({ outcome, detail }: Result): string {
  return typeof detail === "string" ? `${outcome} (${printable(detail)})` : outcome;
}

/** `Unpredictable_CHECKSPNONEACTIVE = false, MemoryAfterFault = any value` */
export function describeChoices(choices: NonNullable<Result["choices"]>): string {
  // Sizes differ from case to case, and would make a group of each.
  const shown = ({ name, value }: ChoiceMade): Answer =>
    typeof value === "number" && kindOfChoice(name) !== "device" ? "any permitted size" : (value ?? "any value");
  return printable(choices.map((made) => `${made.name} = ${shown(made)}`).join(", "));
}

/** Why the model's outcome for this case is `unknown`. */
export function whyUnknown(model: Model, { word }: Case, { detail }: Result): string {
  if (detail) return printable(`the pseudocode hands the word to an encoding that this model lacks (${detail})`);
  return printable(model.assembler.explainUnknown(Number(word)));
}

export { Operands, type Reading } from "./operands.js";
