/** Compiles one instruction for `step`, which runs it at any address and in any mode. */
import { type Definition, joined, TYPES } from "../primitives/wasm.js";
import { views } from "../state/workspace.js";
import { Assembler } from "./assembler.js";
import { Votes } from "./guesses.js";
import { type Decoded, Instructions } from "./instructions.js";
import { MODE_WORDS } from "./layout.js";
import * as op from "./opcodes.js";
import { prune } from "./prune.js";
import { localsOf } from "./unit.js";
import { LOCALS, type Shared, write } from "./write.js";

/** The function gives 0 if it has done the operation. It declines in another mode than the present one. */
export function compileSingle(decoded: Decoded, shared: Shared): Definition | undefined {
  const votes = new Votes();
  votes.sample();
  const instructions = new Instructions(votes.guesses());
  const { out } = instructions.graph;
  if (!instructions.add(undefined, decoded) || prune(out) !== undefined) return undefined;
  const written = write(out, 1, 1, shared);

  const code = new Assembler().put(op.BLOCK, op.I32).i32(1).with(op.TEE, LOCALS.fuel).i32(0);
  for (const at of MODE_WORDS)
    code
      .load(op.LOAD_32, at)
      .i32(views.I32[at >> 2])
      .op(op.i32.xor)
      .op(op.i32.or);
  const parts = written.parts.map((part) => {
    if (!("to" in part)) return part;
    const exit = new Assembler();
    return (part.to === "stop" ? exit.with(op.BRANCH, part.depth) : exit.with(op.BRANCH_IF, part.depth).put(op.DROP))
      .bytes;
  });
  const [first, last] = [code.with(op.BRANCH_IF, 0).put(op.DROP), new Assembler().i32(0).put(op.END)];
  return {
    parameters: [TYPES.i32],
    results: [TYPES.i32],
    locals: localsOf([written]),
    code: joined([first.bytes, ...parts, last.bytes]),
  };
}
