/**
 * Tells from an instruction's behaviour which of its lanes are unsigned.
 *
 * One input at a time sweeps through its range. Read in the right way, the result follows it smoothly: a clamp, a
 * saturating sum or a widening product jumps only where the input wraps round. So the reading of input and result along
 * which the result travels least is the instruction's own. Where readings tie, as for ADD, the sign does not matter.
 */
import { encodeNumber } from "../../runtime/state/lane-types.js";
import type { Model } from "../model/model.js";
import { floatFormatOf, type LaneSize } from "./lanes.js";
import type { Operands } from "./operands.js";
import { type Input, Probe } from "./sign-probe.js";

/** True for unsigned. An input whose sign does not matter is not listed. */
export interface Signs {
  readonly result: boolean;
  readonly inputs: Readonly<Record<string, boolean>>;
}

export const NO_SIGNS: Signs = { result: false, inputs: {} };

/** How the results move as an input rises from its least value to its greatest, under one reading of each. */
interface Path {
  readonly length: number;
  /** Whether they jump where the input wraps round. */
  readonly jumps: boolean;
  readonly stepAtWrap: number;
}

/** By whether the input, and then the result, is read as unsigned. */
type Paths = readonly (readonly Path[])[];

export function probeSigns(model: Pick<Model, "createMachine">, operands: Operands): Signs {
  try {
    const probe = new Probe(model, operands);
    return operands.inputs === "integer" ? signsOfIntegers(probe) : { result: stopsAtZero(probe), inputs: {} };
  } catch (error) {
    if ((error as Error).name === "PseudocodeError") return NO_SIGNS;
    throw error;
  }
}

function signsOfIntegers(probe: Probe): Signs {
  const inputs: Record<string, boolean> = {};
  /** The results' paths, by whether the input that was swept is unsigned. */
  const from: (readonly Path[])[][] = [[], []];
  for (const input of probe.inputs) {
    let sweeps = BACKGROUNDS.map((background) => sweep(probe, input, background, false));
    const count = (): number => sweeps.reduce((total, paths) => total + vote(paths), 0);
    // The greatest of lanes that are all alike shows nothing.
    if (count() === 0) sweeps = BACKGROUNDS.map((background) => sweep(probe, input, background, true));
    const votes = count();
    // An amount to shift by: the results change smoothly as it passes zero, and not at all where it is large.
    const isSmall = sweeps.every(([[signed]]) => signed.stepAtWrap === 0) && sweeps.some(([, [one]]) => one.stepAtWrap);
    if (votes === 0 && isSmall) inputs[input.name] = false;
    if (votes === 0) continue;
    inputs[input.name] = votes > 0;
    from[Number(votes > 0)].push(...sweeps.map((paths) => paths[Number(votes > 0)]));
  }
  // How much shorter each path is if the results are unsigned. From a signed input they are so if they never go below
  // zero, and do pass the largest signed value.
  const [ofSigned, ofUnsigned] = from.map((all) => all.map(([signed, unsigned]) => signed.length - unsigned.length));
  if (ofSigned.length === 0) return { result: ofUnsigned.length > 0, inputs };
  const staysUnsigned = ofSigned.every((gain) => gain >= 0) && ofSigned.some((gain) => gain > 0);
  return { result: staysUnsigned || ofUnsigned.reduce((total, gain) => total + gain, 0) > 0, inputs };
}

/** 1 if the input is clearly unsigned, -1 if it is clearly signed, and otherwise 0. */
function vote(paths: Paths): number {
  const [signed, unsigned] = paths.map(([first, second]) => (first.length <= second.length ? first : second));
  const beats = (one: Path, other: Path): number => Number(one.jumps && one.length < 0.9 * other.length);
  return beats(unsigned, signed) - beats(signed, unsigned);
}

/** A conversion from floating point is unsigned if it turns a negative number, and no positive one, into zero. */
function stopsAtZero(probe: Probe): boolean {
  const isZeroFor = (value: number): boolean => {
    const lanesFor = (size: LaneSize): bigint => {
      const format = floatFormatOf({ size, kind: "float" });
      return (format && encodeNumber(value, format)) ?? 0n;
    };
    return probe.run(({ size }) => lanesFor(size)).every((lane) => lane === 0n);
  };
  return isZeroFor(-100) && !isZeroFor(100);
}

/** What the other inputs hold in each lane during a sweep, given the lane's top bit. */
const BACKGROUNDS: readonly ((top: bigint) => bigint)[] = [
  () => 0n,
  () => 1n,
  (top) => 2n * top - 3n,
  (top) => top / 2n + 5n,
  (top) => top + top / 2n - 3n,
];

/** Rising from zero, and closest where signed and unsigned numbers wrap. Flipping the top bit gives the same values. */
function ladder(size: number): bigint[] {
  const top = 1n << BigInt(size - 1);
  const steps = [0n, ...Array.from({ length: size - 1 }, (_, power) => 1n << BigInt(power))];
  const half = [...new Set(steps.flatMap((step) => [step, top - 1n - step]))].sort((a, b) => (a < b ? -1 : 1));
  return [...half, ...half.map((value) => value + top)];
}

function sweep(probe: Probe, swept: Input, background: (top: bigint) => bigint, isSparse: boolean): Paths {
  const results = ladder(swept.size).map((value) =>
    probe.run((input, isOther) =>
      input === swept && !(isSparse && isOther) ? value : background(1n << BigInt(input.size - 1)),
    ),
  );
  /** The distance from each result to the next, and from the last to the first. */
  const circuit = (unsigned: boolean): number[] =>
    results.map((lanes, index) =>
      results[(index + 1) % results.length].reduce(
        (total, next, at) =>
          next === lanes[at]
            ? total
            : total + Math.abs(Number(probe.read(next, unsigned) - probe.read(lanes[at], unsigned))),
        0,
      ),
    );
  const circuits = [circuit(false), circuit(true)];
  return [results.length / 2 - 1, results.length - 1].map((wrap) =>
    circuits.map((steps) => ({
      length: steps.reduce((total, step, at) => (at === wrap ? total : total + step), 0),
      stepAtWrap: steps[wrap],
      jumps: probe.givesFloats || steps[wrap] > 4 * (steps[wrap - 1] + steps[(wrap + 1) % steps.length]),
    })),
  );
}
