/**
 * System registers, which releases use and do not declare. The platform describes them field by field: the prelude's
 * `CPACR_EL1_SMEN` is `CPACR_EL1.SMEN`, and a field that it does not name is zero.
 */
import type { Span } from "../syntax/source.js";
import { integer } from "./build.js";
import type { Expr, Layer, Type } from "./typed.js";

/** Releases declare these as records, most of whose fields are controls like any other. */
export const CONTROL_RECORDS: readonly string[] = ["PSTATE", "TSTATE"];

/** In the user's own code, a name in capitals is more likely a misspelt constant. */
export function isControlName(name: string, layer: Layer): boolean {
  return /^[A-Z]\w*_EL\d+$/.test(name) || (layer !== "own" && /^[A-Z][A-Z\d]{2,}[a-z]{0,3}$/.test(name));
}

export const isControlTypeName = (name: string): boolean => /^[A-Z][A-Z\d]{2,}\w*?_?Type$/.test(name);

export function controlType(span: Span): Type {
  return { kind: "bits", width: integer(64, span), isControl: true };
}

export function control(name: string, span: Span): Expr {
  return { kind: "control", name, type: controlType(span), span };
}

/** Its width is not known until the register is, which may take a call such as `SCTLR_ELx()`. */
export function controlField(base: Expr, name: string, span: Span): Expr {
  return { kind: "controlField", base, name, type: { kind: "bits" }, span };
}
