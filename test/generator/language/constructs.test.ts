/** Each construct of each dialect, compiled three ways and held against the same thing written with BigInt. */
import { beforeAll, describe, expect, it } from "vitest";
import { typeCheck } from "../generate/support.js";
import { type Dialect, EDGES, floor, programs, s, thrice, u } from "./support.js";

type Row = [name: string, body: string, expected: (a: bigint, b: bigint) => bigint | string];

const ones = (value: bigint) => BigInt([...value.toString(2)].filter((digit) => digit === "1").length);
const length = (value: bigint) => BigInt(value === 0n ? 0 : value.toString(2).length);
const factorial = (n: bigint): bigint => (n === 0n ? 1n : n * factorial(n - 1n));
const byte = (value: bigint, at: bigint) => u(8, value >> (8n * at));

const ASL0_DECLARATIONS = `
enumeration Colour {Colour_RED, Colour_GREEN, Colour_BLUE};
type Pair is (integer low, bits(8) tag)
constant integer TEN = 10;
integer Twice(integer x)
    return 2 * x;
bits(N) Twice(bits(N) x)
    return x + x;
bits(2*N) Doubled(bits(N) x)
    return x : x;
bits(N) Widened(bits(N DIV 2) x)
    return SignExtend(x, N);
bits(N) Alternating(integer N)
    return Replicate('01', N DIV 2);
(integer, boolean) Halved(integer x)
    return (x DIV 2, x MOD 2 == 1);
integer Factorial(integer n)
    if n == 0 then return 1;
    return n * Factorial(n - 1);
bits(4) Nibble[bits(N) x, integer i]
    return x<4*i+3:4*i>;
Nibble[bits(N) &x, integer i] = bits(4) value
    x<4*i+3:4*i> = value;
integer Bumped(integer x)
    x = x + 1;
    return x;
`;

const ASL0: Row[] = [
  ["a product of two 64-bit lanes", "r = UInt(a) * SInt(b);", (a, b) => a * s(64, b)],
  [
    "DIV and MOD round down",
    "r = (SInt(a) DIV 7) * 10 + SInt(b) MOD 7;",
    (a, b) => floor(s(64, a), 7n) * 10n + s(64, b) - 7n * floor(s(64, b), 7n),
  ],
  ["a negative divisor", "r = SInt(a<7:0>) DIV -3;", (a) => floor(s(8, a), -3n)],
  [
    "QUOT and REM round toward zero",
    "r = (SInt(a) QUOT 7) * 10 + SInt(b) REM 7;",
    (a, b) => (s(64, a) / 7n) * 10n + (s(64, b) % 7n),
  ],
  ["division by zero", "r = 6 DIV UInt(b<0>);", (_, b) => (b & 1n ? 6n : "division by zero")],
  ["a negative shift goes the other way", "r = SInt(a<31:0>) << SInt(b<5:0>);", (a, b) => s(32, a) << s(6, b)],
  ["overloads", "r = Twice(UInt(a)) + UInt(Twice(b<15:0>));", (a, b) => 2n * a + u(16, 2n * b)],
  [
    "widths from an argument",
    "r = UInt(Doubled(a<2:0>)) + UInt(Widened(b<7:0>));",
    (a, b) => u(3, a) * 9n + u(16, s(8, b)),
  ],
  ["a width as an argument", "r = UInt(Alternating(6));", () => 0b010101n],
  [
    "a width from the declaration",
    "bits(12) x = ZeroExtend(a<3:0>);\nbits(5) y = Ones();\nr = UInt(x : y);",
    (a) => (u(4, a) << 5n) | 31n,
  ],
  [
    "tuples, and implicit declarations",
    "(half, odd) = Halved(UInt(a));\nr = if odd then -half else half;",
    (a) => (a & 1n ? -(a / 2n) : a / 2n),
  ],
  ["recursion", "r = Factorial(UInt(a<4:0>));", (a) => factorial(u(5, a))],
  [
    "a setter that takes a reference",
    "Nibble[a, UInt(b<3:0>)] = NOT(Nibble[a, UInt(b<3:0>)]);\nr = UInt(a);",
    (a, b) => a ^ (15n << (4n * u(4, b))),
  ],
  ["a changed argument is a copy", "integer x = UInt(a);\nr = Bumped(x) + x;", (a) => 2n * a + 1n],
  [
    "records",
    "Pair p;\np.low = UInt(a);\nPair q = p;\nq.low = TEN;\nq.tag<3:0> = b<3:0>;\nr = p.low + q.low + UInt(q.tag);",
    (a, b) => a + 10n + u(4, b),
  ],
  [
    "an array with a lower bound",
    "array [3..6] of integer t;\nfor i = 3 to 6\n    t[i] = i * i;\nt[3 + UInt(a<1:0>)] = -1;\nr = t[3 + UInt(b<1:0>)];",
    (a, b) => (u(2, a) === u(2, b) ? -1n : (3n + u(2, b)) ** 2n),
  ],
  [
    "case, masks and enumerations",
    "Colour c;\ncase a<1:0> of\n    when '1x' c = Colour_RED;\n    when '01' c = Colour_GREEN;\n    otherwise c = Colour_BLUE;\nr = if c IN {Colour_RED, Colour_BLUE} then 1 else 2;",
    (a) => (u(2, a) === 1n ? 2n : 1n),
  ],
  ["no arm matches", "case a<0> of\n    when '1' r = 1;", (a) => (a & 1n ? 1n : "no `when` matched")],
  [
    "while and repeat",
    "integer x = UInt(a);\nwhile x > 0 do\n    x = x DIV 2;\n    r = r + 1;\nrepeat\n    r = r + 100;\nuntil r > 0;",
    (a) => length(a) + 100n,
  ],
  ["downto", "for i = 7 downto UInt(b<2:0>)\n    r = r * 256 + UInt(Elem[a, i, 8]);", (a, b) => a >> (8n * u(3, b))],
  ["several slices", "r = UInt(a<0, 63:60, 8+:4>);", (a) => ((a & 1n) << 8n) | ((a >> 60n) << 4n) | u(4, a >> 8n)],
  [
    "a slice out of range",
    "r = UInt(a<UInt(b<6:0>)>);",
    (a, b) => (u(7, b) < 64n ? (a >> u(7, b)) & 1n : "a slice or an index is out of range"),
  ],
  ["exact reals", "r = RoundDown(Real(SInt(a)) / 3.0 * 2.0^-2 + 0.5);", (a) => floor(s(64, a) + 6n, 12n)],
  ["UNDEFINED", "if a<0> == '1' then UNDEFINED;", (a) => (a & 1n ? "undefined" : 0n)],
  ["an assertion", "assert a<1> == '0';", (a) => (a & 2n ? "an assertion failed" : 0n)],
];

const ASL1_DECLARATIONS = `
type Colour of enumeration { RED, GREEN, BLUE };
type Status of bits(16) { [15] top, [11:4] middle { [3:0] inner }, [1:0, 13:12] split };
type Point of record { x : integer, y : bits(8) };
type TooBig of exception { by : integer };
type Other of exception {-};
constant LIMIT : integer = 100;
func Checked(x : integer) => integer
begin
    if x > LIMIT then throw TooBig { by = x - LIMIT }; end;
    if x == 7 then throw Other {-}; end;
    return x;
end;
func Parity{N}(x : bits(N)) => bit
begin
    if N == 1 then return x[0]; end;
    return Parity{N DIV 2}(x[0+:N DIV 2] XOR x[N DIV 2+:N DIV 2]);
end;
func IsEvenCount(n : integer) => boolean begin return n == 0 || IsOddCount(n - 1); end;
func IsOddCount(n : integer) => boolean begin return n != 0 && IsEvenCount(n - 1); end;
func FirstSet{N}(x : bits(N)) => integer
begin
    for i = 0 to N - 1 do if x[i] == '1' then return i; end; end;
    return -1;
end;
func Filled{N}(x : bit) => bits(N) begin return Replicate{N}(x); end;
func Overwrite() => integer begin X{64}(1) = Zeros{64}; return 1; end;
accessor Low() <=> value : bits(8)
begin
    getter return X{8}(3); end;
    setter X{64}(3) = ZeroExtend{64}(value); end;
end;
`;

const ASL1: Row[] = [
  ["DIV is exact", "r = UInt(a) DIV 2;", (a) => (a & 1n ? "`DIV` leaves a remainder" : a / 2n)],
  ["DIVRM rounds down", "r = SInt(a[31:0]) DIVRM (UInt(b[3:0]) + 1);", (a, b) => floor(s(32, a), u(4, b) + 1n)],
  [
    "a negative shift fails",
    "r = 1 << SInt(b[6:0]);",
    (_, b) => (s(7, b) < 0n ? "a shift is negative" : 1n << s(7, b)),
  ],
  ["powers", "r = SInt(a[3:0]) ^ UInt(b[4:0]);", (a, b) => s(4, a) ** u(5, b)],
  [
    "bit fields",
    "var x : Status = a[15:0];\nx.middle.inner = b[3:0];\nx.top = '1';\nr = UInt(x :: x.split);",
    (a, b) => (((u(16, a) & 0x7f0fn) | 0x8000n | (u(4, b) << 4n)) << 4n) | (u(2, a) << 2n) | u(2, a >> 12n),
  ],
  ["a swap", "var x = UInt(a);\nvar y = UInt(b);\n(x, y) = (y, x);\nr = x - y;", (a, b) => b - a],
  [
    "records compare by value",
    "let p = Point { x = UInt(a[0]), y = b[7:0] };\nvar q = p;\nq.x = 1;\nr = if p == q then 1 else 0;",
    (a) => a & 1n,
  ],
  [
    "an array of records",
    "var t : array [[3]] of Point;\nt[[UInt(a[0]) + 1]].x = 5;\nr = t[[1]].x * 10 + t[[UInt(b[0]) * 2]].x;",
    (a, b) => (a & 1n ? (b & 1n) * 5n : 50n),
  ],
  [
    "an array of bits",
    "var t : array [[4]] of bits(8);\nt[[UInt(b[1:0])]] = a[7:0];\nr = UInt(t[[3]] :: t[[0]]);",
    (a, b) => (u(2, b) === 3n ? u(8, a) << 8n : u(2, b) === 0n ? u(8, a) : 0n),
  ],
  [
    "an array indexed by an enumeration",
    "var t : array [[Colour]] of integer;\nt[[if a[0] == '1' then BLUE else RED]] = 4;\nr = t[[BLUE]];",
    (a) => (a & 1n) * 4n,
  ],
  [
    "an index out of range",
    "var t : array [[3]] of integer;\nr = t[[UInt(a[1:0])]];",
    (a) => (u(2, a) === 3n ? "an index is out of range" : 0n),
  ],
  [
    "exceptions",
    "try r = Checked(UInt(a)); catch when e : TooBig => r = -e.by; end;",
    (a) => (a > 100n ? 100n - a : a === 7n ? "nothing caught the exception Other" : a),
  ],
  [
    "throwing again",
    "try\n try r = 1; r = Checked(UInt(a)); catch otherwise => r = r + 10; throw; end;\ncatch when Other => r = r + 100; when TooBig => r = -r; end;",
    (a) => (a > 100n ? -11n : a === 7n ? 111n : a),
  ],
  ["recursion over widths", "r = UInt(Parity{64}(a));", (a) => ones(a) & 1n],
  ["mutual recursion", "r = if IsEvenCount(UInt(a[5:0])) then 1 else 0;", (a) => 1n - (a & 1n)],
  ["a return from within a loop", "r = FirstSet(a);", (a) => (a === 0n ? -1n : length(a & -a) - 1n)],
  ["an elided parameter", "let x : bits(70) = Filled{}(a[0]);\nr = UInt(x);", (a) => (a & 1n) * (2n ** 70n - 1n)],
  ["operands are read from left to right", "r = UInt(X{64}(1)) + Overwrite() + UInt(X{64}(1));", (a) => a + 1n],
  [
    "a slice of an accessor",
    "Low() = a[7:0];\nLow()[7:4] = b[3:0];\nr = UInt(Low());",
    (a, b) => (u(4, b) << 4n) | u(4, a),
  ],
  [
    "a width known only as it runs",
    "let n = UInt(b[5:0]) + 1;\nlet x : bits(n) = a[0+:n];\nr = SInt(x + x) + Len(x :: x);",
    (a, b) => s(Number(u(6, b)) + 1, 2n * a) + 2n * (u(6, b) + 1n),
  ],
  ["a signed value of 300 bits", "r = SInt(SignExtend{300}(a)) >> 3;", (a) => s(64, a) >> 3n],
  [
    "patterns",
    "case UInt(a[7:0]) of\n when 0, 2 => r = 1;\n when 3..9 where b[0] == '1' => r = 2;\n when >= 128 => r = 3;\n otherwise => r = 4;\nend;",
    (a, b) =>
      [0n, 2n].includes(u(8, a)) ? 1n : u(8, a) >= 3n && u(8, a) <= 9n && b & 1n ? 2n : u(8, a) >= 128n ? 3n : 4n,
  ],
  [
    "a constraint",
    "r = UInt(a[1:0]) as integer{0, 2..3};",
    (a) => (u(2, a) === 1n ? "a value is outside its constraint" : u(2, a)),
  ],
  ["a constrained variable's first value", "var x : integer{-9..-4, 4, 8};\nr = x;", () => 4n],
  [
    "a loop's limit",
    "while r < UInt(a[2:0]) looplimit 4 do r = r + 1; end;",
    (a) => (u(3, a) > 4n ? "the loop passed its looplimit" : u(3, a)),
  ],
  ["a sum that outgrows 32 bits", "for i = 1 to 40 do r = r + UInt(a[30:0]); end;", (a) => 40n * u(31, a)],
  [
    "a product that outgrows 53 bits",
    "r = 1;\nfor i = 1 to 9 do r = r * (UInt(a[7:0]) + i); end;",
    (a) => factorial(u(8, a) + 9n) / factorial(u(8, a)),
  ],
  [
    "a loop's bounds are read once",
    "var n = UInt(a[2:0]);\nfor i = 1 to n do n = n + 1; r = r + i; end;",
    (a) => (u(3, a) * (u(3, a) + 1n)) / 2n,
  ],
  [
    "counting bits",
    "r = BitCount(a) + 100 * CountLeadingZeroBits(a) + 10000 * HighestSetBit(b[31:0]);",
    (a, b) => ones(a) + 100n * (64n - length(a)) + 10000n * (length(u(32, b)) - 1n),
  ],
  [
    "sign bits and the lowest set bit",
    "r = CountLeadingSignBits(a) + 100 * LowestSetBit(b);",
    (a, b) => 63n - length(s(64, a) < 0n ? u(64, ~a) : a) + 100n * (b === 0n ? 64n : length(b & -b) - 1n),
  ],
  [
    "shifts and rotation of bits",
    "r = UInt(ASR(a[15:0], UInt(b[4:0])) :: ROR(a[7:0], 11) :: LSL(a[7:0], 3));",
    (a, b) => (u(16, s(16, a) >> u(5, b)) << 16n) | (u(8, (byte(a, 0n) * 257n) >> 3n) << 8n) | u(8, a << 3n),
  ],
  [
    "alignment",
    "r = AlignUpSize(SInt(a), 12) + UInt(AlignDownP2(b, 4));",
    (a, b) => -floor(-s(64, a), 12n) * 12n + (b & ~15n),
  ],
  ["a rounded root", "r = RoundDown(SqrtRounded(Real(UInt(a[0]) + 8), 4) * 8.0);", (a) => (a & 1n ? 24n : 23n)],
];

describe.each<[Dialect, Row[], string]>([
  ["asl0", ASL0, ASL0_DECLARATIONS],
  ["asl1", ASL1, ASL1_DECLARATIONS],
])("%s", (dialect, rows, declarations) => {
  let built: Awaited<ReturnType<typeof programs>>;
  beforeAll(async () => {
    built = await programs(
      dialect,
      rows.map(([, body]) => body),
      declarations,
    );
  });

  for (const [number, [name, , expected]] of rows.entries()) {
    it(name, () => {
      for (const a of EDGES)
        for (const b of EDGES) expect(built.run(number, a, b), `${a}, ${b}`).toEqual(thrice(expected(a, b)));
    });
  }

  it("gives code that passes strict tsc", () => {
    for (const folder of built.folders) expect(typeCheck(folder)).toMatchObject({ status: 0, stdout: "" });
  });
});
