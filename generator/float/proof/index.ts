/** What has been proved of procedures. Which are tried follows from their sorts alone, and never from a name. */
import type { Procedure, Variable } from "../../mir/mir.js";
import { eachStatement } from "../../mir/walk.js";
import { unlessTooLarge } from "../terms.js";
import { proveRounding, type Rounding } from "./rounding.js";
import { proveUnpacking, type Unpacking } from "./unpacking.js";

/** A list is absent if there was nothing to prove, and empty if nothing could be proved. */
export interface Proved {
  readonly roundings?: readonly Rounding[];
  readonly unpackings?: readonly Unpacking[];
}

export const realsAmong = (variables: readonly Variable[]): number =>
  variables.filter(({ sort }) => sort === "real").length;

function roleOf({ parameters, results }: Procedure): "rounds" | "unpacks" | undefined {
  const [taken, given] = [realsAmong(parameters), realsAmong(results)];
  if (taken === 1 && results.length === 1 && results[0].sort === "integer") return "rounds";
  return taken === 0 && given === 1 ? "unpacks" : undefined;
}

export class Lemmas {
  private readonly proved = new Map<Procedure, Proved & { readonly succeeds?: boolean }>();

  constructor(private readonly withTiny: boolean) {}

  about(procedure: Procedure): Proved & { readonly succeeds?: boolean } {
    const known = this.proved.get(procedure);
    const role = roleOf(procedure);
    if (known || !role) return known ?? {};
    this.proved.set(procedure, {});
    // The innermost procedure is tried first. What only wraps one that is proved is compiled as it stands.
    const inner: Procedure[] = [];
    eachStatement(procedure.body, (stmt) => {
      if (stmt.kind === "call" && stmt.callee.kind === "procedure" && roleOf(stmt.callee) === role)
        inner.push(stmt.callee);
    });
    const found = inner.some((callee) => this.about(callee).succeeds)
      ? { succeeds: true }
      : prove(procedure, role, this.withTiny);
    const proved = found.succeeds || inner.length === 0 ? found : {};
    this.proved.set(procedure, proved);
    return proved;
  }
}

function prove(
  procedure: Procedure,
  role: "rounds" | "unpacks",
  withTiny: boolean,
): Proved & { readonly succeeds: boolean } {
  const roundings = role === "rounds" ? (unlessTooLarge(() => proveRounding(procedure, withTiny)) ?? []) : undefined;
  const unpackings = role === "unpacks" ? (unlessTooLarge(() => proveUnpacking(procedure)) ?? []) : undefined;
  return { roundings, unpackings, succeeds: (roundings ?? unpackings ?? []).length > 0 };
}
