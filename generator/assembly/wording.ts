/** The phrases in which Arm's prose names fields and does arithmetic on them. */
import { type Expression, ExpressionReader } from "./expression.js";
import { add, type BitString, constant, scale, sumOf } from "./formula.js";
import type { Meaning } from "./meaning.js";

/** What follows "encoded": either the fields alone, or the arithmetic too. */
export interface Clause {
  /** The fields, joined by `:`. */
  readonly fields: string;
  /** The `8` of `in the "off3" field as <offs>/8`. */
  readonly divisor?: number;
  readonly arithmetic?: (signed: boolean) => Expression;
}

/** An encoding's pseudocode, which settles what the prose leaves open. */
export interface Pseudocode {
  readonly decode: string;
  /** The decode and all that runs after it. */
  readonly whole: string;
}

/** `description` is what comes before the clause, and `rest` the sentences after it. */
export type Sentence = Clause & { readonly description: string; readonly rest: string };

// Where two fields hold the same number, the condition of the alias ties the second to the first.
const IN_FIELDS = /^(?:as an unsigned value )?in (?:the )?"([^"]+)"(?: and "\w+")?(?: fields?)?(?: as <\w+>\/(\d+))?$/;
const AS_STEPS = /^as "([^"]+)"(?: field)?(?: times (\d+))?(?: (plus |\+|minus )(\d+))?(?: modulo (\d+))?$/;
const AS_FORMULA = /^as (\d+ (?:minus|-) )?(?:UInt\()?"([^"]+)"\)?( - \d+)?$/;

export class Wording {
  constructor(
    readonly meaning: Meaning,
    readonly pseudocode: Pseudocode = { decode: "", whole: "" },
  ) {}

  refuse(): never {
    this.meaning.fail("is explained in words that are not understood");
  }

  bits(text: string): BitString {
    return this.whole(text, (reader) => reader.bits());
  }

  expression(text: string): Expression {
    return this.whole(text, (reader) => reader.expression());
  }

  clause(how: string): Clause {
    const held = IN_FIELDS.exec(how);
    if (held) return { fields: held[1], divisor: held[2] ? Number(held[2]) : undefined };
    const steps = AS_STEPS.exec(how);
    if (steps) {
      const [, fields, times = "1", sign, amount = "0", modulo] = steps;
      const offset = constant(sign === "minus " ? -amount : +amount);
      const arithmetic = (signed: boolean): Expression => ({
        sum: add(scale(sumOf(this.bits(fields), signed), Number(times)), offset),
        modulo: modulo ? Number(modulo) : undefined,
      });
      return { fields, arithmetic };
    }
    const [, before = "", fields, after = ""] = AS_FORMULA.exec(how) ?? this.refuse();
    return { fields, arithmetic: () => this.expression(`${before.replace("minus", "-")}UInt(${fields})${after}`) };
  }

  private whole<T>(text: string, read: (reader: ExpressionReader) => T): T {
    const { encoding, symbol } = this.meaning;
    const has = (name: string): boolean => encoding.fields.some((field) => field.name === name);
    // Some prose calls a field that is drawn in a high and a low half by one name.
    const halved = text
      .replace(/\bUint\b/g, "UInt")
      .replace(/\w+/g, (name) => (!has(name) && has(`${name}h`) && has(`${name}l`) ? `${name}h:${name}l` : name));
    const reader = new ExpressionReader(halved, encoding.fields, () => symbol.span);
    const result = read(reader);
    return reader.peek() === "" ? result : this.refuse();
  }
}
