import type { Outcome } from "../../runtime/outcome.js";
import { registerNamed, registerWidth } from "../../runtime/state/layout.js";
import type { Region } from "../../runtime/state/memory.js";
import { hexText } from "../../runtime/values/text.js";
import { type Case, initialValue, type MemoryMap, type Result, valueAfter, vectorLength } from "./case.js";
import { bytesToHex, trimmed } from "./hex.js";
import { differingRuns, regionsOf } from "./state.js";

export interface OutcomeDifference {
  readonly kind: "outcome";
  readonly expected: Outcome;
  readonly actual: Outcome;
}

/** The values are `0x` strings. */
export interface RegisterDifference {
  readonly kind: "register";
  readonly register: string;
  /** In bits. */
  readonly width: number;
  readonly initial: string;
  readonly expected: string;
  readonly actual: string;
}

/** A run of bytes that all differ, as hex in address order. */
export interface MemoryDifference {
  readonly kind: "memory";
  readonly address: string;
  readonly expected: string;
  readonly actual: string;
}

export type Difference = OutcomeDifference | RegisterDifference | MemoryDifference;

/**
 * How two results of a valid case differ, once each `final` is laid over `initial`: the outcome, then registers, then
 * memory. `detail` is a description, and is not compared.
 */
export function compareResults(testCase: Case, expected: Result, actual: Result): Difference[] {
  const differences: Difference[] = [];
  if (expected.outcome !== actual.outcome) {
    differences.push({ kind: "outcome", expected: expected.outcome, actual: actual.outcome });
  }
  for (const name in expected.final) compareRegister(testCase, name, expected, actual, differences);
  for (const name in actual.final) {
    if (expected.final[name] === undefined) compareRegister(testCase, name, expected, actual, differences);
  }
  if (!expected.final.mem && !actual.final.mem) return differences;
  return differences.concat(compareMemory(testCase.initial.mem, expected.final.mem, actual.final.mem));
}

function compareRegister(testCase: Case, name: string, left: Result, right: Result, differences: Difference[]): void {
  if (name === "mem") return;
  const after = (result: Result, register: string): string => valueAfter(testCase, result, register);
  const expected = after(left, name);
  const actual = after(right, name);
  if (expected === actual || trimmed(expected) === trimmed(actual)) return;
  const vl = Math.max(vectorLength(testCase, after(left, "svcr")), vectorLength(testCase, after(right, "svcr")));
  const width = registerWidth(registerNamed(name)?.bank ?? "X", testCase.svl, vl);
  differences.push({
    kind: "register",
    register: name,
    width,
    initial: initialValue(testCase, name),
    expected,
    actual,
  });
}

/** The regions of `initial`, with the bytes of `final` written over them. */
function overlaid(initial: MemoryMap | undefined, final: MemoryMap | undefined): Region[] {
  const regions = regionsOf(initial);
  let index = 0;
  for (const { address, bytes } of regionsOf(final)) {
    for (let done = 0; done < bytes.length && index < regions.length; ) {
      const region = regions[index];
      const offset = Number(address + BigInt(done) - region.address);
      if (offset >= region.bytes.length) {
        index++;
        continue;
      }
      const part = bytes.subarray(done, done + region.bytes.length - offset);
      region.bytes.set(part, offset);
      done += part.length;
    }
  }
  return regions;
}

function compareMemory(initial?: MemoryMap, expected?: MemoryMap, actual?: MemoryMap): MemoryDifference[] {
  const others = overlaid(initial, actual);
  return overlaid(initial, expected).flatMap(({ address, bytes }, index) =>
    differingRuns(bytes, others[index].bytes).map(([start, end]) => ({
      kind: "memory" as const,
      address: hexText(address + BigInt(start)),
      expected: bytesToHex(bytes.subarray(start, end)),
      actual: bytesToHex(others[index].bytes.subarray(start, end)),
    })),
  );
}
