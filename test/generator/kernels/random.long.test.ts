import { expect, test } from "vitest";
import { Random } from "../../../src/vectors/random.js";
import { randomProgram } from "./random-program.js";
import { build } from "./support.js";

const SEED = Number(process.env.KERNEL_SEED ?? 1);
const COUNT = Number(process.env.KERNEL_PROGRAMS ?? 60);

test("random loops give BigInt's answers with kernels, without them, and in a reference model", {
  timeout: COUNT * 2000,
}, async () => {
  const programs = Array.from({ length: COUNT }, (_, number) => randomProgram(new Random(SEED, number)));
  const built = await build(programs);
  const answering = programs.flatMap((_, number) => (built.check(number, 2) > 0 ? built.kindOf(number) : []));
  for (const kind of ["vector", "scalar"]) {
    expect(answering.filter((each) => each === kind).length, kind).toBeGreaterThan(COUNT / 10);
  }
});
