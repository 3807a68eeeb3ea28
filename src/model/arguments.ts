/** Checks what a program gives the library, since JavaScript has no types to do it. */
import { UsageError } from "../../runtime/outcome.js";

const KINDS = {
  "a string": (value: unknown) => typeof value === "string",
  "a string or bytes": (value: unknown) => typeof value === "string" || value instanceof Uint8Array,
  "a number": (value: unknown) => typeof value === "number",
  "a whole number": (value: unknown) => Number.isSafeInteger(value) && (value as number) >= 0,
  "true or false": (value: unknown) => typeof value === "boolean",
  "a function": (value: unknown) => typeof value === "function",
  "an object": (value: unknown) => typeof value === "object" && value !== null && !Array.isArray(value),
  "an array of strings": (value: unknown) => Array.isArray(value) && value.every((one) => typeof one === "string"),
  "an array of numbers": (value: unknown) => Array.isArray(value) && value.every((one) => typeof one === "number"),
  "a model": (value: unknown) => typeof (value as { createMachine?: unknown })?.createMachine === "function",
} as const;

export type Kind = keyof typeof KINDS;

export function checkArgument(name: string, value: unknown, kind: Kind): void {
  if (KINDS[kind](value)) return;
  const given = typeof value === "object" && value ? (Array.isArray(value) ? "this array" : "this object") : value;
  const shown = typeof value === "string" ? JSON.stringify(value.slice(0, 60)) : String(given).slice(0, 60);
  throw new UsageError(`${name} must be ${kind}, not ${shown}${typeof value === "bigint" ? "n" : ""}`);
}

/** `kinds` lists every option, and each may be absent. With `isClosed`, one that is not listed is refused. */
export function checkOptions<Options extends object>(
  job: string,
  options: Options,
  kinds: { readonly [Name in keyof NoInfer<Options>]-?: Kind },
  isClosed = true,
): void {
  checkArgument(`the options of ${job}`, options, "an object");
  for (const [name, value] of Object.entries(options as object)) {
    if (value === undefined) continue;
    if (Object.hasOwn(kinds, name)) checkArgument(name, value, kinds[name as keyof Options]);
    else if (isClosed) throw new UsageError(`${job} has no option ${name}: it has ${Object.keys(kinds).join(", ")}`);
  }
}
