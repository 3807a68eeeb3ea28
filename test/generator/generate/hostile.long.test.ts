/** Names, strings and comments from a spec stay text in a model, whatever they hold. */
import { join } from "node:path";
import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { readTree } from "../../../generator/write/tree.js";
import { tempDir, tempFile } from "../../support/index.js";
import { edited, failure, toyFiles } from "../read/support.js";
import { modelOf, step, typeCheck } from "./support.js";

const MARK = "ESCAPED";

/** Tries to leave a comment, each kind of string, and a line. `quote` is left out where ASL itself would end at it. */
const breakout = (quote = '"') =>
  ["*/", "'", quote, "`", "\\", "\u2028", "\u2029", "${"].map((exit) => `${exit};${MARK}();`).join(" ");

/** The files in which the mark is an identifier. */
function filesWithMarkAsCode(folder: string) {
  const holds = (node: ts.Node): boolean => (ts.isIdentifier(node) ? node.text === MARK : !!node.forEachChild(holds));
  return [...readTree(folder)]
    .filter(([path, text]) => /\.[jt]s$/.test(path) && text.includes(MARK))
    .filter(([path, text]) => holds(ts.createSourceFile(path, text, ts.ScriptTarget.Latest)))
    .map(([path]) => path);
}

const page = ({ title = "PUT", encoding = "put", field = "imm", operation = "", opcode = "000" }) => `
@instruction ${title}
@encoding ${encoding}
@bits 11100${opcode} ${field}:24
@syntax PUT${opcode} #<value>
@decode
integer amount = UInt(${field});
@symbols
<value> = ${field}
@operation
${operation}
X[0, 64] = amount<63:0>;
`;

test("titles, comments, strings and paths of .asl files", async () => {
  const operation = `// ${breakout()}\nif boolean IMPLEMENTATION_DEFINED "${breakout("").replaceAll("\\", "")}" then amount = 0; // */ ${MARK}();`;
  const folder = `${breakout().replaceAll("/", "")}\n${MARK}();`;
  const declarations = `integer Same(integer a) // ${breakout()}\n    return a; // ${breakout()}\n`;
  const dir = tempDir({
    [`${folder}/put.asl`]: page({ title: breakout(""), operation: `${operation}\namount = Same(amount);` }),
    [`${folder}.asl`]: declarations,
  });
  const { out, model } = await modelOf([dir]);
  expect([...readTree(out).values()].some((text) => text.includes(MARK))).toBe(true);
  expect(filesWithMarkAsCode(out)).toEqual([]);
  expect(typeCheck(out).stdout).toBe("");
  expect(step(model, 0xe0000007).get("x0")).toBe(7n);
});

test("a release's headings, templates, prose, reasons and name", async () => {
  const files = toyFiles();
  const folder = `2030-01 ${breakout().replaceAll("/", "")}`;
  const text = breakout();
  const dir = tempDir({
    [`${folder}/blend.xml`]: files["blend.xml"].replace(/BLEND \(registers\)|SOFT|The manner|BLEND {2}/g, () => text),
    [`${folder}/stamp_za.xml`]: edited(files["stamp_za.xml"], "amount&lt;", `${text}&lt;`),
    [`${folder}/shared_pseudocode.xml`]: edited(files["shared_pseudocode.xml"], "EOR b;", `EOR b; // ${text}`),
  });
  const { out, model, leftOut } = await modelOf([dir]);
  expect(leftOut.map(({ name }) => name)).toEqual(["stamp_za_i"]);
  expect(filesWithMarkAsCode(out)).toEqual([]);
  expect(typeCheck(out).stdout).toBe("");
  expect(step(model, 0xca028023, { x1: 5n }).get("x3")).toBe(5n);
});

test("names that mean something in JavaScript are only names", async () => {
  const names = ["constructor", "default", "eval", "globalThis", "index", "decoders", "toString", "undefined"];
  const locals = ["arguments", "await", "class", "Math", "BigInt", "word", "this", "process", "I32", "__proto__"];
  const operation = `${locals.map((name) => `integer ${name} = UInt(X[1, 8]); amount = amount + ${name};`).join("\n")}\namount = Number(amount);`;
  const files = names.map((name, index) => [
    `${name}.asl`,
    page({ encoding: name, field: name, operation, opcode: index.toString(2).padStart(3, "0") }),
  ]);
  const declarations = "integer Number(integer static)\n    return static + 1;";
  const { out, model } = await modelOf([tempDir({ ...Object.fromEntries(files), "more.asl": declarations })]);
  expect(typeCheck(out).stdout).toBe("");
  for (const index of names.keys()) expect(step(model, 0xe0000007 + index * 2 ** 24, { x1: 2n }).get("x0")).toBe(28n);
});

test.each([
  ["a page", `a';${MARK}();'.asl`, page({})],
  ["an encoding", "put.asl", page({ encoding: `a;${MARK}()` })],
  ["an encoding", "put.asl", page({ encoding: "__proto__" })],
  ["a field", "put.asl", page({ field: "__proto__" })],
])("a name for %s that is not plain is refused", async (what, file, text) => {
  expect(await failure(modelOf([tempFile(file, text)]))).toContain(`cannot be the name of ${what}`);
});

test("so is a release's page whose file has such a name", async () => {
  const dir = tempDir({ [`a';${MARK}();'.xml`]: toyFiles()["stamp_za.xml"] });
  expect(await failure(modelOf([join(dir, ".")]))).toContain("cannot be the name of a page");
});
