import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadModel } from "../../src/index.js";

const model = await loadModel();
const fresh = (options = {}) => model.createMachine({ svl: 128, ...options });

it.each([
  ["w8", 5n, { x8: 5n }],
  ["w8.i32", -1, { x8: 0xffffffffn }],
  ["Z0.S", [1, -1n], { z0: 0xffffffff_00000001n }],
  ["z0.s", 0x2_00000001n, { "z0.s": [1n, 2n, 0n, 0n] }],
  ["z0.b", Uint8Array.of(250, 1), { "z0.i8[0]": -6n, "z0.u8[0]": 250n, "z0.h[0]": 0x1fan }],
  ["z0.f32", [1.5, -0], { z0: 0x80000000_3fc00000n, "z0.f32": [1.5, -0, 0, 0] }],
  ["z0.f16[1]", 65504, { z0: 0x7bff0000n }],
  ["z0.bf16", [1, Number.NaN], { z0: 0x7fc03f80n }],
  ["z0.e4m3", [448], { z0: 0x7en, "z0.e4m3[0]": 448 }],
  ["v1.2s", [1, 2], { z1: 0x2_00000001n, d1: 0x2_00000001n, s1: 1n }],
  ["d1.f64", 2, { z1: 0x4000000000000000n }],
  ["za[3].h[1]", 7, { "za[3]": 0x70000n }],
  ["za1h.s[2]", [1, 2], { "za[9]": 0x2_00000001n, "za1v.s[1]": [0n, 0n, 2n, 0n], "za1.s[2][1]": 2n }],
  ["za1v.d[1]", [5, 6], { "za[1]": 5n << 64n, "za[9]": 6n << 64n }],
  [
    "za7.d",
    [[1, 2], [3]],
    {
      "za[7]": (2n << 64n) | 1n,
      "za[15]": 3n,
      "za7v.d": [
        [1n, 3n],
        [2n, 0n],
      ],
    },
  ],
  ["p1.s", [1, 0, 1], { p1: 0x101n, "p1.h[4]": 1n }],
  ["zt0.s[15]", 1, { zt0: 1n << 480n }],
])("sets %s", (name, value, expected) => {
  const machine = fresh();
  machine.set(name, value);
  expect(Object.fromEntries(Object.keys(expected).map((view) => [view, machine.get(view)]))).toEqual(expected);
});

it("zeroes the rest of a register as an instruction does, and leaves it for one lane", () => {
  const machine = fresh({ svl: 256 });
  const ones = (1n << 256n) - 1n;
  for (const name of ["z0", "z1", "z2"]) machine.set(name, ones);
  machine.set("x8", 1n << 40n);
  machine.set("w8", 1n);
  machine.set("s0", 1n);
  machine.set("v1.s[0]", 0);
  machine.set("z2.d", [1]);
  expect(["x8", "z0", "z1", "z2"].map((name) => machine.get(name))).toEqual([1n, 1n, ones - 0xffffffffn, 1n]);
});

it("follows the vector length of the mode, and sees what an instruction wrote", () => {
  const machine = fresh({ svl: 256, vl: 128 });
  machine.set("z1.f32", [1.5, 2]);
  expect(machine.step(model.assemble("fadd za.s[w8, 1], {z0.s-z1.s}"))).toBe("ok");
  expect(machine.get("za1h.f32[4]")).toEqual([1.5, 2, 0, 0, 0, 0, 0, 0]);
  machine.set("svcr", 2n);
  expect([machine.get("z1.s").length, machine.get("za0.s").length]).toEqual([4, 8]);
});

it("rounds a number as the host does, and reads it back", () => {
  const machine = fresh();
  const property = fc.property(fc.double(), (value) => {
    machine.set("z0.f64[0]", value);
    expect(machine.get("z0.f64[0]")).toBe(value);
    const single = Math.fround(value);
    const isLost = single !== value && (single === 0 || Math.abs(single) === Number.POSITIVE_INFINITY);
    if (isLost) return void expect(() => machine.set("z0.f32[0]", value)).toThrow("outside the range");
    machine.set("z0.f32[0]", value);
    expect(machine.get("z0.f32[0]")).toBe(single);
  });
  fc.assert(property, { seed: 1, numRuns: 300, examples: [[Number.MIN_VALUE], [0.1], [1e-40], [2 ** 24 + 1]] });
});

describe("a wrong argument is a UsageError, and changes nothing", () => {
  it.each([
    [8, 1n, "name is a string"],
    [undefined, 1n, "name is a string"],
    ["w31", 1n, "unknown register w31"],
    ["w8", "1", "must be a bigint"],
    ["w8", 1n << 32n, "does not fit"],
    ["z0", [1n], "must be a bigint"],
    ["z0.s", "1,2", "must be an array"],
    ["z0.s", null, "must be an array"],
    ["z0.s", [1, "2"], "must be a bigint or a number"],
    ["z0.s", [1, 1.5], "as in z0.f32"],
    ["z0.s", Float32Array.of(1), "as in z0.f32"],
    ["z0.d", [2 ** 60], "may not be exact"],
    ["z0.b", [1, 256], "does not fit"],
    ["z0.s", [1, 2, 3, 4, 5], "only 4"],
    ["z0.f32", [1n], "must be a number"],
    ["z0[1]", 1n, "give the lanes a size"],
    ["z0.s[1][1]", 1n, "an index too many"],
    ["za0.s", [1, 2], "each row"],
    ["za0h", 1n, "give the tile's lanes a size"],
    ["p0.s", [2], "0 or 1"],
  ])("%s = %s", (name, value, cause) => {
    const machine = fresh();
    const error = expect.objectContaining({ name: "UsageError", message: expect.stringContaining(cause) });
    expect(() => machine.set(name, value)).toThrow(error);
    expect(machine.get("z0")).toBe(0n);
  });
});
