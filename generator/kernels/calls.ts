/** Calls from WebAssembly out to TypeScript. */
import { type Signature, TYPES } from "../../runtime/primitives/wasm.js";
import { within } from "../analyse/range.js";
import type { StmtOf } from "../mir/mir.js";
import { type CallOut, type Code, call, refuse, type Shape } from "./code.js";
import { signOf } from "./facts.js";
import type { Scalars } from "./scalars.js";

/** Whether a shape holds the whole of a value, and not only its low bits. */
export const isWhole = ({ range, limbs }: Shape): boolean => limbs > 1 || signOf(64, range) !== undefined;

export function callOut(x: Scalars, { callee, args, results }: StmtOf<"call">): Code {
  const shapes = args.map((arg) => x.shapeOf(arg));
  if (!shapes.every(isWhole)) refuse();
  const link: CallOut = {
    kind: "call out",
    callee,
    args: shapes,
    results: results.map((result) => x.shapeOf(result)),
  };
  const passed = args.map((arg, index) => x.push(arg, shapes[index]));
  return [call(link, passed), results.toReversed().map((result) => x.pop(result))];
}

export const typesOf = (shapes: readonly Shape[]): number[] =>
  shapes.flatMap(({ size, limbs }) => Array<number>(limbs).fill(size === 32 ? TYPES.i32 : TYPES.i64));

export const signatureOf = ({ args, results }: CallOut): Signature => ({
  parameters: typesOf(args),
  results: typesOf(results),
});

const areSame = (first: readonly Shape[], second: readonly Shape[]): boolean =>
  first.every(({ range }, at) => within(range, second[at].range) && within(second[at].range, range));

export function isSameCallOut(a: CallOut, b: CallOut): boolean {
  return a.callee === b.callee && areSame(a.args, b.args) && areSame(a.results, b.results);
}
