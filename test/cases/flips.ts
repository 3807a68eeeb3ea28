/** Results with one bit wrong. */
import { valueAfter } from "../../src/cases/index.js";
import { bytesOf, memoryOf } from "../../src/cases/judging/bits.js";

/** The case with one bit of its result the other way. `place` is a register, or the address of a byte. */
export function flipped(testCase, place: string | bigint, bit: number) {
  const { final } = testCase;
  if (typeof place === "string") {
    const value = BigInt(valueAfter(testCase, testCase, place)) ^ (1n << BigInt(bit));
    return { ...testCase, final: { ...final, [place]: `0x${value.toString(16)}` } };
  }
  const bytes = new Map([...bytesOf(testCase.initial.mem), ...bytesOf(final.mem)]);
  bytes.set(place, bytes.get(place) ^ (1 << bit));
  return { ...testCase, final: { ...final, mem: memoryOf(bytes) } };
}

function bitsOf({ svl, vl = svl, initial, final }, register: string): [low: number, high: number] {
  const length = Number(final.svcr ?? initial.svcr ?? 3) & 1 ? svl : vl;
  if (register === "nzcv") return [28, 31];
  if (register === "svcr") return [1, 1];
  if (register === "zt0") return [0, 511];
  if (register.startsWith("za")) return [0, svl - 1];
  if (register.startsWith("z")) return [0, length - 1];
  return [0, /^(p\d|ffr)/.test(register) ? length / 8 - 1 : 63];
}

/** A bit to flip: mostly of something that the case lists, and sometimes of a bystander. */
export function drawBit(random, testCase): [place: string | bigint, bit: number] {
  const { initial, final } = testCase;
  const registers = (state) => Object.keys(state).filter((name) => name !== "mem");
  const pools = [
    registers(final),
    registers(final),
    registers(initial),
    [...bytesOf(final.mem).keys()],
    [...bytesOf(initial.mem).keys()],
    ["x29", "sp", "pc", "nzcv", "fpsr", "z30", "p15", "ffr", "za[3]", "tpidr_el0"],
  ];
  const place = random.pick(random.pick(pools.filter((pool) => pool.length > 0)));
  return [place, typeof place === "string" ? random.between(...bitsOf(testCase, place)) : random.below(8)];
}

export const passes = ({ kind }) => kind === "agree" || kind === "allowed";
