/** Calls that the runtime's tuned arithmetic can answer. */
import { isWidthFormal } from "../check/walk.js";
import { integerIn } from "../mir/make.js";
import { PRIMITIVES } from "../mir/primitives.js";
import { fingerprint } from "../tuned/fingerprint.js";
import { TUNED_FORMS, widthOf } from "../tuned/primitives.js";
import { VERIFIED } from "../tuned/verified.js";
import type { Builder } from "./builder.js";
import type { Invocation } from "./calls.js";
import { procedureFor, receive } from "./procedures.js";
import { exprOf } from "./storage.js";
import type { Value } from "./values.js";

const TUNED_NAMES = new Set(TUNED_FORMS.map(({ tuned }) => tuned.name));

function matches(spelling: string, value: Value): boolean {
  if (value.kind === "aggregate") return false;
  if (value.kind === "scalar") return value.expr.sort === (spelling === "enumeration" ? "string" : spelling);
  return Number(integerIn(value.width)) === widthOf(spelling);
}

/** The call's result, if a tuned primitive takes the call. It does so only for a definition that it was held against. */
export function callTuned(b: Builder, invocation: Invocation): Value | undefined {
  const { routine, result } = invocation;
  if (!TUNED_NAMES.has(routine.name)) return undefined;
  const args = invocation.args.filter((_, index) => !isWidthFormal(routine, index));
  const forms = TUNED_FORMS.find(
    ({ tuned: each }) =>
      each.name === routine.name &&
      each.args.length === args.length &&
      each.args.every((spelling, index) => matches(spelling, args[index])) &&
      matches(each.result, result),
  );
  if (!forms) return undefined;
  const { tuned, values: fast } = forms;
  const { value, variables: results } = receive(result, "value");
  let slow: ReturnType<typeof procedureFor> | undefined;
  if (routine.body()) {
    // Within the spec's own arithmetic, only the spec's own is used.
    if (!b.unit.tunes || b.unit.active.some(({ name }) => TUNED_NAMES.has(name))) return undefined;
    // The primitives count on FPCR having no bit that the machine lacks.
    const control = tuned.args.includes("FPCR") ? b.originOf(exprOf(args[tuned.args.indexOf("FPCR")])) : undefined;
    if (control && !(control.kind === "query" && control.primitive === PRIMITIVES.FPCR)) return undefined;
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
