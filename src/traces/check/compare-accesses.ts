/** Holds the loads and stores that a step shows against a prediction, and against what memory is known to hold. */

import { hexText } from "../../../runtime/values/text.js";
import { bytesToHex } from "../../cases/hex.js";
import { type Key, keyOf } from "../known/key.js";
import type { Access, Instruction } from "../step.js";
import type { Context } from "./compare-registers.js";
import type { Transfer } from "./runner.js";

/** A step's accesses, byte by byte. */
export class Traffic {
  readonly loads = new Map<Key, Access>();
  readonly stores = new Map<Key, Access>();
  private readonly starts = new Map<Access, Key>();

  constructor(readonly accesses: readonly Access[]) {
    for (const access of accesses) {
      const start = keyOf(access.address);
      this.starts.set(access, start);
      for (let at = 0; at < access.bytes.length; at++) {
        // An atomic's first load has what memory held, and its last store what it leaves.
        const isSaid = (map: Map<Key, Access>): boolean => access.kind === "update" && map.has(start + at);
        if (access.kind !== "store" && (this.loads.get(start + at)?.kind ?? "update") === "update") {
          this.loads.set(start + at, access);
        }
        if (access.kind !== "load" && !isSaid(this.stores)) this.stores.set(start + at, access);
      }
    }
  }

  startOf(access: Access): Key {
    return this.starts.get(access) as Key;
  }

  /** A byte of an access, if its digits are known. */
  byteOf(access: Access | undefined, key: Key): number | undefined {
    if (!access) return undefined;
    const at = key - this.startOf(access);
    return access.known && access.known[at] !== 0xff ? undefined : access.bytes[at];
  }
}

export const NO_TRAFFIC: Traffic = new Traffic([]);

const spanOf = ({ address, bytes }: Access | Transfer): string =>
  `${bytes.length} byte${bytes.length === 1 ? "" : "s"} at ${hexText(address)}`;

/** A trace may show an address with its tag or without. */
function isSameSpace(shown: bigint, used: bigint): boolean {
  const [top, usedTop] = [Number(shown >> 52n), Number(used >> 52n)];
  return top === usedTop || top === ((usedTop & 8 ? 0xff0 : 0) | (usedTop & 15));
}

export function compareAccesses(context: Context, traffic: Traffic, encoding: { name: string; page: string }): void {
  const { prediction, comparison, habits } = context;
  const { loads, stores, hasOpenAddresses } = prediction;
  if (loads.length + stores.length + traffic.accesses.length === 0) return;
  compareWithMemory(context, traffic);
  if (hasOpenAddresses) {
    comparison.skip("input");
    return;
  }
  const isSwapped =
    loads.length > 0 &&
    stores.length + traffic.loads.size === 0 &&
    traffic.stores.size === loads.reduce((sum, { bytes }) => sum + bytes.length, 0) &&
    loads.every(({ key, bytes }) => traffic.stores.has(key) && traffic.stores.has(key + bytes.length - 1));
  if (isSwapped && (habits.accepted.has("loads-as-stores") || !habits.loaders.has(encoding.name))) {
    comparison.omissions.add("loads-as-stores");
    comparison.skip("unseen");
    return;
  }
  const used = new Set<Access>();
  const stored = compareKind(context, traffic, "store", used);
  compareKind(context, traffic, "load", used);
  for (const access of traffic.accesses) {
    const start = traffic.startOf(access);
    // A device may load more than it needs, prefetch, show a store again, and show an exclusive one that failed.
    const isAllowed =
      access.kind === "store"
        ? access.bytes.every((_, at) => stored.has(start + at)) || (access.exclusive && stores.length === 0)
        : used.has(access) || used.has(traffic.loads.get(start) as Access) || /^r?prf/i.test(encoding.page);
    const text = `the instruction does not ${access.kind === "load" ? "load" : "store"} ${used.has(access) ? "all of " : ""}the ${spanOf(access)}`;
    if (!isAllowed) comparison.problems.push({ line: access.line, cause: `a stray ${access.kind}`, text });
  }
}

/** Gives the bytes that the model stores. */
function compareKind(context: Context, traffic: Traffic, kind: "load" | "store", used: Set<Access>): Set<Key> {
  const { step, prediction, comparison, habits } = context;
  const [transfers, shown] = kind === "load" ? [prediction.loads, traffic.loads] : [prediction.stores, traffic.stores];
  const stored = new Set<Key>();
  let missing: Transfer | undefined;
  let wrong: Access | undefined;
  // A byte that is stored twice keeps the last value.
  for (const transfer of transfers.toReversed()) {
    const { key, bytes, address } = transfer;
    const unknown = prediction.unknownData.get(transfer);
    let last: Access | undefined;
    for (let at = 0; at < bytes.length; at++) {
      if (kind === "store" && stored.size === stored.add(key + at).size) continue;
      const access = shown.get(key + at);
      if (!access || (access !== last && !isSameSpace(access.address, address))) {
        if (access) stored.delete(key + at);
        missing = transfer;
        continue;
      }
      if (access !== last) used.add(access);
      last = access;
      comparison.hasCompared = true;
      if (kind === "load") continue;
      const byte = traffic.byteOf(access, key + at);
      if (byte === undefined || unknown?.[at]) comparison.skip(byte === undefined ? "unseen" : "input");
      else if (byte !== bytes[at]) wrong = access;
    }
  }
  if (wrong) comparison.problems.push({ line: wrong.line, cause: "a wrong store" });
  if (transfers.length > 0 && shown.size > 0) comparison.signs.push([`${kind}s`, "shown"]);
  if (!missing) return stored;
  if (step.ending === "cut" || step.ending === "interrupt") {
    comparison.skip("end");
  } else if (shown.size === 0 && habits.isOmitted(`${kind}s`)) {
    comparison.omissions.add(`${kind}s`);
    // The registers show what was loaded.
    if (kind === "store" || !step.listed) comparison.skip("unseen");
  } else {
    const line =
      [...shown.values()].find((access) => !used.has(access))?.line ?? (step.instruction as Instruction).line;
    comparison.problems.push({
      line,
      cause: `a missing ${kind}`,
      text: `the trace does not show the ${kind} of ${spanOf(missing)}`,
    });
  }
  return stored;
}

export const CONFLICT = "a load differs from memory";

function compareWithMemory({ cpu, comparison }: Context, traffic: Traffic): void {
  for (const access of traffic.accesses) {
    if (access.kind !== "load") continue;
    const start = traffic.startOf(access);
    const count = comparison.conflicts.length;
    const held = access.bytes.map((byte, at) => {
      const key = start + at;
      const isReloaded = (traffic.stores.get(key)?.line ?? Infinity) < access.line;
      const earlier = isReloaded ? undefined : (cpu.memory.byte(key) ?? traffic.byteOf(traffic.loads.get(key), key));
      if (earlier === undefined || earlier === (traffic.byteOf(access, key) ?? earlier)) return byte;
      comparison.conflicts.push(key);
      return earlier;
    });
    if (comparison.conflicts.length === count) continue;
    const text = `the load of ${spanOf(access)} gave ${bytesToHex(access.bytes)}, and memory held ${bytesToHex(held)}`;
    comparison.problems.push({ line: access.line, cause: CONFLICT, text });
  }
}
