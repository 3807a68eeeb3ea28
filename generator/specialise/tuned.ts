/** Calls that the runtime's tuned arithmetic can answer. */
import { unsignedRange } from "../analyse/range.js";
import { isWidthFormal } from "../check/walk.js";
import { integerIn } from "../mir/make.js";
import type { Form, Primitive } from "../mir/mir.js";
import { primitive } from "../mir/primitives.js";
import { fingerprint } from "../tuned/fingerprint.js";
import { TUNED, type Tuned } from "../tuned/table.js";
import { VERIFIED } from "../tuned/verified.js";
import type { Builder } from "./builder.js";
import type { Invocation } from "./calls.js";
import { procedureFor, receive } from "./procedures.js";
import { exprOf } from "./storage.js";
import type { Value } from "./values.js";

const TUNED_NAMES = new Set(TUNED.map(({ name }) => name));
const REGISTER_WIDTHS: Readonly<Record<string, number>> = { FPCR: 32, FPMR: 64 };

function widthOf(spelling: string): number | undefined {
  return REGISTER_WIDTHS[spelling] ?? (spelling.startsWith("bits(") ? Number(spelling.slice(5, -1)) : undefined);
}

function formOf(spelling: string): Form {
  const width = widthOf(spelling) ?? 0;
  return width > 32 ? "bigint" : width === 32 ? "word" : "number";
}

function matches(spelling: string, value: Value): boolean {
  if (value.kind === "aggregate") return false;
  if (value.kind === "scalar") return value.expr.sort === (spelling === "enumeration" ? "string" : spelling);
  return Number(integerIn(value.width)) === widthOf(spelling);
}

const PRIMITIVE_OF = new Map(
  TUNED.map((tuned): [Tuned, Primitive] => {
    const result = {
      sort: "integer",
      form: formOf(tuned.result),
      range: unsignedRange(widthOf(tuned.result) ?? 0),
    } as const;
    return [tuned, primitive("float/index", tuned.implementation, [], tuned.args.map(formOf), result)];
  }),
);

export function tunedOf(callee: Primitive): Tuned | undefined {
  return TUNED.find((tuned) => PRIMITIVE_OF.get(tuned) === callee);
}

/** The call's result, if a tuned primitive takes the call. It does so only for a definition that it was held against. */
export function callTuned(b: Builder, invocation: Invocation): Value | undefined {
  const { routine, result } = invocation;
  if (!TUNED_NAMES.has(routine.name)) return undefined;
  const args = invocation.args.filter((_, index) => !isWidthFormal(routine, index));
  const tuned = TUNED.find(
    (each) =>
      each.name === routine.name &&
      each.args.length === args.length &&
      each.args.every((spelling, index) => matches(spelling, args[index])) &&
      matches(each.result, result),
  );
  const fast = tuned && PRIMITIVE_OF.get(tuned);
  if (!tuned || !fast) return undefined;
  const { value, variables: results } = receive(result, "value");
  let slow: ReturnType<typeof procedureFor> | undefined;
  if (routine.body()) {
    // Within the spec's own arithmetic, only the spec's own is used.
    if (!b.unit.tunes || b.unit.active.some(({ name }) => TUNED_NAMES.has(name))) return undefined;
    slow = procedureFor(b, invocation, true);
    const print = fingerprint(slow.compiled.entered);
    b.unit.fingerprints.set(`${tuned.name} ${print}`, { name: tuned.name, print });
    if (!VERIFIED[tuned.name]?.includes(print)) return undefined;
  } else if (!tuned.complete || routine.layer !== "fallback") {
    return undefined;
  }
  if (tuned.complete || !slow) b.emit({ kind: "call", callee: fast, args: args.map(exprOf), results });
  else b.emit({ kind: "call", callee: slow.compiled.procedure, shortcut: fast, args: slow.args, results });
  return value;
}
