/** The declarations of the prelude, a release and the user, in layers. Each is checked when it is first needed. */
import { BANKS, type BankName } from "../../runtime/state/layout.js";
import { addTo } from "../lists.js";
import type * as ast from "../syntax/ast.js";
import { type Diagnostic, placeOf } from "../syntax/diagnostic.js";
import type { Source, Span } from "../syntax/source.js";
import { constant, FEATURE, INVALID } from "./build.js";
import { sameSignature } from "./compatibility.js";
import { checkExpr } from "./expressions.js";
import { checkRoutine } from "./routines.js";
import { Scope } from "./scope.js";
import { type Expr, LAYERS, type Layer, type Routine, type Type } from "./typed.js";
import { checkType } from "./types.js";

type TypeDeclaration = ast.Declaration & { kind: "type" };
type GlobalDeclaration = ast.Declaration & { kind: "global" };

export class Program {
  /** Faults in the user's own declarations. */
  readonly ownDiagnostics: Diagnostic[] = [];
  private readonly layers = new Map<Source, Layer>();
  private readonly subprograms = new Map<string, ast.Subprogram[]>();
  private readonly typeDeclarations = new Map<string, TypeDeclaration>();
  private readonly globalDeclarations = new Map<string, GlobalDeclaration>();
  private readonly enumerationOf = new Map<string, string>();
  private readonly routines = new Map<string, Routine[]>();
  private readonly types = new Map<string, Type | "pending">();
  private readonly globals = new Map<string, Expr | "pending">();

  constructor(
    private readonly declarations: Readonly<Record<Layer, readonly ast.Declaration[]>>,
    /** The functions of the release that did not parse, each with its fault. */
    readonly unparsed: ReadonlyMap<string, Diagnostic>,
  ) {
    for (const layer of LAYERS) for (const declaration of declarations[layer]) this.add(declaration, layer);
  }

  private add(declaration: ast.Declaration, layer: Layer): void {
    const { name, span } = declaration;
    this.layers.set(span.source, layer);
    if (declaration.kind !== "type" && declaration.kind !== "global") {
      addTo(this.subprograms, name, declaration);
      return;
    }
    const earlier = (declaration.kind === "type" ? this.typeDeclarations : this.globalDeclarations).get(name);
    if (earlier) {
      if (layer === "own") this.scopeOf(declaration).report(span, `\`${name}\` is declared twice`, "rename one");
    } else if (declaration.kind === "global") {
      this.globalDeclarations.set(name, declaration);
    } else {
      this.typeDeclarations.set(name, declaration);
      if (declaration.type?.kind !== "enumeration") return;
      for (const member of declaration.type.members) {
        if (!this.enumerationOf.has(member)) this.enumerationOf.set(member, name);
      }
    }
  }

  /** Says who wrote a block of statements. */
  setLayer(source: Source, layer: Layer): void {
    this.layers.set(source, layer);
  }

  layerOf(source: Source): Layer {
    return this.layers.get(source) ?? "release";
  }

  scopeOf({ span }: ast.Declaration): Scope {
    return new Scope(this, this.layerOf(span.source) === "own" ? this.ownDiagnostics : []);
  }

  /** Checks all that a layer declares, whether or not anything uses it. */
  checkLayer(layer: Layer): void {
    for (const { kind, name, span } of this.declarations[layer]) {
      if (kind === "type") this.type(name, span);
      else if (kind === "global") this.value(name, span);
      else this.checkOverloads(name, span, layer);
    }
  }

  private checkOverloads(name: string, span: Span, layer: Layer): void {
    const routines = this.routinesNamed(name).filter((routine) => routine.layer === layer);
    for (const [index, routine] of routines.entries()) {
      if (routine.span !== span) continue;
      routine.body();
      const twin = routines.slice(0, index).find((other) => sameSignature(other, routine));
      if (!twin) continue;
      const message = `\`${name}\` is already declared for these types, at ${placeOf(twin.span)}`;
      this.ownDiagnostics.push({ span, message, suggestion: "rename one, or give one function a width parameter" });
    }
  }

  /** The functions and accessors of this name, those of the winning layers first. */
  routinesNamed(name: string): readonly Routine[] {
    let routines = this.routines.get(name);
    if (!routines) {
      this.routines.set(name, []);
      // A release's bare signature gives way to anything that has a body.
      const isBare = ({ body, span }: ast.Subprogram): number =>
        Number(!body && this.layerOf(span.source) === "release");
      routines = (this.subprograms.get(name) ?? [])
        .toSorted((a, b) => isBare(a) - isBare(b))
        .map((declaration) => checkRoutine(declaration, this.scopeOf(declaration)));
      this.routines.set(name, routines);
    }
    return routines;
  }

  type(name: string, span: Span): Type | undefined {
    if (name === "Feature") return FEATURE;
    const declaration = this.typeDeclarations.get(name);
    if (!declaration) return undefined;
    const known = this.types.get(name);
    const scope = this.scopeOf(declaration);
    if (known === "pending") return scope.report(span, `the type \`${name}\` contains itself`).type;
    if (known) return known;
    this.types.set(name, "pending");
    const type = this.namedType(declaration, scope);
    this.types.set(name, type);
    return type;
  }

  private namedType({ name, type, subtypes, span }: TypeDeclaration, scope: Scope): Type {
    const parent = subtypes === undefined ? undefined : checkType({ kind: "named", name: subtypes, span }, scope);
    const own = type && checkType(type, scope, name);
    if (parent?.kind !== "record") return own ?? parent ?? { kind: "record", name, supertypes: [], fields: new Map() };
    const fields = new Map([...parent.fields, ...(own?.kind === "record" ? own.fields : [])]);
    return { kind: "record", name, supertypes: [parent.name, ...parent.supertypes], fields };
  }

  /** A constant, a member of an enumeration, or a global variable. */
  value(name: string, span: Span): Expr | undefined {
    if (name.startsWith("FEAT_")) return constant(name, FEATURE, span);
    const declaration = this.globalDeclarations.get(name);
    if (!declaration) {
      const enumeration = this.enumerationOf.get(name);
      return enumeration === undefined ? undefined : constant(name, this.type(enumeration, span) ?? INVALID, span);
    }
    let value = this.globals.get(name);
    const scope = this.scopeOf(declaration);
    if (value === "pending") return scope.report(span, `\`${name}\` is defined in terms of itself`);
    if (!value) {
      this.globals.set(name, "pending");
      value = this.globalValue(declaration, scope);
      this.globals.set(name, value);
    }
    return value.kind === "invalid" && value.stage === "generate"
      ? { ...value, span, diagnostic: { ...value.diagnostic, span } }
      : { ...value, span };
  }

  private globalValue({ name, mutable, type: declared, value: initial, span }: GlobalDeclaration, scope: Scope): Expr {
    const type = declared && checkType(declared, scope);
    const value = initial && checkExpr(initial, scope, type);
    if (value && !mutable) {
      const checked = type ? scope.expect(value, type, `\`${name}\``) : value;
      return checked.kind === "invalid" ? checked : { ...checked, type: type ?? value.type };
    }
    const bank = name.slice(1);
    if (type && this.layerOf(span.source) === "prelude" && Object.hasOwn(BANKS, bank)) {
      return { kind: "bank", bank: bank as BankName, type, span };
    }
    const diagnostic = {
      span,
      message: `\`${name}\` is state that the model does not hold`,
      suggestion: "an instruction can keep values only in registers and memory",
    };
    return { kind: "invalid", diagnostic, stage: "generate", type: type ?? value?.type ?? INVALID, span };
  }

  routineNames(): Iterable<string> {
    return this.subprograms.keys();
  }

  typeNames(): Iterable<string> {
    return this.typeDeclarations.keys();
  }

  valueNames(): string[] {
    return [...this.globalDeclarations.keys(), ...this.enumerationOf.keys(), ...this.subprograms.keys()];
  }
}
