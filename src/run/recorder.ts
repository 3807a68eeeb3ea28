/** Watches a machine, so that what one step or many did can be told as a case. */
import type { Machine, MachineOptions } from "../../runtime/machine.js";
import { BANKS, type Register, registerWidth } from "../../runtime/state/layout.js";
import { untagged } from "../../runtime/state/region-table.js";
import type { State } from "../cases/case.js";
import { numberText, trimmed } from "../cases/hex.js";
import { memoryOf } from "../cases/judging/bits.js";
import type { Model } from "../model/model.js";

export interface Access {
  readonly address: bigint;
  readonly size: number;
  readonly isWrite: boolean;
}

/** A traced machine, and what its last step touched. */
export class Recorder {
  readonly machine: Machine;
  readonly read = new Set<string>();
  readonly written = new Set<string>();
  accesses: Access[] = [];
  private readonly marks: Mark[] = [];

  constructor(model: Model, options: MachineOptions) {
    const touch = (given: bigint, size: number, isWrite: boolean): void => {
      const address = this.untagged(given);
      this.accesses.push({ address, size, isWrite });
      for (const mark of this.marks) mark.keep(address, size);
    };
    this.machine = model.createMachine({
      ...options,
      tracer: {
        read: ({ name }) => this.read.add(name),
        write: ({ name }) => this.written.add(name),
        access: touch,
        probe: (address, size) => touch(address, size, false),
      },
    });
  }

  /** Remembers the state as it is now. */
  mark(): Mark {
    const mark = new Mark(this.machine);
    this.marks.push(mark);
    return mark;
  }

  step(word: number): ReturnType<Machine["step"]> {
    this.read.clear();
    this.written.clear();
    if (this.accesses.length > 0) this.accesses = [];
    return this.machine.step(word);
  }

  /** The address at which the memory lies, if `address` reaches it with a tag in its top byte. */
  untagged(address: bigint): bigint {
    const { memory } = this.machine;
    if (address >> 56n === 0n || !memory.isMapped(address)) return address;
    const isAsGiven = memory.regions().some((region) => address >= region.address && address < region.end);
    return isAsGiven ? address : untagged(address);
  }
}

/** An earlier state of a machine: its registers, and the memory that has been touched since. */
export class Mark {
  readonly state: Uint8Array;
  /** What each byte that has been touched held. */
  readonly bytes = new Map<bigint, number>();

  constructor(private readonly machine: Machine) {
    this.state = machine.state.slice();
  }

  moveUp(): void {
    this.state.set(this.machine.state);
    if (this.bytes.size > 0) this.bytes.clear();
  }

  /** Takes the machine back. */
  restore(): void {
    const { state, memory } = this.machine;
    state.set(this.state);
    memory.commit();
    for (const [at, byte] of this.bytes) memory.write(at, Uint8Array.of(byte));
  }

  /** Notes what some memory holds, before it can change. */
  keep(address: bigint, size: number): void {
    const { memory } = this.machine;
    if (size > 1 && !memory.allows(address, size, 0)) {
      for (let index = 0; index < size; index++) this.keep(BigInt.asUintN(64, address + BigInt(index)), 1);
    } else if (memory.isMapped(address)) {
      for (const [index, byte] of memory.read(address, size).entries()) {
        const at = BigInt.asUintN(64, address + BigInt(index));
        if (!this.bytes.has(at)) this.bytes.set(at, byte);
      }
    }
  }

  /** The registers that differ in `state`, and the bytes that differ in `byteAt`; by default, the machine's. */
  changes(state = this.machine.state, byteAt = (at: bigint): number => this.machine.memory.read(at, 1)[0]): State {
    const changed = this.machine.registers.filter((register) => differs(register, this.state, state));
    const now = [...this.bytes.keys()].map((at): [bigint, number] => [at, byteAt(at)]);
    return this.stateOf(
      state,
      changed,
      now.filter(([at, byte]) => byte !== this.bytes.get(at)),
    );
  }

  /** The state as it was, as far as it bears on `names`: those vectors, every small register, and the memory touched. */
  initial(names: ReadonlySet<string>): State {
    const blank = new Uint8Array(this.state.length);
    blank[BANKS.SVCR.offset] = 0x3;
    const bears = ({ name, bank }: Register): boolean => !name.startsWith("z") || bank === "ZT0" || names.has(name);
    const listed = this.machine.registers.filter(
      (register) => register.bank === "PC" || (bears(register) && differs(register, this.state, blank)),
    );
    return this.stateOf(this.state, listed, [...this.bytes]);
  }

  private stateOf(bytes: Uint8Array, registers: readonly Register[], memory: [bigint, number][]): State {
    const { svl, vl } = this.machine;
    const state: State = {};
    for (const { name, bank, offset } of registers) {
      const text = numberText(bytes, offset, registerWidth(bank, svl, bytes[BANKS.SVCR.offset] & 1 ? svl : vl) / 8);
      state[name] = BANKS[bank].stride > 8 ? text : trimmed(text);
    }
    if (memory.length > 0) state.mem = memoryOf(memory);
    return state;
  }
}

function differs({ bank, offset }: Register, a: Uint8Array, b: Uint8Array): boolean {
  for (let at = offset + BANKS[bank].stride - 1; at >= offset; at--) if (a[at] !== b[at]) return true;
  return false;
}
