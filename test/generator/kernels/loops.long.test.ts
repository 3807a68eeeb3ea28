import { beforeAll, describe, expect, test } from "vitest";
import { typeCheck } from "../generate/support.js";
import { build, Failure, type Inputs, type Program, signed, unsigned, vectorOf, withBits } from "./support.js";

type Kind = "vector" | "scalar" | "JavaScript";

const clamp = (value: bigint, low: bigint, high: bigint) => (value < low ? low : value > high ? high : value);
const sum = (count: number, term: (index: number) => bigint) =>
  Array.from({ length: count }, (_, index) => term(index)).reduce((a, b) => a + b, 0n);
const isSet = (mask: bigint, bit: number) => unsigned(mask, bit, 1) === 1n;

/** A loop that gives each lane of the result the integer `r`. */
const lanes = (width: number, body: string, lane: (inputs: Inputs, e: number) => bigint): Program => ({
  asl: `for e = 0 to (VL DIV ${width}) - 1 do\n${body}\nresult[e *: ${width}] = r[0 +: ${width}];\nend;`,
  run: (inputs) => vectorOf(inputs.VL, width, (e) => lane(inputs, e)),
});

const PROGRAMS: Record<string, [Kind, Program]> = {
  "a sum of 64-bit lanes": [
    "vector",
    lanes(64, "let r = UInt(a[e *: 64]) + UInt(b[e *: 64]);", ({ a, b }, e) => unsigned(a, e, 64) + unsigned(b, e, 64)),
  ],
  "an unsigned maximum of 64-bit lanes": [
    "vector",
    lanes(64, "let r = Max(UInt(a[e *: 64]), UInt(b[e *: 64]));", ({ a, b }, e) =>
      clamp(unsigned(a, e, 64), unsigned(b, e, 64), 1n << 64n),
    ),
  ],
  "a saturating sum, which needs wider lanes than its elements": [
    "vector",
    lanes(
      8,
      "var r = SInt(a[e *: 8]) + SInt(b[e *: 8]);\nif r > 127 then r = 127; elsif r < -128 then r = -128; end;",
      ({ a, b }, e) => clamp(signed(a, e, 8) + signed(b, e, 8), -128n, 127n),
    ),
  ],
  "a predicated dot product with one group of each segment": [
    "vector",
    lanes(
      32,
      `var r = SInt(result[e *: 32]);
      for i = 0 to 3 do
        if mask[4 * e + i] == '1' then
          r = r + SInt(a[(4 * e + i) *: 8]) * UInt(b[(4 * (e - (e MOD 4) + (k MOD 4)) + i) *: 8]);
        end;
      end;`,
      ({ a, b, result, mask, k }, e) =>
        signed(result, e, 32) +
        sum(4, (i) =>
          isSet(mask, 4 * e + i) ? signed(a, 4 * e + i, 8) * unsigned(b, 4 * (e - (e % 4) + (k % 4)) + i, 8) : 0n,
        ),
    ),
  ],
  "a widening product": [
    "vector",
    lanes(
      64,
      "let r = SInt(a[e *: 32]) * SInt(b[(4 * e + 3) *: 16]);",
      ({ a, b }, e) => signed(a, e, 32) * signed(b, 4 * e + 3, 16),
    ),
  ],
  "a count of bits": [
    "vector",
    lanes(32, "let r = BitCount(a[e *: 32]);", ({ a }, e) => sum(32, (i) => unsigned(a, 32 * e + i, 1))),
  ],
  "a load that is out of range only where it is not made": [
    "vector",
    lanes(
      16,
      "var r : integer = 0;\nif k == 0 then r = UInt(a[(e + 1000000 * k) *: 16]); end;\nif e > 0 then r = r + UInt(b[(e - 1) *: 16]); end;",
      ({ a, b, k }, e) => (k === 0 ? unsigned(a, e, 16) : 0n) + (e > 0 ? unsigned(b, e - 1, 16) : 0n),
    ),
  ],
  "interleaved stores": [
    "vector",
    {
      asl: "for e = 0 to (VL DIV 32) - 1 do\nresult[(2 * e) *: 16] = a[e *: 16];\nresult[(2 * e + 1) *: 16] = b[e *: 16];\nend;",
      run: ({ VL, a, b }) => vectorOf(VL, 16, (e) => unsigned(e % 2 ? b : a, e >> 1, 16)),
    },
  ],
  "a predicated store, with turns left over": [
    "vector",
    {
      asl: "for e = 3 to (VL DIV 8) - 2 do\nif mask[e] == '1' then result[e *: 8] = a[e *: 8]; end;\nend;",
      run: ({ VL, a, result, mask }) =>
        vectorOf(VL, 8, (e) => unsigned(e >= 3 && e < VL / 8 - 1 && isSet(mask, e) ? a : result, e, 8)),
    },
  ],
  "checks that fail in one lane": [
    "vector",
    lanes(32, "let r = UInt(a[e *: 32]);\nassert r != 1;\nassert r != 0x7ffffffe;", ({ a }, e) => {
      if ([1n, 0x7ffffffen].includes(unsigned(a, e, 32))) throw new Failure();
      return unsigned(a, e, 32);
    }),
  ],
  "a turn that reads what the last one stored": [
    "scalar",
    {
      asl: "for e = 1 to (VL DIV 32) - 1 do\nresult[e *: 32] = result[(e - 1) *: 32] + a[e *: 32];\nend;",
      run: ({ VL, a, result }) =>
        vectorOf(VL, 32, (e) => unsigned(result, 0, 32) + sum(e, (i) => unsigned(a, i + 1, 32))),
    },
  ],
  "a running total": [
    "scalar",
    {
      asl: "var total = x[15:0];\nfor e = 0 to (VL DIV 16) - 1 do\ntotal = total + a[e *: 16];\nresult[e *: 16] = total;\nend;",
      run: ({ VL, a, x }) => vectorOf(VL, 16, (e) => x + sum(e + 1, (i) => unsigned(a, i, 16))),
    },
  ],
  "a division that only its guard makes safe": [
    "scalar",
    lanes(
      32,
      "var r = UInt(a[e *: 32]);\nif r > 9 && k MOD 4 != 0 then r = 100 DIVRM (k MOD 4); end;",
      ({ a, k }, e) => (unsigned(a, e, 32) > 9n && k % 4 ? 100n / BigInt(k % 4) : unsigned(a, e, 32)),
    ),
  ],
  "fields that straddle bytes": [
    "scalar",
    {
      asl: "for e = 0 to (VL DIV 32) - 1 do\nresult[(e * 7) +: 7] = a[(e * 6 + 1) +: 7];\nresult[(VL - 41 - e) +: 41] = b[e +: 41];\nend;",
      run({ VL, a, b, result }) {
        let vector = result;
        for (let e = 0; e < VL / 32; e++) {
          vector = withBits(withBits(vector, e * 7, 7, a >> BigInt(e * 6 + 1)), VL - 41 - e, 41, b >> BigInt(e));
        }
        return vector;
      },
    },
  ],
  "the saturated high half of a doubled 128-bit product": [
    "scalar",
    lanes(64, "let r = Min((2 * SInt(a[e *: 64]) * SInt(b[e *: 64])) >> 64, 2 ^ 63 - 1);", ({ a, b }, e) =>
      clamp((2n * signed(a, e, 64) * signed(b, e, 64)) >> 64n, -1n << 64n, (1n << 63n) - 1n),
    ),
  ],
  "a rounding shift either way by more than a lane": [
    "scalar",
    lanes(
      64,
      `let places = UInt(b[e *: 8]) MOD 100;
      var r = SInt(a[e *: 64]);
      if mask[e] == '1' then r = (r << places) >> 37; else r = (2 * r + (1 << places)) >> (places + 1); end;`,
      ({ a, b, mask }, e) => {
        const [value, places] = [signed(a, e, 64), unsigned(b, e, 8) % 100n];
        return isSet(mask, e) ? (value << places) >> 37n : (2n * value + (1n << places)) >> (places + 1n);
      },
    ),
  ],
  "a 128-bit integer that JavaScript passes in": [
    "scalar",
    {
      asl: `let wide = SInt(b[127:0]);\n${lanes(64, "let r = (wide + SInt(a[e *: 64])) >> 50;", () => 0n).asl}`,
      run: ({ VL, a, b }) => vectorOf(VL, 64, (e) => (signed(b, 0, 128) + signed(a, e, 64)) >> 50n),
    },
  ],
  "a register changed where it lies, while its old value is still wanted": [
    "vector",
    {
      asl: `var other = Z{VL}(m);
      for e = 0 to (VL DIV 8) - 1 do if mask[e] == '1' then other[e *: 8] = a[((VL DIV 8) - 1 - e) *: 8]; end; end;
      Z{VL}(m) = other;
      for e = 0 to (VL DIV 8) - 1 do result[e *: 8] = Z{VL}(m)[e *: 8] - b[e *: 8]; end;`,
      run: ({ VL, a, b, mask }) =>
        vectorOf(VL, 8, (e) => (isSet(mask, e) ? unsigned(a, VL / 8 - 1 - e, 8) - unsigned(b, e, 8) : 0n)),
    },
  ],
  "a comparison of integers with no bound": [
    "JavaScript",
    lanes(64, "let v = UInt(a[e *: 64]);\nlet r = if v * v * v * v > 2 ^ 252 then 1 else 0;", ({ a }, e) =>
      unsigned(a, e, 64) ** 4n > 2n ** 252n ? 1n : 0n,
    ),
  ],
};

describe("loops give BigInt's answers with kernels, without them, and in a reference model", () => {
  const entries = Object.entries(PROGRAMS).map(([name, [kind, program]], number) => ({ name, kind, program, number }));
  let built: Awaited<ReturnType<typeof build>>;
  beforeAll(async () => {
    built = await build(entries.map(({ program }) => program));
  });

  test.each(entries)("$name ($kind)", ({ kind, number }) => {
    expect(built.check(number, 6)).toBeGreaterThan(0);
    expect(built.kindOf(number)).toBe(kind);
  });

  test("the model passes strict tsc", () => {
    expect(typeCheck(built.out)).toMatchObject({ status: 0, stdout: "" });
  });
});
