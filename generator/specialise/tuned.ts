/** The functions that the fallback declares and the runtime supplies. */
import { isWidthFormal } from "../check/walk.js";
import { is } from "../mir/make.js";
import { ADDITIONS } from "../tuned/additions.js";
import type { Builder } from "./builder.js";
import type { Invocation } from "./calls.js";
import { receive } from "./procedures.js";
import { exprOf } from "./storage.js";
import type { Value } from "./values.js";

/** The call's result, if it is to one of them. */
export function callTuned(b: Builder, { routine, args, result }: Invocation): Value | undefined {
  if (routine.layer !== "fallback" || routine.body() || result.kind !== "bits") return undefined;
  const addition = ADDITIONS.find(({ name, width }) => name === routine.name && is(result.width, BigInt(width)));
  if (!addition) return undefined;
  const { value, variables: results } = receive(result, "value");
  const passed = args.filter((_, index) => !isWidthFormal(routine, index)).map(exprOf);
  b.emit({ kind: "call", callee: addition.values, args: passed, results });
  return value;
}
