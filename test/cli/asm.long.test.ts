import { once } from "node:events";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { aslmodel, capped, startAslmodel, tempFile } from "../support/index.js";

const SOURCE = `\t.text
\t.p2align 2
/* Two rows,
   then a word. */
kernel:
\tfadd za.s[w8, 0], {z0.s-z1.s} // the first

\tADD ZA.S[W9, #3], {Z30.S-Z1.S}, Z7.S
\t.inst 0xd503201f
`;
const WORDS = "0xc1a01c00\n0xc1373bd3\n0xd503201f\n";
const TEXT = `fadd za.s[w8, 0, vgx2], { z0.s, z1.s }
add za.s[w9, 3, vgx4], { z30.s, z31.s, z0.s, z1.s }, z7.s
.inst 0xd503201f
`;

const SAVINGS = {
  "as it is": (text) => text,
  "with a byte-order mark": (text) => `\ufeff${text}`,
  "in UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "in UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "with CRLF": (text) => text.replaceAll("\n", "\r\n"),
  "with CR": (text) => text.replaceAll("\n", "\r"),
  "with blank lines": (text) => `\n${text.replaceAll("\n", " \n\t\n")}`,
  "with no final newline": (text) => text.trimEnd(),
  "in upper case": (text) => text.toUpperCase(),
  "with underscores": (text) => text.replace(/0x..../g, "$&_"),
  "from a PDF": (text) => text.replace(/[ \t]|^/gm, "\u00a0").replaceAll("-", "\u2013"),
  gzipped: (text) => gzipSync(text),
};

describe.each([
  ["asm", SOURCE, WORDS],
  ["disasm", WORDS, TEXT],
])("%s", (command, input, stdout) => {
  it.each(Object.entries(SAVINGS).filter((_, index) => command === "asm" || index % 2 === 0))(
    "reads a file %s",
    (_, save) => {
      expect(aslmodel([command, tempFile("input", save(input))])).toEqual({ status: 0, stdout, stderr: "" });
    },
  );

  it("answers a line of standard input before the next comes", async () => {
    const child = startAslmodel([command]);
    child.stdin.write(input);
    expect(String((await once(child.stdout, "data"))[0])).toBe(stdout);
    child.stdin.end();
    expect(await once(child, "exit")).toEqual([0, null]);
  });
});

it("asm reads what disasm writes", () => {
  expect(aslmodel(["asm", "-"], { input: TEXT }).stdout).toBe(WORDS);
});

it("disasm reads words with commas, quotes, comments and .inst", () => {
  const input = '["0xc1a01c00", \u201c0xc1373bd3\u201d] // two\n# and\n.inst 0xd503201f';
  expect(aslmodel(["disasm"], { input }).stdout).toBe(TEXT);
});

it.each([
  ["asm", ".inst 1\n\nfadd za.s[w7, 0], {z0.s-z1.s}\n.inst 2", "0x00000001\n", "<stdin>:3: operand 1 of fadd"],
  ["asm", ".inst 1\n/* open\n.inst 2\n", "0x00000001\n", "<stdin>:2: this /* comment is not closed"],
  ["asm", ".inst 1\n.word later\n.inst 2\n", "0x00000001\n", "<stdin>:2: the symbol `later` is not defined"],
  ["disasm", "0x1\n1a01c00", ".inst 0x00000001\n", "<stdin>:2: `1a01c00` has no 0x"],
  ["disasm", "0x1c1a01c00", "", "wider than 32 bits"],
  ["disasm", "fadd za.s", "", "expected a word such as 0xc1a01c00, found `fadd`"],
])("%s stops at %j", (command, input, stdout, message) => {
  expect(aslmodel([command], { input })).toEqual({ status: 2, stdout, stderr: expect.stringContaining(message) });
});

describe("under a cap on memory and time", () => {
  const LONG = 4_000_000;

  it.each([
    ["a long instruction", `fadd ${"{".repeat(LONG)}`, "an instruction may have 1000 characters"],
    ["an endless repeat", ".rept 1 << 40\n.endr", "may give 1000000 statements"],
    ["a macro that doubles its text", ".macro m a\nm \\a\\a\n.endm\nm x", "macros and repeats may give"],
    ["a macro that calls itself", ".macro m\nm\n.endm\nm", "macros may nest 100 deep"],
    ["a huge fill", ".zero 1 << 32", "the operand of .zero: expected 0-16777216"],
    ["a long expression", `.word ${"1+".repeat(LONG / 2)}1`, "expected a number or a symbol"],
    ["a long line", `// ${"x".repeat(1 << 24)}`, "longer than the limit"],
    ["deep brackets", `fadd za.s[w8, ${"(".repeat(900)}], {z0.s-z1.s}`, "operand 1 of fadd"],
    ["many ranges", `fadd za.s[w8, 0], {${"z0.s-z99.s,".repeat(80)}}`, "operand 2 of fadd"],
  ])("%s is refused", (_, input, message) => {
    expect(capped(["asm"], { input })).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });

  it("long comments and runs of spaces are read", () => {
    const input = ["/**/", " ", "; x"].map((piece) => `.inst 1 ${piece.repeat(LONG / 4)}\n`).join("");
    expect(capped(["asm"], { input })).toEqual({ status: 0, stdout: "0x00000001\n".repeat(3), stderr: "" });
  });
});
