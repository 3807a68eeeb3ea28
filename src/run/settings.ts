/** Turns `--set NAME=VALUE` into the `initial` of a case. */

import { atPlace, quoted } from "../../common/text/errors.js";
import { refuse } from "../../runtime/outcome.js";
import { type Registers, viewOf } from "../../runtime/state/access.js";
import { BANKS, type Register, registerAt, stateSize } from "../../runtime/state/layout.js";
import { laneStarts, type View, writeLanes } from "../../runtime/state/views.js";
import { hexText } from "../../runtime/values/text.js";
import type { Case, State } from "../cases/case.js";
import { bytesToHex, numberText, trimmed } from "../cases/hex.js";
import type { LaneFormat } from "../cases/lanes.js";
import { type Assignment, parseAssignment } from "./assignment.js";
import type { Inputs } from "./formats.js";

export { MAX_REGION_BYTES } from "./assignment.js";

export class Settings {
  readonly initial: State = {};
  /** The format in which the lanes of each vector, and of each `mem[ADDRESS]`, were given. */
  readonly formats = new Map<string, LaneFormat>();
  /** The tiles and slices that were set, by name. */
  readonly tiles = new Map<string, View>();
  /** The registers that were set by another name than a tile's. */
  readonly whole = new Set<string>();
  readonly registers: Registers;
  private readonly earlier: { readonly name: string; readonly view: View }[] = [];

  constructor(
    settings: readonly string[],
    { svl, vl = svl }: Pick<Case, "svl" | "vl">,
    readonly readers: Inputs,
  ) {
    this.registers = { svl, vl, state: new Uint8Array(stateSize(svl)) };
    this.registers.state[BANKS.SVCR.offset] = 0x3;
    // SVCR goes first, since it decides how long Z and P are.
    const isSVCR = (setting: string): number => Number(/^\s*svcr/i.test(setting));
    for (const setting of settings.toSorted((a, b) => isSVCR(b) - isSVCR(a))) {
      try {
        this.apply(parseAssignment(setting, this.registers, readers));
      } catch (error) {
        throw atPlace(error, `--set ${quoted(setting)}`);
      }
    }
  }

  private apply(assignment: Assignment): void {
    const { name, format } = assignment;
    if ("address" in assignment) {
      const start = hexText(assignment.address);
      this.initial.mem ??= {};
      if (start in this.initial.mem) refuse(`the memory at ${start} is set twice`);
      this.initial.mem[start] = bytesToHex(assignment.bytes);
      if (format) this.formats.set(`mem[${start}]`, format);
      return;
    }
    const { view, lanes } = assignment;
    this.checkNothingLost(view);
    this.earlier.push({ name, view });
    writeLanes(this.registers.state, view, lanes);
    const isTile = /^za\d/.test(name);
    if (isTile) this.tiles.set(name, view);
    for (const register of registersOf(view)) {
      const digits = numberText(this.registers.state, register.offset, viewOf(this.registers, register.name).size / 8);
      this.initial[register.name] = BANKS[register.bank].stride > 8 ? digits : trimmed(digits);
      if (!isTile) this.whole.add(register.name);
      if (format) this.formats.set(register.name, format);
    }
  }

  /** A setting may change part of an earlier one, such as one lane of a vector, but not all of it. */
  private checkNothingLost(view: View): void {
    const covered = new Uint8Array(this.registers.state.length * 8);
    const { offset, bank, name: whole } = view.register;
    if (view.extends) covered.fill(1, offset * 8, (offset + BANKS[bank].stride) * 8);
    for (const start of laneStarts(view)) covered.fill(1, start, start + view.size);
    for (const { name, view: other } of this.earlier) {
      const isLost = (start: number): boolean => !covered.subarray(start, start + other.size).includes(0);
      if (laneStarts(other).every(isLost)) refuse(`${view.extends ? whole : name} is set twice`);
    }
  }
}

/** The registers that hold a view's lanes. */
export function registersOf(view: View): Set<Register> {
  return new Set(laneStarts(view).map((start) => registerAt(start >> 3)));
}
