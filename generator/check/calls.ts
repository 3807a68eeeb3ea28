/** Overload resolution, and the inference of width parameters. */
import { didYouMean } from "../syntax/diagnostic.js";
import type { Span } from "../syntax/source.js";
import { arithmetic, INVALID, integer, NOTHING } from "./build.js";
import { describe, sameShape } from "./compatibility.js";
import type { Scope } from "./scope.js";
import type { Call, Expr, Local, Routine, Type } from "./typed.js";
import { substitute } from "./widths.js";

export interface CallSite {
  readonly name: string;
  readonly span: Span;
  /** The parameters that the call spells out. */
  readonly parameters: readonly Expr[];
  /** For a setter, the value to be stored is not among these. */
  readonly args: readonly Expr[];
  readonly kinds: readonly Routine["kind"][];
  /** It has ASL0's square brackets. */
  readonly isIndexed?: true;
  /** The type that the context wants. For a setter, that of the value to be stored. */
  readonly expected?: Type;
}

export type CallExpr = Expr & Call;

function argumentFormals({ kind, formals }: Routine): readonly Local[] {
  return kind === "setter" ? formals.slice(0, -1) : formals;
}

/** What a call yields, or what a setter takes. */
function valueType({ kind, formals, returns }: Routine): Type {
  return kind === "setter" ? formals[formals.length - 1].type : (returns ?? NOTHING);
}

function accepts(routine: Routine, { kinds, parameters, args }: CallSite): boolean {
  const formals = argumentFormals(routine);
  return (
    kinds.includes(routine.kind) &&
    parameters.length <= routine.parameters.length &&
    formals.length === args.length &&
    formals.every((formal, index) => sameShape(formal.type, args[index].type))
  );
}

/** The routine that a call means: of the first layer that has one, that which leaves the least to inference. */
export function findRoutine(site: CallSite, scope: Scope): Routine | undefined {
  let candidates = scope.program.routinesNamed(site.name).filter((routine) => accepts(routine, site));
  // ASL0's `X[n, 64]` would fit ASL1's accessor for a pair of registers, so the fallback's form comes first.
  const isForeign = ({ layer, kind, span }: Routine): boolean =>
    layer === "release" && kind !== "function" && span.source.dialect === "asl1" && site.span.source.dialect === "asl0";
  const native = candidates.filter((routine) => !isForeign(routine));
  if (native.length > 0) candidates = native;
  const rank = (routine: Routine): number =>
    routine.parameters.length * 2 +
    (routine.implementationDefined ? 1 : 0) +
    (routine.isPlainName && site.isIndexed ? 1 : 0);
  return candidates.filter(({ layer }) => layer === candidates[0].layer).sort((a, b) => rank(a) - rank(b))[0];
}

/** A call, or a fault. A call to a setter has the type of the value that it takes. */
export function checkCall(site: CallSite, scope: Scope): CallExpr | Expr {
  const { name, span, args, expected } = site;
  const callee = findRoutine(site, scope);
  // Another overload, or the prelude's fallback, must not stand in for a definition that could not be read.
  const diagnostic = scope.program.unparsed.get(name);
  if (diagnostic && callee?.layer !== "own" && callee?.layer !== "prelude") {
    return { kind: "invalid", diagnostic, stage: "parse", type: INVALID, span };
  }
  const faulty = [...site.parameters, ...args].find(({ type }) => type.kind === "invalid");
  if (!callee) return faulty && scope.program.routinesNamed(name).length > 0 ? faulty : noSuchRoutine(site, scope);
  if (faulty) return faulty;

  const actuals = new Map<Local, Expr | undefined>(args.map((arg, index) => [callee.formals[index], arg]));
  const parameters: (Expr | undefined)[] = [];
  for (const [index, { local, from }] of callee.parameters.entries()) {
    const given: Expr | undefined = site.parameters[index];
    if (given || !from) {
      const value = given ?? widthFromContext(callee, local, expected);
      if (!value) {
        const suggestion = "give the width, or use the call as the value of a declaration";
        return scope.report(span, `nothing here gives the width \`${local.name}\` of \`${name}\``, suggestion);
      }
      parameters.push(value);
      actuals.set(local, value);
    } else {
      const source = from.formal < args.length ? args[from.formal].type : expected;
      const width = source?.kind === "bits" ? source.width : undefined;
      parameters.push(undefined);
      actuals.set(
        local,
        width && from.factor !== 1n
          ? arithmetic(from.divided ? "multiply" : "divide", width, integer(from.factor, span))
          : width,
      );
    }
  }
  const checked = args.map((arg, index) => {
    const formal = callee.formals[index];
    return scope.expect(arg, substitute(formal.type, actuals), `\`${formal.name}\` of \`${name}\``);
  });
  return { kind: "call", callee, parameters, args: checked, type: substitute(valueType(callee), actuals), span };
}

function widthFromContext(callee: Routine, parameter: Local, expected: Type | undefined): Expr | undefined {
  const result = valueType(callee);
  const isResultWidth = result.kind === "bits" && result.width?.kind === "local" && result.width.local === parameter;
  return isResultWidth && expected?.kind === "bits" ? expected.width : undefined;
}

function noSuchRoutine({ name, span, args, kinds }: CallSite, scope: Scope): Expr {
  const named = scope.program.routinesNamed(name);
  if (named.length === 0) {
    const at = { ...span, end: Math.min(span.end, span.start + name.length) };
    return scope.undeclared(at, "function", name, () => didYouMean(name, scope.program.routineNames()));
  }
  const ofKind = named.filter(({ kind }) => kinds.includes(kind));
  if (ofKind.length === 0) {
    if (kinds.includes("setter")) return scope.report(span, `\`${name}\` cannot be assigned to`);
    const isFunction = named.some(({ kind }) => kind === "function");
    return isFunction
      ? scope.report(span, `\`${name}\` is a function`, `call it as \`${name}(...)\``)
      : scope.report(span, `\`${name}\` can be assigned to, but not read`);
  }
  const list = (types: readonly { type: Type }[]): string => `(${types.map(({ type }) => describe(type)).join(", ")})`;
  const signatures = new Set(ofKind.map((routine) => list(argumentFormals(routine))));
  return scope.report(span, `no \`${name}\` takes ${list(args)}`, `it takes ${[...signatures].join(" or ")}`);
}
