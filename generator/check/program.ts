/** The declarations of the prelude, a release and the user, in layers. Each is checked when it is first needed. */
import { BANKS, type BankName } from "../../runtime/state/layout.js";
import { addTo } from "../lists.js";
import type * as ast from "../syntax/ast.js";
import { type Diagnostic, placeOf } from "../syntax/diagnostic.js";
import { fingerprint } from "../syntax/fingerprint.js";
import type { Source, Span } from "../syntax/source.js";
import { constant, FEATURE, INVALID } from "./build.js";
import { sameSignature } from "./compatibility.js";
import { CONTROL_RECORDS, control, controlType, isControlName, isControlTypeName } from "./controls.js";
import { checkExpr } from "./expressions.js";
import { canChange, initialisation } from "./globals.js";
import { checkRoutine } from "./routines.js";
import { Scope } from "./scope.js";
import { BYTE_MOVERS, hasBeenRead, movesBlocks, type StandIn, standInsAmong, withoutOutdated } from "./stand-ins.js";
import { type Expr, LAYERS, type Layer, type Routine, type Stmt, type Type } from "./typed.js";
import { checkType } from "./types.js";

type TypeDeclaration = ast.Declaration & { kind: "type" };
type GlobalDeclaration = ast.Declaration & { kind: "global" };

/** The prelude's variables whose banks have other names. */
const BANK_ALIASES: Readonly<Record<string, BankName>> = { _R: "X", _ZA: "ZAvector", _Address: "PC" };

const isPlainDoubleword = (type: ast.Type): boolean =>
  type.kind === "bits" && type.fields.length === 0 && type.width?.kind === "integer" && type.width.value === 64n;

export class Program {
  /** Faults in the user's own declarations. */
  readonly ownDiagnostics: Diagnostic[] = [];
  /** What is doubtful in the user's own code. */
  readonly warnings = new Set<string>();
  private readonly layers = new Map<Source, Layer>();
  private readonly subprograms = new Map<string, ast.Subprogram[]>();
  private readonly typeDeclarations = new Map<string, TypeDeclaration>();
  private readonly globalDeclarations = new Map<string, GlobalDeclaration>();
  private readonly enumerationOf = new Map<string, string>();
  private readonly routines = new Map<string, Routine[]>();
  private readonly types = new Map<string, Type | "pending">();
  private readonly globals = new Map<string, Expr | "pending">();

  private readonly replaced: StandIn[] = [];
  private readonly sources = new WeakMap<Routine, ast.Subprogram>();
  private readonly printOf = (routine: Routine): string =>
    fingerprint(this.sources.get(routine) as ast.Subprogram, (name) => this.isGlobalName(name));

  constructor(
    private readonly declarations: Readonly<Record<Layer, readonly ast.Declaration[]>>,
    /** The functions of the release that did not parse, each with its fault. */
    readonly unparsed: ReadonlyMap<string, Diagnostic>,
    private readonly isReference = false,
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
        .map((declaration) => {
          const routine = checkRoutine(declaration, this.scopeOf(declaration));
          this.sources.set(routine, declaration);
          return routine;
        });
      this.replaced.push(...standInsAmong(routines, this.printOf));
      routines = withoutOutdated(routines, this.printOf);
      if (routines.some(movesBlocks) && (this.isReference || BYTE_MOVERS.some((each) => this.redefines(each)))) {
        routines = routines.filter((routine) => !movesBlocks(routine));
      }
      this.routines.set(name, routines);
    }
    return routines;
  }

  type(name: string, span: Span): Type | undefined {
    if (name === "Feature") return FEATURE;
    const declaration = this.typeDeclarations.get(name);
    const hasNoFields = !declaration?.type || isPlainDoubleword(declaration.type);
    const isOpaque =
      hasNoFields && !declaration?.subtypes && this.layerOf((declaration ?? { span }).span.source) === "release";
    if (isOpaque && isControlTypeName(name)) return controlType(span);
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
    if (CONTROL_RECORDS.includes(name)) return control(name, span);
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
    return { ...value, span };
  }

  private globalValue({ name, mutable, type: declared, value: initial, span }: GlobalDeclaration, scope: Scope): Expr {
    const type = declared && checkType(declared, scope);
    const value = initial && checkExpr(initial, scope, type);
    const isOwn = this.layerOf(span.source) === "own";
    if (value && !mutable && !(isOwn && canChange(value))) {
      const checked = type ? scope.expect(value, type, `\`${name}\``) : value;
      return checked.kind === "invalid" ? checked : { ...checked, type: type ?? value.type };
    }
    const bank = BANK_ALIASES[name] ?? name.slice(1);
    if (type && this.layerOf(span.source) === "prelude" && Object.hasOwn(BANKS, bank)) {
      return { kind: "bank", bank: bank as BankName, type, span };
    }
    const held = type ?? value?.type ?? INVALID;
    if (held.kind === "invalid") return value ?? scope.report(span, `\`${name}\` has no type that is known`);
    return {
      kind: "global",
      name,
      initial: value && scope.expect(value, held, `\`${name}\``),
      isConstant: !mutable,
      type: held,
      span,
    };
  }

  isOwnVariable(name: string): boolean {
    const declaration = this.globalDeclarations.get(name);
    return declaration !== undefined && this.layerOf(declaration.span.source) === "own";
  }

  /** What must run before any instruction, to give the user's variables their first values. */
  initialisation(span: Span): Stmt[] {
    const values = this.declarations.own.map((each) => each.kind === "global" && this.value(each.name, each.span));
    return initialisation(
      values.flatMap((value) => (value && value.kind === "global" ? [value] : [])),
      span,
    );
  }

  warn(span: Span, message: string): void {
    this.warnings.add(`${span.source.file}:${span.source.locate(span.start).line}: ${message}`);
  }

  /** What the platform says that a system register's field holds, unless it is zero. */
  controlField(register: string, field: string, span: Span): Expr | undefined {
    const name = `${register}_${field}`;
    if (!this.subprograms.has(name) && !this.globalDeclarations.has(name)) return undefined;
    return checkExpr({ kind: "name", name, span }, new Scope(this, []));
  }

  /** Whether the platform names any field of a system register. */
  describes(register: string): boolean {
    return this.valueNames().some((name) => name.startsWith(`${register}_`) && !this.enumerationOf.has(name));
  }

  /** The release's functions that the prelude replaces, each with whether its definition is one that we have read. */
  standIns(): StandIn[] {
    for (const { name } of this.declarations.prelude) this.routinesNamed(name);
    return this.replaced.toSorted((a, b) => (a.routine.name < b.routine.name ? -1 : 1));
  }

  /** Whether the spec defines a function in a way that we have not read. */
  redefines(name: string): boolean {
    return this.routinesNamed(name).some(
      (routine) =>
        routine.layer === "own" || (routine.layer === "release" && !hasBeenRead(name, this.printOf(routine))),
    );
  }

  /** The fingerprints of the release's definitions of a function. */
  printsOf(name: string): string[] {
    return this.routinesNamed(name)
      .filter(({ layer }) => layer === "release")
      .map(this.printOf);
  }

  private isGlobalName(name: string): boolean {
    const tables = [this.subprograms, this.globalDeclarations, this.enumerationOf, this.typeDeclarations];
    return tables.some((table) => table.has(name)) || name.startsWith("FEAT_") || isControlName(name, "release");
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
