/** From one instruction to its word: tries each form of the mnemonic, and explains the nearest when none fits. */
import type { EncodingInfo } from "../../runtime/definition.js";
import { ANY, both, fits } from "./bits.js";
import { AssemblyError, either, quote } from "./error.js";
import { type Fault, Matcher, type Reading } from "./match.js";
import { printForm, shortenLists } from "./print.js";
import { canonical, operandEnds } from "./spelling.js";
import type { Bits, Form, Syntax } from "./syntax.js";

interface Candidate {
  readonly form: Form;
  readonly encoding: EncodingInfo;
}

type Attempt = Candidate & Reading & { readonly fault: Fault };

/** A message lists no more alternatives than this. */
const LISTED = 12;

export class Encoder {
  private readonly byMnemonic = new Map<string, Candidate[]>();

  constructor(
    private readonly syntax: Syntax,
    encodings: readonly EncodingInfo[],
  ) {
    for (const encoding of encodings) {
      for (const form of formsOf(syntax, encoding)) {
        if (form.mnemonic === undefined) continue;
        const candidates = this.byMnemonic.get(form.mnemonic) ?? [];
        this.byMnemonic.set(form.mnemonic, candidates);
        candidates.push({ form, encoding });
      }
    }
  }

  knows(mnemonic: string): boolean {
    return this.byMnemonic.has(mnemonic);
  }

  encode(mnemonic: string, operands: string): number {
    const candidates = this.byMnemonic.get(mnemonic);
    if (!candidates) throw this.unknown(mnemonic);
    const text = canonical(operands);
    for (const candidate of candidates) {
      for (const { bits } of this.read(candidate, text, false)) {
        const word = complete(candidate, bits);
        if (word !== undefined) return word;
      }
    }
    const attempts = candidates.flatMap((candidate) =>
      this.read(candidate, text, true).flatMap(({ fault, ...reading }) =>
        fault ? [{ ...candidate, ...reading, fault }] : [],
      ),
    );
    throw new AssemblyError(this.explain(attempts, mnemonic, operands, text));
  }

  private read(candidate: Candidate, text: string, lenient: boolean): Reading[] {
    const { form, encoding } = candidate;
    const matcher = new Matcher(this.syntax.parts, text, excludedFrom(candidate), lenient);
    return matcher.read(form.parts, [encoding.mask, encoding.value]);
  }

  private unknown(mnemonic: string): AssemblyError {
    const near = [...this.byMnemonic.keys()].filter((known) => isSlip(mnemonic, known)).slice(0, 3);
    const hint = near.length > 0 ? `: did you mean ${either(near.map(quote))}?` : "";
    return new AssemblyError(`this model has no instruction ${quote(mnemonic)}${hint}`);
  }

  private explain(attempts: Attempt[], mnemonic: string, operands: string, text: string): string {
    attempts.sort((one, other) => one.cost - other.cost || other.fault.at - one.fault.at);
    const best = attempts.at(0);
    if (!best) return `no encoding of ${mnemonic} takes the operands ${quote(operands)}`;
    const { at, found, disagrees, stops } = best.fault;
    const ties = attempts.filter(({ cost, fault }) => cost === best.cost && fault.at === at);
    const expected = [...new Set(ties.flatMap(({ fault }) => fault.expected()))];
    const listed = expected.length > LISTED ? [...expected.slice(0, LISTED), "another such name"] : expected;

    const index = operandEnds(text).findIndex(
      (end) => at < end + (text[end - 1] === "," || at === text.length ? 1 : 0),
    );
    const ends = operandEnds(operands);
    const operand = operands.slice(index > 0 ? ends[index - 1] + 1 : 0, ends[index]).trim();
    const place = `operand ${index + 1} of ${mnemonic}${operand ? `, ${quote(operand)}` : ""}`;
    const agreement = disagrees ? " to agree with what comes before it" : "";
    const what = found.startsWith("a list of ") ? found : found ? quote(found) : "nothing";
    const example = stops ? printForm(this.syntax.parts, best.form, best.bits[1]) : undefined;
    const hint = example ? ` (the nearest form is \`${shortenLists(example)}\`)` : "";
    return `${place}: expected ${either(listed) || "another operand"}${agreement}, found ${what}${hint}`;
  }
}

export function formsOf(syntax: Syntax, { name }: EncodingInfo): readonly Form[] {
  return Object.hasOwn(syntax.forms, name) ? syntax.forms[name] : [];
}

function excludedFrom({ form, encoding }: Candidate): Bits[] {
  return [...(encoding.excluded ?? []).map(({ mask, value }): Bits => [mask, value]), ...(form.unless ?? [])];
}

/** The word, once the form's condition and the should-be bits have filled in what the operands left open. */
function complete(candidate: Candidate, known: Bits): number | undefined {
  for (const condition of candidate.form.when ?? [ANY]) {
    const bits = both(known, condition);
    if (!bits) continue;
    const word = (bits[1] | ((candidate.encoding.shouldBe?.value ?? 0) & ~bits[0])) >>> 0;
    if (!excludedFrom(candidate).some((other) => fits(word, other))) return word;
  }
  return undefined;
}

/** Whether one letter was added, dropped or changed, or two were swapped. */
function isSlip(typed: string, known: string): boolean {
  let same = 0;
  while (same < typed.length && typed[same] === known[same]) same++;
  const [one, other] = [typed.slice(same), known.slice(same)];
  const swapped = `${one[1]}${one[0]}${one.slice(2)}`;
  return [one.slice(1), swapped].includes(other) || [one, one.slice(1)].includes(other.slice(1));
}
