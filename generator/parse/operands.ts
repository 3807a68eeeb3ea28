/** Operands and patterns. */
import type { IOrAlt, TokenType } from "chevrotain";
import type { Expr, Pattern } from "../syntax/ast.js";
import type { Rule } from "./base.js";
import { ExpressionGrammar } from "./expressions.js";
import { literalOf } from "./literals.js";
import * as T from "./tokens.js";

/** A pattern is read as an expression, since the two begin alike. */
export function patternOf(value: Expr): Pattern {
  const { span } = value;
  if (value.kind === "discard") return { kind: "any", span };
  if (value.kind === "tuple") return { kind: "tuple", patterns: value.items.map(patternOf), span };
  return { kind: "value", value, span };
}

export abstract class OperandGrammar extends ExpressionGrammar {
  /** An operand that begins with a name. */
  protected abstract readonly named: Rule<Expr>;
  /** The operands that only this dialect has. */
  protected abstract readonly special: Rule<Expr>;

  private primaryForms?: IOrAlt<Expr>[];

  protected readonly primary = this.RULE("primary", (): Expr => {
    this.primaryForms ??= [
      { ALT: () => this.SUBRULE(this.named) },
      { ALT: () => this.literal(T.Numeral) },
      { ALT: () => this.literal(T.BitString) },
      { ALT: () => this.literal(T.Truth) },
      { ALT: () => this.literal(T.Text) },
      { ALT: () => ({ kind: "discard", span: this.from(this.CONSUME(T.Discard)) }) },
      { ALT: () => this.group(5, "tuple", T.LParen, T.RParen) },
      { ALT: () => this.group(6, "join", T.LBracket, T.RBracket) },
      { ALT: () => this.group(7, "join", T.LAngle, T.RAngle) },
      { ALT: () => this.SUBRULE(this.special) },
    ];
    return this.OR(this.primaryForms);
  });

  protected literal(type: TokenType): Expr {
    const token = this.CONSUME(type) as T.Token;
    return this.ACTION(() => literalOf(token, this.from(token)));
  }

  private group(index: number, kind: "tuple" | "join", open: TokenType, close: TokenType): Expr {
    const start = this.CONSUME(open);
    const items = this.commaList(index, this.expression);
    this.CONSUME(close);
    return items.length === 1 && kind === "tuple" ? items[0] : { kind, items, span: this.from(start) };
  }

  protected readonly arguments = this.RULE("arguments", (): Expr[] => {
    this.CONSUME(T.LParen);
    const args = this.OPTION(() => this.commaList(5, this.expression)) ?? [];
    this.CONSUME(T.RParen);
    return args;
  });

  /** What follows `IN`. */
  protected readonly membership = this.RULE("membership", (): Pattern => {
    const start = this.peek();
    return this.OR<Pattern>({
      ERR_MSG: "a set in braces or a bit string",
      DEF: [
        { ALT: () => this.SUBRULE(this.patternSet) },
        { ALT: () => ({ kind: "value", value: this.literal(T.BitString), span: this.from(start) }) },
        { ALT: () => this.SUBRULE(this.negatedSet) },
      ],
    });
  });

  private readonly negatedSet = this.RULE("negatedSet", (): Pattern => {
    const start = this.CONSUME(T.Bang);
    return { kind: "not", pattern: this.SUBRULE(this.patternSet), span: this.from(start) };
  });

  protected readonly patternSet: Rule<Pattern> = this.RULE("patternSet", (): Pattern => {
    const start = this.CONSUME(T.LBrace);
    this.enter();
    const patterns = this.commaList(5, this.pattern);
    this.CONSUME(T.RBrace);
    return this.leave({ kind: "set", patterns, span: this.from(start) });
  });

  protected readonly pattern = this.RULE("pattern", (): Pattern => this.patternWith(this.expression));

  protected patternWith(value: Rule<Expr>): Pattern {
    const start = this.peek();
    const after = (index: number, type: TokenType): Expr => {
      this.CONSUME(type);
      return this.subrule(index, value);
    };
    const valueOrRange = (): Pattern => {
      const low = this.SUBRULE(value);
      const high = this.OPTION(() => after(1, T.DotDot));
      return high ? { kind: "range", low, high, span: this.from(start) } : patternOf(low);
    };
    return this.OR<Pattern>({
      ERR_MSG: "a pattern",
      IGNORE_AMBIGUITIES: true,
      DEF: [
        { GATE: () => this.sees(T.LBrace, 2), ALT: () => this.SUBRULE(this.negatedSet) },
        { ALT: valueOrRange },
        { ALT: () => this.SUBRULE(this.patternSet) },
        { ALT: () => ({ kind: "range", high: after(2, T.AtMost), span: this.from(start) }) },
        { ALT: () => ({ kind: "range", low: after(3, T.AtLeast), span: this.from(start) }) },
      ],
    });
  }
}
