/** Moves state between cases and machines. */

import { formatWord } from "../../common/assembly/word.js";
import { InputError } from "../../common/text/errors.js";
import type { Machine } from "../../runtime/machine.js";
import { BANKS, NAMED_BANKS, REGISTERS, registerNamed, registerWidth } from "../../runtime/state/layout.js";
import type { Region } from "../../runtime/state/memory.js";
import { hexText } from "../../runtime/values/text.js";
import type { Case, MemoryMap, State } from "./case.js";
import { bytesToHex, hexToBytes, numberText, trimmed, writeNumber } from "./hex.js";

/** The regions of a `mem` object, in address order. */
export function regionsOf(mem: MemoryMap | undefined): Region[] {
  return Object.entries(mem ?? {})
    .map(([address, bytes]) => ({ address: BigInt(address), bytes: hexToBytes(bytes) }))
    .sort((a, b) => (a.address < b.address ? -1 : 1));
}

/** Resets the machine and gives it the `initial` of a valid case, and any `hidden` state. */
export function loadState(machine: Machine, initial: State, hidden?: Uint8Array): void {
  machine.reset();
  const { state } = machine;
  if (hidden) state.set(hidden, HIDDEN_START);
  for (const name in initial) {
    const value = initial[name];
    if (typeof value !== "string") continue;
    const register = registerNamed(name);
    if (!register) throw new InputError(`unknown register ${name}`);
    writeNumber(value, state, register.offset, BANKS[register.bank].stride);
  }
  if (initial.mem) for (const { address, bytes } of regionsOf(initial.mem)) machine.memory.map(address, bytes);
}

/** A register's value as a case writes it: vectors and predicates with all their digits, others with no leading zero. */
export function registerText(machine: Machine, name: string): string {
  const size = machine.widthOf(name) / 8;
  const register = registerNamed(name);
  if (!register) throw new InputError(`unknown register ${name}`);
  const text = numberText(machine.state, register.offset, size);
  return BANKS[register.bank].stride > 8 ? text : trimmed(text);
}

const HIDDEN = Object.values(BANKS).filter((bank) => "hidden" in bank);
const HIDDEN_START = HIDDEN[0].offset;
const HIDDEN_END = Math.max(...HIDDEN.map(({ offset, count, stride }) => offset + count * stride));

/** A copy of the state that no case can list, such as the exclusive monitor. */
export function hiddenStateOf(machine: Pick<Machine, "state">): Uint8Array {
  return machine.state.slice(HIDDEN_START, HIDDEN_END);
}

/** A machine's registers as a case that is about to run `word`. It lists no memory. */
export function caseOf(machine: Machine, word: number): Case {
  const { svl, vl, state } = machine;
  const initial: State = {};
  for (const { name, bank, offset } of machine.registers) {
    const isZero = state.subarray(offset, offset + machine.widthOf(name) / 8).every((byte) => byte === 0);
    if (!isZero || bank === "SVCR" || bank === "PC") initial[name] = registerText(machine, name);
  }
  return { word: formatWord(word), svl, ...(vl !== svl && { vl }), initial };
}

const FIRST_OF_BANK = NAMED_BANKS.map((bank) => REGISTERS.findIndex((register) => register.bank === bank));

/** A copy of a machine's state, from which to tell what a step changed. */
export class Snapshot {
  private readonly words: Int32Array;
  private readonly bytes: Uint8Array;
  private memory: Uint8Array[] = [];

  constructor(private readonly machine: Machine) {
    this.bytes = new Uint8Array(machine.state.length);
    this.words = new Int32Array(this.bytes.buffer);
  }

  take(): void {
    this.bytes.set(this.machine.state);
    this.memory = this.machine.memory.regions().map(({ bytes }) => bytes.slice());
  }

  /** The registers and runs of bytes that have changed since `take`. `listsPc` overrules that for PC. */
  changes(listsPc?: boolean): State {
    const { machine, words: before } = this;
    const { svl, vl, state } = machine;
    const after = new Int32Array(state.buffer, state.byteOffset, before.length);
    const final: State = {};
    for (let at = 0; at < NAMED_BANKS.length; at++) {
      const bank = NAMED_BANKS[at];
      const { offset, stride, count } = BANKS[bank];
      const size = (registerWidth(bank, svl, Math.max(svl, vl)) + 31) >> 5;
      for (let index = 0, start = offset >> 2; index < count && start < before.length; index++, start += stride >> 2) {
        let different = 0;
        for (let word = start; word < start + size; word++) different |= before[word] ^ after[word];
        if (!(bank === "PC" ? (listsPc ?? different) : different)) continue;
        const { name } = REGISTERS[FIRST_OF_BANK[at] + index];
        final[name] = registerText(machine, name);
      }
    }
    const mem = this.memory.length > 0 && this.memoryChanges();
    if (mem) final.mem = mem;
    return final;
  }

  private memoryChanges(): MemoryMap | undefined {
    let mem: MemoryMap | undefined;
    for (const [index, { address, bytes }] of this.machine.memory.regions().entries()) {
      for (const [start, end] of differingRuns(this.memory[index], bytes)) {
        mem ??= {};
        mem[hexText(address + BigInt(start))] = bytesToHex(bytes.subarray(start, end));
      }
    }
    return mem;
  }
}

/** Where two arrays of one length differ. */
export function differingRuns(a: Uint8Array, b: Uint8Array): [start: number, end: number][] {
  const runs: [number, number][] = [];
  for (let at = 0; at < a.length; at++) {
    if (a[at] === b[at]) continue;
    const start = at;
    while (at < a.length && a[at] !== b[at]) at++;
    runs.push([start, at]);
  }
  return runs;
}
