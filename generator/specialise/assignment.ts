import type * as typed from "../check/typed.js";
import { add, atMost, equal, int, integerIn, operate, ZERO } from "../mir/make.js";
import type { Expr } from "../mir/mir.js";
import { fail } from "../syntax/diagnostic.js";
import type { Builder } from "./builder.js";
import { invoke } from "./calls.js";
import * as expressions from "./expressions.js";
import { cellsOf, evaluate, evaluateScalar } from "./expressions.js";
import { readGlobal, writeGlobal } from "./globals.js";
import { inserted, lowBit, type Part, readPart, readWhole, requireWithin, storePart, storeWhole } from "./slices.js";
import { bind, current, exprOf, isVectorWidth, put, requireSameWidth } from "./storage.js";
import { fit } from "./types.js";
import { type Aggregate, asSized, bits, type Leaf, scalar, type Value, type Vector } from "./values.js";

/** Something that can be assigned to, with its indices worked out. */
interface Location {
  /** Its own variables or bytes, if it has them. */
  readonly cells?: Value;
  /** Its width, if that is known without reading it. */
  readonly width?: Expr;
  get(): Value;
  set(value: Value): void;
}

export function declareLocal(b: Builder, local: typed.Local, value: Value, temporary = false): void {
  b.frame.locals.set(local, bind(b, value, { name: local.name, mutable: local.assigned, temporary }));
}

export function assign(b: Builder, target: typed.Target, value: Value, hidden = false): void {
  if (target.kind === "discard") return;
  if (target.kind === "declare") {
    declareLocal(b, target.local, target.declared ? fit(b, value, target.local.type) : value, hidden);
  } else if (target.kind === "tuple") {
    // The items are read before any is stored, as in a swap.
    const { items } = bind(b, value, { name: "item", temporary: true }) as Aggregate;
    for (const [index, item] of target.items.entries()) assign(b, item, items[index]);
  } else {
    locate(b, target).set(value);
  }
}

function inCells(b: Builder, cells: Value): Location {
  return { cells, get: () => current(b, cells), set: (value) => put(b, cells, value) };
}

function inRegister(b: Builder, cells: Vector): Location {
  return { cells, get: () => readWhole(b, cells), set: (value) => storeWhole(b, cells, asSized(value)) };
}

/** A control keeps the value that the platform gives it. */
function inControl(b: Builder, control: typed.Expr): Location {
  const get = (): Value => evaluate(b, control);
  const failure = "this changes a system register, which the platform does not let an application do";
  return { get, set: (value) => b.check(equal(exprOf(value), exprOf(get())), failure) };
}

function locate(b: Builder, target: typed.Target): Location {
  switch (target.kind) {
    case "local":
      return inCells(b, cellsOf(b, target.local));
    case "bank":
      return inRegister(b, expressions.register(target.bank, ZERO));
    case "control":
      return inControl(b, target.value);
    case "global":
      return { get: () => readGlobal(b, target), set: (value) => writeGlobal(b, target, value) };
    case "member":
      return itemAt(b, locate(b, target.base), expressions.positionOf(target.base.type, target.key));
    case "item":
      return locateItem(b, target);
    case "slice":
      return partOf(b, locate(b, target.base), expressions.evaluatePart(b, target));
    case "accessor":
      return locateAccessor(b, target);
    case "join":
      requireApart(b, target.items);
      return joined(
        b,
        target.items.map((item) => locate(b, item)),
      );
    case "invalid":
      evaluate(b, target.fault);
      return fail(target.span, "this cannot be assigned to");
    default:
      return fail(target.span, "only a whole value can be assigned to this");
  }
}

/** Slices of one value that are assigned together must not overlap. */
function requireApart(b: Builder, items: readonly typed.Target[]): void {
  const [first] = items;
  const slices = items.flatMap((item) =>
    item.kind === "slice" && first.kind === "slice" && item.base === first.base ? [item] : [],
  );
  const spans = slices.map((slice) => {
    const part = expressions.evaluatePart(b, slice);
    return [lowBit(part), add(lowBit(part), part.width)];
  });
  for (const [at, [low, end]] of spans.entries()) {
    for (const other of spans.slice(0, at)) {
      b.require(
        atMost(operate("min", end, other[1]), operate("max", low, other[0])),
        "slices that are assigned together overlap",
      );
    }
  }
}

function itemAt(b: Builder, base: Location, position: number): Location {
  if (base.cells) return inCells(b, (base.cells as Aggregate).items[position]);
  return {
    get: () => (base.get() as Aggregate).items[position],
    set(value): void {
      const whole = base.get() as Aggregate;
      base.set({ ...whole, items: whole.items.with(position, value) });
    },
  };
}

function locateItem(b: Builder, target: typed.Target & { kind: "item" }): Location {
  const position = evaluateScalar(b, target.index);
  if (target.base.kind === "bank") return inRegister(b, expressions.registerIn(b, target.base.bank, position));
  const base = locate(b, target.base);
  const array = base.cells ?? base.get();
  if (array.kind !== "aggregate") return partOf(b, base, expressions.packedItem(b, array, position));
  const index = expressions.itemIndex(b, array, position);
  const known = integerIn(index);
  if (known !== undefined) return itemAt(b, base, Number(known));
  return {
    get: () => expressions.itemOf(b, base.get(), index),
    set(value): void {
      const held = bind(b, value, { name: "item", temporary: true });
      for (const at of array.items.keys()) b.branch(equal(index, int(at)), () => itemAt(b, base, at).set(held));
    },
  };
}

function partOf(b: Builder, base: Location, part: Part): Location {
  const { cells } = base;
  const { width } = part;
  if (cells?.kind === "vector") {
    requireWithin(b, part, cells.width);
    const isInBuffer = typeof cells.place.region !== "string" && isVectorWidth(b, width);
    const view = isInBuffer ? readPart(b, cells, part) : undefined;
    if (view?.kind === "vector") return inCells(b, view);
    return { width, get: () => readPart(b, cells, part), set: (value) => storePart(b, cells, part, asSized(value)) };
  }
  const whole = (): Leaf => {
    const value = base.get() as Leaf;
    requireWithin(b, part, value.kind === "scalar" ? undefined : value.width);
    return value;
  };
  return {
    width,
    get: () => readPart(b, whole(), part),
    set(value): void {
      const old = whole();
      if (old.kind === "vector" && old.fresh) {
        storePart(b, old, part, asSized(value));
        base.set(old);
      } else {
        const changed = inserted(b, exprOf(old), part, asSized(value));
        base.set(old.kind === "scalar" ? scalar(changed) : { ...bits(changed, old.width), itemWidth: old.itemWidth });
      }
    },
  };
}

function locateAccessor(
  b: Builder,
  { getter, setter, reference, span }: typed.Target & { kind: "accessor" },
): Location {
  const held = (expr: typed.Expr): Value => {
    const value = evaluate(b, expr);
    return value.kind === "scalar" || value.kind === "bits" ? { ...value, expr: b.stable(value.expr) } : value;
  };
  const parameters = setter.parameters.map((parameter) => parameter && evaluateScalar(b, parameter));
  const args = setter.args.map(held);
  return {
    get(): Value {
      if (!getter) return fail(span, `\`${setter.callee.name}\` can be assigned to, but not read`);
      const own = getter.parameters.map((parameter) => parameter && evaluateScalar(b, parameter));
      return invoke(b, getter.callee, own, args);
    },
    set(value): void {
      const result = invoke(b, setter.callee, parameters, [...args, value]);
      if (reference) assign(b, reference, result);
    },
  };
}

/** Bit vectors side by side, the most significant first. */
function joined(b: Builder, parts: readonly Location[]): Location {
  const widths = parts.map((part) => part.width ?? asSized(part.cells ?? part.get()).width);
  const lows = widths.map((_, index) => widths.slice(index + 1).reduce(add, ZERO));
  const slices = widths.map((width, index): Part => ({ index: lows[index], width, isElement: false }));
  const width = add(lows[0], widths[0]);
  return {
    width,
    get: () =>
      bits(
        parts.reduce((all, part, at) => inserted(b, all, slices[at], asSized(part.get())), ZERO),
        width,
      ),
    set(value): void {
      requireSameWidth(b, width, asSized(value).width);
      const held = bits(b.hold(exprOf(value)), width);
      for (const [at, part] of parts.entries()) part.set(readPart(b, held, slices[at]));
    },
  };
}
