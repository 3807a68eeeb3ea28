/** What a symbol stands for in one encoding: its spellings, gathered from Arm's prose or from a definition. */
import { ANY, bitsFor, both } from "../../common/assembly/bits.js";
import type { Bits, Code, Form, Formula, Spelling } from "../../common/assembly/syntax.js";
import type { Encoding, SymbolExplanation } from "../read/spec.js";
import { fail } from "../syntax/diagnostic.js";
import type { Expression } from "./expression.js";
import { formulaOf, isReversible, limitsOf, type Sum } from "./formula.js";

/** How many registers each file has, by the letters that start their names. */
export const REGISTER_FILES: ReadonlyMap<string, number> = new Map([
  ...["za", "pn", "p", "c"].map((file): [string, number] => [file, 16]),
  ...["z", "w", "x", "v", "b", "h", "s", "d", "q"].map((file): [string, number] => [file, 32]),
]);

const ROLES: readonly (readonly [RegExp, string])[] = [
  [/\bshift amount\b|^<(shift|amount)/, "a shift"],
  [/\boffset\b|^<off/, "an offset"],
  [/\bindex\b|^<(index|idx)/, "an index"],
];

export interface NumberOptions {
  /** What stands before the digits, such as a register file. */
  readonly prefix?: string;
  readonly when?: Bits;
  readonly range?: readonly [least: number, most: number];
  /** What is written for 31, such as `xzr`. */
  readonly last?: string;
  readonly code?: Code;
  /** What is added from the bits of earlier operands. */
  readonly given?: Sum;
}

export class Meaning {
  readonly spellings: Spelling[] = [];
  /** The symbol may be left out of the words that match one of these. */
  absent: readonly Bits[] | undefined;
  /** Bits that the instruction ignores wherever the symbol's spelling does not say them. */
  ignored = 0;
  label: Form["label"];
  private readonly fixed: Bits;

  constructor(
    readonly symbol: SymbolExplanation,
    readonly encoding: Encoding,
  ) {
    this.fixed = [encoding.mask, encoding.value];
  }

  /** What a message calls the symbol, if it is a plain number. */
  get role(): string | undefined {
    if (
      !this.spellings.some(({ text, number, code }) => number && !code && text === "") ||
      /^<[a-z]{1,2}[|>]/.test(this.symbol.name)
    ) {
      return undefined;
    }
    const { name, text } = this.symbol;
    return ROLES.find(([pattern]) => pattern.test(name) || pattern.test(text))?.[1] ?? "an immediate";
  }

  fail(message: string, suggestion?: string): never {
    fail(this.symbol.span, `${this.symbol.name} of ${this.encoding.name} ${message}`, suggestion);
  }

  addText(text: string, when: Bits = ANY): void {
    this.addName(text.toLowerCase(), when);
  }

  /** A text that is printed with its capitals. */
  addName(text: string, when: Bits = ANY): void {
    this.add({ text }, when);
  }

  addRegister(file: string, expression: Expression, options: NumberOptions = {}): void {
    const isGeneral = file === "w" || file === "x";
    const last = /\|W?SP>/.test(this.symbol.name) ? file.replace("x", "").concat("sp") : `${file}zr`;
    this.addNumber(expression, { ...options, prefix: file, last: isGeneral ? last : undefined });
  }

  addNumber({ sum, modulo }: Expression, options: NumberOptions = {}): void {
    const { prefix = "", when = ANY, range, last, code, given } = options;
    const known = both(this.fixed, when);
    if (!known) return;
    let number: Formula = { ...formulaOf(sum, known), ...(modulo && { modulo }) };
    if (!isReversible(number)) {
      this.fail("has the same value for different bits", "give each bit its own weight, as `high:low` does");
    }
    if (given?.weights.size) {
      const { terms, offset } = formulaOf(given, known);
      this.add({ text: prefix, number: { ...number, offset: number.offset + offset, given: terms, range } }, when);
      return;
    }
    const [least, most] = limitsOf(number);
    const allowed = [Math.max(least, range?.[0] ?? least), Math.min(most, range?.[1] ?? most)] as [number, number];
    const size = REGISTER_FILES.get(prefix);
    if (size && (allowed[0] < 0 || allowed[1] >= size)) {
      const cure = `a list that wraps needs \`(...) MOD ${size}\``;
      this.fail(`runs from ${least} to ${most}, but the registers are ${prefix}0-${prefix}${size - 1}`, cure);
    }
    const named = last !== undefined && allowed[1] === 31 ? bitsFor(31, number) : undefined;
    if (named) allowed[1] = 30;
    if (allowed[0] > least || allowed[1] < most) number = { ...number, range: allowed };
    if (allowed[0] <= allowed[1]) this.add({ text: prefix, number, ...(code && { code }) }, when);
    if (named && last) this.addText(last, both(named, when));
  }

  /** Makes `text` what the symbol is when it is left out. Says whether the symbol can be that. */
  setDefault(text: string): boolean {
    const wanted = text.toLowerCase();
    for (const { when = ANY, text: prefix, number } of this.spellings) {
      const rest = wanted.startsWith(prefix) ? wanted.slice(prefix.length) : undefined;
      const bits = number ? /^-?\d+$/.test(rest ?? "") && bitsFor(Number(rest), number) : rest === "" && ANY;
      if (bits) {
        this.absent = [both(bits, when) ?? bits];
        return true;
      }
    }
    return false;
  }

  /** Leaves out a spelling that the encoding's own bits rule out, and from the rest the bits that they settle. */
  private add(spelling: Spelling, when: Bits): void {
    if (!both(this.fixed, when)) return;
    const open = (when[0] & ~this.fixed[0]) >>> 0;
    this.spellings.push(open ? { when: [open, (when[1] & open) >>> 0], ...spelling } : spelling);
  }
}
