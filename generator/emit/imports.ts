import { posix } from "node:path";
import { type StatementStructures, StructureKind, VariableDeclarationKind } from "ts-morph";
import type { Primitive, Procedure } from "../mir/mir.js";
import { atom, type Code, identifier } from "./code.js";

/** Where a build's files lie in the model's folder. */
export interface Layout {
  readonly runtime: string;
  pathOf(procedure: Procedure): string;
}

export function constant(name: string, initializer: string, type?: string, isExported = false): StatementStructures {
  const declarations = [{ name, initializer, type }];
  return {
    kind: StructureKind.VariableStatement,
    declarationKind: VariableDeclarationKind.Const,
    declarations,
    isExported,
  };
}

/** What one generated file takes from others, and the constants that its functions share. */
export class Imports {
  private readonly fromRuntime = new Map<string, Set<string>>();
  private readonly types = new Map<string, Set<string>>();
  private readonly procedures = new Map<string, Set<string>>();
  private readonly constants = new Map<string, string>();

  constructor(
    private readonly path: string,
    private readonly layout: Layout,
  ) {}

  runtime(module: string, name: string): string {
    return note(this.fromRuntime, module, name);
  }

  type(module: string, name: string): string {
    return note(this.types, module, name);
  }

  primitive({ module, name }: Primitive): string {
    return this.runtime(module, name);
  }

  procedure(procedure: Procedure): string {
    const [path, name] = [this.layout.pathOf(procedure), identifier(procedure.name)];
    return path === this.path ? name : note(this.procedures, path, name);
  }

  /** A name for a value that is worth making only once. */
  constant({ text }: Code): Code {
    const name = this.constants.get(text) ?? `constant$${this.constants.size + 1}`;
    this.constants.set(text, name);
    return atom(name);
  }

  specifier(target: string): string {
    return `${posix.relative(posix.dirname(`/a/b/c/${this.path}`), `/a/b/c/${target}`)}.js`.replace(
      /^(?!\.\.\/)/,
      "./",
    );
  }

  /** The engine inlines a call through a module's own constant, but not one through an import: hence the copies. */
  statements(): StatementStructures[] {
    const kind = StructureKind.ImportDeclaration;
    const inRuntime = (module: string): string => this.specifier(`${this.layout.runtime}/${module}`);
    const namespaceOf = (module: string): string => `$${module.replace(/.*\//, "").replaceAll("-", "_")}`;
    const runtime = sorted(this.fromRuntime);
    return [
      ...sorted(this.types).map(
        ([module, namedImports]) =>
          ({ kind, isTypeOnly: true, namedImports, moduleSpecifier: inRuntime(module) }) as const,
      ),
      ...runtime.map(
        ([module]) => ({ kind, namespaceImport: namespaceOf(module), moduleSpecifier: inRuntime(module) }) as const,
      ),
      ...sorted(this.procedures).map(
        ([path, namedImports]) => ({ kind, namedImports, moduleSpecifier: this.specifier(path) }) as const,
      ),
      ...runtime.map(([module, names]) => constant(`{ ${names.join(", ")} }`, namespaceOf(module))),
      ...[...this.constants].map(([text, name]) => constant(name, text)),
    ];
  }
}

function note(table: Map<string, Set<string>>, module: string, name: string): string {
  table.set(module, (table.get(module) ?? new Set<string>()).add(name));
  return name;
}

function sorted(table: ReadonlyMap<string, ReadonlySet<string>>): [string, string[]][] {
  return [...table.keys()].sort().map((module) => [module, [...(table.get(module) ?? [])].sort()]);
}
