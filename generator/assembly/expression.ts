/** Reads arithmetic on an encoding's fields, as a definition or a cell of Arm's tables writes it. */
import type { Field } from "../read/spec.js";
import { didYouMean, fail } from "../syntax/diagnostic.js";
import type { Span } from "../syntax/source.js";
import { add, type BitString, constant, type Sum, scale, sumOf } from "./formula.js";

/** The deepest that brackets nest in a template or a definition. */
export const MAX_SYNTAX_NESTING = 16;
/** No symbol's number goes past this, so arithmetic on it is exact. */
const MAX_MAGNITUDE = 2 ** 48;
const MAX_JOINED_BITS = 40;

const TOKEN = /'[^']*'|\w+|::|\S/g;

export interface Expression {
  readonly sum: Sum;
  readonly modulo?: number;
}

export class ExpressionReader {
  private readonly tokens: readonly RegExpExecArray[];
  private at = 0;
  private depth = 0;

  /** `place` gives the span of a part of `text`. */
  constructor(
    readonly text: string,
    private readonly fields: readonly Field[],
    private readonly place: (start: number, end: number) => Span,
  ) {
    this.tokens = [...text.matchAll(TOKEN)];
  }

  /** The next token, or a later one. It is empty at the end. */
  peek(ahead = 0): string {
    return this.tokens[this.at + ahead]?.[0] ?? "";
  }

  /** Where the next token starts. */
  get offset(): number {
    return this.tokens[this.at]?.index ?? this.text.length;
  }

  next(): string {
    return this.tokens[this.at++]?.[0] ?? "";
  }

  take(...tokens: string[]): boolean {
    const found = tokens.includes(this.peek());
    if (found) this.at++;
    return found;
  }

  expect(token: string, suggestion?: string): void {
    if (!this.take(token)) this.unexpected(token ? `\`${token}\`` : "the end of the definition", suggestion);
  }

  unexpected(wanted: string, suggestion?: string): never {
    this.fail(`expected ${wanted}, found ${this.peek() ? `\`${this.peek()}\`` : "nothing"}`, suggestion);
  }

  /** A fault at the next token, or from offset `from` up to it. */
  fail(message: string, suggestion?: string, from?: number): never {
    const end =
      from === undefined ? this.offset + this.peek().length : this.text.slice(0, this.offset).trimEnd().length;
    fail(this.place(from ?? this.offset, end), message, suggestion);
  }

  isField(name: string): boolean {
    return this.fields.some((field) => field.name === name);
  }

  /** A sum, or one operand with `MOD` and a number after it. */
  expression(): Expression {
    const [start, from] = [this.at, this.offset];
    const first = this.operand();
    if (!this.take("MOD")) {
      this.at = start;
      return { sum: this.sum() };
    }
    const modulo = this.integer();
    if (modulo === 0) this.fail("`MOD 0` has no value", undefined, from);
    if (["+", "-", "*"].includes(this.peek())) this.misplacedModulo();
    return { sum: first, modulo };
  }

  /** Fields, slices of them and bit literals, joined by `:` or `::`. */
  bits(): BitString {
    const from = this.offset;
    const bits = [...this.piece()];
    while (this.take(":", "::")) {
      bits.push(...this.piece());
      if (bits.length > MAX_JOINED_BITS) this.fail(`more than ${MAX_JOINED_BITS} bits are joined`, undefined, from);
    }
    return bits;
  }

  private misplacedModulo(): never {
    this.fail("`MOD` must apply to the whole expression", "bracket the rest and put it last: `(Zn + 1) MOD 32`");
  }

  private sum(): Sum {
    const from = this.offset;
    let sum = this.product();
    while (this.peek() === "+" || this.peek() === "-") {
      const sign = this.next() === "-" ? -1 : 1;
      sum = this.bounded(add(sum, scale(this.product(), sign)), from);
    }
    if (this.peek() === "MOD") this.misplacedModulo();
    return sum;
  }

  private product(): Sum {
    const from = this.offset;
    let product = this.operand();
    while (this.take("*")) {
      const factor = this.operand();
      if (factor.weights.size === 0) product = scale(product, factor.offset);
      else if (product.weights.size === 0) product = scale(factor, product.offset);
      else this.fail("a field can be multiplied only by a number", "to join two fields, write `high:low`", from);
      this.bounded(product, from);
    }
    return product;
  }

  private bounded(sum: Sum, from: number): Sum {
    if ([sum.offset, ...sum.weights.values()].every((number) => Math.abs(number) <= MAX_MAGNITUDE)) return sum;
    this.fail("this is past the limit of 2^48 on a symbol's numbers", undefined, from);
  }

  private operand(): Sum {
    if (++this.depth > MAX_SYNTAX_NESTING) this.fail(`this is nested more than ${MAX_SYNTAX_NESTING} deep`);
    const sum = this.bareOperand();
    this.depth--;
    return sum;
  }

  private bareOperand(): Sum {
    if (this.take("-")) return scale(this.operand(), -1);
    if (this.take("(")) return this.closed(this.sum());
    const name = this.peek();
    if (/^\d/.test(name) && ![":", "::"].includes(this.peek(1))) return constant(this.integer());
    if (this.peek(1) !== "(" || !/^\w/.test(name)) return sumOf(this.bits());
    if (name !== "UInt" && name !== "SInt") this.fail(`unknown function \`${name}\``, "use `UInt` or `SInt`");
    this.at += 2;
    return this.closed(sumOf(this.bits(), name === "SInt"));
  }

  private closed(sum: Sum): Sum {
    this.expect(")");
    return sum;
  }

  private integer(): number {
    if (!/^(\d[\d_]*|0x[\da-f][\da-f_]*)$/i.test(this.peek())) this.unexpected("a number");
    const from = this.offset;
    return this.bounded(constant(Number(this.next().replaceAll("_", ""))), from).offset;
  }

  private piece(): BitString {
    const name = this.peek();
    if (/^([01]{1,32}|'[01]{1,32}')$/.test(name)) return [...this.next().replaceAll("'", "")] as BitString;
    if (!/^[a-z_]/i.test(name)) this.unexpected("a field");
    const field = this.fields.find((one) => one.name === name);
    if (!field) {
      const names = this.fields.map((one) => one.name);
      this.fail(
        `this encoding has no field \`${name}\``,
        didYouMean(name, names) ?? `it has ${names.join(", ") || "none"}`,
      );
    }
    const from = this.offset;
    this.next();
    let [high, low] = [field.width - 1, 0];
    if (this.peek() === "<" || this.peek() === "[") {
      const close = this.next() === "<" ? ">" : "]";
      high = this.integer();
      low = this.take(":") ? this.integer() : high;
      this.expect(close);
      if (high >= field.width || low > high) {
        this.fail(`\`${name}\` has no such bits`, `all of it is \`${name}<${field.width - 1}:0>\``, from);
      }
    }
    return Array.from({ length: high - low + 1 }, (_, index) => field.low + high - index);
  }
}
