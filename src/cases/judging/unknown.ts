/** How far an UNKNOWN value reaches: to the bits that change when it does. */

import type { Outcome } from "../../../runtime/outcome.js";
import { registerNamed } from "../../../runtime/state/layout.js";
import { initialValue } from "../case.js";
import { type Bits, differing, either, NO_BITS, type Place } from "./bits.js";
import type { Fill, Reruns, Run } from "./reruns.js";

/** A run, and the bits of its result that could as well be otherwise. */
export interface OpenRun {
  readonly run: Run;
  readonly open: Bits;
}

/** A different mixture of bits for each seed and occurrence. */
function mixed(seed: number): Fill {
  return (occurrence, width) => {
    let state = BigInt(seed * 65537 + occurrence + 1);
    let value = 0n;
    for (let bits = 0; bits < width; bits += 32) {
      state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
      value = (value << 32n) | (state >> 32n);
    }
    return value;
  };
}

/** Besides zeros, which the model uses. A sum or a comparison can hide a change from any one of them. */
const FILLS: readonly Fill[] = [
  () => -1n,
  () => 1n,
  (_, width) => 1n << BigInt(Math.max(width - 1, 0)),
  mixed(1),
  mixed(2),
  mixed(3),
];

/** How many of a run's UNKNOWN values, from the first, are tried as an address. */
const MAX_ADDRESSES = 4;

/**
 * The ways in which `run` can end with `outcome`. An UNKNOWN that decides the outcome is an address, so it is also
 * tried as each address that the case holds in a register, and as those of the bytes in `changed`.
 */
export function* fillings(reruns: Reruns, run: Run, outcome: Outcome, changed: Bits): Generator<OpenRun> {
  if (run.unknowns === 0) {
    yield { run, open: writtenByOldModel(reruns, run) };
    return;
  }
  const runs = [run, ...FILLS.map((fill) => reruns.run(run.answers, fill))];
  yield reachAmong(runs, outcome);
  if (!runs.some(({ result }) => result?.outcome === "fault")) return;
  for (const address of addressesOf(reruns, changed)) {
    for (let chosen = 0; chosen < Math.min(run.unknowns, MAX_ADDRESSES); chosen++) {
      const runWith = (fill?: Fill): Run =>
        reruns.run(run.answers, (at, width) => (at === chosen ? address : (fill?.(at, width) ?? 0n)));
      const first = runWith();
      if (first.result?.outcome !== outcome) continue;
      yield reachAmong([first, ...(first.unknowns > 1 ? FILLS.map(runWith) : [])], outcome);
    }
  }
}

function reachAmong(runs: readonly Run[], outcome: Outcome): OpenRun {
  const [run = runs[0], ...others] = runs.filter(({ result }) => result?.outcome === outcome);
  return { run, open: others.reduce((open, other) => either(open, differing(run.changes, other.changes)), NO_BITS) };
}

function addressesOf({ testCase }: Reruns, changed: Bits): Set<bigint> {
  const held = Object.keys(testCase.initial).filter((name) => /^(X|SP)$/.test(registerNamed(name)?.bank ?? ""));
  const first = [...changed.keys()].find((place) => typeof place === "bigint");
  return new Set([
    ...held.map((name) => BigInt(initialValue(testCase, name))),
    ...Object.keys(testCase.initial.mem ?? {})
      .map(BigInt)
      .slice(0, 8),
    ...(first === undefined ? [] : [0n, 1n, 3n, 7n, 15n].map((low) => first & ~low)),
  ]);
}

/** A model folder of format 1 can't be given other UNKNOWN values, so all that its instruction wrote is open. */
function writtenByOldModel(reruns: Reruns, { answers, result }: Run): Bits {
  if (result?.outcome !== "ok" || !result.choices?.some(({ value }) => value === undefined)) return NO_BITS;
  const written = new Map<Place, bigint>();
  const stored = (address: bigint, size: number): void => {
    for (let index = 0; index < size; index++) written.set(address + BigInt(index), 0xffn);
  };
  reruns.watch(answers, { tracer: { write: ({ name }) => written.set(name, -1n), stored } });
  return written;
}
