/** Parses and checks a spec's pseudocode, with the prelude beneath it. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { checkInstruction, type Instruction, Program } from "./check/index.js";
import { parseDeclarations, parseStatements } from "./parse/index.js";
import type { Code, Encoding, Page } from "./read/spec.js";
import type * as ast from "./syntax/ast.js";
import { type Diagnostic, SpecError } from "./syntax/diagnostic.js";
import { plainSource, type Source } from "./syntax/source.js";
import { packageRoot } from "./write/package-root.js";

function preludeFiles(path: string): Source[] {
  const folder = join(packageRoot(), path);
  const text = (name: string): string => readFileSync(join(folder, name), "utf8").replaceAll("\r\n", "\n");
  return readdirSync(folder)
    .filter((name) => name.endsWith(".asl"))
    .sort()
    .map((name) => plainSource(`${path}/${name}`, text(name), "asl1"));
}

/** A block with a fault gives nothing, so that a definition with a piece missing is not taken for a whole one. */
function declarationsIn(
  sources: readonly Source[],
  onFaults: (faults: readonly Diagnostic[], source: Source) => void,
): ast.Declaration[] {
  return sources.flatMap((source) => {
    const { declarations, diagnostics } = parseDeclarations(source);
    if (diagnostics.length === 0) return declarations;
    onFaults(diagnostics, source);
    return [];
  });
}

/** The functions that a block may declare, going by its unindented lines. */
function namesHeading({ text }: Source): string[] {
  const headings = text.split("\n").filter((line) => /^[^\s/]/.test(line));
  return headings.flatMap((line) => line.match(/[\w.]+(?=[([{])/g) ?? []).map((name) => name.replace(".", "_"));
}

/** A spec whose declarations have been parsed. */
export class CheckedSpec {
  readonly program: Program;
  /** Faults in the user's own declarations. */
  private readonly syntaxFaults: Diagnostic[] = [];
  private readonly parsed = new Map<Source, ReturnType<typeof parseStatements>>();

  constructor(spec: Code, isReference = false) {
    const preludeFaults: Diagnostic[] = [];
    const unparsed = new Map<string, Diagnostic>();
    const prelude = (path: string): ast.Declaration[] =>
      declarationsIn(preludeFiles(path), (faults) => preludeFaults.push(...faults));
    const declarations = {
      own: declarationsIn(spec.own, (faults) => this.syntaxFaults.push(...faults)),
      prelude: prelude("asl/prelude"),
      release: declarationsIn(spec.shared, ([fault], source) => {
        for (const name of namesHeading(source)) unparsed.set(name, fault);
      }),
      fallback: prelude("asl/prelude/fallback"),
    };
    this.program = new Program(declarations, unparsed, isReference);
    if (preludeFaults.length > 0) throw new SpecError(preludeFaults);
    if (this.syntaxFaults.length === 0) this.program.checkLayer("own");
  }

  get ownFaults(): readonly Diagnostic[] {
    return [...this.syntaxFaults, ...this.program.ownDiagnostics];
  }

  /** `instruction` is absent if the encoding's pseudocode does not parse. */
  check(page: Page, encoding: Encoding): { instruction?: Instruction; syntaxFaults: Diagnostic[] } {
    const [decode, shared, operation] = [encoding.decode, page.sharedDecode, page.operation].map((source) =>
      source ? this.parse(source, page) : { statements: [], diagnostics: [] },
    );
    const syntaxFaults = [decode, shared, operation].flatMap(({ diagnostics }) => diagnostics);
    if (syntaxFaults.length > 0 || this.syntaxFaults.length > 0) return { syntaxFaults };
    const statements = [...decode.statements, ...shared.statements];
    return { instruction: checkInstruction(this.program, encoding, statements, operation.statements), syntaxFaults };
  }

  private parse(source: Source, { origin }: Page): ReturnType<typeof parseStatements> {
    const result = this.parsed.get(source) ?? parseStatements(source);
    this.parsed.set(source, result);
    this.program.setLayer(source, origin);
    return result;
  }
}
