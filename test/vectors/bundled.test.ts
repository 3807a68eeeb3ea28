import { describe, expect, it } from "vitest";
import { lanesOf, validateCase } from "../../src/cases/index.js";
import { loadModel } from "../../src/model/index.js";
import { createVectors } from "../../src/vectors/index.js";
import { distinct, generate } from "./support.js";

const model = await loadModel();
const { cases } = generate(model, 24 * 200);
const ran = cases.filter(({ outcome }) => outcome === "ok");

describe("vectors for the bundled model", () => {
  it.each([1, 2, 3])("reach every reachable statement and branch in 20 cases an encoding (seed %i)", (seed) => {
    const { pages, shared, total } = generate(model, 24 * 20, { seed }).coverage;
    expect([...pages, shared].flatMap(({ missed }) => missed)).toEqual([]);
    expect(pages).toHaveLength(10);
    expect(total.branches.reached).toBeGreaterThanOrEqual(24 * 2);
  });

  it("are a function of the seed and the index, in whatever order they are asked for", () => {
    const [same, other] = [1, 2].map((seed) => createVectors(model.core, { seed }));
    for (const index of [4799, 0, 2400, 30, 31, 29, 700, 4799]) {
      const { outcome: _outcome, detail: _detail, final: _final, ...question } = cases[index];
      expect(same.caseAt(index)).toEqual(question);
      expect(other.caseAt(index).initial).not.toEqual(question.initial);
    }
    expect(same.caseAt(2 ** 40).initial).not.toEqual(same.caseAt(2 ** 40 + 3 * 2 ** 35).initial);
  });

  it("are valid cases, labelled with their own encoding and assembly", () => {
    for (const testCase of cases.slice(0, 500)) {
      expect(validateCase(structuredClone(testCase), model)).toEqual(testCase);
      expect(model.encodingOf(Number(testCase.word))?.name).toBe(testCase.encoding);
      expect(model.assemble(String(testCase.asm))).toBe(Number(testCase.word));
    }
  });

  it.each(model.info.encodings)("give $name every field value, length and outcome", ({ name, fields, features }) => {
    const own = cases.filter(({ encoding }) => encoding === name);
    expect(own).toHaveLength(200);
    for (const [, low, width] of fields) {
      expect(distinct(own.map(({ word }) => (Number(word) >>> low) % 2 ** width))).toHaveLength(2 ** width);
    }
    expect(distinct(own.map(({ svl }) => svl))).toHaveLength(5);
    expect(distinct(own.map(({ outcome }) => outcome))).toEqual(["ok", "trap", "undefined"]);
    expect(distinct(own.flatMap(({ without = [] }) => without))).toEqual(expect.arrayContaining(features));
  });

  it("draw every mode, and every mix of RMode, FZ, FZ16, FIZ and AH", () => {
    expect(distinct(cases.map(({ initial }) => initial.svcr ?? "0x3"))).toEqual(["0x0", "0x1", "0x2", "0x3"]);
    expect(distinct(ran.map(({ initial }) => Number(initial.fpcr ?? 0) & 0x1c80003))).toHaveLength(64);
  });

  it("draw select registers near 2^32 and with high bits set", () => {
    const selects = ran.map(({ asm, initial }) => BigInt(String(initial[`x${/\[w(\d+)/.exec(String(asm))?.[1]}`])));
    expect(selects.filter((x) => x % 2n ** 32n >= 2n ** 32n - 8n).length).toBeGreaterThan(ran.length / 20);
    expect(selects.filter((x) => x >= 2n ** 32n).length).toBeGreaterThan(ran.length / 20);
  });

  it("weight lanes toward the edges", () => {
    const sizes = ran
      .filter(({ asm }) => String(asm).startsWith("fadd za.s"))
      .flatMap(({ asm, initial, svl }) => lanesOf(String(initial[/z\d+/.exec(String(asm))?.[0] ?? ""]), svl, 32))
      .map((lane) => Number(lane & 0x7fffffffn));
    const share = (low: number, high = low) =>
      sizes.filter((size) => size >= low && size <= high).length / sizes.length;
    const edges = [share(0), share(1, 0x7fffff), share(0x7f7fffff), share(0x7f800000)];
    const nans = [share(0x7f800001, 0x7fbfffff), share(0x7fc00000, 0x7fffffff)];
    expect(Math.min(...edges, ...nans)).toBeGreaterThan(0.005);
  });

  it("list what is written, and a few bystanders, but no more", () => {
    const listedFirst = ran.filter(({ initial, final }) => Object.keys(final).every((name) => name in initial));
    expect(listedFirst.length).toBeGreaterThan(ran.length * 0.9);
    // Eight sources, four rows and a select register; FPCR and FPSR; three bystanders.
    expect(Math.max(...ran.map(({ initial }) => Object.keys(initial).length))).toBeLessThanOrEqual(13 + 2 + 3);
  });
});
