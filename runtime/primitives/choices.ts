/** The questions that the architecture leaves open. Each answer is noted, since the step's result depends on it. */
import { type Answer, defaultChoice, type Options } from "../choices.js";
import { UsageError } from "../outcome.js";
import { running } from "../state/context.js";
import { views } from "../state/workspace.js";
import { writeBytes } from "../values/bytes.js";

function answer(name: string, otherwise: Answer, options?: Options): Answer {
  const { chooser, choices, choicesMade } = running.context;
  const given = chooser?.choose?.({ name, options }) ?? choices.get(name);
  const usual = defaultChoice(name)?.value;
  if (given !== undefined && !permits(options, given)) {
    throw new UsageError(`${JSON.stringify(given)} is not a permitted answer to the choice "${name}"`);
  }
  const value = given ?? (usual !== undefined && permits(options, usual) ? usual : otherwise);
  if (!choicesMade.some((made) => made.name === name && made.value === value)) {
    choicesMade.push(options ? { name, value, options } : { name, value });
  }
  return value;
}

function permits(options: Options | undefined, value: Answer): boolean {
  if (!options) return typeof value === "boolean";
  if ("low" in options) return typeof value === "number" && value >= options.low && value <= options.high;
  return options.includes(value as string);
}

export function Choose(name: string): boolean {
  return answer(name, false) as boolean;
}

/** `permitted` has commas between the answers. */
export function ChooseAmong(name: string, permitted: string): string {
  const options = permitted.split(",");
  return answer(name, options[0], options) as string;
}

export function ChooseInteger(name: string, low: bigint, high: bigint, preferred: bigint): bigint {
  if (low === high) return low;
  const value = answer(name, Number(preferred), { low: Number(low), high: Number(high) });
  // A number is exact only to 53 bits.
  return [preferred, low, high].find((exact) => Number(exact) === value) ?? BigInt(value);
}

/** Notes that the result holds something that the architecture leaves open. */
export function noteUnknown(name: string): void {
  const { choicesMade } = running.context;
  if (!choicesMade.some((made) => made.name === name)) choicesMade.push({ name });
}

export function Unknown(name: string, width: number): bigint {
  noteUnknown(name);
  return BigInt.asUintN(width, running.context.chooser?.unknown?.(name, width) ?? 0n);
}

/** An UNKNOWN vector, at an address in the workspace. */
export function fillUnknown(name: string, address: number, bytes: number): void {
  const value = Unknown(name, bytes * 8);
  if (value === 0n) views.U8.fill(0, address, address + bytes);
  else writeBytes(views.U8, address, bytes, value);
}
