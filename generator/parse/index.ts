/** The parser. Where there are diagnostics, the tree holds only what could be read, and must not be compiled. */
import type { Declaration, Expr, Stmt } from "../syntax/ast.js";
import type { Diagnostic } from "../syntax/diagnostic.js";
import type { Dialect, Source } from "../syntax/source.js";
import { Asl0Parser } from "./asl0.js";
import { Asl1Parser } from "./asl1.js";
import { tokenize } from "./lexer.js";
import { Abandoned, Report } from "./report.js";
import type { StatementGrammar } from "./statements.js";

const parsers: Partial<Record<Dialect, StatementGrammar>> = {};

function parse<Tree>(source: Source, rule: (parser: StatementGrammar) => Tree): [Tree | undefined, Diagnostic[]] {
  parsers[source.dialect] ??= source.dialect === "asl0" ? new Asl0Parser() : new Asl1Parser();
  const parser = parsers[source.dialect] as StatementGrammar;
  const report = new Report(source);
  let tree: Tree | undefined;
  try {
    parser.begin(tokenize(report), report);
    tree = rule(parser);
  } catch (error) {
    if (!(error instanceof Abandoned)) throw error;
  }
  return [tree, report.diagnostics.sort((a, b) => a.span.start - b.span.start)];
}

export function parseStatements(source: Source): { statements: Stmt[]; diagnostics: Diagnostic[] } {
  const [statements = [], diagnostics] = parse(source, (parser) => parser.allStatements());
  return { statements, diagnostics };
}

export function parseDeclarations(source: Source): { declarations: Declaration[]; diagnostics: Diagnostic[] } {
  const [declarations = [], diagnostics] = parse(source, (parser) => parser.allDeclarations());
  return { declarations, diagnostics };
}

export function parseExpression(source: Source): { expression: Expr | undefined; diagnostics: Diagnostic[] } {
  const [expression, diagnostics] = parse(source, (parser) => parser.oneExpression());
  return { expression: diagnostics.length > 0 ? undefined : expression, diagnostics };
}
