import type { Machine } from "../runtime/machine.js";
import { loadState } from "../src/cases/index.js";
import type { Model } from "../src/model/index.js";
import type { Workload } from "./workload.js";

/** Long enough to include the collection of any garbage, and short enough to fit between two interruptions. */
const SAMPLE_MS = 3;
/** The engine may still be optimising, so sampling goes on until the best time has stood this long. */
const SETTLED_MS = 30;

function timeBurst(machine: Machine, word: number, steps: number): number {
  const start = performance.now();
  for (let step = 0; step < steps; step++) machine.step(word);
  return performance.now() - start;
}

/** Nanoseconds for one `machine.step`: the best of the samples taken over at least `budgetMs`. */
export function timeModel(model: Model, { testCase, burst }: Workload, budgetMs: number): number {
  const word = Number(testCase.word);
  const machine = model.createMachine({ svl: testCase.svl });
  loadState(machine, testCase.initial);
  const fresh = machine.state.slice();
  const outcome = machine.step(word);
  if (outcome !== "ok") throw new Error(`${testCase.word} gave ${outcome}, so there is nothing to time`);

  const start = performance.now();
  let best = Number.POSITIVE_INFINITY;
  let improvedAt = start;
  for (let now = start; now - start < budgetMs || now - improvedAt < SETTLED_MS; ) {
    let spent = 0;
    let steps = 0;
    for (const began = now; now - began < SAMPLE_MS; now = performance.now()) {
      machine.state.set(fresh);
      spent += timeBurst(machine, word, burst);
      steps += burst;
    }
    const time = (spent * 1e6) / steps;
    if (time < best * 0.95) improvedAt = now;
    best = Math.min(best, time);
  }
  return best;
}
