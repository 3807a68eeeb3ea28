/** The parts of a machine's state by the names that assembly gives them: `w8`, `z0.s`, `za1v.s[2]`, `z3.h[5]`. */
import { refuse } from "../outcome.js";
import { readBytes, writeBytes } from "../values/bytes.js";
import { LANE_TYPES, type LaneType } from "./lane-types.js";
import { BANKS, NAMED_BANKS, REGISTERS, type Register, registerNamed, registerWidth, stateSize } from "./layout.js";

/** `count` parts, each `stride` bits after the last. */
export interface Axis {
  readonly count: number;
  readonly stride: number;
}

/** One value, a vector or a matrix, somewhere in the bytes of a machine's state. */
export interface View {
  /** The register that holds lane 0. */
  readonly register: Register;
  /** Where lane 0 starts, in bits. */
  readonly start: number;
  /** The bits of one lane. In a predicate they are an eighth of the type's, and the lowest counts. */
  readonly size: number;
  /** None for one value, one for a vector, and rows then columns for a matrix. */
  readonly axes: readonly Axis[];
  /** Absent where the name has no suffix. */
  readonly type?: LaneType;
  readonly isPredicate: boolean;
  /** Writing it zeroes the rest of its register, as an instruction that writes `w8` or `s0` does. */
  readonly extends: boolean;
}

/** `vl` is the length of Z in the machine's present mode. */
export interface Lengths {
  readonly svl: number;
  readonly vl: number;
}

const NAME = /^(za\[\d+\]|[a-z][a-z\d_]*)(?:\.(\d*)(\w+))?((?:\[\d+\])*)$/;
const ROW_BITS = BANKS.ZAvector.stride * 8;

export function laneType(suffix: string): LaneType {
  if (Object.hasOwn(LANE_TYPES, suffix)) return LANE_TYPES[suffix];
  return refuse(`unknown lane type .${suffix}: the types are .${Object.keys(LANE_TYPES).join(" .")}`);
}

/** The view with this name, in any letter case. Throws a UsageError. */
export function viewNamed(name: string, lengths: Lengths): View {
  const [, base, count, suffix, indexes] =
    NAME.exec(name.toLowerCase()) ?? refuse(`unknown register ${JSON.stringify(name)}`);
  const type = suffix === undefined ? undefined : laneType(suffix);
  let view = /^za(\d+[hv]?)?$/.test(base) ? tile(base, type, lengths.svl) : register(base, type, lengths);
  if (count) {
    const bits = Number(count) * view.size;
    if (!/^v\d/.test(base) || (bits !== 64 && bits !== 128)) refuse(`unknown lane type .${count}${suffix}`);
    view = { ...view, axes: [{ count: Number(count), stride: view.size }] };
  }
  for (const [digits] of indexes.matchAll(/\d+/g)) {
    const [axis, ...axes] = view.axes;
    if (!axis) refuse(type ? `${name} has an index too many` : `give the lanes a size, as in ${base}.s[${digits}]`);
    const part = axes.length === 0 ? "the last lane" : `the tile's last ${base.endsWith("v") ? "column" : "row"}`;
    if (Number(digits) >= axis.count) refuse(`${name} is out of range: ${part} is ${axis.count - 1}`);
    view = { ...view, start: view.start + Number(digits) * axis.stride, axes, extends: false };
  }
  return view;
}

function register(name: string, type: LaneType | undefined, { svl, vl }: Lengths): View {
  const [, letter, number] = /^(pn|[wvbhsdq])(\d+)$/.exec(name) ?? [];
  const whole = letter ? `${letter === "w" ? "x" : letter === "pn" ? "p" : "z"}${number}` : name;
  const register = registerNamed(whole);
  if (!register || register.offset >= stateSize(svl)) {
    const hint = name.startsWith("za[") ? `at svl ${svl} the last is za[${svl / 8 - 1}]` : knownRegisters(svl);
    refuse(`unknown register ${name}: ${hint}`);
  }
  const part = letter === "w" ? 32 : letter === "v" ? 128 : LANE_TYPES[letter]?.size;
  const width = part ?? registerWidth(register.bank, svl, vl);
  const isPredicate = register.bank === "P" || register.bank === "FFR";
  const view = { register, start: register.offset * 8, isPredicate, extends: true };
  if (!type) return { ...view, size: width, axes: [] };
  const isScalar = part !== undefined && letter !== "v";
  if ((isScalar || register.bank === "X") && type.size === width && type.kind) {
    return { ...view, size: width, axes: [], type };
  }
  if (isScalar || !(isPredicate || whole.startsWith("z"))) refuse(`${name} has no lanes`);
  if (isPredicate && type.kind) refuse("a predicate's lanes are .b, .h, .s, .d or .q");
  const size = isPredicate ? type.size / 8 : type.size;
  return { ...view, size, axes: [{ count: width / size, stride: size }], type };
}

function knownRegisters(svl: number): string {
  const all = REGISTERS.filter(({ offset }) => offset < stateSize(svl));
  const ranges = NAMED_BANKS.map((bank) => {
    const names = all.filter((register) => register.bank === bank).map(({ name }) => name);
    return names.length > 1 ? `${names[0]}-${names.at(-1)}` : names[0];
  });
  return `the registers are ${ranges.join(", ")}`;
}

/** `za` is the whole array, a row for each vector. `za1v` is `za1h` transposed. */
function tile(name: string, type: LaneType | undefined, svl: number): View {
  const register = (index: number): Register => registerNamed(`za[${index}]`) as Register;
  const view = { start: BANKS.ZAvector.offset * 8, type, isPredicate: false, extends: false };
  const lanes = type ? [{ count: svl / type.size, stride: type.size }] : [];
  if (name === "za") {
    const axes = [{ count: svl / 8, stride: ROW_BITS }, ...lanes];
    return { ...view, register: register(0), size: type?.size ?? svl, axes };
  }
  if (!type) refuse(`give the tile's lanes a size, as in ${name}.s`);
  const [number, tiles] = [Number.parseInt(name.slice(2), 10), type.size / 8];
  if (number >= tiles) refuse(`the last .${"bhsdq"[Math.log2(tiles)]} tile is za${tiles - 1}`);
  const axes = [{ count: svl / type.size, stride: tiles * ROW_BITS }, ...lanes];
  if (name.endsWith("v")) axes.reverse();
  return { ...view, register: register(number), start: view.start + number * ROW_BITS, size: type.size, axes };
}

/** Where each lane starts, in bits, row by row. */
export function laneStarts({ start, axes }: View): number[] {
  let starts = [start];
  for (const { count, stride } of axes) {
    starts = starts.flatMap((first) => Array.from({ length: count }, (_, index) => first + index * stride));
  }
  return starts;
}

/** The bits of each lane, row by row. */
export function readLanes(state: Uint8Array, view: View): bigint[] {
  return laneStarts(view).map((start) =>
    view.isPredicate && view.type
      ? BigInt((state[start >> 3] >> (start & 7)) & 1)
      : readBytes(state, start >> 3, view.size >> 3),
  );
}

/** Writes lanes that fit, row by row, and zeros after the last that is given. */
export function writeLanes(state: Uint8Array, view: View, lanes: readonly bigint[]): void {
  const { register, size } = view;
  if (view.extends) state.fill(0, register.offset, register.offset + BANKS[register.bank].stride);
  for (const [index, start] of laneStarts(view).entries()) {
    const [at, lane] = [start >> 3, lanes[index] ?? 0n];
    if (size >= 8) writeBytes(state, at, size >> 3, lane);
    else state[at] = (state[at] & ~(((1 << size) - 1) << (start & 7))) | (Number(lane) << (start & 7));
  }
}
