/** What can be taken out of a case. Each edit gives valid cases, and none knows an instruction. */

import { formatWord } from "../../common/assembly/word.js";
import { fieldMask } from "../../runtime/definition.js";
import { hexText } from "../../runtime/values/text.js";
import type { Case, MemoryMap, State } from "../cases/index.js";
import type { Model } from "../model/index.js";

/** Things that a case may do without, and the case without some of them. */
export interface Parts<Part> {
  readonly parts: readonly Part[];
  without(dropped: readonly Part[]): Case;
}

/** Some bits of a register, as a mask. */
type Piece = readonly [register: string, mask: bigint];

/** With more than this many pieces left, the case needs its bulk, and finer pieces are not tried. */
const MOST_PIECES = 4096;

export function registersOf({ initial }: Case): [name: string, value: bigint][] {
  return Object.entries(initial).flatMap(([name, value]) => (typeof value === "string" ? [[name, BigInt(value)]] : []));
}

export function stateOf(registers: Iterable<readonly [string, bigint]>, mem: MemoryMap | undefined): State {
  const state: State = {};
  for (const [name, value] of registers) if (value !== 0n || name === "svcr") state[name] = hexText(value);
  return mem && Object.keys(mem).length > 0 ? { ...state, mem } : state;
}

/** The features that are switched off. */
export function features(testCase: Case): Parts<string> {
  const { without: parts = [], ...rest } = testCase;
  return {
    parts,
    without(dropped) {
      const without = parts.filter((feature) => !dropped.includes(feature));
      return without.length > 0 ? { ...testCase, without } : (rest as Case);
    },
  };
}

/** Whole registers. SVCR stays unless the case has one vector length, since it decides how wide Z and P are. */
export function registers(testCase: Case): Parts<string> {
  const all = registersOf(testCase);
  const { svl, vl = svl, initial } = testCase;
  return {
    parts: all.map(([name]) => name).filter((name) => name !== "svcr" || vl <= svl),
    without(dropped) {
      const kept = all.filter(([name]) => !dropped.includes(name));
      return { ...testCase, initial: stateOf(kept, initial.mem) };
    },
  };
}

/** The pieces of registers that are not zero, each of `sizeOf(register)` bits. */
export function pieces(testCase: Case, sizeOf: (register: string) => number): Parts<Piece> {
  const all = registersOf(testCase);
  const parts: Piece[] = [];
  for (const [name, value] of all) {
    if (name === "svcr" || parts.length > MOST_PIECES) continue;
    const size = BigInt(sizeOf(name));
    const own: Piece[] = [];
    for (let mask = (1n << size) - 1n, low = 1n; low <= value; mask <<= size, low <<= size) {
      if (value & mask) own.unshift([name, mask]);
    }
    parts.push(...own);
  }
  return {
    parts: parts.length > MOST_PIECES ? [] : parts,
    without(dropped) {
      const values = new Map(all);
      for (const [name, mask] of dropped) values.set(name, (values.get(name) as bigint) & ~mask);
      return { ...testCase, initial: stateOf(values, testCase.initial.mem) };
    },
  };
}

/** Runs of bytes, which are `unmapped`, or else `zeroed`. */
export function memory(testCase: Case, edit: "unmapped" | "zeroed"): Parts<{ address: bigint; bytes: string }> {
  const regions = Object.entries(testCase.initial.mem ?? {});
  const size = Math.ceil(regions.reduce((sum, [, bytes]) => sum + bytes.length / 2, 0) / MOST_PIECES);
  const runs = regions.flatMap(([start, bytes]) =>
    Array.from({ length: Math.ceil(bytes.length / 2 / size) }, (_, index) => ({
      address: BigInt(start) + BigInt(index * size),
      bytes: bytes.slice(index * size * 2, (index + 1) * size * 2),
    })),
  );
  return {
    parts: runs.filter(({ bytes }) => edit === "unmapped" || /[^0]/.test(bytes)).reverse(),
    without(dropped) {
      const gone = new Set(dropped);
      const mem: MemoryMap = {};
      let [start, end] = ["", -1n];
      for (const run of runs) {
        if (gone.has(run) && edit === "unmapped") continue;
        if (run.address !== end) start = hexText(run.address);
        mem[start] = (mem[start] ?? "") + (gone.has(run) ? "0".repeat(run.bytes.length) : run.bytes);
        end = run.address + BigInt(run.bytes.length / 2);
      }
      return { ...testCase, initial: stateOf(registersOf(testCase), mem) };
    },
  };
}

/** The word's fields that can be zero without making it another encoding. */
export function fields(testCase: Case, model: Model): Parts<number> {
  const word = Number(testCase.word);
  const encoding = model.encodingOf(word);
  const cleared = (masks: readonly number[]): number => masks.reduce((left, mask) => left & ~mask, word) >>> 0;
  const masks = (encoding?.fields ?? []).map(([, low, width]) => fieldMask(low, width) & ~(encoding?.mask ?? 0));
  return {
    parts: masks.filter((mask) => word & mask && model.encodingOf(cleared([mask])) === encoding),
    without(dropped) {
      const smaller = cleared(dropped);
      if (model.encodingOf(smaller) !== encoding) return testCase;
      return { ...testCase, word: formatWord(smaller), asm: model.disassemble(smaller) };
    },
  };
}
