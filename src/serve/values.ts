/** The `NAME=VALUE` items of a request, laid over registers and memory. */
import { atPlace, quoted } from "../../common/text/errors.js";
import { refuse } from "../../runtime/outcome.js";
import { type Registers, viewOf } from "../../runtime/state/access.js";
import { BANKS, DEFINED_BITS, registerNamed, registerWidth } from "../../runtime/state/layout.js";
import type { Memory, Region } from "../../runtime/state/memory.js";
import { laneStarts, writeLanes } from "../../runtime/state/views.js";
import { hexText } from "../../runtime/values/text.js";
import type { State } from "../cases/case.js";
import { isPlainNumber, numberText, writeNumber } from "../cases/hex.js";
import { parseAssignment, type Readers } from "../run/assignment.js";
import { registersOf } from "../run/settings.js";

/** No instruction says what a value is for, so it is an integer unless it names its type. */
const AS_INTEGERS: Readers = { useOf: () => ({ reading: "integer", size: undefined }), readsAsCounter: () => false };

/** Writes the items into `registers`, and gives those that are for memory. SVCR goes first, since it sizes Z and P. */
export function applyItems(items: readonly string[], registers: Registers): Region[] {
  const stores: Region[] = [];
  const isSVCR = (item: string): number => Number(/^svcr/i.test(item));
  for (const item of items.some(isSVCR) ? items.toSorted((a, b) => isSVCR(b) - isSVCR(a)) : items) {
    if (applyPlain(item, registers)) continue;
    try {
      if (/=0x[\da-f_]*[xz][\da-fxz_]*$/i.test(item)) refuse("the value has bits that are X or Z");
      const assignment = parseAssignment(item, registers, AS_INTEGERS);
      const { format, name } = assignment;
      if (format?.kind === "float" && !format.float && name.includes(".")) {
        refuse(`for floating point, name the type, as in ${name.replace(/\.\w+/, `.f${format.size}`)}`);
      }
      if ("address" in assignment) stores.push(assignment);
      else writeLanes(registers.state, assignment.view, assignment.lanes);
    } catch (error) {
      throw atPlace(error, quoted(item));
    }
  }
  return stores;
}

/** Masks of the bits that some good items write. */
export function bitsWritten(items: readonly string[], registers: Registers): State {
  const masks: State = {};
  const state = new Uint8Array(registers.state.length);
  for (const item of items) {
    const assignment = parseAssignment(item, registers, AS_INTEGERS);
    if ("address" in assignment) {
      masks.mem = { ...masks.mem, [hexText(assignment.address)]: "ff".repeat(assignment.bytes.length) };
      continue;
    }
    const view = assignment.view.extends ? viewOf(registers, assignment.view.register.name) : assignment.view;
    const ones = laneStarts(view).map(() => (1n << BigInt(view.size)) - 1n);
    writeLanes(state, view, ones);
    for (const { name, offset } of registersOf(view)) {
      masks[name] = numberText(state, offset, viewOf(registers, name).size / 8);
    }
  }
  return masks;
}

/** Nearly every item is a whole register in hex, which needs no bigint. */
function applyPlain(item: string, { svl, vl, state }: Registers): boolean {
  const equals = item.indexOf("=");
  const register = registerNamed(item.slice(0, equals));
  if (!register || register.offset >= state.length || register.bank in DEFINED_BITS) return false;
  const { bank, offset } = register;
  const size = registerWidth(bank, svl, state[BANKS.SVCR.offset] & 1 ? svl : vl) / 8;
  const value = item.slice(equals + 1);
  if (value.length > 2 + 2 * size || !isPlainNumber(value)) return false;
  writeNumber(value, state.fill(0, offset, offset + BANKS[bank].stride), offset, size);
  return true;
}

/** Writes each region, followed by zeros up to its `size`, and maps what is not mapped. Past the limit, it does nothing. */
export function fillMemory(memory: Memory, regions: readonly (Region & { readonly size?: bigint })[]): void {
  const added: { address: bigint; size: number }[] = [];
  const add = (address: bigint, end: bigint): void => {
    if (end <= address) return;
    memory.allocate(address, Number(end - address));
    added.push({ address, size: Number(end - address) });
  };
  const stale: Uint8Array[] = [];
  try {
    for (const { address, bytes, size = BigInt(bytes.length) } of regions) {
      if (size === BigInt(bytes.length) && memory.allows(address, bytes.length, 0)) continue;
      const end = address + size;
      let at = address;
      for (const old of memory.regions().filter((region) => region.end > address && region.address < end)) {
        add(at, old.address);
        stale.push(old.bytes.subarray(Math.max(Number(address - old.address), 0), Number(end - old.address)));
        at = old.end;
      }
      add(at, end);
    }
  } catch (error) {
    for (const { address, size } of added) memory.unmap(address, size);
    throw error;
  }
  for (const bytes of stale) bytes.fill(0);
  for (const { address, bytes } of regions) memory.write(address, bytes);
}
