/** The statements that both dialects have, and the three ways into the grammar. */
import { EOF, type IOrAlt, type ParserMethod, type TokenType } from "chevrotain";
import type { Alternative, Binding, Declaration, Expr, Pattern, Stmt } from "../syntax/ast.js";
import type { Rule } from "./base.js";
import { placeOf } from "./report.js";
import * as T from "./tokens.js";
import { TypeGrammar } from "./types.js";

const TARGETS = new Set<Expr["kind"]>(["name", "discard", "index", "slice", "field", "fields", "call"]);

function unassignable(target: Expr): Expr | undefined {
  if (target.kind === "tuple" || target.kind === "join") return target.items.find(unassignable);
  return TARGETS.has(target.kind) ? undefined : target;
}

export abstract class StatementGrammar extends TypeGrammar {
  /** The statements under a heading, given its first token. */
  protected abstract readonly block: ParserMethod<[T.Token], Stmt[]>;
  /** The arms of a `case`, given its first token. One with no pattern is `otherwise`. */
  protected abstract readonly arms: ParserMethod<[T.Token], Arm[]>;
  protected abstract readonly declaration: Rule<Declaration | Declaration[]>;
  /** Whether the next token, such as an `else`, goes on with the statement that began at `start`. */
  protected abstract belongsTo(start: T.Token): boolean;
  /** What ends a compound statement. */
  protected abstract close(start: T.Token): void;
  /** What ends the heading of a loop. */
  protected abstract openLoop(): void;
  /** Whether there is more to read at the outermost level, whose first token is given. */
  protected abstract atTopLevel(first: T.Token): boolean;

  readonly allStatements = this.RULE("allStatements", (): Stmt[] => this.whole(this.statement));

  readonly allDeclarations = this.RULE("allDeclarations", (): Declaration[] => this.whole(this.declaration));

  readonly oneExpression = this.RULE("oneExpression", (): Expr | undefined => this.attempt(this.lastExpression));

  private whole<Item>(rule: Rule<Item | Item[]>): Item[] {
    const first = this.peek();
    return this.sequence(rule, () => this.atTopLevel(first));
  }

  private readonly lastExpression = this.RULE("lastExpression", (): Expr => {
    const expression = this.SUBRULE(this.expression);
    this.CONSUME(EOF);
    return expression;
  });

  protected commonStatements(): IOrAlt<Stmt | Stmt[]>[] {
    const rules = [this.ifChain, this.caseOf, this.forLoop, this.whileLoop, this.repeatLoop, this.exit, this.assertion];
    return rules.map((rule) => ({ ALT: () => this.SUBRULE(rule) }));
  }

  protected body(index: number, heading: T.Token): Stmt[] {
    return this.subrule(index, this.block, { ARGS: [heading] });
  }

  /** The expression after a keyword or a sign. */
  protected after(index: number, type: TokenType): Expr {
    this.consume(index, type);
    return this.subrule(index, this.expression);
  }

  protected readonly assignmentOrCall = this.RULE("assignmentOrCall", (): Stmt => {
    const start = this.peek();
    const target = this.suffixed(this.SUBRULE(this.primary), start);
    if (target.kind === "call" && !this.sees(T.Assign)) {
      this.semicolon();
      return { kind: "call", call: target, span: this.from(start) };
    }
    const value = this.after(0, T.Assign);
    this.semicolon();
    const wrong = unassignable(target)?.span;
    if (wrong)
      this.report.add(placeOf(wrong), "this cannot be assigned to", "assign to a variable, or to a part of one");
    return { kind: "assign", target, value, span: this.from(start) };
  });

  private readonly ifChain = this.RULE("ifChain", (): Stmt => {
    const start = this.peek();
    const arms: { heading: T.Token; condition: Expr; body: Stmt[] }[] = [];
    const arm = (index: number, keyword: TokenType): void => {
      const heading = this.peek();
      const condition = this.after(index, keyword);
      this.consume(index, T.Then);
      arms.push({ heading, condition, body: this.body(index, heading) });
    };
    const GATE = (): boolean => this.belongsTo(start);
    arm(0, T.If);
    this.MANY({
      GATE: () => this.sees(T.Elsif) && GATE(),
      DEF: () => {
        this.link();
        arm(1, T.Elsif);
      },
    });
    const last = this.OPTION({
      GATE: () => this.sees(T.Else) && GATE(),
      DEF: () => this.body(2, this.CONSUME(T.Else) as T.Token),
    });
    this.close(start);
    return arms.reduceRight<Stmt[]>(
      (otherwise, { heading, condition, body }) => [
        { kind: "if", condition, body, otherwise, span: this.from(heading) },
      ],
      last ?? [],
    )[0];
  });

  private readonly caseOf = this.RULE("caseOf", (): Stmt => {
    const start = this.peek();
    const value = this.after(0, T.Case);
    this.CONSUME(T.Of);
    const arms = this.SUBRULE(this.arms, { ARGS: [start] });
    this.close(start);
    return this.ACTION(() => {
      const alternatives = arms.filter((arm): arm is Alternative => arm.pattern !== undefined);
      const otherwise = arms.find(({ pattern }) => !pattern);
      if (otherwise && otherwise !== arms.at(-1)) {
        this.report.add(
          placeOf(otherwise.span),
          "`otherwise` is not the last arm of its `case`",
          "move it below the others",
        );
      }
      return { kind: "case", value, alternatives, otherwise: otherwise?.body, span: this.from(start) };
    });
  });

  protected patternList(rule: Rule<Pattern>): Pattern {
    const start = this.peek();
    const patterns = this.commaList(5, rule);
    return patterns.length === 1 ? patterns[0] : { kind: "set", patterns, span: this.from(start) };
  }

  protected globalsOf(declared: readonly Declare[]): Declaration[] {
    return this.ACTION(() =>
      declared.flatMap(({ binding, mutable, type, value, span }): Declaration[] => {
        if (binding.kind === "name") return [{ kind: "global", mutable, name: binding.name, type, value, span }];
        this.report.add(placeOf(binding.span), "a global needs a plain name", "declare each name by itself");
        return [];
      }),
    );
  }

  protected bindingOf(item: Rule<Binding>): Binding {
    const tuple = (): Binding => {
      const start = this.CONSUME(T.LParen);
      this.enter();
      const items = this.commaList(5, item);
      this.CONSUME(T.RParen);
      return this.leave(items.length === 1 ? items[0] : { kind: "tuple", items, span: this.from(start) });
    };
    return this.OR({ ERR_MSG: T.Name.LABEL, DEF: [{ ALT: () => this.SUBRULE(this.nameOrDiscard) }, { ALT: tuple }] });
  }

  protected readonly seesArm = (): boolean => this.sees(T.When) || this.sees(T.Otherwise);

  protected otherwise(): object {
    this.CONSUME(T.Otherwise);
    return {};
  }

  private loopLimit(): Expr | undefined {
    return this.OPTION9(() => this.after(9, T.LoopLimit));
  }

  private loopBody(start: T.Token): { limit?: Expr; body: Stmt[] } {
    const limit = this.loopLimit();
    this.openLoop();
    const body = this.body(0, start);
    this.close(start);
    return { limit, body };
  }

  private readonly forLoop = this.RULE("forLoop", (): Stmt => {
    const start = this.CONSUME(T.For) as T.Token;
    const name = this.CONSUME(T.Name).image;
    const from = this.after(0, T.Assign);
    const down = this.peek().image === "downto";
    const to = this.after(1, T.Direction);
    return { kind: "for", name, from, to, down, ...this.loopBody(start), span: this.from(start) };
  });

  private readonly whileLoop = this.RULE("whileLoop", (): Stmt => {
    const start = this.peek();
    const condition = this.after(0, T.While);
    return { kind: "while", condition, ...this.loopBody(start), span: this.from(start) };
  });

  private readonly repeatLoop = this.RULE("repeatLoop", (): Stmt => {
    const start = this.CONSUME(T.Repeat) as T.Token;
    const body = this.body(0, start);
    const until = this.after(0, T.Until);
    const limit = this.loopLimit();
    this.semicolon();
    return { kind: "repeat", body, until, limit, span: this.from(start) };
  });

  private readonly exit = this.RULE("exit", (): Stmt => {
    const start = this.OR([{ ALT: () => this.CONSUME(T.Return) }, { ALT: () => this.CONSUME(T.Throw) }]);
    const value = this.OPTION(() => this.SUBRULE(this.expression));
    this.semicolon();
    return { kind: start.image as "return" | "throw", value, span: this.from(start) };
  });

  private readonly assertion = this.RULE("assertion", (): Stmt => {
    const start = this.peek();
    const condition = this.after(0, T.Assert);
    this.semicolon();
    return { kind: "assert", condition, span: this.from(start) };
  });
}

export type Arm = Omit<Alternative, "pattern"> & { pattern?: Pattern };

export type Declare = Stmt & { kind: "declare" };
