import { parseDeclarations, parseExpression, parseStatements } from "../../../generator/parse/index.js";
import { SpecError } from "../../../generator/syntax/diagnostic.js";
import { plainSource } from "../../../generator/syntax/source.js";

/** A tree on one line: `(kind child...)`, with its children in alphabetical order of their keys. */
export function show(node): string {
  if (Array.isArray(node)) return `[${node.map(show).join(" ")}]`;
  if (typeof node !== "object") return String(node);
  const { kind, span: _, ...rest } = node;
  if (kind === "binary") return `(${show(node.left)} ${node.operator} ${show(node.right)})`;
  if (kind === "unary") return `(${node.operator} ${show(node.operand)})`;
  if (node.digits !== undefined) return `'${node.digits}'`;
  const children = Object.entries(rest)
    .filter(([, value]) => value !== undefined && value !== false && (value as unknown[]).length !== 0)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, value]) => (value === true ? key : show(value)));
  if (kind === "boolean" && "value" in node) return node.value ? "TRUE" : "FALSE";
  if (children.length === 0) return kind;
  if (children.length === 1 && /^(name|named|value)$/.test(kind)) return children[0];
  if (kind === "integer" && "value" in node) return children[0];
  return `(${[kind, ...children].filter(Boolean).join(" ")})`;
}

export const PARSERS = { expression: parseExpression, statements: parseStatements, declarations: parseDeclarations };

/** The tree of a text that must have no error. */
export function parsed(what, dialect, text: string) {
  const result = PARSERS[what](plainSource("t.asl", text, dialect));
  if (result.diagnostics.length > 0) throw new SpecError(result.diagnostics);
  return result[what];
}

/** Each error, with the text that its carets mark. */
export const errors = (dialect, text: string, what = "statements") =>
  PARSERS[what](plainSource("t.asl", text, dialect)).diagnostics.map(({ span, message, suggestion }) => ({
    line: span.source.locate(span.start).line,
    marked: text.slice(span.start, span.end),
    message,
    suggestion,
  }));

export const lines = (...texts: string[]) => `${texts.join("\n")}\n`;
