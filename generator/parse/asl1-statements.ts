/** ASL1's own operands and statements. */
import { EOF, type IOrAlt, type OrMethodOpts } from "chevrotain";
import type { Binding, Catcher, Expr, Stmt, Type, TypedName } from "../syntax/ast.js";
import type { Rule } from "./base.js";
import type { Report } from "./report.js";
import { type Arm, type Declare, StatementGrammar } from "./statements.js";
import * as T from "./tokens.js";

const BLOCK_ENDS = new Set([T.End, T.Else, T.Elsif, T.When, T.Otherwise, T.Until, T.Catch]);
const DECLARATION_STARTS = new Set([T.Func, T.Accessor, T.Qualifier, T.TypeWord, T.Half]);

export abstract class Asl1Statements extends StatementGrammar {
  /** The first heading whose `end` stood to the left of it: if an `end` is missing, it is likely this one's. */
  private suspect?: T.Token;

  override begin(tokens: T.Token[], report: Report): void {
    super.begin(tokens, report);
    this.suspect = undefined;
  }

  protected readonly named = this.RULE("named", (): Expr => {
    const start = this.CONSUME(T.Name);
    const name = start.image;
    const isRecord = this.sees(T.LBrace) && (this.sees(T.Assign, 3) || this.sees(T.Discard, 2));
    const fields = this.OPTION({ GATE: () => isRecord, DEF: () => this.SUBRULE(this.fieldValues) });
    if (isRecord && fields) return { kind: "record", type: name, fields, span: this.from(start) };
    const given = this.OPTION1(() => this.SUBRULE(this.parameterValues));
    const args = this.OPTION2(() => this.SUBRULE(this.arguments));
    if (!given && !args) return { kind: "name", name, span: this.from(start) };
    const { parameters = [], elided = false } = given ?? {};
    return { kind: "call", name, parameters, elided, args: args ?? [], span: this.from(start) };
  });

  private readonly parameterValues = this.RULE("parameterValues", () => {
    this.CONSUME(T.LBrace);
    const comma = this.OPTION(() => this.CONSUME(T.Comma));
    const parameters = this.OPTION1(() => this.commaList(5, this.expression)) ?? [];
    this.CONSUME(T.RBrace);
    return { parameters, elided: comma !== undefined || parameters.length === 0 };
  });

  private readonly fieldValues = this.RULE("fieldValues", () => {
    this.CONSUME(T.LBrace);
    this.OPTION(() => this.CONSUME(T.Discard));
    const fields = this.looseList(5, this.fieldValue);
    this.CONSUME(T.RBrace);
    return fields;
  });

  private readonly fieldValue = this.RULE("fieldValue", () => ({
    name: this.CONSUME(T.Name).image,
    value: this.after(0, T.Assign),
  }));

  protected readonly special = this.RULE("special", (): Expr => {
    const start = this.CONSUME(T.Arbitrary);
    return { kind: "arbitrary", type: this.annotation(), span: this.from(start) };
  });

  protected readonly subscript = this.RULE("subscript", (base: Expr, start: T.Token): Expr => {
    const element = (): Expr => {
      const index = this.after(1, T.LBracket);
      this.CONSUME1(T.RBracket);
      return index;
    };
    this.CONSUME(T.LBracket);
    const index = this.OPTION(element);
    const slices = index && !this.RECORDING_PHASE ? [] : this.commaList(5, this.slice);
    this.CONSUME(T.RBracket);
    const span = this.from(start);
    return index ? { kind: "index", base, args: [index], span } : { kind: "slice", base, slices, span };
  });

  protected annotation(): Type {
    this.CONSUME(T.Colon);
    return this.SUBRULE(this.type);
  }

  protected readonly typedName = this.RULE("typedName", (): TypedName => {
    const start = this.CONSUME(T.Name);
    return { name: start.image, type: this.annotation(), span: this.from(start) };
  });

  protected readonly block = this.RULE("block", (_heading: T.Token): Stmt[] => {
    this.enter();
    return this.leave(this.sequence(this.statement, () => !this.isBlockOver()));
  });

  private isBlockOver(): boolean {
    const { tokenType } = this.peek();
    return tokenType === EOF || BLOCK_ENDS.has(tokenType) || DECLARATION_STARTS.has(tokenType);
  }

  protected belongsTo(): boolean {
    return true;
  }

  protected atTopLevel(): boolean {
    return true;
  }

  protected openLoop(): void {
    this.CONSUME(T.Do);
  }

  protected close(start: T.Token): void {
    if (this.RECORDING_PHASE || this.sees(T.End) || !this.isBlockOver()) {
      const end = this.CONSUME(T.End) as T.Token;
      this.ACTION(() => {
        if (end.first && end.line.indent < start.line.indent) this.suspect ??= start;
      });
      this.semicolon(9);
    } else if (this.report.diagnostics.length === 0) {
      const heading = this.suspect ?? start;
      this.complain(heading, `this \`${heading.image}\` has no \`end;\``, "add `end;` after its last statement");
    }
  }

  private statementForms?: OrMethodOpts<Stmt | Stmt[]>;

  protected readonly statement: Rule<Stmt | Stmt[]> = this.RULE("statement", () => {
    this.statementForms ??= {
      ERR_MSG: "a statement",
      DEF: [
        ...this.commonStatements(),
        ...[this.assignmentOrCall, this.storage, this.tryCatch, this.simple, this.pragma].map(
          (rule): IOrAlt<Stmt | Stmt[]> => ({ ALT: () => this.SUBRULE<[], Stmt | Stmt[]>(rule) }),
        ),
      ],
    };
    return this.OR(this.statementForms);
  });

  protected readonly storage: Rule<Declare[]> = this.RULE("storage", (): Declare[] => {
    const start = this.OR([{ ALT: () => this.CONSUME(T.Storage) }, { ALT: () => this.CONSUME(T.Constant) }]) as T.Token;
    const mutable = start.image === "var";
    const bindings = this.commaList(5, this.binding);
    const type = this.OPTION(() => this.annotation());
    const needsValue = bindings.length === 1 && !(type && (mutable || start.image === "config"));
    const value =
      needsValue && !this.RECORDING_PHASE
        ? this.after(0, T.Assign)
        : this.OPTION1({ GATE: () => bindings.length === 1, DEF: () => this.after(0, T.Assign) });
    this.semicolon();
    if (bindings.length > 1 && !(mutable && type)) {
      this.complain(
        start,
        "only `var` with a type declares several names",
        "write `var a, b : type;` or `let (a, b) =`",
      );
    }
    return bindings.map((binding) => ({ kind: "declare", mutable, binding, type, value, span: this.from(start) }));
  });

  private readonly binding: Rule<Binding> = this.RULE("binding", (): Binding => this.bindingOf(this.binding));

  protected readonly arms = this.RULE("arms", (_start: T.Token): Arm[] => this.sequence(this.arm, this.seesArm));

  private readonly arm = this.RULE("arm", (): Arm => {
    const start = this.peek();
    const when = (): Pick<Arm, "pattern" | "guard"> => {
      this.CONSUME(T.When);
      return { pattern: this.patternList(this.pattern), guard: this.OPTION(() => this.after(0, T.Where)) };
    };
    const test = this.OR([{ ALT: when }, { ALT: () => this.otherwise() }]);
    this.CONSUME(T.Arrow);
    return { ...test, body: this.body(0, start), span: this.from(start) };
  });

  private readonly tryCatch = this.RULE("tryCatch", (): Stmt => {
    const start = this.CONSUME(T.Try) as T.Token;
    const body = this.body(0, start);
    this.CONSUME(T.Catch);
    const catchers = this.sequence(this.catcher, this.seesArm);
    this.close(start);
    return { kind: "try", body, catchers, span: this.from(start) };
  });

  private readonly catcher = this.RULE("catcher", (): Catcher => {
    const start = this.peek();
    const when = (): Pick<Catcher, "name" | "type"> => {
      this.CONSUME(T.When);
      const named = this.OPTION({ GATE: () => this.sees(T.Colon, 2), DEF: () => this.SUBRULE(this.typedName) });
      return named?.name ? { name: named.name, type: named.type } : { type: this.SUBRULE(this.type) };
    };
    const test = this.OR([{ ALT: when }, { ALT: () => this.otherwise() }]);
    this.CONSUME(T.Arrow);
    return { ...test, body: this.body(0, start), span: this.from(start) };
  });

  private readonly simple = this.RULE("simple", (): Stmt => {
    const start = this.peek();
    const print = () => {
      this.CONSUME(T.Print);
      const args = this.OPTION(() => this.commaList(5, this.expression)) ?? [];
      return { kind: "print", args: args.length === 1 && args[0].kind === "tuple" ? args[0].items : args } as const;
    };
    const pass = () => ({ kind: this.CONSUME(T.Pass).image as "pass" | "unreachable" });
    const statement = this.OR([{ ALT: print }, { ALT: pass }]);
    this.semicolon();
    return { ...statement, span: this.from(start) };
  });

  /** A pragma speaks to some other tool, and means nothing here. */
  protected readonly pragma = this.RULE("pragma", (): never[] => {
    this.CONSUME(T.Pragma);
    this.CONSUME(T.Name);
    this.OPTION(() => this.commaList(5, this.expression));
    this.semicolon();
    return [];
  });
}
