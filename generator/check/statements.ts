import type * as ast from "../syntax/ast.js";
import type { Span } from "../syntax/source.js";
import {
  and,
  arithmetic,
  BOOLEAN,
  constant,
  INTEGER,
  INVALID,
  integer,
  localOf,
  not,
  operation,
  read,
  STRING,
} from "./build.js";
import { checkCall } from "./calls.js";
import { describe } from "./compatibility.js";
import { withPermitted } from "./constraints.js";
import { mended } from "./errata.js";
import { callSite, checkCondition, checkExpr, checkInteger } from "./expressions.js";
import { checkPattern } from "./patterns.js";
import type { Scope } from "./scope.js";
import { checkBinding, checkTarget, declaresImplicitly } from "./targets.js";
import type { Catcher, Expr, Local, Stmt, Target, Type } from "./typed.js";
import { checkType } from "./types.js";
import { targetsIn } from "./walk.js";

type Node<Kind extends ast.Stmt["kind"]> = ast.Stmt & { kind: Kind };

/** Checks statements, declaring their variables in `scope` itself. */
export function checkStatements(block: readonly ast.Stmt[], scope: Scope): Stmt[] {
  return block.flatMap((given, at) => {
    const stmt = scope.program.layerOf(given.span.source) === "release" ? mended(given) : given;
    return checkStatement(withPermitted(stmt, block[at + 1]), scope);
  });
}

function checkBlock(block: readonly ast.Stmt[], scope: Scope): Stmt[] {
  return checkStatements(block, scope.inner());
}

function checkStatement(stmt: ast.Stmt, scope: Scope): Stmt | Stmt[] {
  const { span } = stmt;
  switch (stmt.kind) {
    case "declare":
      return checkDeclaration(stmt, scope);
    case "assign":
      return checkAssignment(stmt, scope);
    case "call": {
      const value = checkCall(callSite(stmt.call, ["function"], scope), scope);
      if (value.kind !== "call" || !value.callee.returns) return { kind: "evaluate", value, span };
      return faulty(
        scope.report(span, `the result of \`${value.callee.name}\` is not used`, "assign it, to `-` if need be"),
      );
    }
    case "if": {
      const condition = checkCondition(stmt.condition, scope);
      return {
        kind: "if",
        condition,
        body: checkBlock(stmt.body, scope),
        otherwise: checkBlock(stmt.otherwise, scope),
        span,
      };
    }
    case "case":
      return checkCase(stmt, scope);
    case "for": {
      const [from, to] = [stmt.from, stmt.to].map((bound) => checkInteger(bound, scope, "a loop's bound"));
      const inner = scope.inner();
      const local = inner.declare(localOf(stmt.name, INTEGER), span);
      const body = checkBlock(stmt.body, inner);
      return limited({ kind: "for", local, from, to, down: stmt.down, body, span }, stmt.limit, scope);
    }
    case "while": {
      const condition = checkCondition(stmt.condition, scope);
      return limited({ kind: "while", condition, body: checkBlock(stmt.body, scope), span }, stmt.limit, scope);
    }
    case "repeat": {
      const inner = scope.inner();
      const body = checkStatements(stmt.body, inner);
      return limited(
        { kind: "repeat", body, condition: not(checkCondition(stmt.until, inner)), span },
        stmt.limit,
        scope,
      );
    }
    case "return":
      return checkReturn(stmt, scope);
    case "assert":
      return { kind: "assert", condition: checkCondition(stmt.condition, scope), failure: "an assertion failed", span };
    case "throw":
      return checkThrow(stmt, scope);
    case "try":
      return { kind: "try", body: checkBlock(stmt.body, scope), catchers: checkCatchers(stmt, scope), span };
    case "print":
      // A model has no console: standard output carries its results.
      return stmt.args.map((arg) => ({ kind: "evaluate", value: checkExpr(arg, scope), span }));
    case "type": {
      const type = checkType(stmt.type, scope, stmt.name);
      for (const name of [stmt.name, ...(type.kind === "enumeration" ? type.members : [])]) scope.types.set(name, type);
      return [];
    }
    case "pass":
      return [];
    case "unreachable":
      return failure("unreachable code was reached", span);
    case "undefined":
      return callPrelude("Undefined", [], span, scope);
    case "unpredictable":
      return callPrelude("Unpredictable", [], span, scope);
    case "see":
      return callPrelude("See", [constant(stmt.what, STRING, span)], span, scope);
    case "implementationDefined":
      return callPrelude("ImpDef", [constant(stmt.what, STRING, span)], span, scope);
  }
}

function faulty(fault: Expr): Stmt {
  return { kind: "evaluate", value: fault, span: fault.span };
}

export function failure(message: string, span: Span): Stmt {
  return { kind: "assert", condition: constant(false, BOOLEAN, span), failure: message, span, hidden: true };
}

function callPrelude(name: string, args: Expr[], span: Span, scope: Scope): Stmt {
  return { kind: "evaluate", value: checkCall({ name, span, parameters: [], args, kinds: ["function"] }, scope), span };
}

function hiddenDeclaration(local: Local, value: Expr): Stmt {
  const { span } = value;
  const target: Target = { kind: "declare", local, declared: false, type: local.type, span };
  return { kind: "assign", target, value, span, hidden: true };
}

function checkDeclaration({ binding, mutable, span, ...stmt }: Node<"declare">, scope: Scope): Stmt | Stmt[] {
  const reported = scope.diagnostics.length;
  const type = stmt.type && checkType(stmt.type, scope);
  const typeFault = type?.kind === "invalid" ? scope.diagnostics[reported] : undefined;
  const value = stmt.value && checkExpr(stmt.value, scope, type);
  const target = checkBinding(
    binding,
    type ?? value?.type ?? INVALID,
    { mutable, declared: Boolean(type), value },
    scope,
  );
  if (typeFault) return faulty({ kind: "invalid", diagnostic: typeFault, stage: "check", type: INVALID, span });
  if (!value) {
    return targetsIn(target).flatMap((part) =>
      part.kind === "declare" ? [{ kind: "declare", local: part.local, span }] : [],
    );
  }
  const what = binding.kind === "name" ? `\`${binding.name}\`` : "the value";
  return { kind: "assign", target, value: stored(value, target, what, scope), span };
}

function checkAssignment(stmt: Node<"assign">, scope: Scope): Stmt {
  let value: Expr;
  let target: Target;
  if (declaresImplicitly(stmt.target, scope)) {
    value = checkExpr(stmt.value, scope);
    target = checkTarget(stmt.target, scope, value.type);
  } else {
    target = checkTarget(stmt.target, scope);
    value = checkExpr(stmt.value, scope, target.type);
  }
  const what = stmt.target.kind === "name" ? `\`${stmt.target.name}\`` : "the value";
  return { kind: "assign", target, value: stored(value, target, what, scope), span: stmt.span };
}

/** The type of a target, less the constraints that were only inferred. */
function declaredType(target: Target): Type {
  if (target.kind === "tuple") return { kind: "tuple", items: target.items.map(declaredType) };
  const isDeclared = "local" in target ? target.local.isTyped : ["member", "item", "global"].includes(target.kind);
  return isDeclared ? target.type : INVALID;
}

function stored(value: Expr, target: Target, what: string, scope: Scope): Expr {
  return scope.constrained(scope.expect(value, target.type, what), declaredType(target));
}

function checkCase(stmt: Node<"case">, scope: Scope): Stmt[] {
  const { span } = stmt;
  const value = checkExpr(stmt.value, scope);
  if (value.type.kind === "invalid") return [faulty(value)];
  const local = localOf("subject", value.type);
  const alternatives = stmt.alternatives.map(({ pattern, guard, body, span }) => {
    const matches = checkPattern(pattern, read(local, value.span), scope);
    const condition = guard ? and(matches, checkCondition(guard, scope)) : matches;
    return { condition, body: checkBlock(body, scope), span };
  });
  const last = stmt.otherwise ? checkBlock(stmt.otherwise, scope) : [failure("no `when` matched", span)];
  const chain = alternatives.reduceRight<Stmt[]>(
    (otherwise, alternative) => [{ kind: "if", ...alternative, otherwise }],
    last,
  );
  return [hiddenDeclaration(local, value), ...chain];
}

/** Counts a loop's iterations against its `looplimit`. */
function limited(loop: Stmt & { kind: "for" | "while" | "repeat" }, limit: ast.Expr | undefined, scope: Scope): Stmt[] {
  if (!limit) return [loop];
  const { span } = limit;
  const local: Local = { ...localOf("iterations_left", INTEGER, true), assigned: true };
  const left = read(local, span);
  const one = integer(1, span);
  const condition = operation("lessOrEqual", [one, left], BOOLEAN, span);
  const target: Target = { kind: "local", local, type: INTEGER, span };
  const count: Stmt[] = [
    { kind: "assert", condition, failure: "the loop passed its looplimit", span, hidden: true },
    { kind: "assign", target, value: arithmetic("subtract", left, one), span, hidden: true },
  ];
  return [hiddenDeclaration(local, checkInteger(limit, scope, "a limit")), { ...loop, body: [...count, ...loop.body] }];
}

function checkReturn({ value, span }: Node<"return">, scope: Scope): Stmt {
  const { routine } = scope;
  if (routine?.reference !== undefined && !value) {
    return { kind: "return", value: read(routine.formals[routine.reference], span), span };
  }
  const wanted = routine?.returns;
  if (!routine && !value) return callPrelude("EndOfInstruction", [], span, scope);
  if (!wanted) return value ? faulty(scope.report(value.span, "nothing is returned here")) : { kind: "return", span };
  if (!value) return faulty(scope.report(span, `this must return ${describe(wanted)}`));
  const result = scope.expect(checkExpr(value, scope, wanted), wanted, "the result");
  return { kind: "return", value: scope.constrained(result, wanted), span };
}

function checkThrow({ value: thrown, span }: Node<"throw">, scope: Scope): Stmt {
  const value = thrown ? checkExpr(thrown, scope) : scope.caught && read(scope.caught, span);
  if (!value) return faulty(scope.report(span, "there is no exception to throw again here"));
  if (value.type.kind === "record" || value.type.kind === "invalid") return { kind: "throw", value, span };
  return faulty(scope.report(value.span, `only an exception can be thrown, but this is ${describe(value.type)}`));
}

function checkCatchers({ catchers, span }: Node<"try">, scope: Scope): Catcher[] {
  const anyException = { kind: "record", name: "exception", supertypes: [], fields: new Map() } as const;
  const [first] = catchers;
  if (first?.condition) {
    // ASL0 names the exception once, and tests it in each `when`.
    const inner = scope.inner();
    const type = scope.program.type("__Exception", span) ?? anyException;
    const local = inner.declare(localOf(first.name ?? "exception", type), span);
    inner.caught = local;
    const body = catchers.reduceRight<Stmt[]>(
      (otherwise, { condition, body, span }) =>
        condition
          ? [
              {
                kind: "if",
                condition: checkCondition(condition, inner),
                body: checkBlock(body, inner),
                otherwise,
                span,
              },
            ]
          : checkBlock(body, inner),
      [{ kind: "throw", value: read(local, span), span, hidden: true }],
    );
    return [{ local, body }];
  }
  return catchers.map((catcher): Catcher => {
    const inner = scope.inner();
    const type = catcher.type ? checkType(catcher.type, scope) : undefined;
    const local = inner.declare(localOf(catcher.name ?? "exception", type ?? anyException), catcher.span);
    inner.caught = local;
    if (!type || type.kind === "record") return { local, type, body: checkBlock(catcher.body, inner) };
    return {
      local: localOf("exception", anyException),
      body: [faulty(scope.report(catcher.span, "only an exception can be caught"))],
    };
  });
}
