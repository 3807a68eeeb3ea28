/**
 * What the checker makes of the syntax tree: one small language for both dialects, with every name, overload and
 * accessor resolved. Widths are still expressions.
 */
import type { LeftOut } from "../../runtime/definition.js";
import type { BankName } from "../../runtime/state/layout.js";
import type { Real } from "../../runtime/values/real.js";
import type { Diagnostic } from "../syntax/diagnostic.js";
import type { Span } from "../syntax/source.js";

export interface BitField {
  /** Most significant first. */
  readonly slices: readonly { readonly low: Expr; readonly width: Expr }[];
  readonly fields: ReadonlyMap<string, BitField>;
}

export type Type =
  /** `invalid` is the type of an expression whose fault has been reported. It fits everywhere. */
  | { readonly kind: "boolean" | "real" | "string" | "invalid" }
  | { readonly kind: "integer"; readonly ranges?: readonly (readonly [low: Expr, high: Expr])[] }
  /** `width` is absent where it is known only once the code is specialised. */
  | {
      readonly kind: "bits";
      readonly width?: Expr;
      readonly fields?: ReadonlyMap<string, BitField>;
      /** A system register: it has whatever fields are asked for. */
      readonly isControl?: true;
    }
  | { readonly kind: "enumeration"; readonly name: string; readonly members: readonly string[] }
  | { readonly kind: "tuple"; readonly items: readonly Type[] }
  | RecordType
  /** The first element has the index `low`, or is the first member of `indexedBy`. */
  | {
      readonly kind: "array";
      readonly low: Expr;
      readonly length: Expr;
      readonly element: Type;
      readonly indexedBy?: Type & { kind: "enumeration" };
    };

export interface RecordType {
  readonly kind: "record";
  readonly name: string;
  /** The names of the types of which this is a subtype. */
  readonly supertypes: readonly string[];
  readonly fields: ReadonlyMap<string, Type>;
}

export interface Local {
  readonly name: string;
  readonly type: Type;
  readonly mutable: boolean;
  /** The source spells out its type. */
  readonly isTyped?: boolean;
  /** The value of a constant. */
  readonly definition?: Expr;
  /** Whether anything is assigned to it after its declaration. */
  assigned: boolean;
}

/** Integers and bit vectors are bigints, and a member of an enumeration is its name. */
export type Constant = bigint | boolean | string | Real;

export type Operator =
  /** Integers and reals. `divide` is exact: a remainder is an error. */
  | ("add" | "subtract" | "multiply" | "divide" | "power" | "negate")
  | ("floorDivide" | "modulo" | "quotient" | "remainder" | "shiftLeft" | "shiftRight" | "toReal")
  | ("equal" | "less" | "lessOrEqual" | "not")
  | ("bitAnd" | "bitOr" | "bitXor" | "bitNot" | "concatenate" | "joinStrings");

export type Expr = { readonly type: Type; readonly span: Span } & (
  | { readonly kind: "constant"; readonly value: Constant }
  | { readonly kind: "local"; readonly local: Local }
  /** The whole of a bank of registers: an array, or one register. */
  | { readonly kind: "bank"; readonly bank: BankName }
  /** A system register, and a field of one. See controls.ts. */
  | { readonly kind: "control"; readonly name: string }
  | { readonly kind: "controlField"; readonly base: Expr; readonly name: string }
  | Global
  /** On bit vectors, `add`, `subtract` and `multiply` wrap to the left operand's width. */
  | { readonly kind: "operation"; readonly operator: Operator; readonly args: readonly Expr[] }
  | { readonly kind: "conditional"; readonly condition: Expr; readonly consequent: Expr; readonly otherwise: Expr }
  /** Binds `local` for `body` alone. */
  | { readonly kind: "let"; readonly local: Local; readonly value: Expr; readonly body: Expr }
  | Call
  /** A tuple, or a record with its fields in their declared order. */
  | { readonly kind: "aggregate"; readonly items: readonly Expr[] }
  | { readonly kind: "member"; readonly base: Expr; readonly key: string | number }
  /** `index` counts from 0. */
  | { readonly kind: "item"; readonly base: Expr; readonly index: Expr }
  | ({ readonly kind: "slice"; readonly base: Expr } & Slice)
  /** `value`, whose width or constraint must fit `type`. */
  | { readonly kind: "assertType"; readonly value: Expr }
  /** A value that the architecture leaves open. `choice` names it. */
  | { readonly kind: "open"; readonly choice?: string }
  /** A fault. It counts against an instruction of a release only if the instruction can get here. */
  | { readonly kind: "invalid"; readonly diagnostic: Diagnostic; readonly stage: LeftOut["stage"] }
);

/** `width` bits from bit `index`, or from bit `index * width` if this is an element. */
export interface Slice {
  readonly index: Expr;
  readonly width: Expr;
  readonly isElement: boolean;
}

/** A variable that keeps its value from one instruction to the next, and is no register. */
export interface Global {
  readonly kind: "global";
  readonly name: string;
  readonly initial?: Expr;
  readonly isConstant?: boolean;
}

export interface Call {
  readonly kind: "call";
  readonly callee: Routine;
  /** One for each of the callee's. One that is absent comes from an argument's width. */
  readonly parameters: readonly (Expr | undefined)[];
  readonly args: readonly Expr[];
}

export type Target = { readonly type: Type; readonly span: Span } & (
  | { readonly kind: "discard" }
  | { readonly kind: "local"; readonly local: Local }
  /** Declares `local`. */
  | { readonly kind: "declare"; readonly local: Local; readonly declared: boolean }
  | { readonly kind: "bank"; readonly bank: BankName }
  /** A system register, or a field of one, that the platform gives no setter. */
  | { readonly kind: "control"; readonly value: Expr }
  | Global
  | { readonly kind: "member"; readonly base: Target; readonly key: string }
  | { readonly kind: "item"; readonly base: Target; readonly index: Expr }
  | ({ readonly kind: "slice"; readonly base: Target } & Slice)
  /** `reference` is the argument that the setter takes by reference: the setter returns its new value. */
  | { readonly kind: "accessor"; readonly getter?: Call; readonly setter: Call; readonly reference?: Target }
  /** The items of a tuple, or the parts of a bit vector, most significant first. */
  | { readonly kind: "tuple" | "join"; readonly items: readonly Target[] }
  | { readonly kind: "invalid"; readonly fault: Expr }
);

export interface Catcher {
  readonly local: Local;
  /** Catches everything if absent. */
  readonly type?: RecordType;
  readonly body: readonly Stmt[];
}

/** `hidden` marks a statement that the checker made up, which coverage does not count. */
export type Stmt = { readonly span: Span; readonly hidden?: true } & (
  | { readonly kind: "assign"; readonly target: Target; readonly value: Expr }
  /** Declares `local` with its type's first value. */
  | { readonly kind: "declare"; readonly local: Local }
  | { readonly kind: "evaluate"; readonly value: Expr }
  | {
      readonly kind: "if";
      readonly condition: Expr;
      readonly body: readonly Stmt[];
      readonly otherwise: readonly Stmt[];
    }
  | {
      readonly kind: "for";
      readonly local: Local;
      readonly from: Expr;
      readonly to: Expr;
      readonly down: boolean;
      readonly body: readonly Stmt[];
    }
  /** A `while` loop, or a `repeat` loop that goes on while `condition` holds. */
  | { readonly kind: "while" | "repeat"; readonly condition: Expr; readonly body: readonly Stmt[] }
  | { readonly kind: "return"; readonly value?: Expr }
  | { readonly kind: "assert"; readonly condition: Expr; readonly failure: string }
  | { readonly kind: "throw"; readonly value: Expr }
  | { readonly kind: "try"; readonly body: readonly Stmt[]; readonly catchers: readonly Catcher[] }
);

/** Who declared a name. Where two declare the same thing, the earlier in this list wins. */
export const LAYERS = ["own", "prelude", "release", "fallback"] as const;
export type Layer = (typeof LAYERS)[number];

export interface WidthSource {
  readonly formal: number;
  readonly factor: bigint;
  readonly divided: boolean;
}

export interface Routine {
  readonly name: string;
  readonly kind: "function" | "getter" | "setter";
  readonly layer: Layer;
  readonly span: Span;
  /** `from` says which formal has a width of the parameter times `factor`, or divided by it. */
  readonly parameters: readonly { readonly local: Local; readonly from?: WidthSource }[];
  /** A setter's value is its last formal. */
  readonly formals: readonly Local[];
  /** The formal that is passed by reference, and returned. */
  readonly reference?: number;
  readonly returns?: Type;
  /** The release gives the body only as an example of what an implementation may do. */
  readonly implementationDefined: boolean;
  readonly hasBody: boolean;
  readonly isPlainName?: true;
  /** Checked when first asked for. Absent for a primitive. */
  body(): readonly Stmt[] | undefined;
}
