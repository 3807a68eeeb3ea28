import type { Machine } from "../../runtime/machine.js";
import { BANKS, type Register, registerNamed } from "../../runtime/state/layout.js";
import { readBytes, writeBytes } from "../../runtime/values/bytes.js";
import type { Model } from "../model/model.js";
import type { LaneSize } from "./lanes.js";
import type { Operands } from "./operands.js";

/** Two segments, since some instructions work across them. */
const VECTOR_BYTES = 32;
const WATCHED_REGISTERS = 4;

export interface Input extends Register {
  readonly size: LaneSize;
}

/** The value of the even lanes in an input's first segment, or of all its other lanes. */
type LaneOf = (input: Input, isOther: boolean) => bigint;

/** Runs one word with every lane active. */
export class Probe {
  readonly inputs: readonly Input[];
  private readonly machine: Machine;
  private readonly start: Uint8Array;
  private readonly watched: readonly Register[];
  private readonly resultSize: number;

  constructor(
    model: Pick<Model, "createMachine">,
    private readonly operands: Operands,
  ) {
    const machine = model.createMachine({ svl: VECTOR_BYTES * 8 });
    this.machine = machine;
    this.inputs = [...operands.sizes.keys()].flatMap((name) => {
      const register = registerNamed(name);
      return register?.bank === "Z" ? { ...register, size: operands.inputSizeOf(name) as LaneSize } : [];
    });
    for (let index = 0; index < BANKS.P.count; index++) {
      machine.set(`p${index}`, new RegExp(`\\bpn${index}\\b`).test(operands.assembly) ? 0x8001n : 0xffffffffn);
    }
    // A vector that is named with no lanes selects among the others' lanes.
    machine.state.fill(0x99, BANKS.Z.offset, BANKS.ZAvector.offset);
    this.start = machine.state.slice();
    if (machine.step(operands.word) === "trap") this.start[BANKS.SVCR.offset] = 0x2;
    this.watched = this.findWritten();
    const [first] = this.watched;
    this.resultSize = first?.name.startsWith("z") ? (operands.sizeOf(first.name) ?? 64) : 8;
  }

  get givesFloats(): boolean {
    return this.operands.results !== "integer";
  }

  /** The lanes of the first few registers that the instruction writes. */
  run(laneOf: LaneOf): bigint[] {
    this.fill(laneOf);
    this.machine.step(this.operands.word);
    const { state } = this.machine;
    const size = this.resultSize / 8;
    const lanes: bigint[] = [];
    for (const { offset, name } of this.watched) {
      const end = offset + (name.startsWith("z") ? VECTOR_BYTES : 2);
      for (let at = offset; at < end; at += size) lanes.push(readBytes(state, at, size));
    }
    return lanes;
  }

  /** A result as a number that rises with its value. */
  read(lane: bigint, unsigned: boolean): bigint {
    const signed = BigInt.asIntN(this.resultSize, lane);
    if (!this.givesFloats) return unsigned ? lane : signed;
    return signed < 0n ? -BigInt.asUintN(this.resultSize - 1, lane) : lane;
  }

  private fill(laneOf: LaneOf): void {
    const { state } = this.machine;
    state.set(this.start);
    for (const input of this.inputs) {
      const { offset, size } = input;
      const bytes = size / 8;
      writeBytes(state, offset, bytes, laneOf(input, true));
      for (let at = bytes; at < VECTOR_BYTES; at++) state[offset + at] = state[offset + at - bytes];
      const lane = laneOf(input, false);
      for (let at = 0; at < VECTOR_BYTES / 2; at += 2 * bytes) writeBytes(state, offset + at, bytes, lane);
    }
  }

  private findWritten(): Register[] {
    const { machine } = this;
    const candidates = machine.registers.filter(({ name }) => /^(z\d|za|p\d)/.test(name));
    const written = new Set<Register>();
    for (const seed of [0x03n, 0x35n, 0x6bn, 0xa7n, 0xd9n]) {
      this.fill((input) => ((seed * BigInt(this.inputs.indexOf(input) + 1)) % 251n) * 0x0101010101010101n);
      const before = machine.state.slice();
      machine.step(this.operands.word);
      const { state } = machine;
      for (const register of candidates) {
        const { offset } = register;
        for (let at = offset; at < offset + VECTOR_BYTES; at++) if (state[at] !== before[at]) written.add(register);
      }
    }
    return [...written].slice(0, WATCHED_REGISTERS);
  }
}
