/**
 * A nest of loops that loads, or stores, the elements of one range of memory works on a copy of the range instead, where
 * all of the range is there. Otherwise the loops run as they were, and fault where they would.
 */
import { always, greatest } from "../mir/lengths.js";
import { add, constant, int, integerIn, load, multiply, operate, placeOf, read, same, ZERO } from "../mir/make.js";
import type { Expr, Place, Primitive, Stmt, StmtOf, Variable } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import * as walk from "../mir/walk.js";
import { renamed } from "./copies.js";
import { difference, expressionOf, type Linear, Strides } from "./strides.js";

const LOADS: readonly unknown[] = [PRIMITIVES.loadWord, PRIMITIVES.loadBytes, PRIMITIVES.loadVector];
const STORES: readonly unknown[] = [PRIMITIVES.storeWord, PRIMITIVES.storeBytes, PRIMITIVES.storeVector];
const MAX_BYTES = 4096n;

export function moveInBulk(body: walk.Block): walk.Block {
  const isAccess = (stmt: Stmt): boolean => stmt.kind === "call" && [...LOADS, ...STORES].includes(stmt.callee);
  if (!walk.someStatement(body, isAccess)) return body;
  const uses = walk.countUses(body);
  const visit = (block: walk.Block): walk.Block =>
    block.flatMap((stmt) => {
      if (stmt.kind === "for") return (walk.someStatement([stmt], isAccess) && inBulk(stmt, uses)) || stmt;
      return stmt.kind === "loop" ? stmt : walk.withBlocks(stmt, visit);
    });
  return visit(body);
}

interface Range {
  readonly start: Linear;
  readonly bytes: Expr;
  /** Where each access lies in the range, counted in accesses of its size. */
  readonly positions: ReadonlyMap<Stmt, Expr>;
}

function rangeOf({ addresses, counters }: Strides): Range | undefined {
  const [first] = addresses.values();
  if (!first) return undefined;
  const start = { ...first, terms: new Map([...first.terms].filter(([item]) => !counters.has(item as Variable))) };
  const positions = new Map<Stmt, Expr>();
  let bytes = ZERO;
  for (const [stmt, address] of addresses) {
    const size = integerIn((stmt as StmtOf<"call">).args[1]);
    if (!address || !size || (size & (size - 1n)) !== 0n) return undefined;
    const { constant: offset, terms } = difference(address, start);
    const isWhole = (amount: Expr): boolean => always(amount, (value) => value >= 0n && value % size === 0n);
    const inAccesses = (amount: Expr): Expr => operate("floorDivide", amount, int(size));
    if (!isWhole(offset)) return undefined;
    let [position, end] = [inAccesses(offset), add(offset, int(size))];
    for (const [counter, stride] of terms) {
      const last = counters.get(counter as Variable);
      if (!last || !isWhole(stride)) return undefined;
      position = add(multiply(read(counter as Variable), inAccesses(stride)), position);
      end = add(end, multiply(last, stride));
    }
    positions.set(stmt, position);
    bytes = same(bytes, ZERO) ? end : operate("max", bytes, end);
  }
  return always(bytes, (value) => value <= MAX_BYTES) ? { start, bytes, positions } : undefined;
}

/** What an access becomes, in the copy at `place`. */
function inCopy({ callee, args, results, places, span }: StmtOf<"call">, place: Place, index: Expr): Stmt {
  const [, bytes, value] = args;
  const element = { place, index, width: multiply(bytes, int(8)), isElement: true };
  const at = { ...place, address: add(place.address, multiply(index, bytes)) };
  if (places?.written) return { kind: "copy", to: places.written, from: at, bytes, span };
  if (places) return { kind: "copy", to: at, from: places.read[0], bytes, span };
  if (LOADS.includes(callee)) return { kind: "let", variable: results[0], value: load(element), span };
  return { kind: "store", ...element, value, span };
}

function inBulk(nest: StmtOf<"for">, uses: ReadonlyMap<Variable, number>): walk.Block | undefined {
  const strides = new Strides(nest);
  const callees = [...strides.addresses.keys()].map((stmt) => (stmt as StmtOf<"call">).callee);
  const isStore = callees.every((callee) => STORES.includes(callee));
  const leaves = walk.someStatement([nest], ({ kind }) => ["break", "return", "throw", "try"].includes(kind));
  const range = !leaves && (isStore || callees.every((callee) => LOADS.includes(callee))) && rangeOf(strides);
  if (!range) return undefined;

  const { span } = nest;
  const { bytes, positions } = range;
  const place = placeOf({ name: "memory", capacity: Math.ceil(Number(greatest(bytes)) / 16) * 16 });
  const replace = (block: walk.Block): walk.Block =>
    block.map((stmt) =>
      stmt.kind === "call" ? inCopy(stmt, place, positions.get(stmt) as Expr) : walk.withBlocks(stmt, replace),
    );

  // The copy has its own variables, so that the addresses, which it no longer needs, can be dropped from it.
  const usesWithin = walk.countUses([nest]);
  const carried = [...walk.assignedIn([nest])].filter((variable) => walk.freeVariables([nest]).includes(variable));
  const isUsedOutside = (variable: Variable): boolean => (uses.get(variable) ?? 0) > (usesWithin.get(variable) ?? 0);
  const own = carried.filter((variable) => !isUsedOutside(variable) || isAddress(nest, variable, strides));
  const copies = new Map(own.map((variable) => [variable, { ...variable }]));
  walk.eachStatement([nest], (stmt) => {
    for (const variable of walk.declaredBy(stmt)) copies.set(variable, { ...variable });
  });
  const finished = own.filter(isUsedOutside).map((variable): Stmt => {
    const value = operate("unsigned", expressionOf(strides.after.get(variable) as Linear), int(64));
    return { kind: "assign", variable, value, span };
  });

  const [start, isThere] = (["integer", "boolean"] as const).map(
    (sort): Variable => ({ name: sort === "integer" ? "start" : "isThere", sort, mutable: false, temporary: false }),
  );
  const call = (callee: Primitive, more: Expr[], places: StmtOf<"call">["places"], results: Variable[] = []): Stmt => {
    return { kind: "call", callee, args: [read(start), bytes, place.address, ...more], results, places, span };
  };
  const body = [
    ...own.map((each): Stmt => ({ kind: "let", variable: copies.get(each) as Variable, value: read(each), span })),
    ...renamed(replace([nest]), (variable) => copies.get(variable) ?? variable),
    ...(isStore ? [call(PRIMITIVES.storeVector, [], { read: [place] })] : []),
    ...finished,
  ];
  return [
    { kind: "let", variable: start, value: operate("unsigned", expressionOf(range.start), int(64)), span },
    call(PRIMITIVES.loadIfAllowed, [constant(isStore)], { written: place, read: [] }, [isThere]),
    { kind: "if", condition: read(isThere), body, otherwise: [nest], span },
  ];
}

/** Whether a variable's value after the nest is known: it is cut to 64 bits at each step, and the steps are regular. */
function isAddress(nest: Stmt, variable: Variable, { after }: Strides): boolean {
  const isUncut = (stmt: Stmt): boolean => {
    if (stmt.kind !== "assign" || stmt.variable !== variable) return false;
    const { value } = stmt;
    return value.kind !== "operation" || value.operator !== "unsigned" || !same(value.args[1], int(64));
  };
  return after.get(variable) !== undefined && !walk.someStatement([nest], isUncut);
}
