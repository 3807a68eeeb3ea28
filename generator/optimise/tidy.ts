/** Removes what nothing uses, and writes temporaries into the expressions that use them. */
import { addTo } from "../lists.js";
import { not, read, same, select } from "../mir/make.js";
import type { Expr, Region, Stmt, StmtOf, Variable } from "../mir/mir.js";
import * as walk from "../mir/walk.js";
import { type Block, eachStatement, isStable, somePart, transform } from "../mir/walk.js";

const MAX_ROUNDS = 8;
/** How many statements a value is moved across at most, which keeps the time linear. */
const REACH = 24;

export function tidy(body: Block): Block {
  let current = body;
  for (let round = 0, size = sizeOf(body); round < MAX_ROUNDS; round++) {
    current = inlineTemporaries(toSelects(removeUnused(current)));
    const before = size;
    size = sizeOf(current);
    if (size === before) break;
  }
  return current;
}

function sizeOf(block: Block): number {
  let size = 0;
  eachStatement(block, () => size++);
  return size;
}

/** Keeps the statements that have effects, and those that feed them. */
export function removeUnused(body: Block): Block {
  const setters = new Map<Variable | Region, Stmt[]>();
  const parents = new Map<Stmt, Stmt>();
  const live = new Set<Stmt>();
  const used = new Set<Variable | Region>();
  eachStatement(body, (stmt) => {
    for (const block of walk.blocksOf(stmt)) for (const inner of block) parents.set(inner, stmt);
    const region = walk.placeWritten(stmt)?.region;
    const set =
      stmt.kind === "let" || stmt.kind === "assign" ? [stmt.variable] : stmt.kind === "call" ? stmt.results : [];
    for (const item of region ? [region] : set) addTo(setters, item, stmt);
    const isJump = stmt.kind === "break" || stmt.kind === "return" || stmt.kind === "operation";
    if (isJump || !walk.isPureStatement(stmt)) live.add(stmt);
  });
  const use = (item: Variable | Region): void => {
    if (used.has(item)) return;
    used.add(item);
    for (const setter of setters.get(item) ?? []) live.add(setter);
  };
  for (const stmt of live) {
    const parent = parents.get(stmt);
    if (parent) live.add(parent);
    for (const region of walk.regionsRead(stmt)) use(region);
    for (const expr of walk.expressionsOf(stmt))
      walk.eachPart(expr, (part) => part.kind === "variable" && use(part.variable));
  }
  const keep = (block: Block): Block =>
    block.filter((stmt) => live.has(stmt)).map((stmt) => walk.withBlocks(stmt, keep));
  return keep(body);
}

function onlyAssignment(block: Block): StmtOf<"assign"> | undefined {
  const [stmt] = block;
  return block.length === 1 && stmt.kind === "assign" ? (stmt as StmtOf<"assign">) : undefined;
}

/** A branch that only chooses a temporary's value becomes an expression, and then that temporary's first value. */
function toSelects(body: Block): Block {
  const chosen = transform(body, (stmt) => {
    if (stmt.kind === "assign" && same(stmt.value, read(stmt.variable))) return [];
    if (stmt.kind !== "if") return stmt;
    const [first, second] = [onlyAssignment(stmt.body), onlyAssignment(stmt.otherwise)];
    if (first && first.variable === second?.variable && first.variable.temporary) {
      return { ...first, span: stmt.span, value: select(stmt.condition, first.value, second.value) };
    }
    return stmt.body.length > 0
      ? stmt
      : { ...stmt, condition: not(stmt.condition), body: stmt.otherwise, otherwise: [] };
  });
  const merged = mergeFirstAssignments(chosen);
  const assigned = walk.assignedIn(merged);
  eachStatement(merged, (stmt) => {
    if (stmt.kind === "let") stmt.variable.mutable = assigned.has(stmt.variable);
  });
  return merged;
}

function mentions(block: Block, variable: Variable): boolean {
  const reads = (expr: Expr): boolean =>
    somePart(expr, (part) => part.kind === "variable" && part.variable === variable);
  return walk.someStatement(
    block,
    (stmt) => (stmt.kind === "assign" && stmt.variable === variable) || walk.expressionsOf(stmt).some(reads),
  );
}

/** Moves a declaration down to the assignment that is the first to mention its variable. */
function mergeFirstAssignments(block: Block): Block {
  const result: (Stmt | undefined)[] = block.map((stmt) => walk.withBlocks(stmt, mergeFirstAssignments));
  for (const [at, stmt] of result.entries()) {
    if (stmt?.kind !== "let" || !stmt.variable.mutable || stmt.value.kind !== "constant") continue;
    const ahead = result.slice(at + 1, at + REACH).findIndex((other) => other && mentions([other], stmt.variable));
    const next = at + 1 + ahead;
    const first = result[next];
    if (first?.kind !== "assign" || first.variable !== stmt.variable) continue;
    if (mentions([{ ...first, kind: "let" }], stmt.variable)) continue;
    result[at] = undefined;
    result[next] = { ...first, kind: "let" };
  }
  return result.filter((stmt) => stmt !== undefined);
}

function inlineTemporaries(body: Block): Block {
  const uses = walk.countUses(body);
  const values = new Map<Variable, Expr>();
  const rewriter: walk.Rewriter = { expr: (expr) => (expr.kind === "variable" && values.get(expr.variable)) || expr };

  const canInline = ({ variable, value }: StmtOf<"let">, rest: Block): boolean => {
    if (variable.mutable) return false;
    if (value.kind === "constant") return true;
    if (!variable.temporary) return false;
    if (value.kind === "variable" && isStable(value)) return true;
    if (uses.get(variable) !== 1) return false;
    // Nothing may come between that changes what the value reads, and it must not move into a loop.
    for (const stmt of rest) {
      if (mentions([walk.withBlocks(stmt, () => [])], variable)) return stmt.kind !== "for" || isStable(value);
      if (mentions([stmt], variable))
        return stmt.kind === "if" && isStable(value) && !walk.someStatement([stmt], isLoop);
      if (stmt.kind !== "let" && stmt.kind !== "check" && !isStable(value)) return false;
    }
    return false;
  };
  const visit = (block: Block): Block =>
    block.flatMap((original, index) => {
      const stmt = walk.rewriteOwn(original, rewriter);
      if (stmt.kind !== "let" || !canInline(stmt as StmtOf<"let">, block.slice(index + 1, index + REACH)))
        return walk.withBlocks(stmt, visit);
      values.set(stmt.variable, stmt.value);
      return [];
    });
  return visit(body);
}

const isLoop = ({ kind }: Stmt): boolean => kind === "for" || kind === "loop";
