import { expect, it } from "vitest";
import { lines, parsed, show } from "./support.js";

const tree = (dialect, text) => parsed("declarations", dialect, text).map(show).join(" ");

it.each([
  ["integer F(integer x);", "func F(x : integer) => integer;", "(function [(x integer)] F integer)"],
  [lines("AArch64.F()", "    return;"), "func AArch64_F() begin return; end;", "(function [return] AArch64_F)"],
  ["(bit, T) F();", "func F() => (bit, T);", "(function F (tuple [(bits 1) T]))"],
  ["T A[T i]; A[T i] = T v;", "accessor A(i : T) <=> v : T;", "(getter [(i T)] A T) (setter [(i T)] A (v T))"],
  [
    lines("T A[]", "    return 1;", "A[] = T v", "    return;"),
    "accessor A() <=> v : T begin setter return; end; getter return 1; end; end;",
    "(getter [(return 1)] A T) (setter [return] A (v T))",
  ],
  ["constant integer A = 1;", "constant A : integer = 1;", "(global A integer 1)"],
  ["bits(2) a, b;", "var a, b : bits(2);", "(global mutable a (bits 2)) (global mutable b (bits 2))"],
  ["enumeration E {A, B};", "type E of enumeration {A, B,};", "(type E (enumeration [A B]))"],
  ["type R is (T a, T b)", "type R of record {a : T, b : T};", "(type R (record [(a T) (b T)]))"],
  ["type W = bits(8);", "type W of bits(8);", "(type W (bits 8))"],
  ["type Opaque;", "type Opaque;", "(type Opaque)"],
])("%s", (asl0, asl1, expected) => {
  expect(tree("asl0", asl0)).toBe(expected);
  expect(tree("asl1", asl1)).toBe(expected);
});

it("marks an accessor that ASL0 declares without brackets", () => {
  expect(tree("asl0", lines("T A", "    return 1;", "A = T v", "    return;"))).toBe(
    "(getter [(return 1)] isPlainName A T) (setter [return] isPlainName A (v T))",
  );
});

it.each([
  ["array bit a[0..3];", "(global mutable a (arrayRange (bits 1) 3 0))"],
  ["array [0..3] of T a;", "(global mutable a (arrayRange T 3 0))"],
  ["T a = F(1);", "(global mutable a T (call [1] F))"],
  ["bits(4) A[];", "(getter A (bits 4))"],
  ["F(bit &x);", "(function [(byReference x (bits 1))] F)"],
  [
    lines("T F(T a,", "T b)", "    return a;", "T g;"),
    "(function [(return a)] [(a T) (b T)] F T) (global mutable g T)",
  ],
])("ASL0: %s", (text, expected) => expect(tree("asl0", text)).toBe(expected));

it.each([
  [
    "pure impdef func F{N : integer{1, 2}, M}() recurselimit 9 begin pass; end;",
    "(function [pass] 9 F [N M] [pure impdef])",
  ],
  [
    "accessor A{N}() <=> v : T begin readonly getter pass; end; setter pass; end; end;",
    "(getter [pass] A [N] [readonly] T) (setter [pass] A [N] (v T))",
  ],
  ["config A : T = 1; let B = 2; pragma tool;", "(global A T 1) (global B 2)"],
  ["type E of exception {-}; var C : collection {a : T};", "(type E record) (global mutable C (record [(a T)]))"],
  ["type R of record {a : T;};", "(type R (record [(a T)]))"],
  ["type S of T subtypes U; type V subtypes U;", "(type S U T) (type V U U)"],
  [
    "type B of bits(8) {[7:4, 0] a {[1] b}, [3] c : bit};",
    "(type B (bits [([(b [(bit 1)])] a [(range 7 4) (bit 0)]) (c [(bit 3)])] 8))",
  ],
])("ASL1: %s", (text, expected) => expect(tree("asl1", text)).toBe(expected));
