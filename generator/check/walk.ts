/** Traversals of typed code. */
import type { Call, Expr, Local, Routine, Stmt, Target, Type } from "./typed.js";

function callOperands({ parameters, args }: Call): Expr[] {
  return [...parameters.filter((parameter) => parameter !== undefined), ...args];
}

/** The expressions in a type: widths and lengths. */
export function sizesOf(type: Type): Expr[] {
  if (type.kind === "bits") return type.width ? [type.width] : [];
  if (type.kind === "tuple") return type.items.flatMap(sizesOf);
  return type.kind === "array" ? [type.length, ...sizesOf(type.element)] : [];
}

export function operandsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "constant":
    case "local":
    case "bank":
    case "control":
    case "global":
    case "invalid":
      return [];
    case "open":
      return sizesOf(expr.type);
    case "operation":
      return expr.args;
    case "conditional":
      return [expr.condition, expr.consequent, expr.otherwise];
    case "let":
      return [expr.value, expr.body];
    case "call":
      return callOperands(expr);
    case "aggregate":
      return expr.items;
    case "member":
    case "controlField":
      return [expr.base];
    case "item":
      return [expr.base, expr.index];
    case "slice":
      return [expr.base, expr.index, expr.width];
    case "assertType":
      return [expr.value, ...sizesOf(expr.type)];
  }
}

/** A target and all those within it. */
export function targetsIn(target: Target): Target[] {
  if ("base" in target) return [target, ...targetsIn(target.base)];
  if ("items" in target) return [target, ...target.items.flatMap(targetsIn)];
  return target.kind === "accessor" && target.reference ? [target, ...targetsIn(target.reference)] : [target];
}

function targetOperands(target: Target): Expr[] {
  if (target.kind === "declare") return target.declared ? sizesOf(target.local.type) : [];
  if (target.kind === "item") return [target.index];
  if (target.kind === "slice") return [target.index, target.width];
  if (target.kind === "invalid") return [target.fault];
  return target.kind === "accessor" ? callOperands(target.setter) : [];
}

/** The expressions that a statement holds, outside its blocks. */
export function expressionsOf(stmt: Stmt): readonly Expr[] {
  switch (stmt.kind) {
    case "assign":
      return [stmt.value, ...targetsIn(stmt.target).flatMap(targetOperands)];
    case "declare":
      return sizesOf(stmt.local.type);
    case "evaluate":
    case "throw":
    case "return":
      return stmt.value ? [stmt.value] : [];
    case "if":
    case "while":
    case "repeat":
    case "assert":
      return [stmt.condition];
    case "for":
      return [stmt.from, stmt.to];
    case "try":
      return [];
  }
}

export function blocksOf(stmt: Stmt): (readonly Stmt[])[] {
  if (stmt.kind === "if") return [stmt.body, stmt.otherwise];
  if (stmt.kind === "try") return [stmt.body, ...stmt.catchers.map(({ body }) => body)];
  return "body" in stmt ? [stmt.body] : [];
}

/** Every statement of a block, at any depth. */
export function statementsIn(block: readonly Stmt[], found: Stmt[] = []): Stmt[] {
  for (const stmt of block) {
    found.push(stmt);
    for (const inner of blocksOf(stmt)) statementsIn(inner, found);
  }
  return found;
}

/** An expression and all those within it. */
export function expressionsIn(expr: Expr, found: Expr[] = []): Expr[] {
  found.push(expr);
  for (const operand of operandsOf(expr)) expressionsIn(operand, found);
  return found;
}

export function allExpressions(block: readonly Stmt[]): Expr[] {
  const found: Expr[] = [];
  for (const stmt of statementsIn(block)) for (const expr of expressionsOf(stmt)) expressionsIn(expr, found);
  return found;
}

export function localsIn(expr: Expr): Local[] {
  return expressionsIn(expr).flatMap((part) => (part.kind === "local" ? [part.local] : []));
}

/** The variables that a statement declares or assigns, outside its blocks. */
export function localsSetBy(stmt: Stmt): Local[] {
  if (stmt.kind !== "assign") return [];
  return targetsIn(stmt.target).flatMap((target) => ("local" in target ? [target.local] : []));
}

const inWidths = new WeakMap<Routine, ReadonlySet<Local>>();

/** Whether a routine's signature uses one of its formals as a width, as ASL0 does. */
export function isWidthFormal(routine: Routine, index: number): boolean {
  const { formals, returns } = routine;
  let used = inWidths.get(routine);
  if (!used) {
    const types = [...formals.map(({ type }) => type), ...(returns ? [returns] : [])];
    used = new Set(types.flatMap(sizesOf).flatMap(localsIn));
    inWidths.set(routine, used);
  }
  return used.has(formals[index]);
}
