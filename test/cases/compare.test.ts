import { describe, expect, it } from "vitest";
import { compareResults } from "../../src/cases/compare.js";
import { laneNumber, lanesOf } from "../../src/cases/lanes.js";

describe("two results", () => {
  const initial = { x1: "0x5", mem: { "0x10": "0001", "0x12": "0203" } };
  const compare = (expected, actual) =>
    compareResults(
      { word: "0x0", svl: 128, initial },
      { outcome: "ok", final: expected },
      { outcome: "ok", final: actual },
    );

  it("agree when they give the same whole state", () => {
    expect(compare({ x1: "0x05", z0: "0x0", svcr: "0x3", x2: "0x001" }, { x2: "0x1" })).toEqual([]);
    expect(compare({ mem: { "0x10": "00ffee03" } }, { mem: { "0x11": "ff", "0x012": "ee" } })).toEqual([]);
  });

  it("differ in a register that only one lists", () => {
    const difference = { kind: "register", register: "x1", width: 64, initial: "0x5" };
    expect(compare({ x1: "0x6" }, {})).toEqual([{ ...difference, expected: "0x6", actual: "0x5" }]);
    expect(compare({}, { x1: "0x0" })).toEqual([{ ...difference, expected: "0x5", actual: "0x0" }]);
    expect(compare({ svcr: "0x0" }, {})).toMatchObject([{ register: "svcr", actual: "0x3" }]);
  });

  it("differ in a byte", () => {
    expect(compare({}, { mem: { "0x13": "aa" } })).toEqual([
      { kind: "memory", address: "0x13", expected: "03", actual: "aa" },
    ]);
  });
});

describe("lanes", () => {
  it("count from the right", () => {
    expect(lanesOf("0x300000002", 128, 32)).toEqual([2n, 3n, 0n, 0n]);
  });

  it.each([
    [0x3dcccccdn, 32, "float", "0.1"],
    [0x7f7fffffn, 32, "float", "3.4028235e+38"],
    [0x80000000n, 32, "float", "-0.0"],
    [0x00000001n, 32, "float", "1e-45"],
    [0x7f800001n, 32, "float", "snan"],
    [0xffc00000n, 32, "float", "-nan"],
    [0x7bffn, 16, "float", "65504.0"],
    [0xfc00n, 16, "float", "-inf"],
    [0x3fc0n, 16, "bfloat", "1.5"],
    [0x3fb999999999999an, 64, "float", "0.1"],
    [1n, 64, "float", "5e-324"],
    [0xfffen, 16, "integer", "-2"],
    [0x3f800000n, 32, "bits", "1065353216 or 1.0"],
  ])("%s of %i bits as %s is %s", (lane, size, kind, text) => {
    expect(laneNumber(lane, { size, kind })).toBe(text);
  });
});
