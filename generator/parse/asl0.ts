/** ASL0's declarations, which complete its grammar. */
import type { TokenType } from "chevrotain";
import type { Declaration, Formal, Subprogram, Type } from "../syntax/ast.js";
import { Asl0Statements } from "./asl0-statements.js";
import * as T from "./tokens.js";

export class Asl0Parser extends Asl0Statements {
  constructor(validate = false) {
    super("asl0", validate);
    this.performSelfAnalysis();
  }

  protected readonly declaration = this.RULE("declaration", (): Declaration | Declaration[] =>
    this.OR<Declaration | Declaration[]>({
      ERR_MSG: "a declaration",
      IGNORE_AMBIGUITIES: true,
      DEF: [
        { ALT: () => this.SUBRULE(this.enumeration) },
        { ALT: () => this.SUBRULE(this.typeDeclaration) },
        { GATE: () => this.seesGlobal(), ALT: () => this.globalsOf(this.SUBRULE(this.variables)) },
        { ALT: () => this.SUBRULE(this.subprogram) },
      ],
    }),
  );

  /** `type name` is a variable if `;`, `,` or `=` follows, and otherwise begins a function or a getter. */
  private seesGlobal(): boolean {
    if (this.sees(T.Constant) || (this.sees(T.ArrayOf) && !this.sees(T.LBracket, 2))) return true;
    if (!this.seesType()) return false;
    let depth = 0;
    for (let ahead = 1; ahead === 1 || depth > 0 || !this.peek(ahead).first; ahead++) {
      const { image } = this.peek(ahead);
      if (image === "" || (depth === 0 && /^[([]$/.test(image) && this.sees(T.Name, ahead - 1) && ahead > 1)) break;
      if (image === ";" || (depth === 0 && (image === "," || image === "="))) return true;
      if (/^[([{]$/.test(image)) depth++;
      else if (/^[)\]}]$/.test(image)) depth--;
    }
    return false;
  }

  private readonly typeDeclaration = this.RULE("typeDeclaration", (): Declaration => {
    const start = this.CONSUME(T.TypeWord);
    const name = this.CONSUME(T.Name).image;
    const record = (): Type => {
      this.CONSUME(T.Is);
      this.CONSUME(T.LParen);
      const fields = this.looseList(5, this.typedName);
      this.CONSUME(T.RParen);
      this.OPTION(() => this.CONSUME1(T.Semicolon));
      return { kind: "record", fields, span: this.from(start) };
    };
    const alias = (): Type | undefined => {
      const type = this.OPTION1(() => {
        this.CONSUME(T.Assign);
        return this.SUBRULE(this.type);
      });
      this.semicolon();
      return type;
    };
    const type = this.OR({ ERR_MSG: "`is`, `=` or `;`", DEF: [{ ALT: record }, { ALT: alias }] });
    return { kind: "type", name, type, span: this.from(start) };
  });

  private readonly formal = this.RULE("formal", (): Formal => {
    const start = this.peek();
    const type = this.SUBRULE(this.type);
    const byReference = this.OPTION(() => this.CONSUME(T.Ampersand)) !== undefined;
    return { name: this.CONSUME(T.Name).image, type, byReference, span: this.from(start) };
  });

  private formals(index: number, open: TokenType, close: TokenType): Formal[] | undefined {
    return this.option(index - 5, {
      GATE: () => !this.peek().first,
      DEF: () => {
        this.CONSUME(open);
        const formals = this.looseList(index, this.formal);
        this.CONSUME(close);
        return formals;
      },
    });
  }

  private readonly subprogram = this.RULE("subprogram", (): Subprogram => {
    const start = this.peek();
    const returns = this.OPTION2({ GATE: () => this.seesType(), DEF: () => this.SUBRULE(this.type) });
    const name = this.CONSUME(T.Name).image;
    const called = this.formals(5, T.LParen, T.RParen);
    const isFunction = called !== undefined && !this.RECORDING_PHASE;
    const listed = isFunction ? called : this.formals(6, T.LBracket, T.RBracket);
    const formals = listed ?? [];
    const isSetter = this.RECORDING_PHASE || (!isFunction && !returns);
    if (isSetter) this.CONSUME(T.Assign);
    const value = isSetter ? this.SUBRULE(this.typedName) : undefined;
    const isBare = this.OPTION3(() => this.CONSUME(T.Semicolon)) && !this.RECORDING_PHASE;
    const body = isBare ? undefined : this.body(0, start);
    const kind = isFunction ? "function" : isSetter ? "setter" : "getter";
    const plain = listed ? {} : { isPlainName: true as const };
    return {
      kind,
      name,
      parameters: [],
      formals,
      value,
      returns,
      body,
      qualifiers: [],
      ...plain,
      span: this.from(start),
    };
  });
}
