import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import * as limits from "../../../generator/parse/limits.js";
import { ROOT, runNode } from "../../support/index.js";
import { errors } from "./support.js";

const { MAX_CHAIN_LENGTH, MAX_ERRORS, MAX_LINE_LENGTH, MAX_LITERAL_LENGTH, MAX_NESTING } = limits;

const nest = (open, core, close) => (n) => `${`${open}\n`.repeat(n)}${core}${`${close}\n`.repeat(n)}`;
const assign = (make) => (n) => `x = ${make(n)};`;
const stairs = (line) => (n) => Array.from({ length: n }, (_, i) => " ".repeat(Math.min(i, 200)) + line).join("\n");

/** A dialect, a limit, and a text that grows past it. */
const GROWING = {
  "a line": ["asl0", MAX_LINE_LENGTH, (n) => `//${"a".repeat(n)}`],
  "a number": ["asl0", MAX_LITERAL_LENGTH, assign((n) => "9".repeat(Math.min(n, 9000)))],
  "a bit string": ["asl1", MAX_LITERAL_LENGTH, assign((n) => `'${"1".repeat(Math.min(n, 9000))}'`)],
  parentheses: ["asl0", MAX_NESTING, assign(nest("(", "1", ")"))],
  calls: ["asl1", MAX_NESTING, assign(nest("F(", "1", ")"))],
  "prefix operators": ["asl1", MAX_NESTING, assign(nest("!", "a", ""))],
  sets: ["asl1", MAX_NESTING, (n) => `x = y IN ${nest("{", "1", "}")(n)};`],
  types: ["asl1", MAX_NESTING, (n) => `var x : ${nest("array [[1]] of", "T", "")(n)};`],
  bindings: ["asl1", MAX_NESTING, (n) => `let ${nest("(a,", "b", ")")(n)} = y;`],
  "bit fields": ["asl1", MAX_NESTING, (n) => `var x : bits(1) ${nest("{[0] a", "", "}")(n)};`],
  "ASL1 blocks": ["asl1", MAX_NESTING, nest("if a then", "pass;", "end;")],
  "ASL0 blocks": ["asl0", MAX_NESTING, (n) => `${stairs("if a then")(n)} x = 1;`],
  operators: ["asl0", MAX_CHAIN_LENGTH, assign(nest("1 +", "1", ""))],
  fields: ["asl1", MAX_CHAIN_LENGTH, assign(nest("", "a", ".b"))],
  "elsif arms": ["asl0", MAX_CHAIN_LENGTH, (n) => `if a then F();\n${"elsif a then F();\n".repeat(n)}`],
  "elsif values": ["asl1", MAX_CHAIN_LENGTH, assign((n) => `if a then 1 ${"elsif a then 1\n".repeat(n)} else 1`)],
};

/** The messages for each text, from a process with little memory and time. */
function messagesUnderCaps(texts) {
  const url = (path) => JSON.stringify(pathToFileURL(join(ROOT, "dist/generator", path)).href);
  const script = `
    import { readFileSync } from "node:fs";
    import { parseStatements } from ${url("parse/index.js")};
    import { plainSource } from ${url("syntax/source.js")};
    const parse = ([dialect, text]) => parseStatements(plainSource("t.asl", text, dialect)).diagnostics;
    console.log(JSON.stringify(JSON.parse(readFileSync(0, "utf8")).map((t) => parse(t).map((d) => d.message))));`;
  const options = { input: JSON.stringify(texts), heapMB: 256, seconds: 60 };
  return JSON.parse(runNode(["--input-type=module", "--eval", script], options).stdout);
}

describe.each(Object.entries(GROWING))("%s", (_, [dialect, limit, make]) => {
  it("passes just below the limit, and is refused just above it", () => {
    expect(errors(dialect, make(limit - 3))).toEqual([]);
    expect(errors(dialect, make(limit + 1))).toMatchObject([{ message: expect.stringContaining(`limit of ${limit}`) }]);
  });
});

it("refuses each of them far above its limit, under a cap on memory and time", () => {
  const cases = Object.values(GROWING);
  const messages = messagesUnderCaps(cases.map(([dialect, , make]) => [dialect, make(20_000)]));
  expect(messages).toEqual(cases.map(([, limit]) => [expect.stringContaining(`limit of ${limit}`)]));
});

it("reads long flat texts, and gives up on long rubbish, under the same caps", () => {
  const [statements, arms, ...rubbish] = messagesUnderCaps([
    ["asl0", "x<1> = a + b;\n".repeat(30_000)],
    ["asl1", `case x of\n${"when 1 => pass;\n".repeat(30_000)}end;`],
    ...["x = ;\n", "<u>\n", "$ ", "(\n", "a <b\n", "/* \n"].map((piece) => ["asl0", `${piece}\n`.repeat(50_000)]),
  ]);
  expect([statements, arms]).toEqual([[], []]);
  for (const { length } of rubbish) expect(length >= 1 && length <= MAX_ERRORS + 1).toBe(true);
  expect(rubbish[0].at(-1)).toContain(`more than ${MAX_ERRORS} errors`);
});

it("counts chains inside one another together, since their depths add up", () => {
  const text = `x = ${nest("(", "1", " + 1".repeat(50).concat(")"))(20)};`;
  expect(errors("asl1", text)).toMatchObject([{ message: expect.stringContaining(`limit of ${MAX_CHAIN_LENGTH}`) }]);
});
