/** Types. */
import type { BitField, Type, TypedName } from "../syntax/ast.js";
import type { Rule } from "./base.js";
import { OperandGrammar } from "./operands.js";
import * as T from "./tokens.js";

export abstract class TypeGrammar extends OperandGrammar {
  /** A name with its type, in the dialect's order. */
  protected abstract readonly typedName: Rule<TypedName>;

  protected readonly type: Rule<Type> = this.RULE("type", (): Type => {
    const start = this.peek();
    this.enter();
    const type = this.OR<Type>({
      ERR_MSG: "a type",
      DEF: [
        { ALT: () => this.SUBRULE(this.builtInType) },
        { ALT: () => ({ kind: "named", name: this.CONSUME(T.Name).image, span: this.from(start) }) },
        { ALT: () => this.SUBRULE(this.tupleType) },
        { ALT: () => this.SUBRULE(this.arrayType) },
        { ALT: () => this.SUBRULE(this.structure) },
        { ALT: () => this.enumerationAfter(this.CONSUME(T.Enumeration)) },
      ],
    });
    return this.leave(type);
  });

  protected readonly builtInType = this.RULE("builtInType", (): Type => {
    const start = this.peek();
    const bit = (): Type => {
      const span = this.from(this.CONSUME(T.Bit));
      return { kind: "bits", width: { kind: "integer", value: 1n, span }, fields: [], span };
    };
    const typeOf = (): Type => {
      this.CONSUME(T.Typeof);
      this.CONSUME(T.LParen);
      const value = this.SUBRULE(this.expression);
      this.CONSUME(T.RParen);
      return { kind: "typeof", value, span: this.from(start) };
    };
    return this.OR<Type>([
      { ALT: () => this.SUBRULE(this.bitsType) },
      { ALT: () => this.SUBRULE(this.integerType) },
      { ALT: () => ({ kind: this.CONSUME(T.PlainType).image as "boolean" | "real", span: this.from(start) }) },
      { ALT: () => ({ kind: "string", span: this.from(this.CONSUME(T.StringType)) }) },
      { ALT: bit },
      { ALT: typeOf },
    ]);
  });

  private readonly integerType = this.RULE("integerType", (): Type => {
    const start = this.CONSUME(T.Integer);
    const isPending = this.sees(T.RBrace, 2) || (this.sees(T.Discard, 2) && this.sees(T.RBrace, 3));
    const constraint = this.OPTION({ GATE: () => !isPending, DEF: () => this.SUBRULE(this.patternSet) });
    this.OPTION1(() => {
      this.CONSUME(T.LBrace);
      this.OPTION2(() => this.CONSUME(T.Discard));
      this.CONSUME(T.RBrace);
    });
    return { kind: "integer", constraint, span: this.from(start) };
  });

  private readonly bitsType = this.RULE("bitsType", (): Type => {
    const start = this.CONSUME(T.Bits);
    this.CONSUME(T.LParen);
    const width = this.SUBRULE(this.expression);
    this.CONSUME(T.RParen);
    const fields = this.OPTION(() => this.SUBRULE(this.bitFields)) ?? [];
    return { kind: "bits", width: width.kind === "discard" ? undefined : width, fields, span: this.from(start) };
  });

  private readonly bitFields: Rule<BitField[]> = this.RULE("bitFields", (): BitField[] => {
    this.CONSUME(T.LBrace);
    this.enter();
    const fields = this.looseList(5, this.bitField);
    this.CONSUME(T.RBrace);
    return this.leave(fields);
  });

  private readonly bitField = this.RULE("bitField", (): BitField => {
    const start = this.CONSUME(T.LBracket);
    const slices = this.commaList(5, this.slice);
    this.CONSUME(T.RBracket);
    const name = this.CONSUME(T.Name).image;
    const inner = this.OPTION(() => this.SUBRULE(this.bitFields));
    const type = this.OPTION1(() => {
      this.CONSUME(T.Colon);
      return this.SUBRULE(this.type);
    });
    const fields = inner ?? (type?.kind === "bits" ? type.fields : []);
    return { name, slices, fields, ...(type?.kind === "named" && { named: type }), span: this.from(start) };
  });

  private readonly tupleType = this.RULE("tupleType", (): Type => {
    const start = this.CONSUME(T.LParen);
    const items = this.commaList(5, this.type);
    this.CONSUME(T.RParen);
    return items.length === 1 ? items[0] : { kind: "tuple", items, span: this.from(start) };
  });

  private readonly arrayType = this.RULE("arrayType", (): Type => {
    const start = this.CONSUME(T.ArrayOf);
    const shape = this.SUBRULE(this.arrayShape);
    this.CONSUME(T.Of);
    const element = this.SUBRULE(this.type);
    return this.ACTION(() => ({ ...shape, element, span: this.from(start) }));
  });

  /** `[low..high]`, `[length]` or `[[length]]` */
  protected readonly arrayShape = this.RULE("arrayShape", () => {
    this.CONSUME(T.LBracket);
    const low = this.SUBRULE(this.expression);
    const high = this.OPTION(() => {
      this.CONSUME(T.DotDot);
      return this.SUBRULE1(this.expression);
    });
    this.CONSUME(T.RBracket);
    if (high) return { kind: "arrayRange", low, high } as const;
    return { kind: "array", length: low.kind === "join" && low.items.length === 1 ? low.items[0] : low } as const;
  });

  private readonly structure = this.RULE("structure", (): Type => {
    const start = this.CONSUME(T.Structure);
    const fields = this.OPTION(() => this.SUBRULE(this.recordFields)) ?? [];
    return { kind: "record", fields, span: this.from(start) };
  });

  protected readonly recordFields = this.RULE("recordFields", (): TypedName[] => {
    this.CONSUME(T.LBrace);
    const isEmpty = this.OPTION(() => this.CONSUME(T.Discard)) && !this.RECORDING_PHASE;
    const fields = isEmpty ? [] : this.looseList(5, this.typedName);
    // Release 2025-09 has a semicolon after a record's last field, which can mean nothing else.
    this.OPTION1(() => this.CONSUME(T.Semicolon));
    this.CONSUME(T.RBrace);
    return fields;
  });

  protected enumerationAfter(start: { readonly startOffset: number }): Type {
    this.CONSUME(T.LBrace);
    const members = this.looseList(9, this.word);
    this.CONSUME(T.RBrace);
    return { kind: "enumeration", members, span: this.from(start) };
  }
}
