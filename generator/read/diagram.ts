/** A bit diagram, built up the same way from XML, XHTML and `.asl` files. */
import { groupOf as groupOfWord } from "../../common/assembly/catalogue.js";
import { didYouMean, fail } from "../syntax/diagnostic.js";
import type { Span } from "../syntax/source.js";
import { MAX_CONDITION_LENGTH, MAX_CONDITION_PATTERNS } from "./limits.js";
import type { BitPattern, Encoding, Field, Group } from "./spec.js";

export type Bits = Pick<Encoding, "mask" | "value" | "fields" | "excluded" | "shouldBe">;

const ANY: BitPattern = { mask: 0, value: 0 };

/** `digits` (0, 1 and x, the highest first) with the last at bit `low`. */
export function patternOf(digits: string, low: number): BitPattern {
  const place = (binary: string): number => Number.parseInt(binary, 2) * 2 ** low;
  return { mask: place(digits.replaceAll("0", "1").replaceAll("x", "0")), value: place(digits.replaceAll("x", "0")) };
}

/** The words that match both, or undefined if there are none. */
function both(a: BitPattern, b: BitPattern): BitPattern | undefined {
  if ((a.value ^ b.value) & a.mask & b.mask) return undefined;
  return { mask: (a.mask | b.mask) >>> 0, value: (a.value | b.value) >>> 0 };
}

/** Patterns for the words that match `a` and not `b`. */
function without(a: BitPattern, b: BitPattern): BitPattern[] {
  if (!both(a, b)) return [a];
  const rest: BitPattern[] = [];
  let { mask, value } = a;
  for (let bit = 2 ** 31; bit >= 1; bit /= 2) {
    if (!(b.mask & ~mask & bit)) continue;
    mask = (mask | bit) >>> 0;
    rest.push({ mask, value: (value | (~b.value & bit)) >>> 0 });
    value = (value | (b.value & bit)) >>> 0;
  }
  return rest;
}

export const groupOf = ({ value }: BitPattern): Group => groupOfWord(value);

const COMPARISON = /^(\w+)\s*(==|!=|IN)\s*(.*)$/s;

export class Diagram {
  private fixed = ANY;
  private shouldBe = ANY;
  private fields: Field[] = [];
  private excluded: BitPattern[] = [];

  /** A diagram that starts as this one is now: a class's, for one of its encodings. */
  copy(): Diagram {
    return Object.assign(new Diagram(), this, { fields: [...this.fields], excluded: [...this.excluded] });
  }

  name(field: Field, span: Span): void {
    if (this.fields.some(({ name }) => name === field.name)) {
      fail(span, `the field \`${field.name}\` is in the diagram twice`, "give each field a name of its own");
    }
    this.fields.push(field);
  }

  /** Draws one cell, such as `1`, `x`, `(0)`, `!= 00` or `IN {01, 10}`, over `width` bits from `low` up. */
  draw(cell: string, low: number, width: number, span: Span): void {
    if (cell === "") return;
    const [, operator = "==", operand] = /^(!=|IN)?\s*(.*)$/s.exec(cell) ?? [];
    this.apply({ name: "", low, width }, operator, operand, span);
  }

  /** Narrows the diagram by a condition such as `size == 10 && Rm != 11111` or `!(a == 0 && b IN {00, 1x})`. */
  constrain(condition: string, span: Span): void {
    if (condition.length > MAX_CONDITION_LENGTH) {
      fail(span, `this condition is longer than the limit of ${MAX_CONDITION_LENGTH} characters`);
    }
    const rest = condition.replace(/!\s*\(([^()]*)\)/g, (_, inner: string) => {
      this.excluded.push(...this.matching(inner, span));
      return "";
    });
    for (const term of rest.split("&&")) {
      if (term.trim() !== "") this.apply(...this.comparison(term, span), span);
    }
  }

  finish(span: Span): Bits {
    const { mask, value } = this.fixed;
    const excluded: BitPattern[] = [];
    for (const pattern of this.excluded) {
      if (!both(pattern, this.fixed)) continue;
      if (!(pattern.mask & ~mask)) fail(span, "no word has this encoding: its fixed bits are among those it excludes");
      if (!excluded.some((seen) => seen.mask === pattern.mask && seen.value === pattern.value)) excluded.push(pattern);
    }
    const shouldBe = { mask: (this.shouldBe.mask & ~mask) >>> 0, value: (this.shouldBe.value & ~mask) >>> 0 };
    return { mask, value, fields: this.fields, excluded, shouldBe };
  }

  private comparison(term: string, span: Span): [Field, string, string] {
    const [, name, operator, operand] =
      COMPARISON.exec(term.trim()) ??
      fail(
        span,
        `cannot read the condition \`${term.trim()}\``,
        "write `field == 01` or `field != 1x`, joined by `&&`",
      );
    const names = this.fields.map((field) => field.name);
    const field =
      this.fields[names.indexOf(name)] ?? fail(span, `the diagram has no field \`${name}\``, didYouMean(name, names));
    return [field, operator, operand];
  }

  /** The words for which every comparison in `condition` holds. */
  private matching(condition: string, span: Span): BitPattern[] {
    let words = [ANY];
    for (const term of condition.split("&&")) {
      const [field, operator, operand] = this.comparison(term, span);
      const listed = patternsOf(field, operand, span);
      const allowed = operator === "!=" ? complement(listed, span) : listed;
      words = bounded(
        words.flatMap((a) => allowed.flatMap((b) => both(a, b) ?? [])),
        span,
      );
    }
    return words;
  }

  private apply(field: Field, operator: string, operand: string, span: Span): void {
    const patterns = patternsOf(field, operand, span);
    const contradiction = (): never => fail(span, "these bits contradict the rest of the diagram");
    if (operator === "!=") this.excluded.push(...patterns);
    else if (patterns.length > 1) this.excluded.push(...complement(patterns, span));
    else if (operand.startsWith("(")) this.shouldBe = both(this.shouldBe, patterns[0]) ?? contradiction();
    else this.fixed = both(this.fixed, patterns[0]) ?? contradiction();
  }
}

/** The values of `01`, `'0x'`, `(00)` or `{00, 1x}` in a field. */
function patternsOf({ low, width }: Field, operand: string, span: Span): BitPattern[] {
  return operand.split(",").map((item) => {
    const digits = item.replace(/[\s'(){}]/g, "");
    if (!/^[01x]+$/.test(digits)) fail(span, `\`${operand}\` is not a pattern of bits`, "use the digits 0, 1 and x");
    if (digits.length !== width) fail(span, `\`${digits}\` has ${digits.length} bits, but stands for ${width}`);
    return patternOf(digits, low);
  });
}

function complement(patterns: readonly BitPattern[], span: Span): BitPattern[] {
  let words = [ANY];
  for (const pattern of patterns) {
    words = bounded(
      words.flatMap((word) => without(word, pattern)),
      span,
    );
  }
  return words;
}

function bounded(patterns: BitPattern[], span: Span): BitPattern[] {
  if (patterns.length <= MAX_CONDITION_PATTERNS) return patterns;
  return fail(span, `this condition expands to more than the limit of ${MAX_CONDITION_PATTERNS} bit patterns`);
}
