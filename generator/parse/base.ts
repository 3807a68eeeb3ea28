/** What every rule of the grammar stands on: spans, limits, and recovery from errors. */
import {
  EmbeddedActionsParser,
  EOF,
  type IParserErrorMessageProvider,
  isRecognitionException,
  type ParserMethod,
  type TokenType,
} from "chevrotain";
import type { Stmt } from "../syntax/ast.js";
import { type Dialect, plainSource, type Span } from "../syntax/source.js";
import { explain } from "./explain.js";
import { MAX_CHAIN_LENGTH, MAX_NESTING } from "./limits.js";
import { Report } from "./report.js";
import * as T from "./tokens.js";

export type Rule<Result> = ParserMethod<[], Result>;

/** Chevrotain says only what it expected: `explain` words the rest. */
const EXPECTATIONS: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => expected.LABEL ?? "nothing more",
  buildNotAllInputParsedMessage: () => "nothing more",
  buildNoViableAltMessage: ({ customUserDescription }) => customUserDescription ?? "something else",
  buildEarlyExitMessage: ({ customUserDescription }) => customUserDescription ?? "an item",
};

/** Lines that go on with a statement although they are indented no more than it. */
const CONTINUATIONS = new Set([T.Else, T.Elsif, T.Until, T.Catch, T.Begin, T.End, T.RBrace, T.RParen]);
const HEADINGS = new Set([...CONTINUATIONS, T.When, T.Otherwise, T.Half, T.Qualifier]);
/** A line that ends in one of these is not continued on the next. */
const LINE_ENDS = new Set([T.Semicolon, T.Then, T.Else, T.Do, T.Of, T.Arrow, T.Begin, T.Half, T.Otherwise]);
/** Nor is one that ends in an operand, if the next begins with one of these. */
const LINE_STARTS = new Set([T.Name, T.If, T.For, T.While, T.Case, T.Return, T.Assert, T.Constant, T.Bits, T.Integer]);

/**
 * Chevrotain first runs each rule with stand-ins for tokens and results, to record the grammar. Code that looks inside
 * them goes in `ACTION`.
 */
export abstract class BaseGrammar extends EmbeddedActionsParser {
  protected report: Report;
  private tokens: T.Token[] = [];
  private nesting = 0;
  private chain = 0;
  /** Chevrotain's index of the last token consumed. */
  declare protected currIdx: number;

  protected abstract readonly statement: Rule<Stmt | Stmt[]>;

  constructor(
    protected readonly dialect: Dialect,
    validate: boolean,
  ) {
    super(T.VOCABULARY, { maxLookahead: 1, errorMessageProvider: EXPECTATIONS, skipValidations: !validate });
    this.report = new Report(plainSource("", "", dialect));
  }

  begin(tokens: T.Token[], report: Report): void {
    this.input = tokens;
    this.tokens = tokens;
    this.report = report;
    this.nesting = 0;
    this.chain = 0;
  }

  /** The next token is `peek(1)`, and the last one consumed `peek(0)`. */
  protected peek(ahead = 1): T.Token {
    return this.tokens[this.currIdx + ahead] ?? this.tokens.at(-1) ?? this.LA(1);
  }

  protected sees(type: TokenType, ahead = 1): boolean {
    return this.peek(ahead).tokenType === type;
  }

  /** From `start` to the last token consumed. A rule's arguments are undefined while it is recorded. */
  protected from(start: { readonly startOffset: number } | undefined): Span {
    return { source: this.report.source, start: start?.startOffset ?? 0, end: this.peek(0).end };
  }

  protected complain(token: T.Token, message: string, suggestion: string): void {
    if (!this.RECORDING_PHASE && !token.line.damaged) this.report.add(token, message, suggestion);
  }

  /** Every cycle in the grammar passes through `enter` and `leave`. */
  protected enter(): void {
    if (++this.nesting <= MAX_NESTING) return;
    const message = `this is nested more deeply than the limit of ${MAX_NESTING} levels`;
    this.report.abandon(this.peek(), message, "move the inner part to a variable or a function");
  }

  protected leave<Result>(result: Result): Result {
    this.nesting--;
    return result;
  }

  /** Counts a step that deepens the tree without recursion. */
  protected link(): void {
    if (++this.chain <= MAX_CHAIN_LENGTH) return;
    const message = `this chain of operators or \`elsif\` arms is longer than the limit of ${MAX_CHAIN_LENGTH}`;
    this.report.abandon(this.peek(0), message, "split it into several statements, or use `case` or `IN`");
  }

  /** Items with commas between them. `index` tells apart the repetitions of one rule, and is at least 5. */
  protected commaList<Item>(index: number, rule: Rule<Item>): Item[] {
    const items = [this.subrule(index, rule)];
    this.many(index, () => {
      this.consume(index, T.Comma);
      items.push(this.subrule(index + 10, rule));
    });
    return items;
  }

  /** The same, where there may be no item, and a comma may follow the last. */
  protected looseList<Item>(index: number, rule: Rule<Item>): Item[] {
    const items: Item[] = [];
    let isOpen = true;
    this.many(index, {
      GATE: () => isOpen,
      DEF: () => {
        items.push(this.subrule(index, rule));
        isOpen = this.option(index, () => this.consume(index, T.Comma)) !== undefined;
      },
    });
    return items;
  }

  protected readonly word = this.RULE("word", (): string => this.CONSUME(T.Name).image);

  /** A semicolon that is plainly missing is reported, and parsing goes on as if it were there. */
  protected semicolon(index = 0): void {
    const last = this.peek(0);
    if (this.RECORDING_PHASE || this.sees(T.Semicolon) || !(this.peek().first || last.tokenType === T.Stop)) {
      this.consume(index, T.Semicolon);
    } else this.complain(last, `expected \`;\` after \`${last.image}\``, `add a semicolon: \`${last.image};\``);
  }

  /** Repeats `rule` while `more` holds, and goes on after an error. */
  protected sequence<Item>(rule: Rule<Item | Item[]>, more: () => boolean): Item[] {
    const items: Item[] = [];
    if (this.RECORDING_PHASE) this.MANY(() => this.SUBRULE(rule));
    else {
      while (!this.sees(EOF) && more()) {
        const start = this.peek();
        const result = this.attempt(rule);
        if (result === undefined) this.salvage(start);
        else if (Array.isArray(result)) for (const item of result) items.push(item);
        else items.push(result);
      }
    }
    return items;
  }

  /** What `rule` gives, or undefined once its error has been reported and at least one token passed. */
  protected attempt<Result>(rule: Rule<Result>): Result | undefined {
    const { nesting, chain } = this;
    const start = this.currIdx + 1;
    try {
      return this.SUBRULE(rule);
    } catch (error) {
      if (!isRecognitionException(error as Error)) throw error;
      const at = Math.min(this.currIdx + 1, this.tokens.length - 1);
      if (!this.tokens[at].line.damaged && !this.tokens[Math.max(start, at - 1)].line.damaged) {
        this.report.add(...explain(this.report.source, this.tokens, { start, at }, (error as Error).message));
      }
      if (at === start) this.currIdx++;
      return undefined;
    } finally {
      this.nesting = nesting;
      this.chain = chain;
    }
  }

  /** Passes what is left of a faulty construct, by its indentation, and looks for more errors in its statements. */
  private salvage(start: T.Token): void {
    this.enter();
    while (!this.sees(EOF)) {
      const { first, line, tokenType } = this.peek();
      const depth = line.indent - start.line.indent;
      if (first && (depth < 0 || (depth === 0 && !CONTINUATIONS.has(tokenType)))) break;
      const last = this.peek(0);
      const isFresh = LINE_ENDS.has(last.tokenType) || (T.endsOperand(last) && LINE_STARTS.has(tokenType));
      if (first && isFresh && !HEADINGS.has(tokenType)) this.attempt(this.statement);
      else this.currIdx++;
    }
    this.leave(undefined);
  }
}
