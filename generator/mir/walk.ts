/** Traversals and rewrites. */
import { is, load, operate, select } from "./make.js";
import type { Effect, Expr, Place, Region, Stmt, Variable } from "./mir.js";

export type Block = readonly Stmt[];

export function operandsOf(expr: Expr): readonly Expr[] {
  if (expr.kind === "operation" || expr.kind === "query") return expr.args;
  if (expr.kind === "select") return [expr.condition, expr.consequent, expr.otherwise];
  if (expr.kind === "load") return [expr.place.address, expr.index, expr.width];
  return expr.kind === "register" ? [expr.index] : [];
}

/** The expressions that a statement holds, outside its blocks. */
export function expressionsOf(stmt: Stmt): readonly Expr[] {
  switch (stmt.kind) {
    case "let":
    case "assign":
      return [stmt.value];
    case "store":
      return [stmt.place.address, stmt.index, stmt.width, stmt.value];
    case "copy":
      return [stmt.to.address, stmt.from.address, stmt.bytes];
    case "zero":
      return [stmt.to.address, stmt.bytes];
    case "call":
      return stmt.args;
    case "check":
    case "if":
      return [stmt.condition];
    case "for":
      return [stmt.from, stmt.to];
    case "return":
    case "throw":
      return stmt.values;
    default:
      return [];
  }
}

const NO_BLOCKS: readonly Block[] = [];

export function blocksOf(stmt: Stmt): readonly Block[] {
  switch (stmt.kind) {
    case "if":
      return [stmt.body, stmt.otherwise];
    case "for":
    case "block":
    case "loop":
    case "operation":
      return [stmt.body];
    case "try":
      return [stmt.body, ...stmt.catchers.map(({ body }) => body)];
    default:
      return NO_BLOCKS;
  }
}

// What follows runs over all code many times. So it has plain loops, and makes each node with a literal of its own:
// to spread objects of many shapes costs ten times as much.

export function eachStatement(block: Block, visit: (stmt: Stmt) => void): void {
  for (const stmt of block) {
    visit(stmt);
    for (const inner of blocksOf(stmt)) eachStatement(inner, visit);
  }
}

export function eachPart(expr: Expr, visit: (part: Expr) => void): void {
  visit(expr);
  const { kind } = expr;
  if (kind !== "constant" && kind !== "variable") for (const operand of operandsOf(expr)) eachPart(operand, visit);
}

export function eachExpression(block: Block, visit: (expr: Expr) => void): void {
  eachStatement(block, (stmt) => {
    for (const expr of expressionsOf(stmt)) eachPart(expr, visit);
  });
}

export function somePart(expr: Expr, test: (part: Expr) => boolean): boolean {
  if (test(expr)) return true;
  const { kind } = expr;
  if (kind === "constant" || kind === "variable") return false;
  for (const operand of operandsOf(expr)) if (somePart(operand, test)) return true;
  return false;
}

export function someStatement(block: Block, test: (stmt: Stmt) => boolean): boolean {
  for (const stmt of block) {
    if (test(stmt)) return true;
    for (const inner of blocksOf(stmt)) if (someStatement(inner, test)) return true;
  }
  return false;
}

/** Whether the value is the same wherever its variables are in scope. */
export function isStable(expr: Expr): boolean {
  return !somePart(expr, (part) => part.kind === "load" || (part.kind === "variable" && part.variable.mutable));
}

export function declaredBy(stmt: Stmt): readonly Variable[] {
  if (stmt.kind === "let" || stmt.kind === "for") return [stmt.variable];
  if (stmt.kind === "try") return stmt.catchers.flatMap(({ variables }) => variables);
  return stmt.kind === "call" ? stmt.results : [];
}

export function assignedIn(block: Block): Set<Variable> {
  const assigned = new Set<Variable>();
  eachStatement(block, (stmt) => stmt.kind === "assign" && assigned.add(stmt.variable));
  return assigned;
}

export function countUses(block: Block): Map<Variable, number> {
  const uses = new Map<Variable, number>();
  eachExpression(block, (expr) => {
    if (expr.kind === "variable") uses.set(expr.variable, (uses.get(expr.variable) ?? 0) + 1);
  });
  return uses;
}

/** The variables that a block uses and does not declare, in the order of their first use. */
export function freeVariables(block: Block): Variable[] {
  const used = new Set<Variable>();
  eachExpression(block, (expr) => expr.kind === "variable" && used.add(expr.variable));
  for (const variable of assignedIn(block)) used.add(variable);
  eachStatement(block, (stmt) => {
    for (const variable of declaredBy(stmt)) used.delete(variable);
  });
  return [...used];
}

/** The place that a statement itself writes. */
export function placeWritten(stmt: Stmt): Place | undefined {
  if (stmt.kind === "call") return stmt.places?.written;
  return stmt.kind === "store" ? stmt.place : stmt.kind === "copy" || stmt.kind === "zero" ? stmt.to : undefined;
}

export function writes(block: Block, region: Region): boolean {
  return someStatement(
    block,
    (stmt) =>
      placeWritten(stmt)?.region === region ||
      (stmt.kind === "call" && typeof region === "string" && stmt.callee.effects.has(region)),
  );
}

/** The regions that a statement itself reads. */
export function regionsRead(stmt: Stmt): Region[] {
  const places = stmt.kind === "copy" ? [stmt.from] : stmt.kind === "call" ? (stmt.places?.read ?? []) : [];
  const regions = places.map(({ region }) => region);
  for (const expr of expressionsOf(stmt))
    eachPart(expr, (part) => part.kind === "load" && regions.push(part.place.region));
  return regions;
}

const ACTING: ReadonlySet<Stmt["kind"]> = new Set(["check", "throw", "rethrow", "loop"]);

/** The effects of a statement itself, outside its blocks. */
export function ownEffects(stmt: Stmt): Effect[] {
  const effects: Effect[] = stmt.kind === "call" ? [...stmt.callee.effects] : [];
  const written = placeWritten(stmt)?.region;
  if (typeof written === "string") effects.push(written);
  for (const region of regionsRead(stmt)) if (typeof region === "string") effects.push(`read ${region}`);
  if (ACTING.has(stmt.kind)) effects.push("other");
  const readsState = (part: Expr): boolean =>
    part.kind === "register" ||
    (part.kind === "length" && part.name === "VL") ||
    (part.kind === "query" && part.primitive.effects.has("read"));
  if (expressionsOf(stmt).some((expr) => somePart(expr, readsState))) effects.push("read");
  return effects;
}

export function effectsOf(block: Block): Set<Effect> {
  const effects = new Set<Effect>();
  eachStatement(block, (stmt) => {
    for (const effect of ownEffects(stmt)) effects.add(effect);
  });
  return effects;
}

export function isPure(effects: Iterable<Effect>): boolean {
  for (const effect of effects) if (!effect.startsWith("read")) return false;
  return true;
}

/** Whether a statement itself does no more than set variables and buffers. */
export function isPureStatement(stmt: Stmt): boolean {
  const { kind } = stmt;
  if (kind === "let" || kind === "assign") return true;
  if (ACTING.has(kind) || typeof placeWritten(stmt)?.region === "string") return false;
  return stmt.kind !== "call" || isPure(stmt.callee.effects);
}

const ENDING: ReadonlySet<Stmt["kind"]> = new Set(["break", "return", "throw", "rethrow", "operation"]);

/** Whether control never passes to the next statement. */
export function ends(stmt: Stmt | undefined): boolean {
  if (!stmt) return false;
  switch (stmt.kind) {
    case "if":
    case "try":
      return blocksOf(stmt).every((block) => ends(block.at(-1)));
    case "check":
      return is(stmt.condition, false);
    case "call":
      return stmt.callee.kind === "primitive" && stmt.callee.neverReturns === true;
    default:
      return ENDING.has(stmt.kind);
  }
}

export interface Rewriter {
  /** Given each expression after its operands have been rewritten, and the expression as it was. */
  expr?(expr: Expr, original: Expr): Expr;
  place?(place: Place): Place;
}

function rewritePlace(place: Place, rewriter: Rewriter): Place {
  const address = rewrite(place.address, rewriter);
  const result = address === place.address ? place : { region: place.region, address };
  return rewriter.place?.(result) ?? result;
}

export function rewrite(expr: Expr, rewriter: Rewriter): Expr {
  const { kind } = expr;
  let result = expr;
  if (kind === "load") {
    const [place, index] = [rewritePlace(expr.place, rewriter), rewrite(expr.index, rewriter)];
    result = load({ place, index, width: rewrite(expr.width, rewriter), isElement: expr.isElement });
  } else if (kind !== "constant" && kind !== "variable") {
    const operands = operandsOf(expr);
    const args = operands.map((operand) => rewrite(operand, rewriter));
    if (args.some((arg, index) => arg !== operands[index])) {
      if (kind === "operation") result = operate(expr.operator, ...args);
      else if (kind === "select") result = select(args[0], args[1], args[2]);
      else if (kind === "register") result = { ...expr, index: args[0] };
      else if (kind === "query") result = { ...expr, args };
    }
  }
  return rewriter.expr?.(result, expr) ?? result;
}

/** A statement with its own expressions rewritten, outside its blocks. */
export function rewriteOwn(stmt: Stmt, rewriter: Rewriter): Stmt {
  const expr = (each: Expr): Expr => rewrite(each, rewriter);
  const place = (each: Place): Place => rewritePlace(each, rewriter);
  const { kind, span } = stmt;
  switch (kind) {
    case "let":
    case "assign":
      return { kind, variable: stmt.variable, value: expr(stmt.value), span };
    case "store": {
      const [at, index, width] = [place(stmt.place), expr(stmt.index), expr(stmt.width)];
      return { kind, place: at, index, width, isElement: stmt.isElement, value: expr(stmt.value), span };
    }
    case "copy":
      return { kind, to: place(stmt.to), from: place(stmt.from), bytes: expr(stmt.bytes), span };
    case "zero":
      return { kind, to: place(stmt.to), bytes: expr(stmt.bytes), span };
    case "call": {
      const { written, read } = stmt.places ?? {};
      const places = read && { written: written && place(written), read: read.map(place) };
      return { kind, callee: stmt.callee, args: stmt.args.map(expr), results: stmt.results, places, span };
    }
    case "check":
      return { kind, condition: expr(stmt.condition), failure: stmt.failure, span };
    case "if":
      return { kind, condition: expr(stmt.condition), body: stmt.body, otherwise: stmt.otherwise, span };
    case "for":
      return { ...stmt, from: expr(stmt.from), to: expr(stmt.to) };
    case "return":
    case "throw":
      return { ...stmt, values: stmt.values.map(expr) };
    default:
      return stmt;
  }
}

export function withBlocks(stmt: Stmt, change: (block: Block) => Block): Stmt {
  const { kind } = stmt;
  switch (kind) {
    case "if":
      return {
        kind,
        condition: stmt.condition,
        body: change(stmt.body),
        otherwise: change(stmt.otherwise),
        span: stmt.span,
      };
    case "for": {
      const { variable, from, to, down, span } = stmt;
      return { kind, variable, from, to, down, body: change(stmt.body), span };
    }
    case "block":
    case "loop":
      return { kind, label: stmt.label, body: change(stmt.body), span: stmt.span };
    case "operation":
      return { kind, name: stmt.name, body: change(stmt.body), span: stmt.span };
    case "try": {
      const body = change(stmt.body);
      return { ...stmt, body, catchers: stmt.catchers.map((catcher) => ({ ...catcher, body: change(catcher.body) })) };
    }
    default:
      return stmt;
  }
}

export function rewriteAll(block: Block, rewriter: Rewriter): Block {
  const within = (inner: Block): Block => rewriteAll(inner, rewriter);
  return block.map((stmt) => withBlocks(rewriteOwn(stmt, rewriter), within));
}

/** Replaces each statement, the innermost first, and drops what then follows the end of a block. */
export function transform(block: Block, change: (stmt: Stmt) => Stmt | Block): Block {
  const within = (inner: Block): Block => transform(inner, change);
  const result: Stmt[] = [];
  for (const stmt of block) {
    const changed = change(withBlocks(stmt, within));
    for (const each of Array.isArray(changed) ? changed : [changed]) {
      result.push(each);
      if (ends(each)) return result;
    }
  }
  return result;
}
