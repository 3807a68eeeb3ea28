/**
 * The language between the specialiser and the emitter. It has no records, arrays, overloads or widths: a bit vector
 * is an unbounded integer or some bytes of the workspace. Expressions have no effects and cannot fail, since each
 * condition that an operation needs is a `check` before it.
 */
import type { BankName } from "../../runtime/state/layout.js";
import type { Range } from "../analyse/range.js";
import type { Ranges } from "../analyse/ranges.js";
import type { Constant } from "../check/typed.js";
import type { Span } from "../syntax/source.js";

/** The host's IEEE 754 numbers. Only a fast path has them. */
export type HostSort = "single" | "double";

export type Sort = "integer" | "boolean" | "string" | "real" | HostSort;

/** A value for each of `CONFIGURATIONS`. */
export type ByLength = readonly Constant[];

export interface Variable {
  name: string;
  readonly sort: Sort;
  mutable: boolean;
  /** The source does not declare it, so the optimiser may write its value in its place. */
  temporary: boolean;
  /** What is known of a parameter or a result, from its type. */
  readonly bounds?: Range;
  readonly lengths?: ByLength;
}

/** Room in the workspace for one vector of an operation. It is aligned to 16 bytes, and so is its capacity. */
export interface Buffer {
  name: string;
  readonly capacity: number;
}

export type Region = Buffer | BankName;

/** An address in the workspace. It is aligned for every element that is read or written there. */
export interface Place {
  readonly region: Region;
  readonly address: Expr;
}

/** `width` bits from bit `index` of a place, or from bit `index * width` if this is an element. */
export interface Access {
  readonly place: Place;
  readonly index: Expr;
  readonly width: Expr;
  readonly isElement: boolean;
}

export type Operator =
  /** Integers and reals; `add` joins strings too. `log2` rounds down. */
  | ("add" | "subtract" | "multiply" | "power" | "log2")
  /** Integers. `modulo` goes with `floorDivide`; `quotient` rounds toward zero. No shift is negative. */
  | ("floorDivide" | "modulo" | "quotient" | "shiftLeft" | "shiftRight" | "min" | "max" | "bitCount")
  /** Two's complement. `unsigned(x, width)` and `signed(x, width)` keep the low bits. */
  | ("and" | "or" | "xor" | "unsigned" | "signed")
  /** `root(x, n)` is the square root, cut to `n` bits after its leading one, with the last set if that loses any. */
  | ("divide" | "toReal" | "floor" | "root")
  | ("equal" | "less" | "lessOrEqual" | "not")
  | HostOperator;

/** IEEE 754 operations, which round to nearest. No result may depend on the bits of a NaN. */
export type HostOperator =
  | ("hostAdd" | "hostSubtract" | "hostMultiply" | "hostDivide" | "hostRoot" | "hostAbs" | "hostFloor")
  | ("hostEqual" | "hostLess" | "hostLessOrEqual")
  /** `doubleOfWord` takes a signed integer of 32 bits. A host constant is `singleOfBits` or `doubleOfBits` of one. */
  | ("singleOfDouble" | "doubleOfSingle" | "doubleOfWord")
  | ("singleOfBits" | "doubleOfBits" | "bitsOfSingle" | "bitsOfDouble");

/** `lengths` is there when the vector lengths alone decide the value. */
export type Expr = { readonly sort: Sort; readonly lengths?: ByLength } & (
  | { readonly kind: "constant"; readonly value: Constant }
  | { readonly kind: "variable"; readonly variable: Variable }
  /** The streaming vector length, or the one in force. */
  | { readonly kind: "length"; readonly name: "SVL" | "VL" }
  | { readonly kind: "operation"; readonly operator: Operator; readonly args: readonly Expr[] }
  /** Only the chosen arm is evaluated. */
  | { readonly kind: "select"; readonly condition: Expr; readonly consequent: Expr; readonly otherwise: Expr }
  /** Unsigned. */
  | ({ readonly kind: "load" } & Access)
  /** Addresses. */
  | { readonly kind: "buffer"; readonly buffer: Buffer }
  | { readonly kind: "register"; readonly bank: BankName; readonly index: Expr }
  /** A primitive whose answer stays the same throughout an instruction. */
  | { readonly kind: "query"; readonly primitive: Primitive; readonly args: readonly Expr[] }
);

/**
 * What running some code may do: depend on the state or a choice, end the instruction, write or read a bank of
 * registers, or anything else that must not be skipped, such as fail a check.
 */
export type Effect = "read" | "stop" | "other" | BankName | `read ${BankName}`;

/** How JavaScript holds an integer: exactly in a number, its low 32 bits as a signed number, or in a bigint. */
export type Form = "number" | "word" | "bigint";

/** A function of the runtime. */
export interface Primitive {
  readonly kind: "primitive";
  readonly name: string;
  /** Its path in the runtime. */
  readonly module: string;
  /** The form of each argument that is an integer. */
  readonly parameters: readonly Form[];
  readonly result?: { readonly sort: Sort; readonly form?: Form; readonly range?: Range };
  readonly effects: ReadonlySet<Effect>;
  readonly neverReturns?: true;
}

/** A function of the spec, specialised to its constant arguments. It has no buffers. */
export interface Procedure {
  readonly kind: "procedure";
  readonly name: string;
  /** The function's name in the spec. */
  readonly family: string;
  readonly span: Span;
  readonly parameters: readonly Variable[];
  /** They stand for the returned values, and are never assigned. */
  readonly results: readonly Variable[];
  body: readonly Stmt[];
  effects: ReadonlySet<Effect>;
  /** Only a body that needs no optimising comes with its ranges. */
  readonly ranges?: Ranges;
  readonly fast?: FastPath;
}

/** The start of a procedure, which answers ordinary operands in the host's arithmetic. See docs/floating-point.md. */
export interface FastPath {
  /** A step whose `guard` is false may be skipped, since nothing then depends on its variable. */
  readonly steps: readonly { readonly variable: Variable; readonly value: Expr; readonly guard?: Expr }[];
  readonly declined: Expr;
  /** Unless it has declined, it sets each of these bits of FPSR when it says, and its results are `values`. */
  readonly flags: readonly { readonly bit: number; readonly when: Expr }[];
  readonly values: readonly Expr[];
  /** A function of the runtime that has been proved to do all that the procedure does, given FPCR itself. */
  readonly twin?: Primitive;
}

export interface Label {
  readonly name: string;
}

export interface Catcher {
  /** Catches every exception if absent. */
  readonly type?: string;
  /** They receive the exception's first values. */
  readonly variables: readonly Variable[];
  readonly body: readonly Stmt[];
}

/** `span` is the statement of the spec that this comes from. */
export type Stmt = { readonly span: Span } & (
  | { readonly kind: "let" | "assign"; readonly variable: Variable; readonly value: Expr }
  /** `value` fits the width. */
  | ({ readonly kind: "store"; readonly value: Expr } & Access)
  /** If the two overlap, `to` is not above `from`. */
  | { readonly kind: "copy"; readonly to: Place; readonly from: Place; readonly bytes: Expr }
  | { readonly kind: "zero"; readonly to: Place; readonly bytes: Expr }
  /** Declares `results`. */
  | {
      readonly kind: "call";
      readonly callee: Procedure | Primitive;
      readonly args: readonly Expr[];
      readonly results: readonly Variable[];
      /** The vectors whose addresses are among the arguments. */
      readonly places?: { readonly written?: Place; readonly read: readonly Place[] };
    }
  | { readonly kind: "check"; readonly condition: Expr; readonly failure: string }
  | {
      readonly kind: "if";
      readonly condition: Expr;
      readonly body: readonly Stmt[];
      readonly otherwise: readonly Stmt[];
    }
  /** Both bounds are included, and the body changes neither. */
  | {
      readonly kind: "for";
      readonly variable: Variable;
      readonly from: Expr;
      readonly to: Expr;
      readonly down: boolean;
      readonly body: readonly Stmt[];
    }
  /** A `break` leaves either. A `loop` ends in no other way. */
  | { readonly kind: "block" | "loop"; readonly label: Label; readonly body: readonly Stmt[] }
  | { readonly kind: "break"; readonly label: Label }
  | { readonly kind: "return"; readonly values: readonly Expr[] }
  /** `types` names the exception's type and its supertypes. */
  | { readonly kind: "throw"; readonly types: readonly string[]; readonly values: readonly Expr[] }
  | {
      readonly kind: "try";
      readonly label: Label;
      readonly body: readonly Stmt[];
      readonly catchers: readonly Catcher[];
    }
  /** Throws again what the `try` of this label caught. */
  | { readonly kind: "rethrow"; readonly label: Label }
  /** Ends a decode. The body runs at each step, on copies of the decode's variables. */
  | { readonly kind: "operation"; readonly name: string; readonly body: readonly Stmt[] }
);

export type StmtOf<Kind extends Stmt["kind"]> = Stmt & { readonly kind: Kind };
export type ExprOf<Kind extends Expr["kind"]> = Expr & { readonly kind: Kind };
