/** Loads and stores. One that a release's accessor spells out in pieces becomes a single access where that is the same. */
import type { Routine } from "../check/typed.js";
import { always } from "../mir/lengths.js";
import * as make from "../mir/make.js";
import { below, bytesIn, int, ONE, operate, ZERO } from "../mir/make.js";
import type { Expr } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import { type Builder, temporary } from "./builder.js";
import type { Invocation } from "./calls.js";
import { ALL_OFFSETS, OFFSETS, plainOffsets } from "./plain-access.js";
import { callProcedure, procedureFor } from "./procedures.js";
import { cellsFor, current, declareCells, exprOf, isVectorWidth, newVector, put } from "./storage.js";
import { asSized, type Bits, bits, NOTHING, type Value, type Vector } from "./values.js";

const fitsWord = (width: Expr): boolean => always(width, (value) => value <= 32n);

function wholeBytes(b: Builder, width: Expr): Expr {
  const isWhole = make.equal(operate("modulo", width, int(8)), ZERO);
  b.require(make.both(below(ZERO, width), isWhole), "memory is accessed in whole bytes");
  return bytesIn(width);
}

export function loadMemory(b: Builder, address: Expr, shape: Bits | Vector): Bits | Vector {
  const { width } = shape;
  const bytes = wholeBytes(b, width);
  if (isVectorWidth(b, width)) {
    const vector = newVector(shape, "loaded");
    const [args, places] = [[address, bytes, vector.place.address], { written: vector.place, read: [] }];
    b.emit({ kind: "call", callee: PRIMITIVES.loadVector, args, results: [], places });
    return { ...vector, fresh: true };
  }
  const loaded = b.call(fitsWord(width) ? PRIMITIVES.loadWord : PRIMITIVES.loadBytes, address, bytes);
  return bits(operate("unsigned", loaded, width), width);
}

export function storeMemory(b: Builder, address: Expr, value: Bits | Vector): Value {
  const bytes = wholeBytes(b, value.width);
  if (value.kind === "vector") {
    const args = [address, bytes, value.place.address];
    b.emit({ kind: "call", callee: PRIMITIVES.storeVector, args, results: [], places: { read: [value.place] } });
  } else {
    b.call(fitsWord(value.width) ? PRIMITIVES.storeWord : PRIMITIVES.storeBytes, address, bytes, value.expr);
  }
  return NOTHING;
}

export function isMemoryAccessor({ kind, layer, formals }: Routine): boolean {
  const isDescriptor = formals.some(({ type }) => type.kind === "record" && type.name === "AccessDescriptor");
  return kind !== "function" && layer !== "fallback" && isDescriptor && formals[0].type.kind === "bits";
}

/** Calls an accessor of memory. For the addresses at which it is shown to be a plain access, it makes that instead. */
export function accessMemory(b: Builder, invocation: Invocation): Value | undefined {
  const { routine, args, result } = invocation;
  const isStore = routine.kind === "setter";
  const data = isStore ? args.at(-1) : result;
  if (data?.kind !== "bits" && data?.kind !== "vector") return undefined;
  const width = make.integerIn(data.width);
  if (!width || width % 8n !== 0n) return undefined;

  const [addressName, dataName] = [temporary("address", "integer"), temporary("value", "integer")];
  let general = args.with(0, bits(make.read(addressName), asSized(args[0]).width));
  if (isStore) general = general.with(-1, bits(make.read(dataName), data.width));
  const { procedure } = procedureFor(b, { ...invocation, args: general }).compiled;
  const offsets = plainOffsets(procedure, Number(width / 8n), isStore);
  if (offsets === 0n) return undefined;

  const address = b.hold(exprOf(args[0]), "address");
  const plain = (): Value => (isStore ? storeMemory(b, address, data) : loadMemory(b, address, data));
  if (offsets === ALL_OFFSETS) return plain();
  const bit = operate("shiftRight", int(offsets), operate("and", address, int(OFFSETS - 1)));
  const cells = cellsFor(b, result, "value");
  declareCells(b, cells);
  b.branch(
    make.equal(operate("and", bit, ONE), ONE),
    () => put(b, cells, plain()),
    () => put(b, cells, callProcedure(b, invocation)),
  );
  return current(b, cells);
}
