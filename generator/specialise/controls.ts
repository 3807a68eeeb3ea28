/** What the platform's description says: of the fields of system registers, of features and of choices. */
import { constant, int, is } from "../mir/make.js";
import type { Expr } from "../mir/mir.js";
import { type Builder, Unsupported } from "./builder.js";
import { invoke } from "./calls.js";
import { evaluate } from "./expressions.js";
import { exprOf } from "./storage.js";
import { ANY_WIDTH, type Bits, bits, scalar, type Value } from "./values.js";

/** A register's value is a zero of its own, so that it is still known after it has been passed on as plain bits. */
const registers = new WeakMap<Expr, string>();

export const registerHolding = (expr: Expr): string | undefined => registers.get(expr);

export function controlValue(name: string): Bits {
  const zero = int(0);
  registers.set(zero, name);
  return bits(zero, int(64));
}

export function controlField(b: Builder, base: Value, field: string): Value {
  const register = registers.get(exprOf(base));
  if (register === undefined) {
    throw new Unsupported(
      { span: b.span, message: `the register whose field is \`${field}\` is not known` },
      "generate",
    );
  }
  const described = b.unit.program.controlField(register, field, b.span);
  return described ? evaluate(b, described) : bits(int(0), ANY_WIDTH);
}

/** Bits are taken from a register by position only where all of it is zero. */
export function requireSliceable(b: Builder, expr: Expr): void {
  const register = registers.get(expr);
  if (register === undefined || !b.unit.program.describes(register)) return;
  const message = `the platform describes ${register} by its fields, and this takes its bits by position`;
  throw new Unsupported({ span: b.span, message }, "generate");
}

type Predicate = "PlatformHas" | "PlatformLacks" | "PlatformAffirms" | "PlatformDenies";

/** The answer about a feature or a choice, if one of two functions of the prelude settles it. */
export function settled(b: Builder, name: Expr, yes: Predicate, no: Predicate): Expr | undefined {
  if (name.kind !== "constant") return undefined;
  const { program, answers } = b.unit;
  const key = `${yes} ${name.value}`;
  if (!answers.has(key)) {
    const holds = (predicate: Predicate): boolean => {
      const { end } = b.block(() => exprOf(invoke(b, program.routinesNamed(predicate)[0], [], [scalar(name)])));
      return end !== undefined && is(end.result, true);
    };
    answers.set(key, holds(yes) ? constant(true) : holds(no) ? constant(false) : undefined);
  }
  return answers.get(key);
}
