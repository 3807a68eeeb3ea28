/** Finds the decoded values, such as the element size, for each of which an operation is compiled apart. */
import type { Instruction } from "../check/index.js";
import type { Expr, Local, Stmt } from "../check/typed.js";
import * as walk from "../check/walk.js";
import { addTo } from "../lists.js";

/** The most bits of an encoding that are tried in every combination. */
const MAX_BITS = 8;

function sizesIn(expr: Expr): readonly Expr[] {
  if (expr.kind === "slice") return [expr.width];
  if (expr.kind === "open" || expr.kind === "assertType") return walk.sizesOf(expr.type);
  if (expr.kind !== "call") return [];
  const parameters = expr.parameters.filter((parameter) => parameter !== undefined);
  return [...parameters, ...expr.args.filter((_, index) => walk.isWidthFormal(expr.callee, index))];
}

function sizesSetBy(stmt: Stmt): readonly Expr[] {
  if (stmt.kind === "declare") return walk.sizesOf(stmt.local.type);
  if (stmt.kind !== "assign") return [];
  return walk.targetsIn(stmt.target).flatMap((target) => {
    if (target.kind === "accessor") return sizesIn({ ...target.setter, type: target.type, span: target.span });
    return target.kind === "slice" ? [target.width] : target.kind === "declare" ? walk.sizesOf(target.type) : [];
  });
}

/** For each variable that a block sets, those on which its value depends. */
function dependencies(
  block: readonly Stmt[],
  control: Local[] = [],
  found = new Map<Local, Local[]>(),
): Map<Local, Local[]> {
  for (const stmt of block) {
    const used = [...control, ...walk.expressionsOf(stmt).flatMap(walk.localsIn)];
    for (const local of walk.localsSetBy(stmt)) addTo(found, local, ...used);
    for (const inner of walk.blocksOf(stmt)) dependencies(inner, [...new Set(used)], found);
  }
  return found;
}

function closure(roots: readonly Local[], edges: ReadonlyMap<Local, readonly Local[]>): Set<Local> {
  const reached = new Set(roots);
  for (const local of reached) for (const other of edges.get(local) ?? []) reached.add(other);
  return reached;
}

/**
 * The decode's variables that decide widths in the operation, and the fields that decide those.
 * `followers` count the turns of its loops: no variant is made for their sake, but most are settled by the others.
 */
export function deciders(
  { fields, decode, operation }: Instruction,
  freeBits: (field: Instruction["fields"][number]) => number,
): { variables: Local[]; fields: Instruction["fields"]; followers: Local[] } {
  const sizes = [
    ...walk.allExpressions(operation).flatMap(sizesIn),
    ...walk.statementsIn(operation).flatMap(sizesSetBy),
  ];
  const inDecode = dependencies(decode);
  const candidates = [...closure(sizes.flatMap(walk.localsIn), dependencies(operation))]
    .filter((local) => inDecode.has(local) || fields.some((field) => field.local === local))
    .map((local) => {
      const reached = closure([local], inDecode);
      return { local, needs: fields.filter((field) => reached.has(field.local)) };
    });
  const bitsOf = (some: Iterable<Instruction["fields"][number]>): number =>
    [...some].reduce((total, field) => total + freeBits(field), 0);
  const variables: Local[] = [];
  let chosen = new Set<Instruction["fields"][number]>();
  for (const { local, needs } of candidates.sort((a, b) => bitsOf(a.needs) - bitsOf(b.needs))) {
    const together = new Set([...chosen, ...needs]);
    if (bitsOf(together) > MAX_BITS) continue;
    variables.push(local);
    chosen = together;
  }
  const counts = walk.statementsIn(operation).flatMap((stmt) => (stmt.kind === "for" ? [stmt.from, stmt.to] : []));
  const followers = [...closure(counts.flatMap(walk.localsIn), dependencies(operation))].filter(
    (local) => inDecode.has(local) && !variables.includes(local),
  );
  return { variables, fields: [...chosen], followers };
}
