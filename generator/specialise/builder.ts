/** Collects the statements of one function, and tracks what is known at the point that has been reached. */
import type { LeftOut } from "../../runtime/definition.js";
import type { Range } from "../analyse/range.js";
import type { Local, Routine } from "../check/typed.js";
import { FALSE, is, not, read, same, TRUE } from "../mir/make.js";
import type { Expr, Label, Primitive, Sort, Stmt, Variable } from "../mir/mir.js";
import { isStable, rewrite } from "../mir/walk.js";
import { type Diagnostic, fail, SpecError } from "../syntax/diagnostic.js";
import type { Span } from "../syntax/source.js";
import { MAX_STATEMENTS } from "./limits.js";
import type { Unit } from "./unit.js";
import type { Value } from "./values.js";

export type Mode = "streaming" | "changed" | undefined;

/** The mode where paths meet. */
export function commonMode(modes: readonly Mode[]): Mode {
  return modes.includes("changed") ? "changed" : modes.includes(undefined) ? undefined : modes[0];
}

export interface Facts {
  readonly constants: Map<Variable, Expr>;
  /** A test has shown that the machine is in streaming mode, or the instruction may have written SVCR. */
  mode: Mode;
}

export interface Frame {
  readonly locals: Map<Local, Value>;
  /** The function is being written into its caller. */
  readonly isInlined?: true;
  /** Ends the path. Absent outside a function. */
  readonly onReturn?: (value: Value) => never;
}

export interface Built<T> {
  readonly statements: Stmt[];
  /** Absent if control never gets to the block's end. */
  readonly end?: { readonly facts: Facts; readonly result: T };
}

/** Code that the checker could not accept, or that needs what the model lacks, was reached. */
export class Unsupported extends SpecError {
  constructor(
    diagnostic: Diagnostic,
    readonly stage: LeftOut["stage"],
  ) {
    super([diagnostic]);
  }
}

/** Thrown to the enclosing block when a path ends. */
const ENDED = Symbol("the path has ended");

type Unplaced<S> = S extends Stmt ? Omit<S, "span"> : never;

export class Builder {
  facts: Facts = { constants: new Map(), mode: undefined };
  frame: Frame = { locals: new Map() };
  /** Whether wide values may go in buffers. Only an operation has any. */
  hasBuffers = false;
  /** The routines that have been entered, here or in a procedure that this calls. */
  readonly entered = new Set<Routine>();
  /** How many blocks are open. */
  depth = 0;
  private statements: Stmt[] = [];
  private count = 0;
  private readonly origins = new Map<Variable, Expr>();

  constructor(
    readonly unit: Unit,
    /** The statement being specialised, or the one that led into the prelude. */
    public span: Span,
  ) {}

  emit(stmt: Unplaced<Stmt>): void {
    if (++this.count > MAX_STATEMENTS) {
      fail(this.span, `this expands to more than ${MAX_STATEMENTS} statements, which is the limit`);
    }
    this.statements.push(Object.assign(stmt, { span: this.span }) as Stmt);
  }

  append(statements: readonly Stmt[]): void {
    for (const stmt of statements) this.statements.push(stmt);
  }

  /** Ends the path, after `stmt` if there is one. */
  end(stmt?: Unplaced<Stmt>): never {
    if (stmt) this.emit(stmt);
    throw ENDED;
  }

  /** Builds a block apart. What is known here stays as it was. */
  block<T>(build: () => T): Built<T> {
    const { statements: outer, facts, frame, span, depth } = this;
    this.depth++;
    const statements: Stmt[] = [];
    this.statements = statements;
    this.facts = { constants: new Map(facts.constants), mode: facts.mode };
    try {
      const result = build();
      return { statements, end: { facts: this.facts, result } };
    } catch (thrown) {
      if (thrown !== ENDED) throw thrown;
      return { statements };
    } finally {
      this.statements = outer;
      this.facts = facts;
      this.frame = frame;
      this.span = span;
      this.depth = depth;
    }
  }

  /** Builds the two arms of a branch. */
  arms<T>(condition: Expr, consequent: () => T, otherwise: () => T): [Built<T>, Built<T>] {
    const arm = (assumption: Expr, build: () => T): Built<T> =>
      this.block(() => {
        this.assume(assumption);
        return build();
      });
    return [arm(condition, consequent), arm(not(condition), otherwise)];
  }

  branch(condition: Expr, consequent: () => void, otherwise: () => void = () => {}): void {
    if (condition.kind === "constant") {
      (condition.value ? consequent : otherwise)();
      return;
    }
    const [first, second] = this.arms(condition, consequent, otherwise);
    this.emit({ kind: "if", condition, body: first.statements, otherwise: second.statements });
    this.join([first.end?.facts, second.end?.facts]);
  }

  /** Goes on with what all the paths that meet here know. */
  join(paths: readonly (Facts | undefined)[]): void {
    const [first, ...others] = paths.filter((facts) => facts !== undefined);
    if (!first) this.end();
    const agreed = [...first.constants].filter(([variable, value]) =>
      others.every(({ constants }) => same(constants.get(variable) ?? read(variable), value)),
    );
    this.facts = { constants: new Map(agreed), mode: commonMode([first, ...others].map(({ mode }) => mode)) };
  }

  /** Leaves a block or a loop, and adds what is known here to `exits`. */
  leave(label: Label, exits: Facts[]): never {
    exits.push(this.facts);
    return this.end({ kind: "break", label });
  }

  assume(condition: Expr, holds = true): void {
    if (condition.kind === "variable") {
      this.facts.constants.set(condition.variable, holds ? TRUE : FALSE);
    } else if (condition.kind === "select") {
      if (!is(holds ? condition.otherwise : condition.consequent, !holds)) return;
      this.assume(condition.condition, holds);
      this.assume(holds ? condition.consequent : condition.otherwise, holds);
    } else if (condition.kind === "operation") {
      const [a, b] = condition.args;
      if (condition.operator === "not") this.assume(a, !holds);
      if (condition.operator === "equal" && this.isStreamingBit(a) && is(b, holds ? 1n : 0n)) {
        this.facts.mode ??= "streaming";
      }
      // A length stays symbolic, so that widths made from it on either side of the branch still compare equal.
      if (condition.operator === "equal" && holds && a.kind === "variable" && !a.lengths && b.kind === "constant") {
        this.facts.constants.set(a.variable, b);
      }
    }
  }

  private isStreamingBit(expr: Expr): boolean {
    const origin = this.originOf(expr);
    return origin.kind === "load" && origin.place.region === "SVCR" && is(origin.index, 0n) && is(origin.width, 1n);
  }

  /** `expr`, with the variables whose values are known here replaced. */
  resolve(expr: Expr): Expr {
    if (expr.kind === "constant" || expr.lengths) return expr;
    const known = (part: Expr): Expr => (part.kind === "variable" && this.facts.constants.get(part.variable)) || part;
    return expr.kind === "variable" ? known(expr) : rewrite(expr, { expr: known });
  }

  /** Declares a variable. One that has no name is a temporary. */
  declare(value: Expr, name?: string, mutable = false): Variable {
    const lengths = mutable ? undefined : value.lengths;
    const variable = { name: name ?? "value", sort: value.sort, mutable, temporary: !name, lengths };
    this.emit({ kind: "let", variable, value });
    if (!mutable) this.origins.set(variable, this.originOf(value));
    if (value.kind === "constant") this.facts.constants.set(variable, value);
    return variable;
  }

  /** The expression from which a constant got its value. */
  originOf(expr: Expr): Expr {
    return (expr.kind === "variable" && this.origins.get(expr.variable)) || expr;
  }

  assign(variable: Variable, value: Expr): void {
    this.emit({ kind: "assign", variable, value });
    if (value.kind === "constant") this.facts.constants.set(variable, value);
    else this.facts.constants.delete(variable);
  }

  /** The value that `expr` has here, in a form that can be used again and again. */
  hold(expr: Expr, hint = "value"): Expr {
    if (expr.kind === "constant" || (expr.kind === "variable" && !expr.variable.mutable)) return expr;
    const variable = this.declare(expr);
    variable.name = hint;
    return read(variable);
  }

  /** `expr`, or its value here if that could change. */
  stable(expr: Expr): Expr {
    return isStable(expr) ? expr : this.hold(expr);
  }

  /** Fails the instruction unless `condition` holds. */
  check(condition: Expr, failure: string): void {
    if (is(condition, true)) return;
    this.emit({ kind: "check", condition, failure });
    if (is(condition, false)) this.end();
  }

  /** A check of widths or bounds. In the user's own code, one that can never pass is reported at once. */
  require(condition: Expr, failure: string, suggestion?: string): void {
    if (is(condition, false) && this.unit.program.layerOf(this.span.source) === "own") {
      throw new Unsupported({ span: this.span, message: failure, suggestion }, "check");
    }
    this.check(condition, failure);
  }

  call(callee: Primitive, ...args: Expr[]): Expr {
    const { result } = callee;
    const results = result ? [temporary("value", result.sort, result.range)] : [];
    this.emit({ kind: "call", callee, args, results });
    if (callee.neverReturns) this.end();
    return result ? read(results[0]) : TRUE;
  }
}

export function temporary(name: string, sort: Sort, bounds?: Range): Variable {
  return { name, sort, mutable: false, temporary: true, bounds };
}
