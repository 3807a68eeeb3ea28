/** Sets of bits of a machine's state: those that a result changed, those that differ, those that are left open. */

import { hexText } from "../../../runtime/values/text.js";
import { type Case, initialValue, type MemoryMap, type Result, type State, valueAfter } from "../case.js";
import { hexToBytes } from "../hex.js";

/** A register's name, or a byte's address. */
export type Place = string | bigint;

/** No mask is zero. */
export type Bits = ReadonlyMap<Place, bigint>;

export const NO_BITS: Bits = new Map();

/** Stands for a byte that is not mapped, so that it differs from any that is. */
const UNMAPPED = 0x100n;

export function bytesOf(mem: MemoryMap | undefined): Map<bigint, number> {
  const bytes = new Map<bigint, number>();
  for (const [start, digits] of Object.entries(mem ?? {})) {
    let address = BigInt(start);
    for (const byte of hexToBytes(digits)) bytes.set(address++, byte);
  }
  return bytes;
}

/** Joins bytes that lie side by side. */
export function memoryOf(bytes: Iterable<readonly [address: bigint, byte: number]>): MemoryMap {
  const mem: MemoryMap = {};
  let [start, end] = ["", -1n];
  for (const [address, byte] of [...bytes].sort(([a], [b]) => (a < b ? -1 : 1))) {
    if (address !== end) start = hexText(address);
    mem[start] = (mem[start] ?? "") + byte.toString(16).padStart(2, "0");
    end = address + 1n;
  }
  return mem;
}

/** A state's values, each taken as a mask. */
export function bitsOf(state: State = {}): Bits {
  const bits = new Map<Place, bigint>();
  for (const [name, value] of Object.entries(state)) if (typeof value === "string") put(bits, name, BigInt(value));
  for (const [address, byte] of bytesOf(state.mem)) put(bits, address, BigInt(byte));
  return bits;
}

function put(bits: Map<Place, bigint>, place: Place, mask: bigint): void {
  if (mask === 0n) bits.delete(place);
  else bits.set(place, mask);
}

export function combined(a: Bits, b: Bits, combine: (a: bigint, b: bigint) => bigint): Bits {
  if (b.size === 0) return a;
  const bits = new Map(a);
  for (const [place, mask] of b) put(bits, place, combine(a.get(place) ?? 0n, mask));
  return bits;
}

export function differing(a: Bits, b: Bits): Bits {
  return combined(a, b, (left, right) => left ^ right);
}

export function either(a: Bits, b: Bits): Bits {
  return combined(a, b, (left, right) => left | right);
}

export function except(a: Bits, b: Bits): Bits {
  return combined(a, b, (left, right) => left & ~right);
}

export function both(a: Bits, b: Bits): Bits {
  return except(a, except(a, b));
}

export function countOf(bits: Bits): number {
  let count = 0;
  for (const mask of bits.values()) count += mask.toString(2).replaceAll("0", "").length;
  return count;
}

/** The state from which a case's changes are measured. */
export class Baseline {
  private loaded: Map<bigint, number> | undefined;

  constructor(private readonly testCase: Case) {}

  get bytes(): Map<bigint, number> {
    this.loaded ??= bytesOf(this.testCase.initial.mem);
    return this.loaded;
  }

  changesIn(result: Result): Bits {
    const bits = new Map<Place, bigint>();
    for (const name of ["pc", ...Object.keys(result.final)]) {
      if (name !== "mem") put(bits, name, BigInt(valueAfter(this.testCase, result, name)) ^ this.before(name));
    }
    for (const [address, byte] of bytesOf(result.final.mem)) {
      put(bits, address, BigInt(byte) ^ BigInt(this.bytes.get(address) ?? UNMAPPED));
    }
    return bits;
  }

  /** `result` with some bits the other way. */
  flipped(result: Result, bits: Bits): Result {
    if (bits.size === 0) return result;
    const final: State = { ...result.final };
    const bytes = bytesOf(final.mem);
    for (const [place, mask] of bits) {
      if (typeof place === "bigint") {
        if (mask < UNMAPPED) bytes.set(place, (bytes.get(place) ?? this.bytes.get(place) ?? 0) ^ Number(mask));
      } else final[place] = hexText(BigInt(valueAfter(this.testCase, result, place)) ^ mask);
    }
    return { ...result, final: bytes.size > 0 ? { ...final, mem: memoryOf(bytes) } : final };
  }

  private before(register: string): bigint {
    return BigInt(initialValue(this.testCase, register));
  }
}
