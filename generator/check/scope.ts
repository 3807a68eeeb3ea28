import type { Diagnostic } from "../syntax/diagnostic.js";
import type { Span } from "../syntax/source.js";
import { INVALID } from "./build.js";
import { conversionHint, describe, sameShape, sizesDiffer } from "./compatibility.js";
import { control, isControlName } from "./controls.js";
import type { Program } from "./program.js";
import type { Expr, Local, Routine, Type } from "./typed.js";

/** The names in force at one place in the code, and where that place's faults go. */
export class Scope {
  private readonly locals = new Map<string, Local>();
  /** Local enumerations, and their members. */
  readonly types = new Map<string, Type>();
  /** The exception that a bare `throw` would throw again. */
  caught?: Local;

  constructor(
    readonly program: Program,
    readonly diagnostics: Diagnostic[],
    readonly routine?: Routine,
    private readonly outer?: Scope,
  ) {
    this.caught = outer?.caught;
  }

  inner(routine: Routine | undefined = this.routine): Scope {
    return new Scope(this.program, this.diagnostics, routine, this);
  }

  /** The same names, for a second look at code whose faults have been reported. */
  silent(): Scope {
    return new Scope(this.program, [], this.routine, this);
  }

  local(name: string): Local | undefined {
    return this.locals.get(name) ?? this.outer?.local(name);
  }

  type(name: string): Type | undefined {
    return this.types.get(name) ?? this.outer?.type(name);
  }

  localNames(): string[] {
    return [...this.locals.keys(), ...(this.outer?.localNames() ?? [])];
  }

  declare(local: Local, span: Span): Local {
    if (this.locals.has(local.name) && this.program.layerOf(span.source) !== "release") {
      this.report(span, `\`${local.name}\` is declared twice`, "leave out the type to assign to it, or rename one");
    }
    this.locals.set(local.name, local);
    return local;
  }

  /** Records a fault, and gives an expression to stand in its place. */
  report(span: Span, message: string, suggestion?: string | (() => string | undefined)): Expr {
    const diagnostic: Diagnostic = {
      span,
      message,
      // Most faults in a release are in code that nothing reaches, so nobody reads their suggestions.
      get suggestion(): string | undefined {
        return typeof suggestion === "function" ? suggestion() : suggestion;
      },
    };
    this.diagnostics.push(diagnostic);
    return { kind: "invalid", diagnostic, stage: "check", type: INVALID, span };
  }

  /** What a name that nothing declares stands for: a system register, or else a fault. */
  undeclared(span: Span, what: "name" | "function", name: string, suggestion: () => string | undefined): Expr {
    if (isControlName(name, this.program.layerOf(span.source))) return control(name, span);
    return this.report(span, `unknown ${what} \`${name}\``, suggestion);
  }

  /**
   * `value`, held to the constraints of `type` as it is stored. ASL1 wants that proved beforehand, which Arm has done for
   * a release. The user's own code is checked as it runs.
   */
  constrained(value: Expr, type: Type): Expr {
    const hasRanges = (each: Type): boolean =>
      each.kind === "tuple" ? each.items.some(hasRanges) : each.kind === "integer" && each.ranges !== undefined;
    const { span } = value;
    const isChecked = value.kind !== "invalid" && hasRanges(type) && this.program.layerOf(span.source) === "own";
    return isChecked ? { kind: "assertType", value, type, span } : value;
  }

  /** `value`, or a fault if it cannot have the type `wanted`. `what` names it. */
  expect(value: Expr, wanted: Type, what: string): Expr {
    if (sameShape(wanted, value.type) && !sizesDiffer(wanted, value.type)) return value;
    const message = `${what} must be ${describe(wanted)}, but this is ${describe(value.type)}`;
    return this.report(value.span, message, conversionHint(wanted, value.type));
  }
}
