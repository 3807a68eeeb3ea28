/** Watches the choices that a program's instructions make. An emulator gives one answer to each, and says nothing. */
import type { Chooser } from "../../runtime/choices.js";
import { SECOND } from "./linux/time-calls.js";
import type { Process } from "./process.js";
import { ignoresUnknowns, type Registers } from "./replay.js";

const MAX_PLACES = 1000;

/** A correct program meets these as a matter of course, and is written to work with any answer. */
const ORDINARY =
  /(^|_)(StoreExclusiveFails|RandomNumberFails|NONFAULT|PrologueSize|EpilogueSize|StageIsIllFormed|CopyBlockSize)$/;

/** An instruction whose result the architecture leaves open. */
export interface OpenResult {
  readonly kind: "UNKNOWN" | "UNPREDICTABLE";
  /** The choice, or what was UNKNOWN. */
  readonly name: string;
  readonly address: bigint;
  readonly word: number | undefined;
  /** As they were the first time. */
  readonly registers: Registers;
  count: number;
}

/** Gives the program its counter and its random numbers, and lists each other open result in `found`. */
export function watchChoices(process: Process, found: Map<string, OpenResult>): Chooser {
  const { machine, kernel } = process;
  const seenAt = new Map<string, number>();
  const record = (kind: OpenResult["kind"], name: string): undefined => {
    const address = process.pc;
    const key = `${address} ${name}`;
    if (!found.has(key) && found.size < MAX_PLACES) {
      const registers = { state: machine.state.slice(), svl: machine.svl, vl: machine.vl };
      found.set(key, { kind, name, address, word: process.wordAt(address), registers, count: 0 });
    }
    const result = found.get(key);
    if (!result || seenAt.get(key) === machine.retired) return;
    // An instruction may ask once for each element.
    seenAt.set(key, machine.retired);
    result.count++;
  };
  return {
    choose({ name }) {
      const isUnpredictable = name.startsWith("Unpredictable_") || name === "ShouldBeBitsUndefined";
      return isUnpredictable && !ORDINARY.test(name) ? record("UNPREDICTABLE", name) : undefined;
    },
    ignores: (name) => ORDINARY.test(name),
    unknown(name) {
      if (name === "RNDR") return kernel.random.bytes(8).readBigUInt64LE();
      if (name === "CNTVCT_EL0") {
        const frequency = BigInt(kernel.profile.choices?.CNTFRQ_EL0 ?? SECOND);
        return ((BigInt(machine.retired) + kernel.slept) * frequency) / SECOND;
      }
      return record("UNKNOWN", name);
    },
  };
}

/** Those that matter. The pseudocode also asks for UNKNOWN values that it then drops, or puts in ZA as that goes off. */
export function felt(process: Process, found: ReadonlyMap<string, OpenResult>): OpenResult[] {
  return [...found.values()].filter(
    ({ kind, word, registers }) =>
      kind !== "UNKNOWN" || word === undefined || !ignoresUnknowns(process, registers, word),
  );
}
