/** The errors for an instruction that no form fits, or more than one. */
import type { Candidate } from "./candidate.js";
import { AssemblyError, either, quote } from "./error.js";
import { THE_END } from "./match.js";
import { printForm, shortenLists } from "./print.js";
import type { Fault, Reading } from "./reading.js";
import type { Part } from "./syntax.js";
import { formatWord } from "./word.js";

type Attempt = Candidate & Reading & { readonly fault: Fault };

interface Instruction {
  readonly mnemonic: string;
  /** As the user wrote them. */
  readonly operands: string;
  /** The operands in canonical spelling, in which faults have their places. */
  readonly text: string;
}

/** A message lists no more alternatives than this. */
const LISTED = 12;

/** `found` has the encoding of each word that the text could be. */
export function ambiguous(found: ReadonlyMap<number, string>): AssemblyError {
  const words = [...found].slice(0, LISTED).map(([word, name]) => `${formatWord(word)} (${name})`);
  return new AssemblyError(`this could be ${either(words)}: write its optional parts, or use .inst`);
}

/** Tells the first fault of the attempt that came nearest. */
export function badOperands(parts: readonly Part[], attempts: Attempt[], instruction: Instruction): AssemblyError {
  const { mnemonic, operands, text } = instruction;
  const [best] = attempts.sort((one, other) => one.cost - other.cost || other.fault.at - one.fault.at);
  if (!best) return new AssemblyError(`no encoding of ${mnemonic} takes the operands ${quote(operands)}`);
  const { at, found, disagrees, stops } = best.fault;
  const ties = attempts.filter(({ cost, fault }) => cost === best.cost && fault.at === at);
  const mark = !stops && /[./]/.test(text[at - 1] ?? "") ? text[at - 1] : "";
  const expected = [...new Set(ties.flatMap(({ fault }) => fault.expected()))].map((item) => mark + item);
  const listed = expected.length > LISTED ? [...expected.slice(0, LISTED), "another such name"] : expected;

  const index = operandEnds(text).findIndex((end) => at <= end);
  const example = stops ? printForm(parts, best.form, best.bits[1]) : undefined;
  const hint = example ? ` (the nearest form is \`${shortenLists(example.text)}\`)` : "";
  if (found === "," && expected.includes(THE_END)) {
    return new AssemblyError(`${placeOf(index + 1, instruction)}: there should be no more operands${hint}`);
  }
  if (found === "" && expected.includes("`,`") && operandEnds(`${text},`).length > index + 1) {
    return new AssemblyError(`operand ${index + 2} of ${mnemonic} is missing${hint}`);
  }
  const wanted = `${either(listed) || "another operand"}${disagrees ? " to agree with what comes before it" : ""}`;
  const what = found.startsWith("a list of ") ? found : found ? quote(mark + found) : "nothing";
  return new AssemblyError(`${placeOf(index, instruction)}: expected ${wanted}, found ${what}${hint}`);
}

function placeOf(index: number, { mnemonic, operands }: Instruction): string {
  const ends = operandEnds(operands);
  const operand = operands.slice(index > 0 ? ends[index - 1] + 1 : 0, ends[index]).trim();
  return `operand ${index + 1} of ${mnemonic}${operand ? `, ${quote(operand)}` : ""}`;
}

/** Where each operand ends: at a comma outside brackets, or at the end. */
function operandEnds(operands: string): number[] {
  const ends: number[] = [];
  let depth = 0;
  for (const { 0: mark, index } of operands.matchAll(/[,[\]{}]/g)) {
    if (mark !== ",") depth += "[{".includes(mark) ? 1 : -1;
    else if (depth <= 0) ends.push(index);
  }
  return [...ends, operands.length];
}
