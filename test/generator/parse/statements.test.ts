import { describe, expect, it } from "vitest";
import { lines, parsed, show } from "./support.js";

const tree = (dialect, text) => show(parsed("statements", dialect, text));

describe("both dialects give one tree", () => {
  it.each([
    ["integer a, b;", "var a, b : integer;", "[(declare a mutable integer) (declare b mutable integer)]"],
    ["constant bit a = b;", "let a : bit = b;", "[(declare a (bits 1) b)]"],
    ["constant (a, -) = F();", "let (a, -) = F();", "[(declare (tuple [a discard]) (call F))]"],
    ["(bit, real) a;", "var a : (bit, real);", "[(declare a mutable (tuple [(bits 1) real]))]"],
    ["array [Kind] of T a;", "var a : array [[Kind]] of T;", "[(declare a mutable (array T Kind))]"],
    ["- = F();", "- = F();", "[(assign discard (call F))]"],
    ["(x.a, x.b) = y;", "x.(a, b) = y;", "[(assign (tuple [(field x a) (field x b)]) y)]"],
    ["<a, b> = y;", "[a, b] = y;", "[(assign (join [a b]) y)]"],
    ["x<0>= y;", "x[0]= y;", "[(assign (slice x [(bit 0)]) y)]"],
    ["Unreachable();", "Unreachable();", "[(call (call Unreachable))]"],
    ["assert a; return; throw e;", "assert a; return; throw e;", "[(assert a) return (throw e)]"],
    [
      lines("if a then", "    return 1;", "elsif b then", "    return 2;", "else", "    return 3;"),
      "if a then return 1; elsif b then return 2; else return 3; end;",
      "[(if [(return 1)] a [(if [(return 2)] b [(return 3)])])]",
    ],
    [
      lines("case x of", "    when 1, 3..4 return 1;", "    when A && g", "    otherwise", "        return 2;"),
      "case x of when 1, 3..4 => return 1; when A where g => otherwise => return 2; end;",
      "[(case [([(return 1)] (set [1 (range 4 3)])) (g A)] [(return 2)] x)]",
    ],
    [lines("for i = 3 downto 0", "    return;"), "for i = 3 downto 0 do return; end;", "[(for [return] down 3 i 0)]"],
    [lines("while a do", "    return;"), "while a do return; end;", "[(while [return] a)]"],
    [lines("repeat", "    return;", "until a;"), "repeat return; until a;", "[(repeat [return] a)]"],
  ])("%s", (asl0, asl1, expected) => {
    expect(tree("asl0", asl0)).toBe(expected);
    expect(tree("asl1", asl1)).toBe(expected);
  });
});

it.each([
  ["integer a = 1, b;", "[(declare a mutable integer 1) (declare b mutable integer)]"],
  ["(integer a, -) = F();", "[(declare (tuple [(name a integer) discard]) mutable (call F))]"],
  ["array [0..3] of bit a;", "[(declare a mutable (arrayRange (bits 1) 3 0))]"],
  ["bits(-) a; typeof(a) b;", "[(declare a mutable bits) (declare b mutable (typeof a))]"],
  ["enumeration E {A, B};", "[(type E (enumeration [A B]))]"],
  ['UNDEFINED; UNPREDICTABLE; SEE "X"; SEE Y;', "[undefined unpredictable (see X) (see Y)]"],
  ['IMPLEMENTATION_DEFINED "what";', "[(implementationDefined what)]"],
  [
    lines("try", "    return;", "catch e", "    when F(e) throw;", "    otherwise return;"),
    "[(try [return] [([throw] (call [e] F) e) ([return] e)])]",
  ],
])("ASL0: %s", (text, expected) => expect(tree("asl0", text)).toBe(expected));

it.each([
  ["pass; unreachable; pragma tool 1, 2;", "[pass unreachable]"],
  ['println "a", b; print(c, d);', "[(print [(string a) b]) (print [c d])]"],
  ["Z{VL}(d)[0] = x;", "[(assign (slice (call [d] Z [VL]) [(bit 0)]) x)]"],
  ["let a : integer{} = 1;", "[(declare a integer 1)]"],
  ["while a looplimit 9 do pass; end;", "[(while [pass] a 9)]"],
  ["repeat pass; until a looplimit 9;", "[(repeat [pass] 9 a)]"],
  ["case x of when - => pass; when !{1} => pass; end;", "[(case [([pass] any) ([pass] (not (set [1])))] x)]"],
  [
    "try pass; catch when e : E => pass; when F => pass; otherwise => pass; end;",
    "[(try [pass] [([pass] e E) ([pass] F) ([pass])])]",
  ],
])("ASL1: %s", (text, expected) => expect(tree("asl1", text)).toBe(expected));

describe("ASL0's layout means what ASL1 spells out", () => {
  it.each([
    ["a one-line if ends with its line", ["if a then A(); B();", "C();"], "if a then A(); B(); end; C();"],
    ["else on the same line", ["if a then A(); else B();", "C();"], "if a then A(); else B(); end; C();"],
    ["else on the next line", ["if a then A();", "else B();"], "if a then A(); else B(); end;"],
    [
      "else goes by its indentation",
      ["if a then", "    if b then", "        A();", "else", "    B();"],
      "if a then if b then A(); end; else B(); end;",
    ],
    [
      "else under two ifs on one line",
      ["if a then if b then A();", "else B();"],
      "if a then if b then A(); end; else B(); end;",
    ],
    [
      "else if",
      ["if a then", "    A();", "else if b then", "    B();", "else", "    C();"],
      "if a then A(); elsif b then B(); else C(); end;",
    ],
    [
      "a statement goes on at any indentation",
      ["if a &&", "b then", "    x = (1 +", "2);", "    y = if a then 1", "    else 2;"],
      "if a && b then x = 1 + 2; y = if a then 1 else 2; end;",
    ],
    [
      "an arm goes on under its first statement",
      ["case x of", "    when 1 A();", "           B();", "C();"],
      "case x of when 1 => A(); B(); end; C();",
    ],
    [
      "a pattern takes no arguments",
      ["case x of", "    when A (a, b) = c;", "    when B", "        (a, b) = c;"],
      "case x of when A => (a, b) = c; when B => (a, b) = c; end;",
    ],
    [
      "a nested case",
      ["case x of", "  when 1", "    case y of", "      when 2 A();", "  when 3 B();"],
      "case x of when 1 => case y of when 2 => A(); end; when 3 => B(); end;",
    ],
    ["a tuple under for", ["for i = 0 to n", "    (a, b) = c;"], "for i = 0 to n do (a, b) = c; end;"],
    ["a join under for", ["for i = 0 to n", "    <a, b> = c;"], "for i = 0 to n do [a, b] = c; end;"],
    ["a discard under for", ["for i = 0 to n", "    - = c;"], "for i = 0 to n do - = c; end;"],
    ["comments and blank lines", ["  if a then", "// c", "", "\f", "      A();", "  B();"], "if a then A(); end; B();"],
  ])("%s", (_, asl0, asl1) => expect(tree("asl0", lines(...asl0))).toBe(tree("asl1", asl1)));
});

describe("a text that was saved another way reads the same", () => {
  const text = lines("for i = 0 to n - 1", "    if x == '01' then", '        SEE "A";', "    y = 1;");
  it.each([
    ["tabs", text.replaceAll("    ", "\t")],
    ["two spaces", text.replaceAll("    ", "  ")],
    ["non-breaking spaces", text.replaceAll(" ", "\u00a0")],
    ["curly quotes", text.replace("'01'", "‘01’").replace('"A"', "“A”")],
    ["two closing quotes", text.replace("'01'", "’01’")],
    ["a minus sign", text.replace("-", "−")],
    ["CRLF, a byte-order mark and no final newline", `\ufeff${text.trimEnd().replaceAll("\n", "\r\n")}`],
  ])("%s", (_, variant) => expect(tree("asl0", variant)).toBe(tree("asl0", text)));
});
