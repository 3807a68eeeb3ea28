/** The files that hold code: one for each instruction page, and one for each shared function. */
import { type FunctionDeclarationStructure, type StatementStructures, StructureKind } from "ts-morph";
import { SCRATCH_OFFSET, WORKSPACE_SIZE } from "../../runtime/state/layout.js";
import { UINT32 } from "../analyse/range.js";
import type { Ranges } from "../analyse/ranges.js";
import { stopsLate } from "../analyse/stops.js";
import { type Template, Templates } from "../blocks/index.js";
import { reachOf, suitsBlocks } from "../blocks/reach.js";
import { KernelModule } from "../kernels/index.js";
import type { Buffer, Procedure, StmtOf, Variable } from "../mir/mir.js";
import {
  type Block,
  declaredBy,
  eachExpression,
  effectsOf,
  freeVariables,
  someStatement,
  transform,
} from "../mir/walk.js";
import type { Optimised } from "../optimise/index.js";
import { fail } from "../syntax/diagnostic.js";
import { shortPlace } from "../syntax/source.js";
import { atom, type Code, call, comment, identifier, literal, quoted } from "./code.js";
import { convert, Expressions } from "./expressions.js";
import { constant, Imports, type Layout } from "./imports.js";
import { Links } from "./links.js";
import { Names } from "./names.js";
import { Statements, type Surroundings, typeOf, vectorType } from "./statements.js";

export interface Build extends Layout, Pick<Surroundings, "comments"> {
  /** Whether parts of operations are compiled to WebAssembly too. */
  readonly hasKernels: boolean;
  optimised(procedure: Procedure): Optimised;
}

export interface Decoded extends Optimised {
  readonly name: string;
  readonly word: Variable;
}

type Function = FunctionDeclarationStructure;

/** Where each buffer of an operation lies. */
export function allocate({ body, span }: StmtOf<"operation">): Map<Buffer, number> {
  const addresses = new Map<Buffer, number>();
  let next = SCRATCH_OFFSET;
  eachExpression(body, (expr) => {
    if (expr.kind !== "buffer" || addresses.has(expr.buffer)) return;
    addresses.set(expr.buffer, next);
    next += expr.buffer.capacity;
  });
  const room = (WORKSPACE_SIZE - SCRATCH_OFFSET) >> 10;
  if (next >= WORKSPACE_SIZE) fail(span, `this instruction's vectors need more than the limit of ${room} KiB`);
  return addresses;
}

class File {
  readonly imports: Imports;
  readonly functions: Function[] = [];
  readonly links: Links;
  /** Absent where the build has no WebAssembly. */
  readonly templates: Templates | undefined;
  private readonly offered: string[] = [];

  constructor(
    path: string,
    private readonly build: Build,
  ) {
    this.imports = new Imports(path, build);
    this.links = new Links(this.imports, build.optimised);
    this.templates = build.hasKernels ? new Templates(build.optimised) : undefined;
  }

  /** A function without its name. */
  print(
    parameters: readonly Variable[],
    { body, ranges }: Optimised,
    around: Partial<Surroundings> & { buffers?: Map<Buffer, number> },
  ): Function & { x: Expressions } {
    const x = new Expressions(ranges, this.imports, new Names());
    const declared = parameters.map((each) => ({
      name: x.names.declare(each, each.name),
      type: typeOf(each.sort, x.formOf(each), x),
    }));
    const buffers = [...(around.buffers ?? [])].map(
      ([buffer, address]) =>
        `const ${x.names.declare(buffer, buffer.name)}: ${vectorType(x)} = ${literal(BigInt(address)).text};`,
    );
    const rangesOf = (procedure: Procedure): Ranges => this.build.optimised(procedure).ranges;
    const printer = new Statements(x, { ...around, rangesOf, comments: this.build.comments });
    printer.print(body);
    return {
      kind: StructureKind.Function,
      parameters: declared,
      statements: [...buffers, ...printer.lines].join("\n"),
      x,
    };
  }

  add({ x: _, ...declaration }: Function & { x: Expressions }, more: Partial<Function>): void {
    this.functions.push({ ...declaration, ...more });
  }

  offer(name: string, template: Template | undefined): void {
    if (template) this.offered.push(this.links.template(name, template));
  }

  /** `rest` comes after the functions, and before their templates. */
  statements(...rest: StatementStructures[]): StatementStructures[] {
    const templates: StatementStructures[] = [];
    if (this.offered.length > 0) {
      const statements = `return [\n${this.offered.map((each) => `  ${each},\n`).join("")}];`;
      const offer = this.imports.runtime("blocks/template", "offer");
      templates.push(
        { kind: StructureKind.Function, name: "templates$", returnType: "$template.Template[]", statements },
        constant("offered$", `${offer}(templates$)`),
      );
    }
    return [...this.imports.statements(), ...this.functions, ...rest, ...templates];
  }
}

export function procedureFile(path: string, procedures: readonly Procedure[], build: Build): StatementStructures[] {
  const file = new File(path, build);
  for (const procedure of procedures) {
    const { parameters, results, name, span } = procedure;
    const printed = file.print(parameters, build.optimised(procedure), { results });
    const types = results.map((result) => typeOf(result.sort, printed.x.formOf(result), printed.x));
    const returnType = types.length > 1 ? `[${types.join(", ")}]` : (types[0] ?? "void");
    const place = shortPlace(span);
    const leadingTrivia = `\n${comment(`${place.file}:${place.line}`)}\n`;
    file.add(printed, { name: identifier(name), isExported: true, returnType, leadingTrivia });
    file.offer(identifier(name), file.templates?.interfaceOf(procedure));
  }
  return file.statements();
}

export function pageFile(path: string, encodings: readonly Decoded[], build: Build): StatementStructures[] {
  const file = new File(path, build);
  const names = new Names();
  const operations = new Map<string, string>();
  const kernels = new KernelModule();

  const decoders = encodings.map(({ name, word, body, ranges }) => {
    const isBound = build.hasKernels && suitsBlocks(reachOf(withoutOperations(body), build.optimised));
    const lift = (operation: StmtOf<"operation">, outer: Expressions): Code => {
      const parameters = freeVariables(operation.body);
      const buffers = allocate(operation);
      const divided = build.hasKernels ? kernels.divide(operation.body, ranges, buffers) : undefined;
      const code = { body: divided?.body ?? operation.body, ranges };
      const printed = file.print(parameters, code, { buffers, calls: divided?.calls });
      const template = file.templates?.ofOperation(parameters, { body: operation.body, ranges }, buffers);
      const text = quoted([printed.parameters, printed.statements, template && file.links.template("", template)]);
      let lifted = operations.get(text);
      if (lifted === undefined) {
        const unique = names.declare(operation, operation.name);
        // No global has an underscore, and the spec's names have no `$`.
        const stem = (each: string): string => identifier(each).replace(/(_\d+)*$/, "");
        const mayClash =
          !unique.includes("_") ||
          someStatement(body, (stmt) => declaredBy(stmt).some((each) => stem(each.name) === stem(unique)));
        lifted = mayClash ? `operation$${unique}` : unique;
        operations.set(text, lifted);
        file.add(printed, { name: lifted, returnType: "void" });
        file.offer(lifted, template);
      }
      const operands = parameters.map((each) => atom(outer.names.of(each)));
      if (!isBound) return atom(`() => ${call(lifted, ...operands).text}`);
      return call(`$template.${file.imports.runtime("blocks/template", "bind")}`, atom(lifted), ...operands);
    };
    const decode = `decode$${new Names().declare(word, name)}`;
    const unique = file.functions.some((each) => each.name === decode) ? `${decode}$${file.functions.length}` : decode;
    const printed = file.print([word], { body, ranges }, { lift });
    const argument = convert({ code: atom("word"), form: "number" }, printed.x.formOf(word), UINT32);
    file.add(printed, { name: unique, returnType: file.imports.type("definition", "Operation") });
    const flags = `${isVolatile(body) ? ", volatile: true as const" : ""}${stopsLate(body) ? ", stopsLate: true as const" : ""}${isBound ? ", suitsBlocks: true as const" : ""}`;
    return `  [${quoted(name)}]: { decode: (word: number) => ${call(unique, argument).text}${flags} },`;
  });
  const type = `Readonly<Record<string, ${file.imports.type("definition", "Decoder")}>>`;
  const module = file.links.kernels(kernels);
  const table = constant("decoders", `{\n${decoders.join("\n")}\n}`, type, true);
  return file.statements(table, ...(module ? [constant("kernels", module)] : []));
}

const withoutOperations = (body: Block): Block => transform(body, (stmt) => (stmt.kind === "operation" ? [] : stmt));

/** Whether a decode could come out differently for the same word on the same machine. */
function isVolatile(body: Block): boolean {
  return [...effectsOf(withoutOperations(body))].some((effect) => effect !== "stop" && effect !== "other");
}
