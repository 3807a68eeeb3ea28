/** ASL1's declarations, which complete its grammar. */
import type { Declaration, Formal, Stmt, Subprogram, Type, TypedName } from "../syntax/ast.js";
import { Asl1Statements } from "./asl1-statements.js";
import * as T from "./tokens.js";

type Signature = Pick<Subprogram, "name" | "parameters" | "formals">;

export class Asl1Parser extends Asl1Statements {
  constructor(validate = false) {
    super("asl1", validate);
    this.performSelfAnalysis();
  }

  protected readonly declaration = this.RULE("declaration", (): Declaration | Declaration[] =>
    this.OR<Declaration | Declaration[]>({
      ERR_MSG: "a declaration",
      DEF: [
        { ALT: () => this.SUBRULE(this.subprogram) },
        { ALT: () => this.SUBRULE(this.typeDeclaration) },
        { ALT: () => this.globalsOf(this.SUBRULE(this.storage)) },
        { ALT: () => this.SUBRULE(this.pragma) },
      ],
    }),
  );

  private readonly typeDeclaration = this.RULE("typeDeclaration", (): Declaration => {
    const start = this.CONSUME(T.TypeWord);
    const name = this.CONSUME(T.Name).image;
    let type = this.OPTION(() => {
      this.CONSUME(T.Of);
      return this.SUBRULE(this.type);
    });
    const subtypes = this.OPTION1(() => {
      this.CONSUME(T.Subtypes);
      const parent = this.CONSUME1(T.Name);
      type ??= { kind: "named", name: parent.image, span: this.from(parent) };
      return parent.image;
    });
    this.OPTION2(() => {
      const extension = this.CONSUME(T.With) as T.Token;
      this.SUBRULE(this.recordFields);
      this.complain(extension, "`with` is not supported", "write `of record {...}` with every field");
    });
    this.semicolon();
    return { kind: "type", name, type, subtypes, span: this.from(start) };
  });

  private qualifiers(): string[] {
    const qualifiers: string[] = [];
    this.MANY(() => qualifiers.push(this.CONSUME(T.Qualifier).image));
    return qualifiers;
  }

  private readonly subprogram = this.RULE("subprogram", (): Subprogram[] => {
    const start = this.peek();
    const qualifiers = this.qualifiers();
    return this.OR({
      ERR_MSG: "`func`",
      DEF: [
        { ALT: () => [this.SUBRULE(this.func, { ARGS: [start, qualifiers] })] },
        { ALT: () => this.SUBRULE(this.accessorPair, { ARGS: [start, qualifiers] }) },
      ],
    });
  });

  private readonly signature = this.RULE("signature", (): Signature => {
    const name = this.CONSUME(T.Name).image;
    const parameters = this.OPTION(() => {
      this.CONSUME(T.LBrace);
      const names = this.looseList(5, this.parameter);
      this.CONSUME(T.RBrace);
      return names;
    });
    this.CONSUME(T.LParen);
    const formals = this.looseList(6, this.typedName).map((formal): Formal => ({ ...formal, byReference: false }));
    this.CONSUME(T.RParen);
    return { name, parameters: parameters ?? [], formals };
  });

  private readonly parameter = this.RULE("parameter", (): string => {
    const name = this.CONSUME(T.Name).image;
    this.OPTION(() => this.annotation());
    return name;
  });

  /** What `contents` gives between `begin` and `end;`, or undefined where a semicolon stands for them. */
  private bodyOrNone<Body>(contents: (begin: T.Token) => Body): Body | undefined {
    const whole = (): Body => {
      const begin = this.CONSUME(T.Begin) as T.Token;
      const body = contents(begin);
      this.close(begin);
      return body;
    };
    const none = (): undefined => void this.CONSUME(T.Semicolon);
    return this.OR<Body | undefined>({ ERR_MSG: "`begin`", DEF: [{ ALT: whole }, { ALT: none }] });
  }

  private readonly func = this.RULE("func", (start: T.Token, qualifiers: string[]): Subprogram => {
    this.CONSUME(T.Func);
    const signature = this.SUBRULE(this.signature);
    const returns = this.OPTION((): Type => {
      this.CONSUME(T.Arrow);
      return this.SUBRULE(this.type);
    });
    const limit = this.OPTION1(() => this.after(0, T.RecurseLimit));
    const body = this.bodyOrNone((begin) => this.body(0, begin));
    return { kind: "function", ...signature, returns, limit, body, qualifiers, span: this.from(start) };
  });

  private readonly accessorPair = this.RULE("accessorPair", (start: T.Token, qualifiers: string[]): Subprogram[] => {
    this.CONSUME(T.Accessor);
    const signature = this.SUBRULE(this.signature);
    this.CONSUME(T.Iff);
    const value: TypedName = this.SUBRULE(this.typedName);
    const halves = this.bodyOrNone(() => [this.SUBRULE(this.half), this.SUBRULE1(this.half)]);
    return this.ACTION(() => {
      if (halves && halves[0].kind === halves[1].kind) {
        this.complain(start, `this accessor has two ${halves[0].kind}s`, "give it one `getter` and one `setter`");
      }
      return (["getter", "setter"] as const).map((kind): Subprogram => {
        const half = halves?.find((half) => half.kind === kind);
        const flow = kind === "getter" ? { returns: value.type } : { value };
        const all = [...qualifiers, ...(half?.qualifiers ?? [])];
        return { kind, ...signature, ...flow, body: half?.body, qualifiers: all, span: this.from(start) };
      });
    });
  });

  private readonly half = this.RULE("half", (): { kind: string; qualifiers: string[]; body: Stmt[] } => {
    const qualifiers = this.qualifiers();
    const heading = this.CONSUME(T.Half) as T.Token;
    const body = this.body(0, heading);
    this.close(heading);
    return { kind: heading.image, qualifiers, body };
  });
}
