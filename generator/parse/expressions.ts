/** Expressions: operators, and what follows an operand. */
import type { IOrAlt, ParserMethod, TokenType } from "chevrotain";
import type { Expr, Pattern, Slice, Type, UnaryOperator } from "../syntax/ast.js";
import { BaseGrammar, type Rule } from "./base.js";
import { LEVEL, OPERATORS } from "./operators.js";
import * as T from "./tokens.js";

type Leaf = Expr & { kind: "name" | "discard" };

export abstract class ExpressionGrammar extends BaseGrammar {
  protected abstract readonly primary: Rule<Expr>;
  protected abstract readonly type: Rule<Type>;
  protected abstract readonly patternSet: Rule<Pattern>;
  protected abstract readonly membership: Rule<Pattern>;
  /** The dialect's indices and slices. */
  protected abstract readonly subscript: ParserMethod<[Expr, T.Token], Expr>;

  private readonly operators = OPERATORS[this.dialect];

  protected readonly expression = this.RULE("expression", (): Expr => this.operation(0, LEVEL.lowest, false));

  /** An expression of operators that bind at least as tightly as `level`. In a slice, `:` is not an operator. */
  protected operation(index: number, level: number, inSlice: boolean): Expr {
    return this.subrule(index, this.binary, { ARGS: [level, inSlice] });
  }

  private continues(level: number, inSlice: boolean): boolean {
    const { tokenType, image } = this.peek();
    if (tokenType === T.In) return level <= LEVEL.in;
    if (tokenType === T.As) return level <= LEVEL.or;
    return (this.operators.get(image)?.level ?? -1) >= level && !(inSlice && tokenType === T.Colon);
  }

  private readonly binary: ParserMethod<[number, boolean], Expr> = this.RULE("binary", (level = 0, inSlice = false) => {
    const start = this.peek();
    this.enter();
    let left: Expr = this.SUBRULE(this.unary, { ARGS: [inSlice] });
    this.MANY({
      GATE: () => this.continues(level, inSlice),
      DEF: () => {
        left = this.SUBRULE(this.infix, { ARGS: [left, start, inSlice] });
      },
    });
    return this.leave(left);
  });

  private readonly infix = this.RULE("infix", (left: Expr, start: T.Token, inSlice: boolean): Expr => {
    this.link();
    return this.OR<Expr>([
      {
        ALT: () => {
          const { operator = "+", level = 0 } = this.operators.get(this.CONSUME(T.Infix).image) ?? {};
          const right = this.operation(0, level + 1, inSlice);
          return { kind: "binary", operator, left, right, span: this.from(start) };
        },
      },
      { ALT: () => this.isIn(left, start) },
      {
        ALT: () => {
          this.CONSUME(T.As);
          const type = this.SUBRULE(this.assertedType);
          return { kind: "as", value: left, type, span: this.from(start) };
        },
      },
    ]);
  });

  private isIn(value: Expr, start: T.Token): Expr {
    this.CONSUME(T.In);
    const pattern = this.SUBRULE(this.membership);
    return { kind: "in", value, pattern, span: this.from(start) };
  }

  private readonly assertedType = this.RULE("assertedType", (): Type => {
    const start = this.peek();
    return this.OR<Type>({
      ERR_MSG: "a type",
      DEF: [
        { ALT: () => this.SUBRULE(this.type) },
        { ALT: () => ({ kind: "integer", constraint: this.SUBRULE(this.patternSet), span: this.from(start) }) },
      ],
    });
  });

  private readonly unary: ParserMethod<[boolean], Expr> = this.RULE("unary", (inSlice: boolean): Expr => {
    const start = this.peek();
    this.unaryForms ??= {
      ERR_MSG: "an expression",
      DEF: [
        { ALT: () => this.SUBRULE(this.primary) },
        { ALT: () => this.SUBRULE(this.prefixed, { ARGS: [this.inSlice] }) },
        { ALT: () => this.SUBRULE(this.conditional, { ARGS: [this.inSlice] }) },
      ],
    };
    this.inSlice = inSlice;
    return this.suffixed(this.OR(this.unaryForms), start);
  });
  /** The alternatives of a hot rule are built once, so its argument reaches them through a field. */
  private unaryForms?: { ERR_MSG: string; DEF: IOrAlt<Expr>[] };
  private inSlice = false;

  protected suffixed(operand: Expr, start: T.Token): Expr {
    let base = operand;
    this.MANY({
      // An ASL0 `for` heading has no closing word, so a `<` at the start of a line begins a statement.
      GATE: () => !(this.sees(T.LAngle) && this.peek().first),
      DEF: () => {
        this.link();
        base = this.SUBRULE(this.suffix, { ARGS: [base, start] });
      },
    });
    return base;
  }

  /** `!x IN {...}` negates the test. */
  private readonly prefixed = this.RULE("prefixed", (inSlice: boolean): Expr => {
    const sign = this.CONSUME(T.Prefix);
    const start = this.peek();
    this.enter();
    let operand = this.SUBRULE(this.unary, { ARGS: [inSlice] });
    this.OPTION({
      GATE: () => sign.tokenType === T.Bang,
      DEF: () => {
        operand = this.isIn(operand, start);
      },
    });
    return this.leave({ kind: "unary", operator: sign.image as UnaryOperator, operand, span: this.from(sign) });
  });

  private readonly conditional = this.RULE("conditional", (inSlice: boolean): Expr => {
    const arms: { start: T.Token; condition: Expr; consequent: Expr }[] = [];
    const arm = (index: number): void => {
      const start = this.peek(0);
      this.link();
      const condition = this.subrule(index, this.expression);
      this.consume(index, T.Then);
      arms.push({ start, condition, consequent: this.subrule(index + 1, this.expression) });
    };
    this.CONSUME(T.If);
    arm(0);
    this.MANY(() => {
      this.CONSUME(T.Elsif);
      arm(2);
    });
    this.CONSUME(T.Else);
    return arms.reduceRight<Expr>(
      (otherwise, { start, ...arm }) => ({ kind: "conditional", ...arm, otherwise, span: this.from(start) }),
      this.operation(0, LEVEL.lowest, inSlice),
    );
  });

  private readonly suffix = this.RULE("suffix", (base: Expr, start: T.Token): Expr => {
    return this.OR<Expr>([
      { ALT: () => this.SUBRULE(this.subscript, { ARGS: [base, start] }) },
      { ALT: () => this.SUBRULE(this.selection, { ARGS: [base, start] }) },
    ]);
  });

  private readonly selection = this.RULE("selection", (base: Expr, start: T.Token): Expr => {
    const fields = (index: number, open: TokenType, close: TokenType): Expr => {
      this.CONSUME(open);
      const names = this.commaList(index, this.word);
      this.CONSUME(close);
      return { kind: "fields", base, names, span: this.from(start) };
    };
    this.CONSUME(T.Dot);
    return this.OR<Expr>({
      ERR_MSG: "the name of a field",
      DEF: [
        { ALT: () => ({ kind: "field", base, name: this.CONSUME(T.Name).image, span: this.from(start) }) },
        { ALT: () => fields(5, T.LBracket, T.RBracket) },
        { ALT: () => fields(6, T.LAngle, T.RAngle) },
        {
          ALT: () => {
            this.CONSUME(T.LParen);
            const items = this.commaList(7, this.nameOrDiscard).map(
              (item): Expr => (item.kind === "name" ? { ...item, kind: "field", base } : item),
            );
            this.CONSUME(T.RParen);
            return items.length === 1 ? items[0] : { kind: "tuple", items, span: this.from(start) };
          },
        },
      ],
    });
  });

  protected readonly nameOrDiscard: Rule<Leaf> = this.RULE("nameOrDiscard", (): Leaf => {
    const start = this.peek();
    return this.OR<Leaf>({
      ERR_MSG: T.Name.LABEL,
      DEF: [
        { ALT: () => ({ kind: "name", name: this.CONSUME(T.Name).image, span: this.from(start) }) },
        { ALT: () => ({ kind: "discard", span: this.from(this.CONSUME(T.Discard)) }) },
      ],
    });
  });

  protected readonly slice = this.RULE("slice", (): Slice => {
    const start = this.peek();
    const bound = (index: number): Expr => this.operation(index, LEVEL.lowest, true);
    const after = (index: number, separator: TokenType): Expr => {
      this.consume(index, separator);
      return bound(index);
    };
    const bounded = (): Slice => {
      const first = bound(0);
      return this.OR1<Slice>([
        { ALT: () => ({ kind: "range", high: first, low: after(1, T.Colon), span: this.from(start) }) },
        { ALT: () => ({ kind: "length", low: first, width: after(2, T.PlusColon), span: this.from(start) }) },
        { ALT: () => ({ kind: "element", index: first, width: after(3, T.StarColon), span: this.from(start) }) },
        { ALT: () => ({ kind: "bit", index: first, span: this.from(start) }) },
      ]);
    };
    const lowest = (): Slice => {
      const width = after(4, T.Colon);
      const span = this.from(start);
      return { kind: "length", low: { kind: "integer", value: 0n, span }, width, span };
    };
    return this.OR({ ERR_MSG: "an expression", DEF: [{ ALT: bounded }, { ALT: lowest }] });
  });
}
