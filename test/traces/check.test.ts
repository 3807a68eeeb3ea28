import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, it } from "vitest";
import { InputError } from "../../common/text/errors.js";
import { loadModel, type Model } from "../../src/model/index.js";
import { addLine, around, changeDigit, dropLine, INSTRUCTION, where } from "./changes.js";
import { asLog, asTarmac, runDevice } from "./device.js";
import { check, hex, seeded } from "./support.js";

let model: Model;
beforeAll(async () => {
  model = await loadModel();
});

describe.each([128, 512])("a sound device at %i bits", (svl) => {
  const run = runDevice(svl, 30, svl);

  it.each(["IT", "ES"] as const)("passes in the %s style", async (style) => {
    expect(await check(model, asTarmac(run, style))).toMatchObject({
      full: 30,
      inPart: 0,
      none: 0,
      found: [],
      notes: [],
    });
  });

  it("passes as a log", async () => {
    expect(await check(model, asLog(run))).toMatchObject({ full: 30, inPart: 0, none: 1, found: [] });
  });
});

describe("one change is one finding, at its line", () => {
  it.each(["IT", "ES"] as const)("in the %s style", async (style) => {
    const random = seeded(7);
    const lines = asTarmac(runDevice(2, 10), style).split("\n");
    const instructions = where(lines, INSTRUCTION);
    const results = where(lines, / R /, instructions[0]);
    const pick = (items) => items[random(items.length)];
    for (let round = 0; round < 6; round++) {
      for (const change of [
        changeDigit(lines, pick(results), /_S_\d+ (.*)/, random),
        changeDigit(lines, pick(instructions.slice(1)), /(?:\) |ES +\()(\w+)/, random),
        addLine(lines, pick(results), `R X${random(31)} ${hex(1000 + random(1000), 16)}`),
        addLine(lines, pick(results), `R Z${random(32)} ${hex(random(1000), 32)}`),
      ]) {
        expect(
          (await check(model, change.text)).found.map(({ line }) => line),
          change.how,
        ).toEqual([change.line]);
      }
      for (const change of [dropLine(lines, pick(results)), dropLine(lines, pick(instructions.slice(1, -1)))]) {
        const { found } = await check(model, change.text);
        const [first, last] = around(change);
        expect(
          found.map(({ line }) => line >= first && line <= last),
          change.how,
        ).toEqual([true]);
      }
    }
  });

  it("in a log whose address is that of another instruction", async () => {
    const text = asLog(runDevice(3, 6)).replace("PC=000000000000800c", "PC=0000000000008004");
    expect((await check(model, text)).brief).toEqual([
      `${where(text.split("\n"), /PC=/)[3] + 1}: a wrong next address`,
    ]);
  });

  it("in a log", async () => {
    const random = seeded(8);
    const lines = asLog(runDevice(3, 6)).split("\n");
    const states = where(lines, /^ ?(PC|X\d\d|Z\d\d|P\d\d|ZA\[\d+\])=/, where(lines, /PC=/)[1]);
    for (let round = 0; round < 40; round++) {
      const at = states[random(states.length)];
      const change = changeDigit(lines, at, /=([\w:]+)$/, random);
      expect(
        (await check(model, change.text)).found.map(({ line }) => line),
        change.how,
      ).toEqual([change.line]);
    }
  });
});

const ADD = "c1201810 O EL0t_n : ADD za.s[w8,0,vgx2],{z0.s,z1.s},z0.s";
const FADD = "c1a01c00 O EL0t_n : FADD za.s[w8,0,vgx2],{z0.s,z1.s}";
const lane = (value: number | string) => `00000000_00000000_00000000_${String(value).padStart(8, "0")}`;
const trace = (...lines: string[]) => {
  let count = 0;
  const whole = lines.map((line) => (/^\w{8} O/.test(line) ? `IT ${hex(0x1000 + 4 * count++, 8)} ${line}` : line));
  return `${whole.map((line) => `0 clk ${line}\n`).join("")}0 clk CADI E simulation_stopped\n`;
};
const INPUTS = ["R X8 0000000000000000", `R Z0 ${lane(2)}`, `R Z1 ${lane(5)}`];
const SUMS = [ADD, `R ZA[0] ${lane(4)}`, `R ZA[8] ${lane(7)}`];

describe("what is not known", () => {
  it("is not held against the device, and the rest is", async () => {
    const unknown = [INPUTS[0], INPUTS[1], ADD, `R ZA[0] ${lane(4)}`, `R ZA[8] ${lane(1234)}`];
    expect(await check(model, trace(...unknown))).toMatchObject({ full: 0, inPart: 1, found: [] });
    expect((await check(model, trace(...unknown.with(3, `R ZA[0] ${lane(5)}`)))).brief).toEqual(["4: a wrong value"]);
  });

  it("may be single digits", async () => {
    const inputs = INPUTS.with(2, "R Z1 xxxxxxxx_00000000_00000000_00000005");
    const sums = SUMS.with(2, "R ZA[8] 12345678_00000000_00000000_0000000x");
    expect(await check(model, trace(...inputs, ...sums))).toMatchObject({ inPart: 1, found: [] });
    expect((await check(model, trace(...inputs, ...sums.with(2, `R ZA[8] ${lane(17)}`)))).brief).toEqual([
      "6: a wrong value",
    ]);
  });

  it("may decide which rows are written", async () => {
    const result = await check(model, trace(...INPUTS.slice(1), ADD, `R ZA[3] ${lane(4)}`, `R ZA[11] ${lane(7)}`));
    expect(result).toMatchObject({ full: 0, inPart: 0, none: 1, found: [] });
  });

  // 1 + 2^-24 is a tie: it gives 1 unless rounding is upward.
  const tie = (result: string) => [
    "d5380000 O EL0t_n : MRS",
    `R ZA[0] ${lane("3f800000")}`,
    FADD,
    `R ZA[0] ${lane(result)}`,
  ];
  const rounding = (...results: string[]) =>
    trace(INPUTS[0], `R Z0 ${lane("33800000")}`, `R Z1 ${lane(0)}`, `R ZA[8] ${lane(0)}`, ...results.flatMap(tie));

  it("may be the rounding mode, which then holds", async () => {
    expect(await check(model, rounding("3f800001", "3f800001"))).toMatchObject({ full: 2, found: [] });
    expect((await check(model, rounding("3f800001", "3f800000"))).brief).toEqual(["12: a wrong value"]);
    expect((await check(model, rounding("3f800000", "3f800001"))).brief).toEqual(["12: a wrong value"]);
    expect((await check(model, rounding("3f800002"))).brief).toEqual(["8: a wrong value"]);
  });
});

it("fails an instruction that ran where it must trap, or that the device's profile lacks", async () => {
  const { found } = await check(model, trace(...INPUTS, "R SVCR 00000001", ...SUMS));
  expect(found.map(({ lines }) => lines[1])).toEqual(["outcome: model trap (ZA off), device ok"]);
  const lacking = await check(model, trace(...INPUTS, ...SUMS), { profile: { without: ["FEAT_SME2"] } });
  expect(lacking.found.map(({ lines }) => lines[1])).toEqual(["outcome: model undefined, device ok"]);
});

it("carries on from the device's values, or from the model's if only the trace was wrong", async () => {
  const accumulate = "c1a01c10 O EL0t_n : ADD za.s[w8,0,vgx2],{z0.s,z1.s}";
  const after = (sum: number) =>
    trace(...INPUTS, ...SUMS.with(1, `R ZA[0] ${lane(1)}`), accumulate, `R ZA[0] ${lane(sum)}`, `R ZA[8] ${lane("c")}`);
  expect((await check(model, after(3))).brief).toEqual(["5: a wrong value"]);
  expect((await check(model, after(6))).brief).toEqual(["5: a wrong value"]);
  expect((await check(model, after(9))).brief).toEqual(["5: a wrong value", "8: a wrong value"]);
});

it("keeps each CPU's registers apart", async () => {
  const [a, b] = [1, 2].map((seed) =>
    asTarmac(runDevice(seed, 5, 128 * seed), "IT", `cpu${seed}`)
      .split("\n")
      .slice(0, -2),
  );
  const mixed = [...b.flatMap((line, at) => [line, ...a.slice(at, at + 1)]), ""].join("\n");
  expect(await check(model, mixed)).toMatchObject({ full: 10, found: [] });
});

it("says once what a producer leaves out throughout, and accepts it when told to", async () => {
  const text = asTarmac(runDevice(4, 9)).replace(/^[1-9]\d* clk R ZA.*\n/gm, "");
  const { found } = await check(model, text);
  expect(found).toMatchObject([{ kind: "omission", line: 80, title: "the trace shows no write to ZA" }]);
  expect(found[0].lines[1]).toMatch(/first of 9 instructions.*--accept za$/);
  expect(await check(model, text, { accept: ["za"] })).toMatchObject({ full: 0, inPart: 0, none: 9, found: [] });
});

describe.each([
  ["Tarmac", asTarmac(runDevice(5, 4)), 4],
  ["a log", asLog(runDevice(5, 4)), 4],
])("%s", (_, text, count) => {
  it("that is cut anywhere is checked up to there, and says so", async () => {
    const random = seeded(9);
    let most = 0;
    for (let round = 0; round < 40; round++) {
      const cut = text.slice(0, text.length - 1 - random(text.length / 3));
      const { found, end, full } = await check(model, cut);
      expect(found).toEqual([]);
      if (!cut.endsWith("\n")) expect(end.how).not.toBe("whole");
      most = Math.max(most, full);
    }
    expect(most).toBeGreaterThanOrEqual(count - 1);
    const packed = gzipSync(text, { level: 0 });
    expect(await check(model, packed.subarray(0, packed.length - 200))).toMatchObject({
      found: [],
      end: { how: "cut" },
    });
  });

  it("that is damaged at random is checked, or refused with its line", async () => {
    const random = seeded(10);
    const pieces = [
      " ",
      "\n",
      "-",
      "x",
      "_",
      ":",
      "(",
      "<255:0>",
      "ffffffffffffffffff",
      "ZA0V_B_15",
      " MW8 ",
      "\nLD ",
      "\nEXC\n",
      "9",
    ];
    const seen = { checked: 0, refused: 0 };
    for (let round = 0; round < 100; round++) {
      let damaged = text;
      for (let edits = 1 + random(3); edits > 0; edits--) {
        const at = damaged.length - random(damaged.length / 2);
        damaged =
          damaged.slice(0, at) + (random(3) ? pieces[random(pieces.length)] : "") + damaged.slice(at + random(12));
      }
      try {
        await check(model, damaged);
        seen.checked++;
      } catch (error) {
        expect(error, String(error.stack)).toBeInstanceOf(InputError);
        expect(error.message).toMatch(/^t:\d+: /);
        seen.refused++;
      }
    }
    expect(Math.min(seen.checked, seen.refused)).toBeGreaterThan(0);
  });
});
