/**
 * Other answers to a step's open choices, to run it with. The judge has the last word on choices, but only a run with
 * the device's answers tells which accesses to expect and what memory then holds.
 */
import type { Answer, ChoiceMade } from "../../../runtime/choices.js";
import { readBytes } from "../../../runtime/values/bytes.js";
import type { Comparison } from "./comparison.js";
import type { Prediction } from "./predict.js";

export type Answers = ReadonlyMap<string, Answer>;

/** The most bytes that a vector instruction moves. Only a memory copy or set is larger. */
const LARGE = 1024;

/** Whether searching all of its answers would take too long. */
export function isLarge({ choices, loads, stores }: Prediction): boolean {
  const isWide = ({ options }: ChoiceMade): boolean =>
    options !== undefined && "low" in options && options.high > LARGE;
  return (
    choices.some(isWide) || [loads, stores].some((all) => all.reduce((sum, { bytes }) => sum + bytes.length, 0) > LARGE)
  );
}

/** `answers` with one more changed: first a size, as far as the device's registers are from the model's. */
export function otherAnswers(
  answers: Answers | undefined,
  { choices }: Prediction,
  { effects }: Comparison,
): Answers[] {
  const gaps = effects
    .filter(({ register, isWrong }) => isWrong && register.bank === "X")
    .map(({ device, model }) =>
      Number(BigInt.asIntN(64, readBytes(device.bytes, 0, 8) - readBytes(model.bytes, 0, 8))),
    );
  const othersOf = ({
    value,
    options = [true, false],
  }: Omit<ChoiceMade, "options"> & { options?: ChoiceMade["options"] | boolean[] }): Answer[] => {
    if (!("low" in options)) return options.filter((option) => option !== value);
    const sizes = new Set(gaps.flatMap((gap) => [Number(value) + gap, Number(value) - gap]));
    return [...sizes].filter((size) => size >= options.low && size <= options.high);
  };
  return choices
    .filter(({ name, value }) => value !== undefined && !answers?.has(name))
    .toSorted((a, b) => Number(typeof b.value === "number") - Number(typeof a.value === "number"))
    .flatMap((made) => othersOf(made).map((other) => new Map(answers).set(made.name, other)));
}
