/** A machine's `get` and `set`: a view as JavaScript values. */

import { refuse } from "../outcome.js";
import { readBytes } from "../values/bytes.js";
import { hexText } from "../values/text.js";
import { decodeNumber, encodeNumber } from "./lane-types.js";
import { BANKS, DEFINED_BITS } from "./layout.js";
import { type Lengths, readLanes, type View, viewNamed, writeLanes } from "./views.js";

type Lane = bigint | number;
type Vector = ArrayLike<Lane>;

/** What `set` takes: one value, a vector's lanes or a matrix's rows. */
export type ViewInput = Lane | Vector | readonly Vector[];

type LaneOf<Suffix> = Suffix extends `f${string}` | "bf16" | "e5m2" | "e4m3" ? number : bigint;
type IsMatrix<Base> = Base extends `za[${string}` ? false : Base extends `za${string}` ? true : false;
type IsScalar<Base> = Base extends `${"x" | "w" | "b" | "h" | "s" | "d" | "q"}${number}` ? true : false;

/** What `get` gives for a name. */
export type ViewValue<Name extends string> = Name extends `${infer Base}.${infer Rest}`
  ? Rest extends `${infer Suffix}[${infer Indexes}`
    ? [IsMatrix<Base>, Indexes] extends [true, `${number}]`]
      ? LaneOf<Suffix>[]
      : LaneOf<Suffix>
    : IsMatrix<Base> extends true
      ? LaneOf<Rest>[][]
      : IsScalar<Base> extends true
        ? LaneOf<Rest>
        : LaneOf<Rest>[]
  : Name extends "za"
    ? bigint[]
    : bigint;

/** What these functions need of a machine. */
export interface Registers {
  readonly svl: number;
  readonly vl: number;
  readonly state: Uint8Array;
}

const KEPT_VIEWS = 4096;
const recentViews = new Map<string, Lengths & { readonly view: View }>();

/** A view at the vector length of the machine's present mode. */
export function viewOf({ svl, vl, state }: Registers, name: string): View {
  if (typeof name !== "string") refuse(`a register's name is a string, such as "z0.s", not ${describe(name)}`);
  const length = state[BANKS.SVCR.offset] & 1 ? svl : vl;
  const recent = recentViews.get(name);
  if (recent?.svl === svl && recent.vl === length) return recent.view;
  const view = viewNamed(name, { svl, vl: length });
  if (recentViews.size >= KEPT_VIEWS) recentViews.clear();
  recentViews.set(name, { svl, vl: length, view });
  return view;
}

/** The bits in all of a view's lanes. */
export function viewWidth({ size, axes }: View): number {
  return axes.reduce((width, { count }) => width * count, size);
}

export function getView<Name extends string>(machine: Registers, name: Name): ViewValue<Name> {
  const view = viewOf(machine, name);
  if (!view.type && view.axes.length === 0) {
    return readBytes(machine.state, view.start >> 3, view.size >> 3) as ViewValue<Name>;
  }
  const { float, kind, unsigned } = view.type ?? {};
  const lanes = readLanes(machine.state, view).map((lane) =>
    float ? decodeNumber(lane, float) : kind && !unsigned ? BigInt.asIntN(view.size, lane) : lane,
  );
  const [rows, columns] = view.axes.map(({ count }) => count);
  const rowAt = (row: number): Lane[] => lanes.slice(row * columns, (row + 1) * columns);
  const value: unknown = columns ? Array.from({ length: rows }, (_, row) => rowAt(row)) : rows ? lanes : lanes[0];
  return value as ViewValue<Name>;
}

/** Changes nothing unless the whole value is good. */
export function setView(machine: Registers, name: string, value: ViewInput): void {
  const view = viewOf(machine, name);
  writeLanes(machine.state, view, lanesFor(view, name, value, 0));
}

function lanesFor(view: View, name: string, value: unknown, depth: number): bigint[] {
  const axes = view.axes.slice(depth);
  if (axes.length === 0) return [view.type ? laneFor(view, name, value) : wholeValue(view, name, value)];
  const width = viewWidth({ ...view, axes });
  if (typeof value === "bigint" && depth === 0) {
    if (value < 0n || value >> BigInt(width) !== 0n) refuse(`${hexText(value)} does not fit ${name}'s ${width} bits`);
    const laneAt = (index: number): bigint => BigInt.asUintN(view.size, value >> BigInt(index * view.size));
    return Array.from({ length: width / view.size }, (_, index) => laneAt(index));
  }
  const parts = axes.length > 1 ? "rows" : "lanes";
  if (!Array.isArray(value) && !(ArrayBuffer.isView(value) && "length" in value)) {
    refuse(`${depth ? "each row of" : "the value for"} ${name} must be an array of ${parts}, not ${describe(value)}`);
  }
  const items = Array.from(value as ArrayLike<unknown>);
  const [{ count }] = axes;
  if (items.length > count) refuse(`${items.length} ${parts} are given for ${name}, and there are only ${count}`);
  if (/^Float/.test(value.constructor.name) && !view.type?.float) refuseFloat(view, name);
  const lanes = items.flatMap((item) => lanesFor(view, name, item, depth + 1));
  return lanes.concat(new Array<bigint>(width / view.size - lanes.length).fill(0n));
}

function wholeValue({ register, size }: View, name: string, value: unknown): bigint {
  if (typeof value !== "bigint") refuse(`the value for ${name} must be a bigint, such as 0x1n`);
  if (value < 0n || value >> BigInt(size) !== 0n) refuse(`${hexText(value)} does not fit ${name}'s ${size} bits`);
  const defined = DEFINED_BITS[register.bank];
  if (defined !== undefined && (value & ~defined) !== 0n) refuse(`${name} has only the bits ${hexText(defined)}`);
  return value;
}

function laneFor(view: View, name: string, value: unknown): bigint {
  const { size, type, isPredicate } = view;
  if (type?.float) {
    if (typeof value !== "number") refuse(`a lane of ${name} must be a number, not ${describe(value)}`);
    return encodeNumber(value, type.float) ?? refuse(`${value} is outside the range of ${name}'s lanes`);
  }
  if (typeof value !== "bigint" && typeof value !== "number") {
    refuse(`a lane of ${name} must be a bigint or a number, not ${describe(value)}`);
  }
  if (isPredicate && Number(value) !== 0 && Number(value) !== 1) refuse(`a lane of ${name} is 0 or 1, not ${value}`);
  if (typeof value === "number" && !Number.isInteger(value)) refuseFloat(view, name);
  if (typeof value === "number" && !Number.isSafeInteger(value)) refuse(`${value} may not be exact: give a bigint`);
  const lane = BigInt(value);
  const bits = BigInt.asUintN(size, lane);
  if (lane !== bits && lane !== BigInt.asIntN(size, lane)) refuse(`${value} does not fit ${name}'s ${size}-bit lanes`);
  return bits;
}

/** JavaScript can't tell 2 from 2.0, so only the name can say that lanes are floating point. */
function refuseFloat({ size }: View, name: string): never {
  const suffix = size === 8 ? "e4m3" : `f${Math.min(size, 64)}`;
  return refuse(
    `${name} takes integers: for floating point, name the type, as in ${name.replace(/\.\w+/, `.${suffix}`)}`,
  );
}

function describe(value: unknown): string {
  if (value === undefined || value === null) return `${value}`;
  return Array.isArray(value) ? "an array" : `${typeof value === "object" ? "an" : "a"} ${typeof value}`;
}
