/** The functions of the runtime that the specialiser calls. */
import { unsignedRange } from "../analyse/range.js";
import type { Effect, Form, Primitive } from "./mir.js";

export function primitive(
  module: string,
  name: string,
  effects: readonly Effect[],
  parameters: readonly Form[] = [],
  result?: Primitive["result"],
): Primitive {
  return { kind: "primitive", module, name, effects: new Set(effects), parameters, result };
}

const BOOLEAN = { sort: "boolean" } as const;
const number = (bits: number): Primitive["result"] => ({ sort: "integer", form: "number", range: unsignedRange(bits) });
const stop = (name: string): Primitive => ({ ...primitive("outcome", name, ["stop"]), neverReturns: true });
const enableCheck = (name: string): Primitive => primitive("primitives/platform", name, ["read", "stop"]);
const hook = (name: string): Primitive => primitive("primitives/tracing", name, ["other"], ["number"]);

export const PRIMITIVES = {
  Undefined: stop("Undefined"),
  EndOfInstruction: stop("EndOfInstruction"),
  See: stop("See"),
  Trap: stop("Trap"),
  Fault: stop("Fault"),
  IsFeatureImplemented: primitive("primitives/platform", "IsFeatureImplemented", [], [], BOOLEAN),
  FPCR: primitive("primitives/platform", "FPCR", ["read"], [], number(27)),
  CurrentNSVL: primitive("primitives/platform", "CurrentNSVL", [], [], number(12)),
  CheckStreamingSVEEnabled: enableCheck("CheckStreamingSVEEnabled"),
  CheckSMEAndZAEnabled: enableCheck("CheckSMEAndZAEnabled"),
  CheckStreamingSVEAndZAEnabled: enableCheck("CheckStreamingSVEAndZAEnabled"),
  Choose: primitive("primitives/choices", "Choose", ["read", "other"], [], BOOLEAN),
  noteUnknown: primitive("primitives/choices", "noteUnknown", ["read", "other"]),
  spend: primitive("primitives/platform", "spend", ["other"], ["bigint"]),
  loadWord: primitive("primitives/memory", "loadWord", ["read", "stop"], ["bigint", "number"], {
    sort: "integer",
    form: "word",
    range: unsignedRange(32),
  }),
  loadBytes: primitive("primitives/memory", "loadBytes", ["read", "stop"], ["bigint", "number"], {
    sort: "integer",
    form: "bigint",
  }),
  storeWord: primitive("primitives/memory", "storeWord", ["read", "stop"], ["bigint", "number", "word"]),
  storeBytes: primitive("primitives/memory", "storeBytes", ["read", "stop"], ["bigint", "number", "bigint"]),
  reach: hook("reach"),
  reading: hook("reading"),
  written: hook("written"),
} as const satisfies Record<string, Primitive>;
