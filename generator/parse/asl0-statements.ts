/** ASL0's own operands and statements. */
import { EOF, type OrMethodOpts } from "chevrotain";
import type { Binding, Catcher, Expr, Stmt, Type, TypedName } from "../syntax/ast.js";
import { Asl0Layout } from "./asl0-layout.js";
import type { Rule } from "./base.js";
import { textOf } from "./literals.js";
import { LEVEL } from "./operators.js";
import type { Arm, Declare } from "./statements.js";
import * as T from "./tokens.js";

const TYPE_STARTS = new Set([T.Bits, T.Bit, T.Integer, T.PlainType, T.StringType, T.Typeof, T.ArrayOf]);

type LocalType = Stmt & { kind: "type" };

export abstract class Asl0Statements extends Asl0Layout {
  protected readonly named = this.RULE("named", (): Expr => {
    const start = this.CONSUME(T.Name);
    const name = start.image;
    // A `for` heading has no closing word, so a bracket on the next line begins its body.
    const args = this.OPTION({ GATE: () => !this.peek().first, DEF: () => this.SUBRULE(this.arguments) });
    const span = this.from(start);
    const value = this.OPTION1({
      GATE: () => !args,
      DEF: () => this.SUBRULE(this.unspecified, { ARGS: [{ kind: "named", name, span }] }),
    });
    if (value) return value;
    return args ? { kind: "call", name, parameters: [], elided: false, args, span } : { kind: "name", name, span };
  });

  protected readonly special = this.RULE(
    "special",
    (): Expr => this.SUBRULE(this.unspecified, { ARGS: [this.SUBRULE(this.builtInType)] }),
  );

  private readonly unspecified = this.RULE("unspecified", (type: Type): Expr => {
    const start = { startOffset: type?.span.start };
    const unknown = (): Expr => {
      this.CONSUME(T.Unknown);
      return { kind: "arbitrary", type, span: this.from(start) };
    };
    const defined = (): Expr => {
      this.CONSUME(T.ImplementationDefined);
      return { kind: "implementationDefined", type, what: this.description(), span: this.from(start) };
    };
    return this.OR({ ERR_MSG: "`UNKNOWN` after a type", DEF: [{ ALT: unknown }, { ALT: defined }] });
  });

  private description(): string {
    return this.OPTION(() => textOf(this.CONSUME(T.Text))) ?? "";
  }

  protected readonly subscript = this.RULE("subscript", (base: Expr, start: T.Token): Expr => {
    const index = (): Expr => {
      this.CONSUME(T.LBracket);
      const args = this.OPTION(() => this.commaList(5, this.expression)) ?? [];
      this.CONSUME(T.RBracket);
      return { kind: "index", base, args, span: this.from(start) };
    };
    const slice = (): Expr => {
      this.CONSUME(T.LAngle);
      const slices = this.commaList(6, this.slice);
      this.CONSUME(T.RAngle);
      return { kind: "slice", base, slices, span: this.from(start) };
    };
    return this.OR([{ ALT: index }, { ALT: slice }]);
  });

  protected readonly typedName = this.RULE("typedName", (): TypedName => {
    const start = this.peek();
    const type = this.SUBRULE(this.type);
    return { name: this.CONSUME(T.Name).image, type, span: this.from(start) };
  });

  /** Whether a type and then a name come next. */
  protected seesType(ahead = 1): boolean {
    const { tokenType } = this.peek(ahead);
    if (tokenType === T.Name) return this.sees(T.Name, ahead + 1) && !this.peek(ahead + 1).first;
    if (tokenType !== T.LParen) return TYPE_STARTS.has(tokenType);
    let next = ahead + 1;
    for (let depth = 1; depth > 0 && !this.sees(T.Semicolon, next) && !this.sees(EOF, next); next++) {
      if (this.sees(T.LParen, next)) depth++;
      else if (this.sees(T.RParen, next)) depth--;
    }
    return this.sees(T.Name, next);
  }

  /** `(integer a, bit b) = ...` */
  private seesTypedTuple(): boolean {
    if (!this.sees(T.LParen)) return false;
    let ahead = 2;
    while (this.sees(T.Discard, ahead) && this.sees(T.Comma, ahead + 1)) ahead += 2;
    return !this.sees(T.LParen, ahead) && this.seesType(ahead);
  }

  private statementForms?: OrMethodOpts<Stmt | Stmt[]>;

  protected readonly statement: Rule<Stmt | Stmt[]> = this.RULE("statement", () => {
    this.statementForms ??= {
      ERR_MSG: "a statement",
      IGNORE_AMBIGUITIES: true,
      DEF: [
        ...this.commonStatements(),
        { ALT: () => this.SUBRULE(this.enumeration) },
        { ALT: () => this.SUBRULE(this.tryCatch) },
        { ALT: () => this.SUBRULE(this.simple) },
        { ALT: () => this.SUBRULE(this.declarationOrNot) },
      ],
    };
    return this.OR(this.statementForms);
  });

  private readonly declarationOrNot = this.RULE("declarationOrNot", (): Stmt | Stmt[] => {
    const declares = this.sees(T.Constant) || this.seesType() || this.seesTypedTuple();
    const declared = this.OPTION({ GATE: () => declares, DEF: () => this.SUBRULE(this.variables) });
    return declares ? (declared as Declare[]) : this.SUBRULE(this.assignmentOrCall);
  });

  protected readonly variables: Rule<Declare[]> = this.RULE("variables", (): Declare[] => {
    const start = this.peek();
    if (start.image === "let" || start.image === "var") {
      const cure = "write `constant type name = ...` or `type name = ...`, or write the whole file in ASL1";
      this.complain(start, `\`${start.image}\` is ASL1, but this block is read as ASL0`, cure);
    }
    const mutable = !this.OPTION(() => this.CONSUME(T.Constant));
    // `array bits(8) name[0..3]` has its bounds after the name.
    const isArray = this.OPTION1({ GATE: () => !this.sees(T.LBracket, 2), DEF: () => this.CONSUME(T.ArrayOf) });
    const element = this.OPTION2({ GATE: () => this.seesType(), DEF: () => this.SUBRULE(this.type) });
    const declared: Pick<Declare, "binding" | "type" | "value">[] = [];
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      ERR_MSG: T.Name.LABEL,
      DEF: () => {
        const binding = this.SUBRULE(this.binding);
        const shape = isArray && element ? this.SUBRULE(this.arrayShape) : undefined;
        const type = shape && element ? { ...shape, element, span: this.from(start) } : element;
        const needsValue = !element && !this.RECORDING_PHASE;
        const value = needsValue ? this.after(0, T.Assign) : this.OPTION3(() => this.after(0, T.Assign));
        declared.push({ binding, type, value });
      },
    });
    this.semicolon();
    return declared.map((variable) => ({ kind: "declare", mutable, ...variable, span: this.from(start) }));
  });

  private readonly binding: Rule<Binding> = this.RULE("binding", (): Binding => this.bindingOf(this.tupleItem));

  private readonly tupleItem = this.RULE("tupleItem", (): Binding => {
    const typed = this.OPTION({ GATE: () => this.seesType(), DEF: () => this.SUBRULE(this.typedName) });
    return typed?.name ? { kind: "name", ...typed } : this.SUBRULE(this.binding);
  });

  protected readonly enumeration: Rule<LocalType> = this.RULE("enumeration", (): LocalType => {
    const start = this.CONSUME(T.Enumeration);
    const name = this.CONSUME(T.Name).image;
    const type = this.enumerationAfter(start);
    this.semicolon();
    return { kind: "type", name, type, span: this.from(start) };
  });

  private readonly simple = this.RULE("simple", (): Stmt => {
    const start = this.peek();
    const stop = () => ({ kind: this.CONSUME(T.Stop).image.toLowerCase() as "undefined" | "unpredictable" });
    const defined = () => {
      this.CONSUME(T.ImplementationDefined);
      return { kind: "implementationDefined", what: this.description() } as const;
    };
    const see = () => {
      this.CONSUME(T.See);
      const what = this.SUBRULE(this.expression);
      const { source, start, end } = what.span ?? this.from(undefined);
      return { kind: "see", what: what.kind === "string" ? what.value : source.text.slice(start, end) } as const;
    };
    const statement = this.OR([{ ALT: stop }, { ALT: defined }, { ALT: see }]);
    this.semicolon();
    return { ...statement, span: this.from(start) };
  });

  protected readonly arms = this.RULE("arms", (start: T.Token): Arm[] => {
    const first = this.peek();
    const arms = this.indented(this.arm, start, this.seesArm);
    if (this.peek() === first) this.complain(start, "this `case` has no `when` under it", "indent its `when` lines");
    return arms;
  });

  private readonly arm = this.RULE("arm", (): Arm => {
    const start = this.peek();
    const when = (): Pick<Arm, "pattern" | "guard"> => {
      this.CONSUME(T.When);
      const pattern = this.patternList(this.armPattern);
      const guard = this.OPTION(() => this.after(0, T.Where));
      return { pattern, guard: this.OPTION1(() => this.after(1, T.AndAlso)) ?? guard };
    };
    const test = this.OR([{ ALT: when }, { ALT: () => this.otherwise() }]);
    return { ...test, body: this.body(0, start), span: this.from(start) };
  });

  private readonly armPattern = this.RULE("armPattern", () => this.patternWith(this.armValue));

  /** Nothing marks where a pattern ends, so a name must not take the statement after it for its arguments. */
  private readonly armValue = this.RULE("armValue", (): Expr => {
    const [name, next] = [this.peek(), this.peek(2)];
    const opensStatement = next.tokenType === T.ImplementationDefined || next.tokenType === T.LParen;
    const isBare = opensStatement && next.startOffset > name.end;
    const bare = this.OPTION({ GATE: () => isBare, DEF: () => this.SUBRULE(this.nameOrDiscard) });
    return bare?.kind ? bare : this.operation(0, LEVEL.sum, false);
  });

  private readonly tryCatch = this.RULE("tryCatch", (): Stmt => {
    const start = this.CONSUME(T.Try) as T.Token;
    const body = this.body(0, start);
    this.CONSUME(T.Catch);
    const name = this.CONSUME(T.Name).image;
    const catchers = this.indented(this.catcher, start, this.seesArm).map((catcher) => ({ name, ...catcher }));
    return { kind: "try", body, catchers, span: this.from(start) };
  });

  private readonly catcher = this.RULE("catcher", (): Catcher => {
    const start = this.peek();
    const test = this.OR([{ ALT: () => ({ condition: this.after(0, T.When) }) }, { ALT: () => this.otherwise() }]);
    return { ...test, body: this.body(0, start), span: this.from(start) };
  });
}
