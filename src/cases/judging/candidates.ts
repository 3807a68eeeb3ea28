/** Which answers to a question are worth trying. Where there are too many, the device's result says which. */
import { type Answer, kindOfChoice } from "../../../runtime/choices.js";
import { registerNamed } from "../../../runtime/state/layout.js";
import { type Result, valueAfter } from "../case.js";
import type { Bits } from "./bits.js";
import type { Answers } from "./needs.js";
import type { Asked, Reruns } from "./reruns.js";

/** A range of no more integers than this is tried in full. */
const FEW = 64;
/** Of the sizes of a block, this many are tried besides the largest. */
const SMALL_BLOCKS = 256;

export interface Target {
  readonly observed: Result;
  readonly unseen: Bits;
}

/** Whether `candidatesFor` gives every answer that could fit. */
export function isExhaustive({ options }: Asked, { unseen }: Target): boolean {
  if (!options || !("low" in options) || options.high - options.low < FEW) return true;
  return [...unseen.keys()].every((place) => typeof place !== "string" || registerNamed(place)?.bank !== "X");
}

export function candidatesFor(asked: Asked, reruns: Reruns, answers: Answers, target: Target): readonly Answer[] {
  const { name, options, times } = asked;
  const resultWith = (answer: number): Result | undefined => reruns.run({ ...answers, [name]: answer }).result;
  const value = (result: Result, register: string): bigint => BigInt(valueAfter(reruns.testCase, result, register));
  if (kindOfChoice(name) === "stop") {
    return target.unseen.has("ffr") ? range(0, times - 1) : stoppingPoint(times, resultWith, target.observed, value);
  }
  if (!options) return [false, true];
  if (!("low" in options)) return options;
  if (options.high - options.low < FEW) return range(options.low, options.high);
  const inferred = [
    [options.low, 1],
    [options.high, -1],
  ].flatMap(([end, step]) => extrapolated(end, step, resultWith, target.observed, value));
  return [...inferred.filter((answer) => answer >= options.low && answer <= options.high), options.low, options.high];
}

function range(low: number, high: number): number[] {
  return Array.from({ length: high - low + 1 }, (_, index) => low + index);
}

type ResultWith = (answer: number) => Result | undefined;
type Value = (result: Result, register: string) => bigint;

/** The later a load gives up, the more of FFR it keeps, and the more it may return: so, the latest that fits FFR. */
function stoppingPoint(times: number, resultWith: ResultWith, observed: Result, value: Value): number[] {
  let low = 0;
  for (let high = times - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    const result = resultWith(middle);
    if (result && value(result, "ffr") <= value(observed, "ffr")) low = middle;
    else high = middle - 1;
  }
  const result = resultWith(low);
  return result && value(result, "ffr") === value(observed, "ffr") ? [low] : [];
}

/** A size moves general registers in proportion, so two runs at an end of its range show what the device's was. */
function extrapolated(end: number, step: number, resultWith: ResultWith, observed: Result, value: Value): number[] {
  if (!Number.isSafeInteger(end)) return [];
  const [first, second] = [resultWith(end), resultWith(end + step)];
  if (first?.outcome !== "ok") return [];
  const names = Object.keys({ ...first.final, ...second?.final, ...observed.final });
  return names
    .filter((name) => registerNamed(name)?.bank === "X")
    .flatMap((name) => {
      const slope = second?.outcome === "ok" ? BigInt.asIntN(64, value(second, name) - value(first, name)) : 0n;
      const gap = BigInt.asIntN(64, value(observed, name) - value(first, name));
      return slope !== 0n && gap % slope === 0n ? [end + step * Number(gap / slope)] : [];
    });
}

/** The answers to try for a question that each element asks anew. */
export function uniformAnswers({ options }: Asked): readonly Answer[] {
  if (!options) return [false, true];
  if (!("low" in options)) return options;
  return [Number.MAX_SAFE_INTEGER, ...range(options.low, Math.min(options.high, options.low + SMALL_BLOCKS - 1))];
}
