/** Tells one definition of a function from another, whatever its layout, its comments and the names of its locals. */
import { createHash } from "node:crypto";
import type { Subprogram } from "./ast.js";

/** `isGlobal` says which names mean something outside the function. ASL0 declares the others by using them. */
export function fingerprint(declaration: Subprogram, isGlobal: (name: string) => boolean): string {
  let count = 0;
  const declare = (locals: Map<string, number>, name: string): number => {
    locals.set(name, ++count);
    return count;
  };

  const visit = (node: unknown, locals: Map<string, number>, declares = false): unknown => {
    if (typeof node === "bigint") return `${node}`;
    if (typeof node !== "object" || node === null) return node;
    if (Array.isArray(node)) return node.map((item) => visit(item, locals, declares));
    const fields = node as Record<string, unknown>;
    const { kind, name } = fields;
    const shape: Record<string, unknown> = {};
    if (typeof name === "string") {
      const binds = kind === "for" || (declares && (kind === "name" || kind === undefined));
      const known = kind === "name" ? locals.get(name) : undefined;
      shape.name = binds || (kind === "name" && !known && !isGlobal(name)) ? declare(locals, name) : (known ?? name);
    }
    for (const key of Object.keys(fields).sort()) {
      if (key === "span" || key === "name") continue;
      const isBlock = key === "body" || key === "otherwise";
      const inBinding = key === "binding" || key === "catchers" || (declares && key === "items");
      shape[key] = visit(fields[key], isBlock ? new Map(locals) : locals, inBinding);
    }
    return shape;
  };

  const { kind, parameters, formals, value, returns, body } = declaration;
  const typed = value ? [...formals, value] : formals;
  const locals = new Map<string, number>();
  for (const name of [...parameters, ...typed.map((formal) => formal.name)]) declare(locals, name);
  const types = typed.map((formal) => [formal.type, "byReference" in formal && formal.byReference]);
  const text = JSON.stringify(visit([kind, parameters.length, types, returns, body], locals));
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}
