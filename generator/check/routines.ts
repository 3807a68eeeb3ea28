import type * as ast from "../syntax/ast.js";
import { INTEGER, localOf, read } from "./build.js";
import { checkInteger } from "./expressions.js";
import { limitRecursion } from "./recursion.js";
import type { Scope } from "./scope.js";
import { checkStatements, failure } from "./statements.js";
import type { Local, Routine, Stmt, WidthSource } from "./typed.js";
import { checkType } from "./types.js";
import { multipleOf, plainValue } from "./widths.js";

/** Checks a signature now, and the body when it is first asked for. */
export function checkRoutine(declaration: ast.Subprogram, scope: Scope): Routine {
  const { name, span } = declaration;
  const layer = scope.program.layerOf(span.source);
  // The prelude serves both dialects, and ASL0 writes `FPCR` or `FPCR[]` where ASL1 writes `FPCR()`.
  const isGetter =
    (layer === "prelude" || layer === "fallback") && declaration.formals.length === 0 && declaration.returns;
  const kind = isGetter ? "getter" : declaration.kind;
  const declared: readonly ast.TypedName[] = [
    ...declaration.formals,
    ...(declaration.value ? [declaration.value] : []),
  ];
  const mutable = span.source.dialect === "asl0";
  const isFormal = (candidate: string): boolean => declared.some((formal) => formal.name === candidate);
  const parameterNames = mutable ? implicitParameters(declaration, declared, scope) : declaration.parameters;
  const locals = parameterNames
    .filter((each) => !isFormal(each))
    .map((each) => scope.declare(localOf(each, INTEGER), span));

  // A formal's width may name an integer formal that comes after it, so the integers are declared first.
  const checked = new Map<ast.TypedName, Local>();
  const isInteger = ({ type }: ast.TypedName): boolean => type.kind === "integer" || type.kind === "named";
  for (const formal of [...declared.filter(isInteger), ...declared.filter((each) => !isInteger(each))]) {
    checked.set(formal, scope.declare(localOf(formal.name, checkType(formal.type, scope), mutable), formal.span));
  }
  const formals = declared.flatMap((formal) => checked.get(formal) ?? []);
  const byReference = declaration.formals.findIndex((formal) => formal.byReference);
  const reference = byReference >= 0 && kind === "setter" ? byReference : undefined;
  let body: Stmt[] | undefined;

  const routine: Routine = {
    name,
    kind,
    span,
    layer,
    parameters: locals.map((local) => ({ local, from: sourceOf(local, formals) })),
    formals,
    reference,
    returns:
      reference === undefined ? declaration.returns && checkType(declaration.returns, scope) : formals[reference].type,
    implementationDefined: declaration.qualifiers.includes("impdef"),
    isPlainName: declaration.isPlainName,
    hasBody: declaration.body !== undefined,
    body(): Stmt[] | undefined {
      if (!declaration.body || body) return body;
      const inner = scope.inner(routine);
      const statements = [...entry(), ...checkStatements(declaration.body, inner), ...ending()];
      const limit = layer === "own" && declaration.limit && checkInteger(declaration.limit, inner, "a limit");
      body = limit ? limitRecursion(routine, statements, limit) : statements;
      return body;
    },
  };

  function entry(): Stmt[] {
    const values = formals.map((formal) => scope.constrained(read(formal, span), formal.type));
    return values.flatMap((value) => (value.kind === "local" ? [] : { kind: "evaluate", value, span, hidden: true }));
  }

  function ending(): Stmt[] {
    const references = declaration.formals.filter((formal) => formal.byReference).length;
    if (references > (kind === "setter" ? 1 : 0)) {
      return [
        { kind: "evaluate", value: scope.report(span, "only a setter can take a `&` argument, and only one"), span },
      ];
    }
    if (reference !== undefined) return [{ kind: "return", value: read(formals[reference], span), span, hidden: true }];
    return routine.returns ? [failure(`\`${name}\` ended without returning a value`, span)] : [];
  }

  return routine;
}

/** In ASL0, a name in a width that nothing declares is a parameter. */
function implicitParameters(declaration: ast.Subprogram, formals: readonly ast.TypedName[], scope: Scope): string[] {
  const inExpr = (expr: ast.Expr): string[] => {
    if (expr.kind === "binary") return [...inExpr(expr.left), ...inExpr(expr.right)];
    return expr.kind === "name" && !scope.program.value(expr.name, expr.span) ? [expr.name] : [];
  };
  const inType = (type: ast.Type): string[] => {
    if (type.kind === "bits") return type.width ? inExpr(type.width) : [];
    if (type.kind === "tuple") return type.items.flatMap(inType);
    return type.kind === "array" || type.kind === "arrayRange" ? inType(type.element) : [];
  };
  const types = [...formals.map(({ type }) => type), ...(declaration.returns ? [declaration.returns] : [])];
  return [...new Set(types.flatMap(inType))];
}

function sourceOf(parameter: Local, formals: readonly Local[]): WidthSource | undefined {
  const sources = formals.flatMap(({ type }, formal) => {
    const width = type.kind === "bits" ? type.width : undefined;
    const isQuotient = width?.kind === "operation" && (width.operator === "divide" || width.operator === "floorDivide");
    const divided = isQuotient && multipleOf(width.args[0], parameter) === 1n;
    const factor = divided ? plainValue(width.args[1]) : width && multipleOf(width, parameter);
    return factor ? [{ formal, factor, divided }] : [];
  });
  return sources.find(({ divided }) => !divided) ?? sources[0];
}
