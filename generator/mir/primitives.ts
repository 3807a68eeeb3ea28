/** The functions of the runtime that the specialiser calls. */
import { unsignedRange } from "../analyse/range.js";
import type { Effect, Form, Primitive, Sort } from "./mir.js";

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
const BIGINT = { sort: "integer", form: "bigint" } as const;
const choice = (name: string, parameters: readonly Form[], result: Primitive["result"]): Primitive =>
  primitive("primitives/choices", name, ["other"], parameters, result);
const hook = (name: string): Primitive => primitive("primitives/tracing", name, ["other"], ["number"]);

export const PRIMITIVES = {
  Undefined: stop("Undefined"),
  EndOfInstruction: stop("EndOfInstruction"),
  See: stop("See"),
  Trap: stop("Trap"),
  Fault: stop("Fault"),
  Exception: { ...stop("Exception"), parameters: ["number", "number"] },
  IsFeatureImplemented: primitive("primitives/platform", "IsFeatureImplemented", [], [], BOOLEAN),
  FPCR: primitive("primitives/platform", "FPCR", ["read"], [], number(27)),
  CurrentNSVL: primitive("primitives/platform", "CurrentNSVL", [], [], number(12)),
  setFPCR: primitive("primitives/platform", "setFPCR", ["FPCR"], ["word"]),
  Choose: choice("Choose", [], BOOLEAN),
  ChooseAmong: choice("ChooseAmong", [], { sort: "string" }),
  ChooseInteger: choice("ChooseInteger", ["bigint", "bigint", "bigint", "bigint"], BIGINT),
  noteUnknown: primitive("primitives/choices", "noteUnknown", ["read", "other"]),
  // An UNKNOWN value that nothing uses is dropped, so that no result is said to depend on it.
  Unknown: primitive("primitives/choices", "Unknown", ["read"], ["number", "number"], BIGINT),
  fillUnknown: primitive("primitives/choices", "fillUnknown", ["read"], ["number", "number", "number"]),
  textOf: primitive("values/text", "textOf", [], ["bigint", "number"], { sort: "string" }),
  setGlobal: primitive("primitives/globals", "setGlobal", ["read", "other"], ["bigint", "bigint"]),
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
  loadVector: primitive("primitives/memory", "loadVector", ["read", "stop"], ["bigint", "number", "number"]),
  storeVector: primitive("primitives/memory", "storeVector", ["read", "stop"], ["bigint", "number", "number"]),
  loadIfAllowed: primitive(
    "primitives/memory",
    "loadIfAllowed",
    ["read", "other"],
    ["bigint", "number", "number"],
    BOOLEAN,
  ),
  isAccessible: primitive("primitives/memory", "isAccessible", ["read"], ["bigint", "number"], BOOLEAN),
  requireAccess: primitive("primitives/memory", "requireAccess", ["read", "stop"], ["bigint", "number"]),
  reach: hook("reach"),
  reading: hook("reading"),
  written: hook("written"),
} as const satisfies Record<string, Primitive>;

/** Reads a global variable, or gives its second argument if that has not been set. */
export function getGlobal(sort: Sort): Primitive {
  return primitive("primitives/globals", "getGlobal", ["read"], ["bigint", "bigint"], { sort, form: "bigint" });
}
