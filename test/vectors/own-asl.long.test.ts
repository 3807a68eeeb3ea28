import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { Evaluator } from "../../src/cases/index.js";
import { loadModel, type Model } from "../../src/model/index.js";
import { createVectors } from "../../src/vectors/index.js";
import { aslmodel, tempDir } from "../support/index.js";
import { distinct, generate } from "./support.js";

/** Made-up instructions, which the generator knows only by watching them run. */
const SPEC = {
  "swap.asl": `@instruction SWAP
@encoding swap_z_p_rr
@bits     11000001111111 Pg:3 Rm:5 Rn:5 Zt:5
@where    Rm != '11111'
@syntax   SWAP <Zt>.S, <Pg>, <base>, <index>
@decode
integer n = UInt(Rn);
@symbols
<Zt> = Z[Zt]
<Pg> = P[Pg]
<base> = Rn
<index> = Rm
@operation
CheckStreamingSVEEnabled();
constant integer VL = CurrentVL;
bits(VL DIV 8) mask = P[UInt(Pg), VL DIV 8];
bits(VL) lanes = Z[UInt(Zt), VL];
bits(64) base = if n == 31 then SP[] else X[n, 64];
for lane = 0 to (VL DIV 32) - 1
    if mask<lane * 4> == '1' then
        bits(64) address = base + (UInt(X[UInt(Rm), 64]) + lane) * 4;
        bits(32) old = LoadMemory(address);
        StoreMemory(address, Elem[lanes, lane, 32]);
        Elem[lanes, lane, 32] = old;
Z[UInt(Zt), VL] = lanes;
`,
  "rare.asl": `@instruction RARE
@encoding rare_r
@bits     110000011111100000000000000 Rd:5
@syntax   RARE <Xd>
@decode
integer d = UInt(Rd);
@symbols
<Xd> = X[Rd]
@operation
if X[0, 64]<4:0> == '10110' then
    if X[1, 64]<0> == '1' then
        X[d, 64] = Ones(64);
`,
};

describe("vectors for instructions of one's own", () => {
  let model: Model;
  let swaps: ReturnType<typeof generate>["cases"];
  beforeAll(async () => {
    const out = join(tempDir(), "model");
    expect(aslmodel(["generate", tempDir(SPEC), "--out", out])).toMatchObject({ status: 0, stderr: "" });
    model = await loadModel(out);
    swaps = generate(model, 600, { only: ["swap"] }).cases;
  });

  it("map the memory that is accessed, at an address that a process can have, and at times leave it unmapped", () => {
    const stores = swaps.filter(({ final }) => final.mem);
    const addresses = stores.flatMap(({ initial }) => Object.keys(initial.mem ?? {}).map(BigInt));
    expect(stores.length).toBeGreaterThan(400);
    expect(addresses.filter((address) => address >> 24n !== 0x10n).length).toBeLessThan(addresses.length / 50);
    expect(distinct(swaps.map(({ outcome }) => outcome))).toEqual(["fault", "ok", "trap"]);
    expect(stores.some(({ initial }) => initial.sp)).toBe(true);
  });

  it("draw predicates that are empty, partial and full", () => {
    const masks = swaps
      .filter(({ svl, outcome }) => svl === 128 && outcome === "ok")
      .map(({ word, initial }) => Number(initial[`p${(Number(word) >> 15) & 7}`]) & 0x1111);
    expect(distinct(masks)).toHaveLength(16);
  });

  it("keep to an encoding's constraints", () => {
    expect(distinct(swaps.map(({ word }) => (Number(word) >> 10) & 31))).toHaveLength(31);
  });

  it("list every register that is read", () => {
    const read = new Set<string>();
    const evaluator = new Evaluator(model, { read: ({ name }) => read.add(name) });
    for (const testCase of swaps) {
      read.clear();
      evaluator.evaluate(testCase);
      expect([...read].filter((name) => name !== "svcr" && !(name in testCase.initial))).toEqual([]);
    }
  });

  it("steer to a branch that chance alone seldom takes", () => {
    const evaluator = new Evaluator(model);
    const runsThatWrite = (firstCase: number) =>
      Array.from({ length: 30 }, (_, seed) => createVectors(model.core, { seed, only: ["rare"] })).filter((vectors) =>
        Array.from({ length: 20 }, (_, index) => evaluator.evaluate(vectors.caseAt(firstCase + index))).some(
          ({ final }) => Object.keys(final).length > 0,
        ),
      ).length;
    // Only an encoding's first cases are steered, so later ones are the control.
    expect(runsThatWrite(0)).toBeGreaterThan(3 * runsThatWrite(1000));
  });
});
