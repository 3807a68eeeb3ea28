/** `recurselimit`: a function counts its unfinished calls in a global variable. */
import { arithmetic, BOOLEAN, INTEGER, integer, localOf, operation, read } from "./build.js";
import type { Expr, Local, Routine, Stmt, Type } from "./typed.js";

const ANY_EXCEPTION: Type = { kind: "record", name: "exception", supertypes: [], fields: new Map() };

export function limitRecursion(routine: Routine, body: readonly Stmt[], limit: Expr): Stmt[] {
  const { span } = limit;
  const hidden = true;
  const count = {
    kind: "global",
    name: `calls of ${routine.name} ${routine.span.start}`,
    type: INTEGER,
    span,
  } as const;
  const declare = (local: Local, value: Expr): Stmt => {
    return {
      kind: "assign",
      target: { kind: "declare", local, declared: false, type: local.type, span },
      value,
      span,
      hidden,
    };
  };
  const [before, caught] = [localOf("calls", INTEGER), localOf("exception", ANY_EXCEPTION)];
  const calls = read(before, span);
  const restore: Stmt = { kind: "assign", target: count, value: calls, span, hidden };

  const leaving = (block: readonly Stmt[]): Stmt[] =>
    block.flatMap((stmt): Stmt | Stmt[] => {
      if (stmt.kind === "return") {
        if (!stmt.value) return [restore, stmt];
        const result = localOf("result", stmt.value.type);
        return [declare(result, stmt.value), restore, { ...stmt, value: read(result, span) }];
      }
      if (stmt.kind === "if") return { ...stmt, body: leaving(stmt.body), otherwise: leaving(stmt.otherwise) };
      if (stmt.kind !== "try") return "body" in stmt ? { ...stmt, body: leaving(stmt.body) } : stmt;
      const catchers = stmt.catchers.map((each) => ({ ...each, body: leaving(each.body) }));
      return { ...stmt, body: leaving(stmt.body), catchers };
    });

  const failure = `\`${routine.name}\` passed its recurselimit`;
  const rethrow: Stmt = { kind: "throw", value: read(caught, span), span, hidden };
  return [
    declare(before, count),
    { kind: "assert", condition: operation("less", [calls, limit], BOOLEAN, span), failure, span, hidden },
    { kind: "assign", target: count, value: arithmetic("add", calls, integer(1, span)), span, hidden },
    {
      kind: "try",
      body: [...leaving(body), restore],
      catchers: [{ local: caught, body: [restore, rethrow] }],
      span,
      hidden,
    },
  ];
}
