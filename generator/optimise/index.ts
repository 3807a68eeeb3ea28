/** The optimiser's passes, in order. */
import { type Analysed, analyse, Ranges } from "../analyse/ranges.js";
import { Floats } from "../float/index.js";
import type { Procedure } from "../mir/mir.js";
import { type Block, eachStatement, effectsOf } from "../mir/walk.js";
import { passAddresses } from "./addresses.js";
import { aliasCopies } from "./alias.js";
import { moveInBulk } from "./bulk.js";
import { straighten } from "./control.js";
import { discharge } from "./discharge.js";
import { foldFeatures } from "./features.js";
import { forwardResults } from "./forward.js";
import { hoistReads, hoistTests, sinkLoads } from "./hoist.js";
import { editInPlace } from "./in-place.js";
import { inlineSmall } from "./inline.js";
import { splitVariables } from "./split.js";
import { removeUnused, tidy } from "./tidy.js";
import { narrowStores } from "./wide.js";
import { dropZeros } from "./zeros.js";

/** `none` is for a reference model: nothing is changed or proved, so every integer is a bigint. */
export type Level = "none" | "traced" | "full";

export interface Optimised {
  readonly body: Block;
  readonly ranges: Ranges;
}

export function calleesOf(body: Block): Set<Procedure> {
  const callees = new Set<Procedure>();
  eachStatement(body, (stmt) => stmt.kind === "call" && stmt.callee.kind === "procedure" && callees.add(stmt.callee));
  return callees;
}

export class Optimiser {
  private readonly procedures = new Map<Procedure, Optimised | undefined>();

  readonly floats: Floats;

  constructor(readonly level: Level) {
    this.floats = new Floats(level === "traced");
  }

  /** Optimises some code, after the procedures that it calls. */
  run(given: Analysed): Optimised {
    const code = given.results || this.level === "none" ? given : { ...given, body: this.floats.quicken(given.body) };
    for (const callee of calleesOf(code.body)) if (!this.procedures.has(callee)) this.procedure(callee);
    if (this.level === "none") return { body: code.body, ranges: new Ranges() };
    if (code.ranges) return { body: code.body, ranges: code.ranges };
    const rangesIn = (body: Block): Ranges =>
      analyse({ ...code, body }, (callee) => this.procedures.get(callee)?.ranges);
    let body = foldFeatures(inlineSmall(removeUnused(code.body), (callee) => this.procedures.get(callee)?.body));
    body = discharge(body, rangesIn(body), code.results !== undefined);
    body = tidy(splitVariables(straighten(body)));
    if (this.level === "full" && !code.results) {
      body = moveInBulk(narrowStores(body, rangesIn));
      body = tidy(hoistReads(aliasCopies(body)));
      body = removeUnused(passAddresses(forwardResults(editInPlace(body))));
      body = dropZeros(sinkLoads(hoistTests(body)));
    }
    return { body, ranges: rangesIn(body) };
  }

  procedure(procedure: Procedure): Optimised {
    const known = this.procedures.get(procedure);
    if (known) return known;
    this.procedures.set(procedure, undefined);
    const optimised = this.run(procedure);
    procedure.effects = effectsOf(optimised.body);
    this.procedures.set(procedure, optimised);
    return optimised;
  }
}
