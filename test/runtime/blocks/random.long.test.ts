import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { loadModel } from "../../../src/model/load.js";
import { Random } from "../../../src/vectors/random.js";
import { release, wholeModel } from "../../support/index.js";
import { compare, counterOf, wordOf } from "./support.js";
import { toyModel, word } from "./toy.js";

const FIRST = Number(process.env.BLOCK_SEED ?? 0);
const PROGRAMS = Number(process.env.BLOCK_PROGRAMS ?? 50);
const LENGTH = 8;

/** A module that the engine refused would only be stepped, and so agree. */
const invalid: unknown[] = [];

beforeEach(() => {
  const { Module } = WebAssembly;
  function checked(bytes: BufferSource) {
    try {
      return new Module(bytes);
    } catch (error) {
      invalid.push(error);
      throw error;
    }
  }
  vi.spyOn(WebAssembly, "Module").mockImplementation(checked);
});

afterEach(() => {
  vi.restoreAllMocks();
  expect(invalid.splice(0)).toEqual([]);
});

test("random programs of made-up instructions agree with the reference model's steps", async () => {
  const [{ model, out }, { model: witness }] = [await toyModel(), await toyModel({ reference: true })];
  const tally = { retired: 0, compiled: 0, faults: 0, rewrites: 0 };
  const { encodings } = model.info;
  for (let seed = FIRST; seed < FIRST + PROGRAMS; seed++) {
    const random = new Random(seed);
    const chosen = [encodings[seed % encodings.length], ...Array.from({ length: 6 }, () => random.pick(encodings))];
    const words = [...chosen.map((each) => wordOf(random, each)), word("store", { d: 1, n: 2 })];
    compare({ model, witness, compiled: counterOf(out) }, seed, words, tally);
  }
  expect(tally.compiled / tally.retired).toBeGreaterThan(0.2);
  expect(Math.min(tally.faults, tally.rewrites)).toBeGreaterThan(20);
});

test.skipIf(!release("xml-2025-09"))("random programs of a whole release agree with their steps", async () => {
  const folder = await wholeModel();
  const [model, compiled] = [await loadModel(folder), counterOf(folder)];
  const { encodings } = model.info;
  const base = encodings.filter(({ group }) => group === "base");
  const tally = { retired: 0, compiled: 0, faults: 0, rewrites: 0 };
  for (let seed = FIRST; seed < FIRST + PROGRAMS; seed++) {
    const random = new Random(seed);
    // A stride that is prime takes each encoding in turn.
    const swept = Array.from(
      { length: LENGTH },
      (_, at) => encodings[((seed * LENGTH + at) * 7919) % encodings.length],
    );
    const words = swept
      .flatMap((each) => (random.chance(0.3) ? [random.pick(base), each] : [each]))
      .map((each) => wordOf(random, each));
    compare({ model, compiled }, seed, [...words, model.assemble("str w1, [x2]")], tally);
  }
  if (process.env.BLOCK_PROGRAMS) console.log(tally);
  expect(tally.compiled / tally.retired).toBeGreaterThan(0.2);
  expect(Math.min(tally.faults, tally.rewrites)).toBeGreaterThan(20);
});

test.skipIf(!release("xml-2025-09"))("copies and fills agree with their steps, whole or begun midway", async () => {
  const folder = await wholeModel();
  const [model, compiled] = [await loadModel(folder), counterOf(folder)];
  const tally = { retired: 0, compiled: 0, faults: 0, rewrites: 0 };
  for (let seed = FIRST; seed < FIRST + PROGRAMS / 2; seed++) {
    const family = ["cpy", "cpyf", "set"][seed % 3];
    const operands = family === "set" ? "[x0]!, x2!, x1" : "[x0]!, [x1]!, x2!";
    const stages = ["p", "m", "e"].slice(seed % 4 === 3 ? 1 : 0).map((stage) => `${family}${stage} ${operands}`);
    const near = seed % 2 ? ["add x1, x0, #9"] : ["sub x1, x0, #9"];
    const lines = ["and x2, x2, #0x1ff", ...(seed % 5 < 2 ? near : []), ...stages];
    const words = lines.map((line) => model.assemble(line));
    compare({ model, compiled }, seed, words, tally);
  }
  if (process.env.BLOCK_PROGRAMS) console.log(tally);
  expect(tally.compiled / tally.retired).toBeGreaterThan(0.2);
  expect(tally.faults).toBeGreaterThan(20);
});
