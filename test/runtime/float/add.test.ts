import { describe, expect, test } from "vitest";
import { ADDITIONS } from "../../../generator/tuned/additions.js";
import { buildKernel } from "../../../runtime/float/add-kernels.js";
import * as float from "../../../runtime/float/index.js";
import { SCRATCH_OFFSET } from "../../../runtime/state/layout.js";
import { views } from "../../../runtime/state/workspace.js";
import { readBytes, writeBytes } from "../../../runtime/values/bytes.js";
import { Random } from "../../../src/vectors/random.js";
import { fpcrOf, laneOf, STYLES } from "../../generator/float/operands.js";
import { BFLOAT, DOUBLE, HALF, negated, SINGLE, Unit } from "./exact.js";

const RUNS = Number(process.env.FLOAT_RUNS ?? 200);
const exported = float as unknown as Record<string, (...args: unknown[]) => number | bigint>;
const slot = (index: number) => SCRATCH_OFFSET + 256 * index;

describe.each(ADDITIONS.map((each) => [each.values.name, each] as const))("%s", (name, { width, subtracts, lanes }) => {
  const format = width === 64 ? DOUBLE : width === 32 ? SINGLE : name.startsWith("BF") ? BFLOAT : HALF;
  const bytes = width / 8;
  const passed = (bits: bigint) => (width === 64 ? bits : Number(BigInt.asIntN(32, bits)));

  function exact([a, b]: bigint[], fpcr: number) {
    const unit = new Unit(fpcr);
    const second = unit.read(format, b);
    return unit.write(format, unit.sum(unit.read(format, a), subtracts ? negated(second) : second));
  }

  /** Some pairs all but cancel. */
  function pairOf(random: Random) {
    const style = random.pick([...STYLES, "edgy", "edgy"] as const);
    const [a, b] = [0, 1].map(() => laneOf(random, width, style, format === BFLOAT));
    const close = BigInt.asUintN(width, (subtracts ? a : a ^ format.sign) + BigInt(random.between(-1, 1)));
    return [a, random.chance(0.2) ? close : b];
  }

  test("is exact by value and lane by lane, in place too, and writes nothing else", () => {
    const random = new Random(Number(process.env.FLOAT_SEED ?? 1));
    for (let run = 0; run < RUNS; run++) {
      const pairs = Array.from({ length: random.chance(0.75) ? 128 / width : random.below(12) }, () => pairOf(random));
      const [fpcr, target] = [Number(fpcrOf(random)), random.below(3)];
      const expected = pairs.map((pair) => exact(pair, fpcr));
      const context = `${pairs.flat().map((each) => each.toString(16))} with FPCR ${fpcr.toString(16)}`;
      expect(
        pairs.map((pair) => exported[name](...pair.map(passed), fpcr)),
        context,
      ).toEqual(expected.map(passed));

      views.U8.fill(0xa5, slot(0), slot(3));
      for (const [lane, pair] of pairs.entries())
        for (const side of [0, 1]) writeBytes(views.U8, slot(side) + lane * bytes, bytes, pair[side]);
      const before = views.U8.slice(0, slot(3));
      exported[lanes.name](pairs.length, slot(target), slot(0), slot(1), fpcr);
      expect(
        pairs.map((_, lane) => readBytes(views.U8, slot(target) + lane * bytes, bytes)),
        context,
      ).toEqual(expected);
      before.set(views.U8.subarray(slot(target), slot(target) + pairs.length * bytes), slot(target));
      expect(Buffer.compare(views.U8.subarray(0, slot(3)), before)).toBe(0);
    }
  });
});

test.each(Object.entries(buildKernel))("the %s kernel is valid WebAssembly", (_, build) => {
  expect(build()).toBeTypeOf("function");
});
