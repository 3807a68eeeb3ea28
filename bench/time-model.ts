import type { Machine } from "../runtime/machine.js";
import { HOT_STEPS } from "../runtime/run.js";
import { EXECUTE } from "../runtime/state/memory.js";
import { loadState } from "../src/cases/index.js";
import type { Model } from "../src/model/index.js";
import { isFloat, LONGER, loopOf, type Workload } from "./workload.js";

/** Long enough to include the collection of any garbage, and short enough to fit between two interruptions. */
const SAMPLE_MS = 1.5;
/** The engine may still be optimising, so sampling goes on until the best time has stood this long. */
const SETTLED_MS = 20;
const CODE = 0x40_0000n;

/** Nanoseconds for one of the `steps` that `burst` makes: the best of the samples over at least `budgetMs`. */
function best(machine: Machine, steps: number, burst: () => void, budgetMs: number): number {
  const fresh = machine.state.slice();
  const start = performance.now();
  let least = Number.POSITIVE_INFINITY;
  let [improvedAt, total] = [start, 0];
  const isWarm = (): boolean => total > 2 * HOT_STEPS || least * HOT_STEPS > 1e8;
  for (let now = start; now - start < budgetMs || now - improvedAt < SETTLED_MS || !isWarm(); ) {
    let [spent, count] = [0, 0];
    for (const began = now; now - began < SAMPLE_MS; count += steps) {
      machine.state.set(fresh);
      const before = performance.now();
      burst();
      now = performance.now();
      spent += now - before;
    }
    const time = (spent * 1e6) / count;
    if (time < least * 0.95) improvedAt = now;
    [least, total] = [Math.min(least, time), total + count];
  }
  return least;
}

function machineFor(model: Model, { testCase }: Workload): Machine {
  const machine = model.createMachine({ svl: testCase.svl });
  loadState(machine, testCase.initial);
  return machine;
}

/** For one `machine.step`. */
export function timeStep(model: Model, workload: Workload, budgetMs: number): number {
  const { testCase, burst } = workload;
  const [machine, word] = [machineFor(model, workload), Number(testCase.word)];
  const steps = (): void => {
    for (let step = 0; step < burst; step++) {
      if (machine.step(word) !== "ok") throw new Error(`${testCase.word} stopped, so there is nothing to time`);
    }
  };
  return best(machine, burst, steps, budgetMs);
}

/** For one turn of a loop of the word under `machine.run`, unless the model lacks the loop's own instructions. */
export function timeRun(model: Model, workload: Workload, budgetMs: number): number | undefined {
  const code = loopOf([Number(workload.testCase.word)]);
  if (!code.every((word) => model.encodingOf(word))) return undefined;
  for (const turns of isFloat(workload.asm) ? [workload.burst] : [LONGER * workload.burst, workload.burst]) {
    const machine = machineFor(model, workload);
    machine.memory.map(CODE, new Uint8Array(Uint32Array.from(code).buffer), EXECUTE);
    machine.set("pc", CODE);
    const fresh = machine.state.slice();
    if (machine.run(turns * code.length) !== "ok") continue;
    machine.state.set(fresh);
    return best(machine, turns, () => machine.run(turns * code.length), budgetMs);
  }
  return undefined;
}
