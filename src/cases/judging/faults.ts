/**
 * What an instruction may leave behind when it faults. One that makes several accesses may leave UNKNOWN values in the
 * memory that it stores to and the registers that it loads, unless they go into an address: see the definition of a
 * precise exception in the Architecture Reference Manual (rule TNVSL).
 */
import type { Machine } from "../../../runtime/machine.js";
import { registerNamed } from "../../../runtime/state/layout.js";
import { untagged } from "../../../runtime/state/region-table.js";
import { initialValue } from "../case.js";
import { type Bits, except, NO_BITS, type Place } from "./bits.js";
import type { Answers } from "./needs.js";
import type { Reruns } from "./reruns.js";

/** A run in which every address is mapped. */
interface Unhindered {
  readonly machine: Machine;
  readonly accesses: readonly (readonly [address: bigint, size: number, isWrite: boolean])[];
}

/** An access that is no wider than this, and aligned, is atomic. */
const ATOMIC_BYTES = 8;
/** A memory copy could go on for ever. */
const MAX_UNMAPPED_BYTES = 1 << 13;

/** Every byte of memory, the case's own too, holds `byte`. */
function unhindered(reruns: Reruns, answers: Answers, byte: number, change?: (machine: Machine) => void): Unhindered {
  const accesses: [bigint, number, boolean][] = [];
  const machine = reruns.watch(answers, {
    tracer: { access: (...access) => accesses.push(access) },
    more: () => byte,
    limit: MAX_UNMAPPED_BYTES,
    prepare(prepared) {
      for (const { bytes } of prepared.memory.regions()) bytes.fill(byte);
      change?.(prepared);
    },
  });
  return { machine, accesses };
}

/** Those of the `wrong` bits that the fault does not excuse. `changed` is what the device changed. */
export function despiteFault(reruns: Reruns, answers: Answers, wrong: Bits, changed: Bits): Bits {
  const zeros = unhindered(reruns, answers, 0);
  const { accesses } = zeros;
  if (accesses.length === 0) return wrong;
  const [[first, size]] = accesses;
  const isAtomic = size <= ATOMIC_BYTES && first % BigInt(size) === 0n;
  if (isAtomic && accesses.every(([address]) => address === first)) return wrong;

  const open = new Map<Place, bigint>(progressMade(reruns, answers, changed));
  for (const [address, length, isWrite] of accesses) {
    for (let index = 0; isWrite && index < length; index++) {
      const at = BigInt.asUintN(64, address + BigInt(index));
      open.set(reruns.baseline.bytes.has(at) ? at : untagged(at), 0xffn);
    }
  }
  const registers = [...wrong.keys()].filter((place) => typeof place === "string");
  const ones = registers.length > 0 ? unhindered(reruns, answers, 0xff) : zeros;
  for (const name of registers) {
    const [before, after] = [BigInt(initialValue(reruns.testCase, name)), zeros.machine.get(name)];
    const loaded = after ^ ones.machine.get(name);
    // An instruction loads slices of ZA, and the whole of any other register.
    if (registerNamed(name)?.bank === "ZAvector") open.set(name, loaded | (before ^ after));
    else if (loaded !== 0n && !formsAddress(reruns, answers, name, zeros)) open.set(name, -1n);
  }
  return except(wrong, open);
}

function formsAddress(reruns: Reruns, answers: Answers, name: string, { accesses }: Unhindered): boolean {
  const other = unhindered(reruns, answers, 0, (machine) => {
    const everyElement = BigInt(`0x${"00000100".repeat(machine.widthOf(name) / 32) || "0"}`);
    machine.set(name, machine.get(name) ^ everyElement);
  });
  return other.accesses.some(([address], index) => address !== accesses[index]?.[0]);
}

/** The registers that the pseudocode updates before it takes the fault, as a memory copy does, if the device has too. */
function progressMade(reruns: Reruns, answers: Answers, changed: Bits): Bits {
  const written = new Map<Place, bigint>();
  let machine: Machine;
  reruns.watch(answers, {
    tracer: { write: ({ name }) => written.set(name, machine.get(name) ^ BigInt(initialValue(reruns.testCase, name))) },
    prepare(prepared) {
      machine = prepared;
    },
  });
  return [...written].every(([name, mask]) => (changed.get(name) ?? 0n) === mask) ? written : NO_BITS;
}
