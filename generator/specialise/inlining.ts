/** Which functions are written into their callers as they are specialised. The optimiser takes those that fold small. */
import { BANKS } from "../../runtime/state/layout.js";
import type { Routine } from "../check/typed.js";
import { allExpressions, statementsIn, targetsIn } from "../check/walk.js";

/** The most statements of such a function, counting those of what it calls. */
const SMALL = 20;

interface Survey {
  readonly size: number;
  /** It uses a vector register, or calls something that does. Only an operation has room for vectors. */
  readonly usesVectors: boolean;
}

const RECURSIVE: Survey = { size: Number.POSITIVE_INFINITY, usesVectors: false };
/** The deepest that calls are followed. */
const MAX_DEPTH = 3;
const surveys: WeakMap<Routine, Survey>[] = Array.from({ length: MAX_DEPTH + 1 }, () => new WeakMap());

const isSupplied = ({ layer }: Routine): boolean => layer === "prelude" || layer === "fallback";

function survey(routine: Routine, depth: number): Survey {
  if (depth > MAX_DEPTH) return RECURSIVE;
  const known = surveys[depth].get(routine);
  if (known) return known;
  const body = routine.body() ?? [];
  const statements = statementsIn(body);
  const targets = statements.flatMap((stmt) => (stmt.kind === "assign" ? targetsIn(stmt.target) : []));
  let size = statements.filter(({ hidden }) => !hidden).length;
  let usesVectors = false;
  for (const part of [...allExpressions(body), ...targets]) {
    // Floating point is derived a procedure at a time.
    if ("type" in part && part.type.kind === "real") size = Number.POSITIVE_INFINITY;
    if (part.kind === "bank") usesVectors ||= BANKS[part.bank].stride > 8;
    const callee = part.kind === "call" ? part.callee : part.kind === "accessor" ? part.setter.callee : undefined;
    if (!callee || callee.layer === "prelude") continue;
    const inner = survey(callee, depth + 1);
    if (!isSupplied(callee)) size += inner.size;
    usesVectors ||= inner.usesVectors;
  }
  surveys[depth].set(routine, { size, usesVectors });
  return { size, usesVectors };
}

export function isInlined(routine: Routine): boolean {
  if (isSupplied(routine)) return true;
  const { size, usesVectors } = survey(routine, 0);
  return size <= SMALL || usesVectors;
}
