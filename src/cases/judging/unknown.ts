/** How far an UNKNOWN value reaches: to the bits that change when it does. */

import type { Outcome } from "../../../runtime/outcome.js";
import { registerNamed } from "../../../runtime/state/layout.js";
import { initialValue } from "../case.js";
import { type Bits, differing, either, except, NO_BITS, type Place } from "./bits.js";
import type { Answers } from "./needs.js";
import { type Fill, type Reruns, type Run, UNKNOWN_ADDRESS } from "./reruns.js";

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

const MAX_FILLS = 48;

/** How many of a run's UNKNOWN values, from the first, are tried as an address. */
const MAX_ADDRESSES = 4;

/** `run`, or the same with other UNKNOWN values if only those end with `outcome`; and the bits that they reach. */
export function reachOf(reruns: Reruns, run: Run, outcome: Outcome, changed: Bits): OpenRun {
  if (run.unknowns === 0) return { run, open: writtenByOldModel(reruns, run) };
  const runs = [run, ...FILLS.map((fill) => reruns.run(run.answers, fill))];
  const [first = run, ...others] = runs.filter(({ result }) => result?.outcome === outcome);
  let open = others.reduce((all, other) => either(all, differing(first.changes, other.changes)), NO_BITS);
  // Behind a cipher, each try has only an even chance of showing that a bit is reached.
  const isInDoubt = (): boolean =>
    [...except(differing(first.changes, changed), open).keys()].some((place) => open.has(place));
  for (let seed = FILLS.length; seed < MAX_FILLS && isInDoubt(); seed++) {
    const other = reruns.run(run.answers, mixed(seed));
    if (other.result?.outcome === outcome) open = either(open, differing(first.changes, other.changes));
  }
  return { run: first, open };
}

/**
 * Answers that fix an UNKNOWN value which is an address: at each address that the case holds in a register, and at
 * those of the bytes in `changed`. Other values would all be unmapped.
 */
export function unknownAddresses(reruns: Reruns, { answers, unknowns }: Run, changed: Bits): Answers[] {
  if (unknowns === 0 || Object.hasOwn(answers, UNKNOWN_ADDRESS)) return [];
  const reachedWith = (fill?: Fill): string => {
    const addresses: bigint[] = [];
    const note = (address: bigint): number => addresses.push(address);
    reruns.watch(answers, { tracer: { access: note, probe: note }, fill });
    return addresses.join();
  };
  const usual = reachedWith();
  return Array.from({ length: Math.min(unknowns, MAX_ADDRESSES) }, (_, occurrence) => occurrence)
    .filter((occurrence) => reachedWith((at) => (at === occurrence ? 0x100n : 0n)) !== usual)
    .flatMap((occurrence) =>
      [...addressesOf(reruns, changed)].map((address) => ({
        ...answers,
        [UNKNOWN_ADDRESS]: `${occurrence} ${address}`,
      })),
    );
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
  if (reruns.evaluator.model.info.format !== 1) return NO_BITS;
  if (result?.outcome !== "ok" || !result.choices?.some(({ value }) => value === undefined)) return NO_BITS;
  const written = new Map<Place, bigint>();
  const stored = (address: bigint, size: number): void => {
    for (let index = 0; index < size; index++) written.set(address + BigInt(index), 0xffn);
  };
  reruns.watch(answers, { tracer: { write: ({ name }) => written.set(name, -1n), stored } });
  return written;
}
