import { BANKS, type BankName } from "../../runtime/state/layout.js";
import type * as typed from "../check/typed.js";
import { possibleValues } from "../mir/lengths.js";
import { atMost, below, both, constant, int, integerIn, read, same, select, ZERO } from "../mir/make.js";
import type { Expr } from "../mir/mir.js";
import { fail } from "../syntax/diagnostic.js";
import { type Builder, type Built, Unsupported } from "./builder.js";
import { evaluateCall } from "./calls.js";
import { openValue } from "./choices.js";
import { controlField, controlValue, requireSliceable } from "./controls.js";
import { readGlobal } from "./globals.js";
import { applyOperator } from "./operators.js";
import { checkedWidth, type Part, readPart, readWhole, requireWithin } from "./slices.js";
import { bind, cellsFor, current, declareCells, exprOf, put, unbuffered } from "./storage.js";
import { assertType } from "./types.js";
import {
  type Aggregate,
  ANY_WIDTH,
  bits,
  type Leaf,
  leavesOf,
  mapLeaves,
  scalar,
  type Value,
  type Vector,
  zipLeaves,
} from "./values.js";

type Node<Kind extends typed.Expr["kind"]> = typed.Expr & { kind: Kind };

export function evaluateScalar(b: Builder, expr: typed.Expr): Expr {
  return exprOf(evaluate(b, expr));
}

export function evaluate(b: Builder, expr: typed.Expr): Value {
  switch (expr.kind) {
    case "constant": {
      const { type } = expr;
      const value = constant(expr.value);
      return type.kind === "bits" && type.width ? bits(value, evaluateScalar(b, type.width)) : scalar(value);
    }
    case "local":
      return current(b, cellsOf(b, expr.local));
    case "bank":
      return readWhole(b, register(expr.bank, ZERO));
    case "control":
      return controlValue(expr.name);
    case "controlField":
      return controlField(b, evaluate(b, expr.base), expr.name);
    case "global":
      return readGlobal(b, expr);
    case "operation": {
      const args = expr.args.map((arg) => evaluate(b, arg));
      return applyOperator(b, expr.operator, args, expr.span.source.dialect);
    }
    case "conditional":
      return evaluateConditional(b, expr);
    case "let":
      b.frame.locals.set(expr.local, bind(b, evaluate(b, expr.value), { name: expr.local.name, temporary: true }));
      return evaluate(b, expr.body);
    case "call":
      return evaluateCall(b, expr);
    case "aggregate":
      return { kind: "aggregate", items: expr.items.map((item) => evaluate(b, item)) };
    case "member":
      return (evaluate(b, expr.base) as Aggregate).items[positionOf(expr.base.type, expr.key)];
    case "item": {
      const whole = registerNamedBy(b, expr);
      return whole ? readWhole(b, whole) : itemOf(b, evaluate(b, expr.base), evaluateScalar(b, expr.index));
    }
    case "slice": {
      const base = registerNamedBy(b, expr.base) ?? (evaluate(b, expr.base) as Leaf);
      const part = evaluatePart(b, expr);
      if (base.kind === "bits") requireSliceable(b, base.expr);
      requireWithin(b, part, base.kind === "scalar" || base.width === ANY_WIDTH ? undefined : base.width);
      return readPart(b, base, part);
    }
    case "assertType":
      return assertType(b, evaluate(b, expr.value), expr.type);
    case "open":
      return openValue(b, expr);
    case "invalid":
      throw new Unsupported(expr.diagnostic, expr.stage);
  }
}

export function cellsOf(b: Builder, local: typed.Local): Value {
  const cells = b.frame.locals.get(local);
  if (!cells) throw new Unsupported({ span: b.span, message: `\`${local.name}\` has no value here` }, "check");
  return cells;
}

export function positionOf(type: typed.Type, key: string | number): number {
  return type.kind === "record" ? [...type.fields.keys()].indexOf(String(key)) : Number(key);
}

export function evaluatePart(b: Builder, { index, width, isElement }: typed.Slice): Part {
  return { index: b.stable(evaluateScalar(b, index)), width: checkedWidth(b, evaluateScalar(b, width)), isElement };
}

/** The register that an expression names, without reading it. */
function registerNamedBy(b: Builder, expr: typed.Expr): Vector | undefined {
  if (expr.kind === "bank") return register(expr.bank, ZERO);
  if (expr.kind !== "item" || expr.base.kind !== "bank") return undefined;
  return registerIn(b, expr.base.bank, evaluateScalar(b, expr.index));
}

/** The whole room of a register. */
export function register(bank: BankName, index: Expr): Vector {
  const address: Expr = { kind: "register", bank, index, sort: "integer" };
  return { kind: "vector", place: { region: bank, address }, width: int(BANKS[bank].stride * 8) };
}

export function registerIn(b: Builder, bank: BankName, index: Expr): Vector {
  const held = b.stable(index);
  requireIndex(b, held, int(BANKS[bank].count), `there is no such ${bank} register`);
  return register(bank, held);
}

export function requireIndex(b: Builder, index: Expr, length: Expr, failure = "an index is out of range"): void {
  b.require(both(atMost(ZERO, index), below(index, length)), failure);
}

/** The part of a packed array that holds one element. */
export function packedItem(b: Builder, array: Leaf, index: Expr): Part {
  if (array.kind === "scalar" || !array.itemWidth) throw new Error("the checker let a value stand for an array");
  const part = { index: b.stable(index), width: array.itemWidth, isElement: true };
  requireWithin(b, part, array.width);
  return part;
}

export function itemIndex(b: Builder, { items, length = int(items.length) }: Aggregate, position: Expr): Expr {
  if (!possibleValues(length)) fail(b.span, "this array's length must follow from the encoding and the vector length");
  const index = b.hold(position, "index");
  requireIndex(b, index, length);
  return index;
}

export function itemOf(b: Builder, array: Value, position: Expr): Value {
  if (array.kind !== "aggregate") return readPart(b, array, packedItem(b, array, position));
  const index = itemIndex(b, array, position);
  const known = integerIn(index);
  if (known !== undefined) return array.items[Number(known)];
  const search = (from: number, to: number): Value => {
    if (to - from === 1) return unbuffered(array.items[from]);
    const middle = (from + to) >> 1;
    return selected(below(index, int(middle)), search(from, middle), search(middle, to));
  };
  return search(0, array.items.length);
}

function selected(condition: Expr, consequent: Value, otherwise: Value): Value {
  return zipLeaves(consequent, otherwise, (first, second) => {
    const expr = select(condition, exprOf(first), exprOf(second));
    if (first.kind === "scalar" || second.kind === "scalar") return scalar(expr);
    return { ...bits(expr, select(condition, first.width, second.width)), itemWidth: first.itemWidth };
  });
}

function evaluateConditional(b: Builder, expr: Node<"conditional">): Value {
  const test = evaluateScalar(b, expr.condition);
  if (test.kind === "constant") return evaluate(b, test.value ? expr.consequent : expr.otherwise);
  const condition = expr.type.kind === "boolean" || expr.type.kind === "integer" ? test : b.stable(test);
  const arms = b.arms(
    condition,
    () => evaluate(b, expr.consequent),
    () => evaluate(b, expr.otherwise),
  );
  const [first, second] = arms.map(({ end }) => end?.result);
  const isPlain = ({ statements, end }: Built<Value>): boolean =>
    statements.length === 0 && end !== undefined && leavesOf(end.result).every(({ kind }) => kind !== "vector");
  if (first && second && arms.every(isPlain)) return selected(condition, first, second);
  return merge(b, condition, arms, commonShape(first ?? second, second ?? first));
}

/** The shape that two arms' values share. A width that differs, or that an arm worked out, goes in a variable. */
function commonShape(first: Value | undefined, second: Value | undefined): Value | undefined {
  if (!first || !second) return undefined;
  return zipLeaves(first, second, (one, other) => {
    if (one.kind === "scalar" || other.kind === "scalar") return one;
    if (one.width.kind === "constant" && same(one.width, other.width)) return one;
    const lengths = same(one.width, other.width) ? one.width.lengths : undefined;
    return { ...bits(ZERO, read({ name: "width", sort: "integer", mutable: true, temporary: true, lengths })) };
  });
}

/** Emits a branch whose arms leave their values in the same cells. */
function merge(b: Builder, condition: Expr, arms: readonly Built<Value>[], shape: Value | undefined): Value {
  const cells = shape && cellsFor(b, shape, "chosen");
  const widthOf = (leaf: Leaf): Leaf => scalar(leaf.kind === "scalar" ? ZERO : leaf.width);
  const finished = arms.map(({ statements, end }) =>
    b.block(() => {
      b.append(statements);
      if (!end || !cells) return b.end();
      b.facts = end.facts;
      const value = zipLeaves(cells, end.result, (cell, leaf) => {
        if (cell.kind === "scalar" || leaf.kind === "scalar" || cell.width.kind !== "variable") return leaf;
        b.assign(cell.width.variable, leaf.width);
        return { ...leaf, width: cell.width };
      });
      put(b, cells, value);
    }),
  );
  if (cells) for (const each of [cells, mapLeaves(cells, widthOf)]) declareCells(b, each);
  b.emit({ kind: "if", condition, body: finished[0].statements, otherwise: finished[1].statements });
  b.join(finished.map(({ end }) => end?.facts));
  return current(b, cells as Value);
}
