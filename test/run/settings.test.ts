import { expect, it } from "vitest";
import { trimmed } from "../../src/cases/hex.js";
import { Operands } from "../../src/cases/instruction.js";
import { Inputs } from "../../src/run/formats.js";
import { Settings } from "../../src/run/settings.js";

const INTEGER = ["add za.s, z0.s", { za: 32, z0: 32 }];
const FLOAT = ["fmopa za0.s, z0.h", { za: 32, z0: 16 }];
const BFLOAT = ["bfsub za.h, z0.h", { za: 16, z0: 16 }];
const FP8 = ["fdot za.s, z0.b", { za: 32, z0: 8 }];
const COUNTED = ["ld1w z0.s, pn8/z", { z0: 32 }];

function initialOf([text, sizes], ...settings: string[]) {
  const model = { disassemble: () => text, assembler: { laneSizes: () => new Map(Object.entries(sizes)) } };
  const { initial } = new Settings(settings, { svl: 128, vl: 256 }, new Inputs([new Operands(model, 0)]));
  return Object.fromEntries(
    Object.entries(initial).map(([name, value]) => [name, name === "mem" ? value : trimmed(value)]),
  );
}

it.each([
  [INTEGER, "W8 = -1", { x8: "0xffffffff" }],
  [INTEGER, "x8=-2", { x8: "0xfffffffffffffffe" }],
  [INTEGER, "fpcr=0XC0_0000", { fpcr: "0xc00000" }],
  [INTEGER, "z0.s=1,-1", { z0: "0xffffffff00000001" }],
  [INTEGER, "z0.d=7...", { z0: "0x70000000000000007" }],
  [INTEGER, "z0.f32=1", { z0: "0x3f800000" }],
  [FLOAT, "z0.h=1,0x1,-inf", { z0: "0xfc0000013c00" }],
  [FLOAT, "z0.i16=1,2", { z0: "0x20001" }],
  [FLOAT, "za[3].s=2", { "za[3]": "0x40000000" }],
  [FLOAT, "za1h.s[2]=2", { "za[9]": "0x40000000" }],
  [BFLOAT, "z0.h=1,1.5", { z0: "0x3fc03f80" }],
  [FP8, "z0.e4m3=1,448", { z0: "0x7e38" }],
  [FP8, "z0.e5m2=1", { z0: "0x3c" }],
  [FLOAT, "z0.h=0x1.8p1,-0x.8p-23,1.5f,2e0f", { z0: "0x40003e0080014200" }],
  [FLOAT, "z0.h[2]=1", { z0: "0x3c0000000000" }],
  [INTEGER, "z0.u8=250", { z0: "0xfa" }],
  [INTEGER, "v3.2s=1...", { z3: "0x100000001" }],
  [INTEGER, "d2=1.5", { z2: "0x3ff8000000000000" }],
  [INTEGER, "w1.f32=1", { x1: "0x3f800000" }],
  [INTEGER, "tpidr2_el0=0x10", { tpidr2_el0: "0x10" }],
  [INTEGER, "za1v.d[1]=5,6", { "za[1]": "0x50000000000000000", "za[9]": "0x60000000000000000" }],
  [INTEGER, "za2.s[3][1]=7", { "za[14]": "0x700000000" }],
  [INTEGER, "za3.d=1,2,3", { "za[3]": "0x20000000000000001", "za[11]": "0x3" }],
  [INTEGER, "za3.d=1;3,4", { "za[3]": "0x1", "za[11]": "0x40000000000000003" }],
  [INTEGER, "za3v.d=[[1, 2], [3]]", { "za[3]": "0x30000000000000001", "za[11]": "0x2" }],
  [INTEGER, "za3.d=9;...", { "za[3]": "0x9", "za[11]": "0x9" }],
  [FLOAT, "p1.h[2]=1", { p1: "0x10" }],
  [FLOAT, "p0=all", { p0: "0xffff" }],
  [FLOAT, "p1.s=1,0,1", { p1: "0x101" }],
  [COUNTED, "pn8.s=5", { p8: "0x2c" }],
  [COUNTED, "pn8.h=all", { p8: "0x8002" }],
  [COUNTED, "mem[0x10]=02F9", { mem: { "0x10": "02f9" } }],
  [COUNTED, "mem[0x10,3]=0", { mem: { "0x10": "000000" } }],
  [COUNTED, "mem[0x10,6].h=1,0x302...", { mem: { "0x10": "010002030100" } }],
])("for %j, reads %s", (instruction, setting, initial) => {
  expect(initialOf(instruction, setting)).toEqual(initial);
});

it("fills every vector of ZA, and sizes Z by the mode wherever svcr is set", () => {
  expect(Object.keys(initialOf(INTEGER, "za.s=1"))).toHaveLength(16);
  expect(initialOf(INTEGER, "z0.q=0,1", "svcr=2").z0).toBe(`0x1${"0".repeat(32)}`);
});

it("lets a setting change part of an earlier one", () => {
  expect(initialOf(INTEGER, "z0.s=1...", "z0.s[1]=5")).toEqual({ z0: "0x1000000010000000500000001" });
});

it.each([
  [INTEGER, ["z0.s[1]=5", "z0.s=1..."], "z0 is set twice"],
  [INTEGER, ["za0h.s[1]=5", "za0.s=1"], "za0h.s[1] is set twice"],
  [INTEGER, ["z0.s[4]=1"], "the last lane is 3"],
  [INTEGER, ["za0v.s[4]=1"], "last column is 3"],
  [INTEGER, ["za0.d=1;2;3"], "3 rows are given"],
  [INTEGER, ["z0.s=1f"], "is not a number"],
  [INTEGER, ["z0.s=0x1.8"], "is not a number"],
  [INTEGER, ["x0=1.5"], "write x0.f64="],
  [INTEGER, ["w8"], "expected NAME=VALUE"],
  [INTEGER, ["w8=4294967296"], "too wide for 32 bits"],
  [INTEGER, ["w8=010"], "leading zero"],
  [INTEGER, ["w8=ff"], "write 0x before hex digits"],
  [INTEGER, ["w8=1", "x8=1"], "x8 is set twice"],
  [INTEGER, ["fpcr=400000"], "write 0x before hex digits"],
  [INTEGER, ["z0=1,2"], "give the lanes a size"],
  [INTEGER, ["z0.s=1,2,3,4,5"], "5 lanes are given, and there are only 4"],
  [INTEGER, ["z0.s=1,,2"], "is not a number"],
  [INTEGER, ["z0.w=1"], "unknown lane type"],
  [INTEGER, ["x0.s=1"], "x0 has no lanes"],
  [FLOAT, ["z0.h=70000"], "outside the range"],
  [FLOAT, ["z0.s=1"], "could be integers or floating point"],
  [FLOAT, ["za4h.s[0]=1"], "the last .s tile is za3"],
  [FLOAT, ["za0h.s[4]=1"], "last row is 3"],
  [FP8, ["z0.b=1"], ".e5m2 or .e4m3"],
  [COUNTED, ["p8=all"], "reads p8 as a counter"],
  [COUNTED, ["pn8.s=17"], "from 0 to 16"],
  [COUNTED, ["mem[0x10]=0x01"], "in address order"],
])("for %j, refuses %j", (instruction, settings, cause) => {
  expect(() => initialOf(instruction, ...settings)).toThrow(cause);
});
