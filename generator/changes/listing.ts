/** Pseudocode as a list of lines, one for each statement or heading, whatever its layout in the spec. */
import type { Declaration, Stmt, Subprogram } from "../syntax/ast.js";
import type { Source, Span } from "../syntax/source.js";

export interface Line {
  readonly depth: number;
  /** In the spec's own spelling, without comments. */
  readonly text: string;
  /** The part of the syntax tree that the line stands for. */
  readonly tree: object;
  readonly source: Source;
}

const COMMENT_OR_STRING = /"[^"\n]*"|\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/g;

const withoutComments = (text: string): string =>
  text.replace(COMMENT_OR_STRING, (all) => (all[0] === '"' ? all : " "));

export function textOf({ source, start, end }: Span): string {
  return withoutComments(source.text.slice(start, end)).replace(/\s+/g, " ").trim();
}

export function listStatements(statements: readonly Stmt[], depth = 0): Line[] {
  return statements.flatMap((statement) => listStatement(statement, depth));
}

function listStatement(statement: Stmt, depth: number): Line[] {
  const { span } = statement;
  const line = (text: string, tree: object, inner = 0): Line => ({
    depth: depth + inner,
    text,
    tree,
    source: span.source,
  });
  const block = (text: string, tree: object, body: readonly Stmt[], inner = 0): Line[] => [
    line(text, tree, inner),
    ...listStatements(body, depth + inner + 1),
  ];
  const limitOf = (limit?: { span: Span }): string => (limit ? ` looplimit ${textOf(limit.span)}` : "");

  switch (statement.kind) {
    case "pass":
      return [];
    case "if": {
      const lines: Line[][] = [];
      let rest: readonly Stmt[] = [statement];
      for (let word = "if"; rest.length === 1 && rest[0].kind === "if"; word = "elsif") {
        const { condition, body, otherwise }: Stmt & { kind: "if" } = rest[0];
        lines.push(block(`${word} ${textOf(condition.span)} then`, { word, condition }, body));
        rest = otherwise;
      }
      return [...lines.flat(), ...(rest.length > 0 ? block("else", { word: "else" }, rest) : [])];
    }
    case "case": {
      const { value, alternatives, otherwise } = statement;
      const arms = alternatives.flatMap(({ pattern, guard, body }) => {
        const text = `when ${textOf(pattern.span)}${guard ? ` where ${textOf(guard.span)}` : ""}`;
        return block(text, { word: "when", pattern, guard }, body, 1);
      });
      const last = otherwise ? block("otherwise", { word: "otherwise" }, otherwise, 1) : [];
      return [line(`case ${textOf(value.span)} of`, { word: "case", value }), ...arms, ...last];
    }
    case "for": {
      const { name, from, to, down, limit, body } = statement;
      const text = `for ${name} = ${textOf(from.span)} ${down ? "downto" : "to"} ${textOf(to.span)}${limitOf(limit)}`;
      return block(text, { word: "for", name, from, to, down, limit }, body);
    }
    case "while": {
      const { condition, limit, body } = statement;
      return block(`while ${textOf(condition.span)}${limitOf(limit)} do`, { word: "while", condition, limit }, body);
    }
    case "repeat": {
      const { until, limit, body } = statement;
      const last = line(`until ${textOf(until.span)}${limitOf(limit)};`, { word: "until", until, limit });
      return [...block("repeat", { word: "repeat" }, body), last];
    }
    case "try": {
      const catchers = statement.catchers.flatMap(({ name, type, condition, body }) => {
        const test = type ?? condition;
        const text = `catch ${name ? `${name} ` : ""}${test ? `when ${textOf(test.span)}` : "otherwise"}`;
        return block(text, { word: "catch", name, test }, body);
      });
      return [...block("try", { word: "try" }, statement.body), ...catchers];
    }
    default:
      return [line(textOf(span), statement)];
  }
}

export function listDeclaration(declaration: Declaration): Line[] {
  const { name, span } = declaration;
  const line = (text: string, tree: object, depth = 0): Line => ({ depth, text, tree, source: span.source });
  if (declaration.kind === "global") return [line(textOf(span), declaration)];
  if (declaration.kind !== "type") {
    const { body, ...signature } = declaration;
    return [line(headingOf(declaration), { ...signature, isDefined: !!body }), ...listStatements(body ?? [], 1)];
  }
  const { type, subtypes } = declaration;
  if (type?.kind !== "record" && type?.kind !== "enumeration") return [line(textOf(span), declaration)];
  const parts =
    type.kind === "record"
      ? type.fields.map((field) => line(textOf(field.span), field, 1))
      : type.members.map((member) => line(member, { member }, 1));
  return [line(`${type.kind} ${name}`, { word: type.kind, subtypes }), ...parts];
}

function headingOf({ kind, name, qualifiers, parameters, formals, value, returns, body }: Subprogram): string {
  const braces = parameters.length > 0 ? `{${parameters.join(", ")}}` : "";
  const signature = `${name}${braces}(${formals.map(({ span }) => textOf(span)).join(", ")})`;
  const flow = value ? ` = ${textOf(value.span)}` : returns ? ` => ${textOf(returns.span)}` : "";
  return [...qualifiers, kind, `${signature}${flow}${body ? "" : ";"}`].join(" ");
}

/** For a block that does not parse: its lines as they are written. */
export function listText(source: Source): Line[] {
  const lines = withoutComments(source.text).split("\n");
  return lines
    .map((line) => line.replace(/\s+/g, " ").trim())
    .filter((text) => text !== "")
    .map((text) => ({ depth: 0, text, tree: { text }, source }));
}
