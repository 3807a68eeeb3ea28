/** Global variables that are no registers. The runtime keeps each leaf of one under a key. */
import { isPlain } from "../check/globals.js";
import type * as typed from "../check/typed.js";
import { constant, operate } from "../mir/make.js";
import { getGlobal, PRIMITIVES } from "../mir/primitives.js";
import type { Builder } from "./builder.js";
import { evaluate } from "./expressions.js";
import { conform, exprOf, unbuffered } from "./storage.js";
import { firstValue } from "./types.js";
import { type Leaf, leavesOf, mapLeaves, type Value } from "./values.js";

type Global = typed.Global & { readonly type: typed.Type };

function initialValue(b: Builder, { initial, type }: Global): Value {
  return unbuffered(initial && isPlain(initial) ? evaluate(b, initial) : firstValue(b, type));
}

export function readGlobal(b: Builder, global: Global): Value {
  let count = 0;
  return mapLeaves(initialValue(b, global), (leaf) => {
    const unset = exprOf(leaf);
    const value = b.call(getGlobal(unset.sort), constant(`${global.name} ${count++}`), unset);
    return { ...leaf, expr: leaf.kind === "scalar" ? value : operate("unsigned", value, leaf.width) } as Leaf;
  });
}

export function writeGlobal(b: Builder, global: Global, value: Value): void {
  const leaves = leavesOf(conform(b, initialValue(b, global), value)).map((leaf) => b.hold(exprOf(leaf)));
  for (const [at, leaf] of leaves.entries()) b.call(PRIMITIVES.setGlobal, constant(`${global.name} ${at}`), leaf);
}
