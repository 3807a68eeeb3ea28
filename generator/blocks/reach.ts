/** What some code may do, in the terms that matter to a compiled block. */
import { CELL_BANKS, MODE_BANKS } from "../../runtime/blocks/layout.js";
import { BANKS } from "../../runtime/state/layout.js";
import type { Effect, Primitive, Procedure } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import { type Block, eachStatement, effectsOf } from "../mir/walk.js";
import type { Optimised } from "../optimise/index.js";

export type OptimisedOf = (procedure: Procedure) => Optimised;

export interface Reach {
  readonly effects: ReadonlySet<Effect>;
  readonly callees: ReadonlySet<Procedure | Primitive>;
  readonly throws: boolean;
}

export const isCell = (region: unknown): boolean => CELL_BANKS.includes(region as string);

/** Guest memory, or a global variable. */
const usesMemory = (callee: Procedure | Primitive): boolean =>
  callee.kind === "primitive" && [PRIMITIVES.loadWord.module, PRIMITIVES.setGlobal.module].includes(callee.module);

export const makesChoice = (callee: Procedure | Primitive): boolean =>
  callee.kind === "primitive" && callee.module === PRIMITIVES.Choose.module;

/** A choice that has an answer, unlike an UNKNOWN value. */
export const isQuestion = (callee: Procedure | Primitive): boolean =>
  makesChoice(callee) && callee.name.startsWith("Choose");

/** The effects and the callees of some statements, and of all that they call. */
export function reachOf(body: Block, optimised: OptimisedOf): Reach {
  const callees = new Set<Procedure | Primitive>();
  let throws = false;
  const visit = (block: Block): void =>
    eachStatement(block, (stmt) => {
      if (stmt.kind === "call") callees.add(stmt.callee);
      throws ||= stmt.kind === "throw" || stmt.kind === "rethrow";
    });
  visit(body);
  for (const callee of callees) if (callee.kind === "procedure") visit(optimised(callee).body);
  return { effects: effectsOf(body), callees, throws };
}

const reaches = new WeakMap<Procedure | Primitive, Reach>();

export function reachOfCall(callee: Procedure | Primitive, optimised: OptimisedOf): Reach {
  if (callee.kind === "primitive") return { effects: callee.effects, callees: new Set([callee]), throws: false };
  const reach = reaches.get(callee) ?? reachOf(optimised(callee).body, optimised);
  reaches.set(callee, reach);
  return reach;
}

/** Whether a block can call the TypeScript: it must change nothing that the block holds, or cannot undo. */
export function canCallOut({ effects, callees }: Reach): boolean {
  const writesBank = [...effects].some((effect) => effect !== "FPSR" && Object.hasOwn(BANKS, effect));
  return !writesBank && !effects.has("read PC") && ![...callees].some(usesMemory);
}

export function mayStop({ effects, callees, throws }: Reach): boolean {
  return throws || effects.has("stop") || [...callees].some(makesChoice);
}

const readsMode = (effect: Effect): boolean => MODE_BANKS.some((bank) => effect === `read ${bank}`);

export function readsCells({ effects }: Reach): boolean {
  return [...effects].some((effect) => isCell(effect.replace("read ", "")) && !readsMode(effect));
}

/** Whether a decode depends on no more of the state than a block is compiled for. */
export function suitsBlocks({ effects, callees }: Reach): boolean {
  const touchesState = [...effects].some((each) => Object.hasOwn(BANKS, each.replace("read ", "")) && !readsMode(each));
  return !touchesState && ![...callees].some(usesMemory);
}
