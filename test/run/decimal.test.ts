import fc from "fast-check";
import { expect, it } from "vitest";
import { laneNumber } from "../../src/cases/lanes.js";
import { floatBits } from "../../src/run/decimal.js";

const HALF = { exponentBits: 5, fractionBits: 10 };
const SINGLE = { exponentBits: 8, fractionBits: 23 };
const DOUBLE = { exponentBits: 11, fractionBits: 52 };
const E4M3 = { exponentBits: 4, fractionBits: 3, noInfinity: true };

it("reads a decimal to the double that the host reads", () => {
  const view = new DataView(new ArrayBuffer(8));
  const property = fc.property(fc.bigInt(1n, 10n ** 25n), fc.integer({ min: -323, max: 280 }), (digits, power) => {
    view.setFloat64(0, Number(`${digits}e${power}`));
    return floatBits(`${digits}e${power}`, DOUBLE) === view.getBigUint64(0);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

it.each([
  // Just past the tie between 1 and its successor, by less than a double holds.
  ["1.00000005960464477539062500000000001", SINGLE, 0x3f800001n],
  ["1.000000059604644775390625", SINGLE, 0x3f800000n],
  ["-0.0", SINGLE, 0x80000000n],
  ["65519.9", HALF, 0x7bffn],
  ["65520", HALF, "out of range"],
  ["6e-8", HALF, 1n],
  ["1e-9", HALF, "out of range"],
  ["1e999999999", DOUBLE, "out of range"],
  ["448", E4M3, 0x7en],
  ["nan", E4M3, 0x7fn],
  ["inf", E4M3, "out of range"],
  ["1.2.3", SINGLE, "not a number"],
])("reads %s", (text, format, bits) => {
  expect(floatBits(text, format)).toBe(bits);
});

it.each([
  ["float", HALF],
  ["bfloat", { exponentBits: 8, fractionBits: 7 }],
])("reads back what is shown for a 16-bit %s", (kind, format) => {
  const wrong = [];
  for (let lane = 0n; lane < 0x10000n; lane += 7n) {
    const text = laneNumber(lane, { size: 16, kind });
    if (!text.includes("nan") && floatBits(text, format) !== lane) wrong.push(text);
  }
  expect(wrong).toEqual([]);
});
