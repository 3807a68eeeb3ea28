import { describe, expect, it } from "vitest";
import { parseStatements } from "../../../generator/parse/index.js";
import { render } from "../../../generator/syntax/diagnostic.js";
import { plainSource } from "../../../generator/syntax/source.js";
import { errors, lines } from "./support.js";

const only = (dialect, what) => (text, marked, message, cure) =>
  expect(errors(dialect, text, what)).toMatchObject([
    { marked, message: expect.stringContaining(message), suggestion: expect.stringContaining(cure) },
  ]);

describe("damage from extraction gets one error, with its cure", () => {
  it.each([
    ["x = FPAdd ZA(a, b);", "FPAdd ZA", "has a space in it", "`FPAdd_ZA`"],
    ["Check Streaming Mode();", "Check Streaming Mode", "has a space in it", "`Check_Streaming_Mode`"],
    ["Check Mode();", "Check Mode", "has a space in it", "`Check_Mode`"],
    ["if !F(FEAT SME F16F16) then UNDEFINED;", "FEAT SME F16F16", "has a space in it", "`FEAT_SME_F16F16`"],
    ["if !A() | !B() then UNDEFINED;", "|", "a single `|`", "`||`"],
    ["if a & b then UNDEFINED;", "&", "a single `&`", "`&&`"],
    ["if a then UNDEFINED\nx = 1;", "UNDEFINED", "expected `;`", "`UNDEFINED;`"],
    ["if a then UNDEFINED integer x = 1;", "UNDEFINED", "expected `;`", "`UNDEFINED;`"],
    ["if a then UNDEFINED", "UNDEFINED", "expected `;`", "`UNDEFINED;`"],
    ["x = <u>F</u>(y);", "<u>", "HTML markup", "its `</u>`"],
    ["x = 1 << <u>F(y);</u>", "<u>", "HTML markup", "its `</u>`"],
    ["x = <a>G</a>[y];", "<a>", "HTML markup", "its `</a>`"],
    ["bits(4) <a>x</a>;", "<a>", "HTML markup", "its `</a>`"],
    ['x = <a href="mailto:G">G</a>[y];', '<a href="mailto:G">', "HTML markup", "its `</a>`"],
    ["<pre>x = 1;", "<pre>", "HTML markup", "remove it"],
    ["x = 2;</pre>", "</pre>", "HTML markup", "remove it"],
    ["x = a &lt; b;", "&lt;", "HTML markup", "`<`"],
    ["x = \\mathbb{Z}[m];", "\\mathbb{Z}", "LaTeX markup", "`Z`"],
    ["x = a – b;", "–", "U+2013", "`-`"],
    ["x = ﬁrst;", "ﬁ", "U+FB01", "`fi`"],
  ])("%s", only("asl0", "statements"));
});

describe("ASL0", () => {
  it.each([
    ["x = 12ab;", "12ab", "not a number", "0x2A"],
    ["x = '012';", "'012'", "only 0, 1, x", "double quotes"],
    ["x = '01;", "'01", "not closed", "`'`"],
    ['SEE "a;', '"a;', "not closed", '`"`'],
    ["x = 1; /* y = 2;", "/*", "never closed", "`*/`"],
    ["x = a \0 b;", "\0", "U+0000", "remove it"],
    ["x = (1 + 2;", ";", "expected `)`", "put `)`"],
    ["x = 1 +;", ";", "expected an expression", "put an expression"],
    ["x = F(1,", ",", "expected an expression after", "add an expression"],
    ["if a = b then x = 1;", "=", "expected `then`", "`==`"],
    ["if a\n    x = 1;", "a", "expected `then` after", "add `then`"],
    ["retrun x + 1;", "retrun", "expected", "did you mean `return`?"],
    ["integer to = 1;", "to", "", "keyword"],
    ["(a, 1) = x;", "1", "cannot be assigned", "a variable"],
    ["let x = 1;", "let", "is ASL1", "constant"],
    ["x = a :: b;", "::", "expected `;`", "looks like ASL1"],
    ["x = 1;\nelse y = 1;", "else", "belongs to no `if`", "indentation"],
    ["if a then\nx = 1;", "if", "nothing is indented", "indent"],
    ["case a of\nx = 1;", "case", "no `when`", "indent"],
    ["case a of\n  otherwise\n  when 1", "otherwise", "not the last", "move it"],
    ["if a then x = 1;\n    y = 1;", "y", "no block opens here", "line the two up"],
    ["if a then\n    x = 1;\n  y = 1;", "y", "matches no enclosing block", "line 2"],
    ["if a then\n    x = 1;\n\ty = 1;", "y", "tabs and spaces are mixed", "spaces alone"],
    ["if a then\n    if b then\n\tx = 1;", "x", "tabs and spaces are mixed", "spaces alone"],
  ])("%j", only("asl0", "statements"));
});

describe("ASL1", () => {
  it.each([
    ["func F()\nbegin\n    if a then\n        pass;\nend;", "if", "has no `end;`", "add `end;`"],
    ["func F()\nbegin\n    pass;\nfunc G();", "begin", "has no `end;`", "add `end;`"],
    ["func F()\nbegin\n    pass;\nend\nfunc G();", "end", "expected `;`", "`end;`"],
    ["func F()\nbegin\n    integer x = 1;\nend;", "integer", "expected a statement", "looks like ASL0"],
    ["func F() begin try pass; catch E; end; end;", "E", "expected `end`", "put `end`"],
    ["func F(x integer);", "integer", "expected `:`", "put `:`"],
    ["fun F();", "fun", "expected a declaration", "did you mean `func`?"],
    ["let x : integer;", ";", "expected `=`", "put `=`"],
    ["let a, b : integer;", "let", "several names", "var a, b"],
    ["let (a, b) = F();", "(a, b)", "a plain name", "by itself"],
    ["type A subtypes B with {a : T};", "with", "not supported", "record"],
    ["accessor A() <=> v : T begin getter end; getter end; end;", "accessor", "two getters", "`setter`"],
  ])("%j", only("asl1", "declarations"));
});

it("refuses what follows an expression", () => {
  expect(errors("asl1", "a + b )", "expression")).toMatchObject([{ marked: ")" }]);
  expect(errors("asl0", "", "expression")).toMatchObject([{ message: expect.stringContaining("an expression") }]);
});

describe("one run finds each faulty line, and blames no other", () => {
  const faulty = (dialect, text, what) => {
    const marked = text.split("\n").flatMap((line, i) => (line.endsWith("// !") ? [i + 1] : []));
    expect(errors(dialect, text, what).map(({ line }) => line)).toEqual(marked);
  };

  it("ASL0", () => {
    const text = lines(
      "integer F(integer a b) // !",
      "    x = ; // !",
      "G()",
      "    for i = 0 too 3 // !",
      "        if a = b && // !",
      "           c then",
      "            x = (1; // !",
      "        else",
      "            y = 1 // !",
      "    case x of",
      "        when ) // !",
      "            z = 1;",
      "        when 2 z = +; // !",
      "    return;",
    );
    faulty("asl0", text, "declarations");
  });

  it("ASL1", () => {
    const text = lines(
      "func F(a integer) // !",
      "begin",
      "    x = ; // !",
      "end;",
      "type R of record {",
      "    a : T b : T, // !",
      "    c : T",
      "};",
      "func G()",
      "begin",
      "    if a = b then // !",
      "        x = (1; // !",
      "    else",
      "        y = 1;",
      "    end;",
      "    case x of",
      "        when 1 z = 1; // !",
      "        when 2 => z = +; // !",
      "    end;",
      "end;",
    );
    faulty("asl1", text, "declarations");
  });
});

it("shows the file, the line, the column, a caret and the cure", () => {
  const { diagnostics } = parseStatements(plainSource("fadd.asl", "x = 1;\ny = a | b;\n", "asl0", 10));
  expect(diagnostics.map(render)).toEqual([
    lines(
      "fadd.asl:11:7: error: a single `|` is not an operator",
      "  y = a | b;",
      "        ^",
      "  help: write `||` between booleans, or `OR` between bit vectors",
    ).trimEnd(),
  ]);
});
