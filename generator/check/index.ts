/** The checker: it resolves names, overloads and accessors, and checks types and widths. */
import type { Field } from "../read/spec.js";
import type * as ast from "../syntax/ast.js";
import type { Diagnostic } from "../syntax/diagnostic.js";
import type { Span } from "../syntax/source.js";
import { bitsOf, integer, localOf } from "./build.js";
import type { Program } from "./program.js";
import { Scope } from "./scope.js";
import { checkStatements } from "./statements.js";
import type { Local, Stmt } from "./typed.js";

export { Program } from "./program.js";

/** One encoding's decode and its page's operation, which share their variables. */
export interface Instruction {
  readonly fields: readonly (Field & { readonly local: Local })[];
  readonly decode: readonly Stmt[];
  readonly operation: readonly Stmt[];
  readonly diagnostics: readonly Diagnostic[];
}

export function checkInstruction(
  program: Program,
  { fields, span }: { readonly fields: readonly Field[]; readonly span: Span },
  decode: readonly ast.Stmt[],
  operation: readonly ast.Stmt[],
): Instruction {
  const outer = new Scope(program, []);
  const locals = fields.map((field) => {
    const local = localOf(field.name, bitsOf(integer(field.width, span)));
    return { ...field, local: outer.declare(local, span) };
  });
  const scope = outer.inner();
  return {
    fields: locals,
    decode: [...program.initialisation(span), ...checkStatements(decode, scope)],
    operation: checkStatements(operation, scope),
    diagnostics: scope.diagnostics,
  };
}
