import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Asl0Parser } from "../../../generator/parse/asl0.js";
import { Asl1Parser } from "../../../generator/parse/asl1.js";
import { parsed, show } from "./support.js";

const tree = (dialect, text) => show(parsed("expression", dialect, text));

it("has grammars that Chevrotain finds sound", () => {
  expect(() => [new Asl0Parser(true), new Asl1Parser(true)]).not.toThrow();
});

describe.each(["asl0", "asl1"])("%s", (dialect) => {
  it.each([
    ["1_000 + 0xFF_FF", "(1000 + 65535)"],
    ["340282366920938463463374607431768211457", "340282366920938463463374607431768211457"],
    ["12.50", "(real 100 1250)"],
    ["TRUE != FALSE", "(TRUE != FALSE)"],
    ["'10 x1'", "'10x1'"],
    ["'1(01)0'", "'1xx0'"],
    ["''", "''"],
    ['"a \\"b\\" // c"', '(string a "b" // c)'],
    ["a - b - c", "((a - b) - c)"],
    ["a + b * c ^ d", "(a + (b * (c ^ d)))"],
    ["a + b << c", "(a + (b << c))"],
    ["a >> 1 >= b", "((a >> 1) >= b)"],
    ["2.0^-14 * x", "(((real 10 20) ^ (- 14)) * x)"],
    ["-r MOD 16", "((- r) MOD 16)"],
    ["a AND NOT b", "(a AND (NOT b))"],
    ["a EOR b", "(a XOR b)"],
    ["a || b && c == d", "(a || (b && (c == d)))"],
    ["a --> b <-> c", "((a ==> b) <=> c)"],
    ["! x IN {1, 2} && y", "((! (in (set [1 2]) x)) && y)"],
    ["a + 1 IN {1..3, >= 7, <= -1}", "(in (set [(range 3 1) (range 7) (range (- 1))]) (a + 1))"],
    ["x IN '1x'", "(in '1x' x)"],
    ["x IN !{-}", "(in (not (set [any])) x)"],
    ["(a, b) IN {(1, -)}", "(in (set [(tuple [1 any])]) (tuple [a b]))"],
    ["if a then 1 elsif b then 2 else 3 + 4", "(conditional a 1 (conditional b 2 (3 + 4)))"],
    ["F(G(), x.y.z)", "(call [(call G) (field (field x y) z)] F)"],
    ["x.OR", "(field x OR)"],
    ["x.[a, b]", "(fields x [a b])"],
    ["[a, b]", "(join [a b])"],
    ["a /* b */ + // c\n d", "(a + d)"],
  ])("%s", (text, expected) => expect(tree(dialect, text)).toBe(expected));

  it("spans the whole of an expression, parentheses included", () => {
    const { span, right } = parsed("expression", dialect, " (a + b) * F(c) ");
    expect([span.start, span.end, right.span.start, right.span.end]).toEqual([1, 15, 11, 15]);
  });

  it("reads back a random tree that is written with the fewest parentheses", () => {
    const levels = [["||"], ["&&"], ["==", "!="], ["<", ">=", ">"], ["+", "-", "OR"], ["*", "DIV", "<<", ">>"], ["^"]];
    const wrap = (node, least) => (node.level < least ? `(${node.text})` : node.text);
    const { node } = fc.letrec((tie) => ({
      node: fc.oneof(
        { maxDepth: 5 },
        fc.constantFrom("a", "b", "7").map((text) => ({ text, tree: text, level: 9 })),
        fc.tuple(tie("node"), fc.constantFrom(...levels.flat()), tie("node")).map(([left, operator, right]) => {
          const level = levels.findIndex((operators) => operators.includes(operator));
          const text = `${wrap(left, level)} ${operator} ${wrap(right, level + 1)}`;
          return { text, tree: `(${left.tree} ${operator} ${right.tree})`, level };
        }),
        fc.tuple(tie("node"), tie("node")).map(([base, index]) => ({
          text: dialect === "asl0" ? `${wrap(base, 9)}<${wrap(index, 4)}>` : `${wrap(base, 9)}[${index.text}]`,
          tree: `(slice ${base.tree} [(bit ${index.tree})])`,
          level: 9,
        })),
      ),
    }));
    const property = fc.property(node, (random) => tree(dialect, random.text) === random.tree);
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});

it.each([
  ["x<7:0>", "(slice x [(range 7 0)])"],
  ["x<i+3:i, 0, n+:4>", "(slice x [(range (i + 3) i) (bit 0) (length n 4)])"],
  ["x <3>", "(slice x [(bit 3)])"],
  ["x<y<1:0>>", "(slice x [(bit (slice y [(range 1 0)]))])"],
  ["x<0>=='1'", "((slice x [(bit 0)]) == '1')"],
  ["x<n>>1>", "(slice x [(bit (n >> 1))])"],
  ["x<a>", "(slice x [(bit a)])"],
  ["x<if a == b then 1 else 0>", "(slice x [(bit (conditional (a == b) 1 0))])"],
  ["a<b", "(a < b)"],
  ["i<n>>1", "(i < (n >> 1))"],
  ["a<b && c>d", "((a < b) && (c > d))"],
  ["F(a<b, c>d)", "(call [(a < b) (c > d)] F)"],
  ["F(a<b, c>=d)", "(call [(a < b) (c >= d)] F)"],
  ["F(a < b, c > -1)", "(call [(a < b) (c > (- 1))] F)"],
  ["a<UInt(x<1:0>)", "(a < (call [(slice x [(range 1 0)])] UInt))"],
  ["a:b:'0' == c", "(((a :: b) :: '0') == c)"],
  ["a:b + 1", "((a :: b) + 1)"],
  ["<a, b>", "(join [a b])"],
  ["x.<N,Z>", "(fields x [N Z])"],
  ["FPCR[].AH", "(field (index FPCR) AH)"],
  ["Elem[v, e, 8]", "(index [v e 8] Elem)"],
  ["AArch64.Abort(x)", "(call [x] AArch64_Abort)"],
  ["AArch64.MemSingle[a]", "(index [a] AArch64_MemSingle)"],
  ["a QUOT b IMPLIES c", "((a QUOT b) ==> c)"],
  ["bits(N) UNKNOWN", "(arbitrary (bits N))"],
  ["Colour UNKNOWN", "(arbitrary Colour)"],
  ['boolean IMPLEMENTATION_DEFINED "why" && a', "((implementationDefined boolean why) && a)"],
  ["end + exception + type", "((end + exception) + type)"],
])("ASL0: %s", (text, expected) => expect(tree("asl0", text)).toBe(expected));

it.each([
  ["x[7:0, i*:8, n+:4, :2, 3]", "(slice x [(range 7 0) (element i 8) (length n 4) (length 0 2) (bit 3)])"],
  ["x[[y[[1]]]][z[0]]", "(slice (index [(index [1] y)] x) [(bit (slice z [(bit 0)]))])"],
  ["a :: b ++ c", "((a :: b) ++ c)"],
  ["Z{}(m)", "(call [m] elided Z)"],
  ["Z{VL}(m)", "(call [m] Z [VL])"],
  ["F{, 8}(m)", "(call [m] elided F [8])"],
  ["Zeros{8}", "(call Zeros [8])"],
  ["F{a == b}", "(call F [(a == b)])"],
  ["Pair { x = 1, y = 2 }", "(record [(x 1) (y 2)] Pair)"],
  ["Oops {-}", "(record Oops)"],
  ["ARBITRARY : integer{0..3}", "(arbitrary (integer (set [(range 3 0)])))"],
  ["a + b as {1, 2}", "(as (integer (set [1 2])) (a + b))"],
  ["a DIVRM b as Size", "(as Size (a DIVRM b))"],
])("ASL1: %s", (text, expected) => expect(tree("asl1", text)).toBe(expected));
