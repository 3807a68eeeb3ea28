/** The one syntax tree to which both dialects parse. Where their spellings differ, both are shown: ASL0, then ASL1. */
import type { Span } from "./source.js";

interface Node {
  readonly span: Span;
}

export type UnaryOperator = "-" | "!" | "NOT";

/** `EOR` parses to `XOR`, `:` to `::`, `-->` to `==>`, and `<->` to `<=>`. */
export type BinaryOperator =
  | ("+" | "-" | "*" | "/" | "^" | "DIV" | "DIVRM" | "MOD" | "QUOT" | "REM" | "<<" | ">>")
  | ("==" | "!=" | "<" | "<=" | ">" | ">=")
  | ("&&" | "||" | "==>" | "<=>")
  | ("AND" | "OR" | "XOR" | "::" | "++");

export type Expr = Node &
  (
    | { kind: "integer"; value: bigint }
    | { kind: "real"; numerator: bigint; denominator: bigint }
    | { kind: "boolean"; value: boolean }
    | { kind: "string"; value: string }
    /** `'10x1'`: digits are 0, 1 and x, without spaces. A should-be digit in parentheses is an x. */
    | { kind: "bits"; digits: string }
    | { kind: "name"; name: string }
    /** `-` as the target of an assignment. */
    | { kind: "discard" }
    | { kind: "unary"; operator: UnaryOperator; operand: Expr }
    | { kind: "binary"; operator: BinaryOperator; left: Expr; right: Expr }
    /** `elsif` nests in `otherwise`. */
    | { kind: "conditional"; condition: Expr; consequent: Expr; otherwise: Expr }
    /**
     * `F(args)`; `F{parameters}(args)` and `F{parameters}`. `elided` is set for `F{}` and `F{, x}`, whose first
     * parameter comes from the declared type. ASL0's `AArch64.Abort` is named `AArch64_Abort`, here and in declarations.
     */
    | { kind: "call"; name: string; parameters: Expr[]; elided: boolean; args: Expr[] }
    /** `base[args]` (an array element or an accessor, `args` may be empty); `base[[index]]`. */
    | { kind: "index"; base: Expr; args: Expr[] }
    /** `base<slices>`; `base[slices]`. */
    | { kind: "slice"; base: Expr; slices: Slice[] }
    /** `base.name`. ASL0's `AArch64.MemSingle[...]` is an index of the name `AArch64_MemSingle`. */
    | { kind: "field"; base: Expr; name: string }
    /** `base.<a,b>`; `base.[a,b]`. */
    | { kind: "fields"; base: Expr; names: string[] }
    /** Two or more items. ASL1's target `x.(a, b)` parses to `(x.a, x.b)`. */
    | { kind: "tuple"; items: Expr[] }
    /** `<a, b>` or `[a, b]`: bit vectors joined, most significant first, as a value or a target. */
    | { kind: "join"; items: Expr[] }
    /** `Type { name = value }` */
    | { kind: "record"; type: string; fields: { name: string; value: Expr }[] }
    /** `value IN {patterns}`, `value IN 'mask'` and `value IN !{patterns}`. */
    | { kind: "in"; value: Expr; pattern: Pattern }
    /** `type UNKNOWN`; `ARBITRARY : type`. */
    | { kind: "arbitrary"; type: Type }
    /** `type IMPLEMENTATION_DEFINED "what"` */
    | { kind: "implementationDefined"; type: Type; what: string }
    /** `value as type`; `value as {constraints}` has an integer type. */
    | { kind: "as"; value: Expr; type: Type }
  );

export type Slice = Node &
  (
    | { kind: "bit"; index: Expr }
    /** `high:low` */
    | { kind: "range"; high: Expr; low: Expr }
    /** `low+:width`; `:width` has a literal 0 for `low`. */
    | { kind: "length"; low: Expr; width: Expr }
    /** `index*:width` */
    | { kind: "element"; index: Expr; width: Expr }
  );

export type Pattern = Node &
  (
    | { kind: "any" }
    /** A value, or a bit literal with x digits. */
    | { kind: "value"; value: Expr }
    /** `low..high`, `>= low` or `<= high`. */
    | { kind: "range"; low?: Expr; high?: Expr }
    | { kind: "set"; patterns: Pattern[] }
    | { kind: "not"; pattern: Pattern }
    | { kind: "tuple"; patterns: Pattern[] }
  );

export interface BitField extends Node {
  name: string;
  slices: Slice[];
  /** Fields within this one. */
  fields: BitField[];
  /** The name of its type, which may have fields too. */
  named?: Type;
}

export interface TypedName extends Node {
  name: string;
  type: Type;
}

export type Type = Node &
  (
    | { kind: "boolean" | "real" | "string" }
    /** `constraint` is a set of values and ranges; `integer` and `integer{}` have none. */
    | { kind: "integer"; constraint?: Pattern }
    /** `bit` is a literal width of 1. `width` is absent only for `bits(-)`. */
    | { kind: "bits"; width?: Expr; fields: BitField[] }
    | { kind: "named"; name: string }
    | { kind: "tuple"; items: Type[] }
    /** `array [low..high] of element` */
    | { kind: "arrayRange"; low: Expr; high: Expr; element: Type }
    /** `array [[length]] of element`; `length` may be the name of an enumeration, in either dialect. */
    | { kind: "array"; length: Expr; element: Type }
    | { kind: "enumeration"; members: string[] }
    /** A record, an exception or a collection. */
    | { kind: "record"; fields: TypedName[] }
    | { kind: "typeof"; value: Expr }
  );

/** What a declaration binds: a name, `-`, or a tuple of those. */
export type Binding = Node &
  ({ kind: "name"; name: string; type?: Type } | { kind: "discard" } | { kind: "tuple"; items: Binding[] });

export interface Alternative extends Node {
  pattern: Pattern;
  /** `where guard`; ASL0 also writes `&& guard`. */
  guard?: Expr;
  body: Stmt[];
}

export interface Catcher extends Node {
  /** ASL1: `when name : type =>`. */
  name?: string;
  type?: Type;
  /** ASL0: `catch name` then `when condition`. With neither a type nor a condition, this is `otherwise`. */
  condition?: Expr;
  body: Stmt[];
}

export type Stmt = Node &
  /** `integer a, b = 1;` and `var a, b : integer;` give one statement for each name. */
  (
    | { kind: "declare"; mutable: boolean; binding: Binding; type?: Type; value?: Expr }
    /** In ASL0, assigning to a new name declares it. */
    | { kind: "assign"; target: Expr; value: Expr }
    | { kind: "call"; call: Expr & { kind: "call" } }
    /** `elsif` is an `if` that is alone in `otherwise`. */
    | { kind: "if"; condition: Expr; body: Stmt[]; otherwise: Stmt[] }
    | { kind: "case"; value: Expr; alternatives: Alternative[]; otherwise?: Stmt[] }
    | { kind: "for"; name: string; from: Expr; to: Expr; down: boolean; limit?: Expr; body: Stmt[] }
    | { kind: "while"; condition: Expr; limit?: Expr; body: Stmt[] }
    | { kind: "repeat"; body: Stmt[]; until: Expr; limit?: Expr }
    | { kind: "return"; value?: Expr }
    | { kind: "assert"; condition: Expr }
    | { kind: "throw"; value?: Expr }
    | { kind: "try"; body: Stmt[]; catchers: Catcher[] }
    | { kind: "print"; args: Expr[] }
    /** A local `enumeration`, in ASL0. */
    | { kind: "type"; name: string; type: Type }
    | { kind: "pass" | "unreachable" | "undefined" | "unpredictable" }
    /** `SEE "what";` and `IMPLEMENTATION_DEFINED "what";` */
    | { kind: "see" | "implementationDefined"; what: string }
  );

export interface Formal extends TypedName {
  /** ASL0's `&name`. */
  byReference: boolean;
}

/** A function, a getter or a setter. An ASL1 `accessor` parses to a getter and a setter. */
export interface Subprogram extends Node {
  kind: "function" | "getter" | "setter";
  name: string;
  /** ASL1's `{N, M}`. In ASL0 this is empty, and the checker finds parameters in the formals' widths. */
  parameters: string[];
  formals: Formal[];
  /** A setter's incoming value. */
  value?: TypedName;
  returns?: Type;
  /** An ASL0 accessor that is written without brackets: `PC` is not `PC[]`. */
  isPlainName?: true;
  /** `recurselimit` */
  limit?: Expr;
  /** Absent when only the signature is given. */
  body?: Stmt[];
  /** `impdef`, `implementation`, `pure`, `readonly`, `noreturn`. */
  qualifiers: string[];
}

export type Declaration =
  | Subprogram
  /** `type` is absent for an opaque `type Name;`. ASL0's `enumeration Name {...}` is one of these too. */
  | (Node & { kind: "type"; name: string; type?: Type; subtypes?: string })
  | (Node & { kind: "global"; mutable: boolean; name: string; type?: Type; value?: Expr });
