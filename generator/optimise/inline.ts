/** Writes a procedure into its callers where little is left of it, as of an enable check that has been folded. */
import { FIRST_VALUES, read } from "../mir/make.js";
import type { Label, Procedure, Stmt, StmtOf, Variable } from "../mir/mir.js";
import * as walk from "../mir/walk.js";
import { renamed } from "./copies.js";

const MAX_STATEMENTS = 16;
const KINDS: readonly Stmt["kind"][] = ["let", "assign", "store", "call", "check", "if", "return"];

function isSmall(body: walk.Block): boolean {
  let count = 0;
  return !walk.someStatement(body, ({ kind }) => ++count > MAX_STATEMENTS || !KINDS.includes(kind));
}

/** `bodyOf` gives a procedure's optimised body, unless it is still being optimised. */
export function inlineSmall(body: walk.Block, bodyOf: (callee: Procedure) => walk.Block | undefined): walk.Block {
  return walk.transform(body, (stmt) => {
    if (stmt.kind !== "call" || stmt.callee.kind !== "procedure" || stmt.callee.ranges) return stmt;
    const inner = bodyOf(stmt.callee);
    if (!inner) return stmt;
    return isSmall(inner) ? expanded(stmt, stmt.callee, inner) : withoutUnusedArguments(stmt, stmt.callee, inner);
  });
}

const used = new WeakMap<walk.Block, ReadonlyMap<Variable, number>>();

/** Nothing is worked out for a parameter that the procedure ignores. Above all, no UNKNOWN value is asked for. */
function withoutUnusedArguments(call: StmtOf<"call">, { parameters }: Procedure, body: walk.Block): Stmt {
  const uses = used.get(body) ?? walk.countUses(body);
  used.set(body, uses);
  return { ...call, args: call.args.map((arg, at) => (uses.has(parameters[at]) ? arg : FIRST_VALUES[arg.sort])) };
}

function expanded({ args, results, span }: StmtOf<"call">, callee: Procedure, body: walk.Block): walk.Block {
  const copies = new Map<Variable, Variable>();
  const copy = (variable: Variable): Variable => {
    if (!copies.has(variable)) copies.set(variable, { ...variable, temporary: true });
    return copies.get(variable) as Variable;
  };
  const label: Label = { name: callee.family };
  const cells = results.map(({ name, sort }): Variable => ({ name, sort, mutable: true, temporary: true }));
  const statements = walk.transform(renamed(body, copy), (stmt): Stmt | walk.Block => {
    // A failed check still names its own line.
    if (stmt.kind !== "return") return stmt.kind === "check" ? stmt : { ...stmt, span };
    const stores = stmt.values.map((value, at): Stmt => ({ kind: "assign", variable: cells[at], value, span }));
    return [...stores, { kind: "break", label, span }];
  });
  return [
    ...callee.parameters.map((each, at): Stmt => ({ kind: "let", variable: copy(each), value: args[at], span })),
    ...cells.map((variable): Stmt => ({ kind: "let", variable, value: FIRST_VALUES[variable.sort], span })),
    { kind: "block", label, body: statements, span },
    ...results.map((variable, at): Stmt => ({ kind: "let", variable, value: read(cells[at]), span })),
  ];
}
