/** What has been proved of procedures. Which are tried follows from their sorts alone, and never from a name. */
import type { Procedure, Variable } from "../../mir/mir.js";
import { unlessTooLarge } from "../terms.js";
import { proveRounding, type Rounding } from "./rounding.js";
import { proveUnpacking, type Unpacking } from "./unpacking.js";

/** A list is absent if the procedure has the wrong sorts for it, and empty if nothing could be proved. */
export interface Proved {
  readonly roundings?: readonly Rounding[];
  readonly unpackings?: readonly Unpacking[];
}

export const realsAmong = (variables: readonly Variable[]): number =>
  variables.filter(({ sort }) => sort === "real").length;

export class Lemmas {
  private readonly proved = new Map<Procedure, Proved>();

  about(procedure: Procedure): Proved {
    const known = this.proved.get(procedure) ?? prove(procedure);
    this.proved.set(procedure, known);
    return known;
  }
}

function prove(procedure: Procedure): Proved {
  const { parameters, results } = procedure;
  const [taken, given] = [realsAmong(parameters), realsAmong(results)];
  if (taken === 1 && results.length === 1 && results[0].sort === "integer")
    return { roundings: unlessTooLarge(() => proveRounding(procedure)) ?? [] };
  return taken === 0 && given === 1 ? { unpackings: unlessTooLarge(() => proveUnpacking(procedure)) ?? [] } : {};
}
