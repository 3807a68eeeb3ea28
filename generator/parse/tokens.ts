/** The tokens of both dialects. A label is what a message calls the token. */
import { createToken, type IToken, Lexer, type TokenType } from "chevrotain";
import type { Dialect } from "../syntax/source.js";

/** A line of the source. Its indentation is measured twice: with a tab stop every 4 columns, and every 8. */
export interface Line {
  readonly indent: number;
  readonly wideIndent: number;
  /** An unreadable piece was dropped from it, so a syntax error here would be an echo. */
  damaged: boolean;
}

export interface Token extends IToken {
  /** The offset just past it. */
  end: number;
  line: Line;
  /** No token precedes it on its line. */
  first: boolean;
}

export const VOCABULARY: TokenType[] = [];
/** What the lexer matches, in the order in which it tries them. Other tokens are made out of these afterwards. */
export const SCANNED: TokenType[] = [];

function define(label: string, pattern?: RegExp | string, categories: TokenType[] = [], group?: string): TokenType {
  const name = `T${VOCABULARY.length}`;
  const type = createToken({ name, label, categories, pattern: pattern ?? Lexer.NA, ...(group && { group }) });
  VOCABULARY.push(type);
  if (pattern) SCANNED.push(type);
  return type;
}

const symbol = (text: string, ...categories: TokenType[]): TokenType => define(`\`${text}\``, text, categories);

export const KEYWORDS: Record<Dialect, Map<string, TokenType>> = { asl0: new Map(), asl1: new Map() };

function keyword(words: string, only?: Dialect, ...categories: TokenType[]): TokenType {
  const spellings = words.split(" ");
  const type = define(`\`${spellings[0]}\``, undefined, categories);
  for (const dialect of only ? [only] : (["asl0", "asl1"] as const)) {
    for (const word of spellings) KEYWORDS[dialect].set(word, type);
  }
  return type;
}

export function retype(token: IToken, type: TokenType): void {
  token.tokenType = type;
  token.tokenTypeIdx = type.tokenTypeIdx as number;
}

export const Infix = define("an operator");
export const Prefix = define("an operator");

define("space", /[ \t\n\r\f\u00a0\u2000-\u200d\u202f\u205f\u2060\u3000\ufeff]+/, [], Lexer.SKIPPED);
define("a comment", /\/\/[^\n]*/, [], Lexer.SKIPPED);
export const BlockComment = define("a comment", /\/\*[\s\S]*?(?:\*\/|(?![\s\S]))/);
export const Name = define("a name", /[A-Za-z_]\w*/);
export const Numeral = define("a number", /\d\w*(?:\.\d\w*)?/);
export const BitString = define("a bit string", /['‘’][^'‘’\n;]*['‘’]?/);
export const Text = define("a string", /"(?:[^"\\\n]|\\.)*"?|[“”][^“”"\n]*[“”"]?/);

export const Tag = define("markup", /<\/[a-zA-Z]\w*>|<[a-z]+(?: +[a-z]+=["“][^"”\n]*["”])+ *\/?>|<[a-z]+ ?\/>/);
export const Entity = define("markup", /&(?:lt|gt|amp(?:;&amp)?|nbsp);/);
export const Latex = define("markup", /\\[a-zA-Z]+\{\w+\}/);

export const Iff = define("`<=>`", /<[=-]>/, [Infix]);
export const Implies = define("`==>`", /==>|-->/, [Infix]);
export const Arrow = symbol("=>");
export const Equal = symbol("==", Infix);
export const NotEqual = symbol("!=", Infix);
export const AtMost = symbol("<=", Infix);
export const ShiftLeft = symbol("<<", Infix);
export const AndAlso = symbol("&&", Infix);
export const OrElse = symbol("||", Infix);
export const Concatenate = symbol("::", Infix);
export const Append = symbol("++", Infix);
export const PlusColon = symbol("+:");
export const StarColon = symbol("*:");
export const DotDot = symbol("..");
export const Assign = symbol("=");
export const Less = symbol("<", Infix);
export const Greater = symbol(">", Infix);
export const Plus = symbol("+", Infix);
export const Minus = define("`-`", /[-−]/, [Infix, Prefix]);
export const Times = define("an operator", /[*/^]/, [Infix]);
export const Bang = symbol("!", Prefix);
export const Colon = symbol(":", Infix);
export const Bar = symbol("|");
export const Ampersand = symbol("&");
export const Dot = symbol(".");
export const Comma = symbol(",");
export const Semicolon = symbol(";");
export const LParen = symbol("(");
export const RParen = symbol(")");
export const LBracket = symbol("[");
export const RBracket = symbol("]");
export const LBrace = symbol("{");
export const RBrace = symbol("}");

export const AtLeast = define("`>=`", undefined, [Infix]);
export const ShiftRight = define("`>>`", undefined, [Infix]);
/** ASL0's angle brackets. */
export const LAngle = define("`<`");
export const RAngle = define("`>`");
/** A `-` that stands alone. */
export const Discard = define("`-`");

export const WordOperator = keyword("AND OR XOR EOR DIV DIVRM MOD", undefined, Infix);
export const OldWordOperator = keyword("QUOT REM IMPLIES IFF", "asl0", Infix);
export const Not = keyword("NOT", undefined, Prefix);
export const In = keyword("IN");
export const As = keyword("as", "asl1");
export const Truth = keyword("TRUE FALSE");
export const Unknown = keyword("UNKNOWN", "asl0");
export const Arbitrary = keyword("ARBITRARY", "asl1");
export const ImplementationDefined = keyword("IMPLEMENTATION_DEFINED", "asl0");

export const PlainType = keyword("boolean real");
export const StringType = keyword("string");
export const Integer = keyword("integer");
export const Bit = keyword("bit");
export const Bits = keyword("bits");
export const ArrayOf = keyword("array");
export const Enumeration = keyword("enumeration");
export const Structure = keyword("record exception collection", "asl1");
export const Typeof = keyword("typeof", "asl0");

export const If = keyword("if");
export const Then = keyword("then");
export const Elsif = keyword("elsif");
export const Else = keyword("else");
export const Case = keyword("case");
export const Of = keyword("of");
export const When = keyword("when");
export const Where = keyword("where");
export const Otherwise = keyword("otherwise");
export const For = keyword("for");
export const Direction = keyword("to downto");
export const While = keyword("while");
export const Do = keyword("do");
export const Repeat = keyword("repeat");
export const Until = keyword("until");
export const Try = keyword("try");
export const Catch = keyword("catch");
export const Throw = keyword("throw");
export const Return = keyword("return");
export const Assert = keyword("assert");
export const Constant = keyword("constant");

export const Stop = keyword("UNDEFINED UNPREDICTABLE", "asl0");
export const See = keyword("SEE", "asl0");

export const Pass = keyword("pass unreachable", "asl1");
export const Print = keyword("print println", "asl1");
export const Pragma = keyword("pragma", "asl1");
export const Storage = keyword("let var config", "asl1");
export const Begin = keyword("begin", "asl1");
export const End = keyword("end", "asl1");
export const LoopLimit = keyword("looplimit", "asl1");
export const RecurseLimit = keyword("recurselimit", "asl1");
export const Func = keyword("func", "asl1");
export const Accessor = keyword("accessor", "asl1");
export const Half = keyword("getter setter", "asl1");
export const Qualifier = keyword("pure readonly noreturn impdef implementation", "asl1");
export const Subtypes = keyword("subtypes", "asl1");
export const With = keyword("with", "asl1");
/** In ASL0, `type` is a keyword only at the start of a declaration, and `is` only after that. */
export const TypeWord = keyword("type", "asl1");
export const Is = define("`is`");

const OPERAND_ENDS = new Set([Name, Numeral, BitString, Text, Truth, RParen, RBracket, RBrace, RAngle]);

export function endsOperand(token: IToken | undefined): boolean {
  return token !== undefined && OPERAND_ENDS.has(token.tokenType);
}
