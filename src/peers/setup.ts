/** From a case to a job for the harness, and from what the harness saw to the case's `final`. */
import { type Register, registerNamed, registerWidth } from "../../runtime/state/layout.js";
import type { Region } from "../../runtime/state/memory.js";
import { addressText, bytesToHex, hexToBytes, numberText, trimmed } from "../cases/hex.js";
import { type Case, initialValue, regionsOf, type State } from "../cases/index.js";
import type { Job, Observation, RegisterBytes } from "./harness/harness.js";
import { kindOf, linkOf } from "./words.js";

/**
 * A case that lists no `pc` runs at address 0, where a process has no code. If that matters to its word, it runs here
 * instead, and what follows the PC is moved by as much.
 */
const STAND_IN = 0x1008_0000n;

export function registerBytes(name: string, value: string): RegisterBytes {
  const digits = trimmed(value).slice(2);
  return [registerNamed(name) as Register, hexToBytes(digits.length % 2 ? `0${digits}` : digits).reverse()];
}

export function pcOf(testCase: Pick<Case, "initial">): bigint {
  return BigInt(initialValue(testCase, "pc"));
}

/** How far the job lies from where the case has it. */
export function displacement(testCase: Pick<Case, "initial">): bigint {
  return testCase.initial.pc === undefined ? STAND_IN : 0n;
}

export function jobFor(testCase: Case): Job {
  const { svl, vl = svl, initial } = testCase;
  const word = Number(testCase.word);
  const registers = initial.svcr === undefined ? [registerBytes("svcr", initialValue(testCase, "svcr"))] : [];
  for (const [name, value] of Object.entries(initial)) {
    if (typeof value === "string" && name !== "pc") registers.push(registerBytes(name, value));
  }
  const job = { code: [word], svl, vl, registers, memory: regionsOf(initial.mem) };
  const moved = (address: bigint): bigint => BigInt.asUintN(64, address + displacement(testCase));
  switch (kindOf(word)) {
    case "literal": {
      const memory = job.memory.map(({ address, bytes }) => ({ address: moved(address), bytes }));
      return { ...job, memory, address: moved(pcOf(testCase)) };
    }
    // These access no memory, and a branch must not land in the case's bytes.
    case "branch":
    case "register branch":
    case "address":
      return { ...job, memory: [], address: moved(pcOf(testCase)) };
    default:
      return job;
  }
}

/** What changed. `strayAddress` is a byte that was written and that the case does not map. */
export function changesOf(testCase: Case, job: Job, seen: Observation): { final: State; strayAddress?: string } {
  const final: State = {};
  const word = job.code[0];
  const shift = displacement(testCase);
  const svcr = seen.registers.find(([{ name }]) => name === "svcr")?.[1][0] ?? Number(initialValue(testCase, "svcr"));
  for (const [{ name, bank }, bytes] of seen.registers) {
    const size = Math.min(bytes.length, registerWidth(bank, job.svl, svcr & 1 ? job.svl : job.vl) / 8);
    const text = numberText(bytes, 0, size);
    if (name === linkOf(word)) final[name] = addressText(BigInt(text) - shift);
    else final[name] = size === 8 && bank !== "P" && bank !== "FFR" ? trimmed(text) : text;
  }
  if (seen.signal === 0) {
    const next = pcOf(testCase) + seen.advance + (kindOf(word) === "register branch" ? shift : 0n);
    if (shift === 0n || addressText(next) !== "0x4") final.pc = addressText(next);
  }
  return { final, strayAddress: addMemory(final, job.memory, seen.memory) };
}

/** Adds the `written` bytes that lie in `mapped`, and gives the first that does not. */
function addMemory(final: State, mapped: readonly Region[], written: readonly Region[]): string | undefined {
  let strayAddress: string | undefined;
  for (const { address, bytes } of written) {
    // How many of the bytes, from the first on, lie in the case's own regions.
    let covered = 0;
    for (const region of mapped) {
      const offset = Number(region.address - address);
      const from = Math.max(offset, 0);
      const to = Math.min(offset + region.bytes.length, bytes.length);
      if (from >= to) continue;
      if (from === covered) covered = to;
      final.mem ??= {};
      final.mem[addressText(address + BigInt(from))] = bytesToHex(bytes.subarray(from, to));
    }
    if (covered < bytes.length) strayAddress ??= addressText(address + BigInt(covered));
  }
  return strayAddress;
}
