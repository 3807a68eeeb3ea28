/** Tells one definition of a function from another, whatever its layout and comments. */
import { createHash } from "node:crypto";
import type { Routine } from "../check/typed.js";

export interface Fingerprint {
  readonly name: string;
  readonly print: string;
}

const texts = new WeakMap<Routine, string>();
const prints = new WeakMap<ReadonlySet<Routine>, string>();

/** The checked code, in which constants and bit fields have been replaced by their values. */
function textOf(routine: Routine): string {
  const replace = (key: string, value: unknown): unknown => {
    if (["span", "diagnostic", "stage", "definition", "members", "fields"].includes(key)) return undefined;
    if (key === "callee") return (value as Routine).name;
    return typeof value === "bigint" ? `${value}` : value;
  };
  const { name, kind, formals, returns } = routine;
  const text = texts.get(routine) ?? JSON.stringify([name, kind, formals, returns, routine.body()], replace);
  texts.set(routine, text);
  return text;
}

/** A hash of a function and of all that it can reach, the prelude aside. */
export function fingerprint(routines: ReadonlySet<Routine>): string {
  let print = prints.get(routines);
  if (!print) {
    const parts = [...routines].filter(({ layer }) => layer === "own" || layer === "release").map(textOf);
    print = createHash("sha256").update(parts.sort().join("\n")).digest("hex").slice(0, 16);
    prints.set(routines, print);
  }
  return print;
}
