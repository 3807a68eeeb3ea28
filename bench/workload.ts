/** A word and an ordinary state to repeat it on: finite data of moderate size, every lane active. */

import { formatWord } from "../common/assembly/word.js";
import type { EncodingInfo } from "../runtime/definition.js";
import { hexText } from "../runtime/values/text.js";
import { bytesToHex, numberText } from "../src/cases/hex.js";
import {
  type Case,
  floatFormatOf,
  type LaneSize,
  lanesOf,
  listed,
  loadState,
  registerText,
  type State,
} from "../src/cases/index.js";
import type { Model } from "../src/model/index.js";
import { hashText, Random } from "../src/vectors/random.js";
import { drawWord } from "../src/vectors/words.js";

export interface Workload {
  readonly asm: string;
  readonly testCase: Case;
  /** How many times in a row the word runs before the state is set afresh, so that its results stay ordinary. */
  readonly burst: number;
}

/** Few enough that a BFloat16 sum, with its eight bits, still grows at each step. */
const LONGEST_BURST = 64;
const MEMORY = { start: 0x10000000, size: 0x6000 } as const;
const ALL_TRUE_COUNTER = "0x8001";
/** The timing loop keeps x25 to x28, and the others would not make an ordinary address. */
const UNUSUAL_OPERAND = /\b([xw]2[5-8]|[xw]zr|sp)\b/;
/** These may wait, or branch. */
const LEAVES_LOOP = /^(wf[ie]|bc?\.|cb|tbn?z)/;
/** The second source of these counts bits, where a large number would leave nothing of the first. */
const TAKES_A_COUNT = /^\w*(scale|shl) /;

/** A short instruction whose results need not stay ordinary is repeated this many times more. */
export const LONGER = 32;

const DECREMENT_X28 = 0xd100079c; // sub x28, x28, #1
const LOOP_WHILE_X28 = 0xb500001c; // cbnz x28, .

export function loopOf(body: readonly number[]): number[] {
  return [...body, DECREMENT_X28, (LOOP_WHILE_X28 | ((-(body.length + 1) & 0x7ffff) << 5)) >>> 0];
}

export function isFloat(asm: string): boolean {
  return /^b?f(?!cvtz|cm(?!la)|ac[gl])/.test(asm);
}

/** Of some random words of the encoding that run, the one whose operands overlap least. */
export function workloadOfEncoding(model: Model, encoding: EncodingInfo, svl: number): Workload | undefined {
  const random = new Random(hashText(encoding.name));
  const candidates = Array.from({ length: 40 }, () => drawWord(random, encoding))
    .map((word) => ({ word, asm: model.disassemble(word) }))
    .filter(({ asm }) => !UNUSUAL_OPERAND.test(asm) && !LEAVES_LOOP.test(asm))
    .map(({ word, asm }) => ({
      word,
      distinct: model.assembler.laneSizes(word).size + new Set(asm.match(/\bx\d+/g)).size,
    }))
    .sort((a, b) => b.distinct - a.distinct);
  const chosen = candidates.find(({ word }) => repeats(model, caseFor(model, word, svl, 0)));
  return chosen && workloadOfWord(model, chosen.word, svl);
}

/** Whether a word goes on to the next each time, and leaves the mode alone. */
function repeats(model: Model, { word, svl, initial }: Case): boolean {
  const machine = model.createMachine({ svl });
  loadState(machine, initial);
  for (let step = 0; step < LONGEST_BURST; step++) if (machine.step(Number(word)) !== "ok") return false;
  return machine.get("pc") === BigInt(4 * LONGEST_BURST) && machine.get("svcr") === 3n;
}

export function workloadOfWord(model: Model, word: number, svl: number, fpcr = 0): Workload {
  const testCase = caseFor(model, word, svl, fpcr);
  let burst = LONGEST_BURST;
  while (burst > 1 && !staysOrdinary(model, testCase, burst)) burst /= 2;
  return { asm: model.disassemble(word), testCase, burst };
}

function caseFor(model: Model, word: number, svl: number, fpcr: number): Case {
  const asm = model.disassemble(word);
  const sizes = model.assembler.laneSizes(word);
  const random = new Random(word);
  const vector = (size = 32): string =>
    numberText(ordinaryLanes(random, svl / 8, size, asm.includes("sqrt")), 0, svl / 8);
  const initial: State = { fpcr: hexText(fpcr), zt0: numberText(ordinaryLanes(random, 64, 32), 0, 64) };
  const [first, last = first] = (/\{(.*?)\}/.exec(asm)?.[1].match(/(?<=z)\d+/g) ?? []).map(Number);
  for (let n = 0; n < 32; n++) {
    const size = sizes.get(`z${n}`);
    const isCount = TAKES_A_COUNT.test(asm) && (n < first || n > last);
    initial[`z${n}`] = isCount ? smallIntegers(random, svl, size ?? 32) : vector(size);
  }
  for (let n = 0; n < svl / 8; n++) initial[`za[${n}]`] = vector(sizes.get("za"));
  for (let n = 0; n < 16; n++) {
    initial[`p${n}`] = new RegExp(`\\bpn${n}\\b`).test(asm) ? ALL_TRUE_COUNTER : `0x${"f".repeat(svl / 32)}`;
  }
  const [, base, offsets] = /\[([xz]\d+)(?:\.[sd])?(?:, (z\d+))?/.exec(asm) ?? [];
  if (base) {
    const middle = (MEMORY.start + MEMORY.size / 2).toString(16);
    const size = /\[[^\]]*\.s/.test(asm) ? 32 : 64;
    const lanes = (lane: string): string => `0x${lane.padStart(size / 4, "0").repeat(svl / size)}`;
    initial[base] = base.startsWith("x") ? `0x${middle}` : lanes(middle);
    if (offsets) initial[offsets] = lanes("10");
    initial.mem = { [hexText(MEMORY.start)]: bytesToHex(ordinaryLanes(random, MEMORY.size, 32)) };
  }
  return { word: formatWord(word), svl, initial };
}

/** The top 16 bits of lanes that lie near 1 in every format of their size, as a fixed part and a random part. */
const TOP_BITS: Readonly<Record<number, readonly [number, number]>> = {
  8: [0x3030, 0x8f8f],
  16: [0x3c00, 0x83ff],
  32: [0x3f00, 0x80ff],
  64: [0x3fe0, 0x801f],
};

function ordinaryLanes(random: Random, length: number, size: number, isPositive = false): Uint8Array {
  const bytes = random.bytes(length);
  const [fixed, free] = TOP_BITS[Math.min(size, 64)];
  const step = Math.max(size / 8, 2);
  for (let end = step; end <= length; end += step) {
    bytes[end - 1] = (fixed >> 8) | (bytes[end - 1] & (free >> 8) & (isPositive ? 0x7f : 0xff));
    bytes[end - 2] = (fixed & 0xff) | (bytes[end - 2] & free);
  }
  return bytes;
}

function smallIntegers(random: Random, svl: number, size: number): string {
  const lane = (): string => BigInt.asUintN(size, BigInt(random.between(-1, 1))).toString(16);
  return `0x${Array.from({ length: svl / size }, () => lane().padStart(size / 4, "0")).join("")}`;
}

/** Whether no floating-point lane is an infinity or a NaN after `steps` repeats. */
function staysOrdinary(model: Model, testCase: Case, steps: number): boolean {
  const word = Number(testCase.word);
  const asm = model.disassemble(word);
  if (!isFloat(asm)) return true;
  const sizes = model.assembler.laneSizes(word);
  const machine = model.createMachine({ svl: testCase.svl });
  loadState(machine, testCase.initial);
  for (let step = 0; step < steps; step++) machine.step(word);
  return machine.registers.every(({ name, bank }) => {
    const size = sizes.get(bank === "ZAvector" ? "za" : name) as LaneSize | undefined;
    const format = size && floatFormatOf({ size, kind: size === 16 && asm.startsWith("bf") ? "bfloat" : "float" });
    if (!format || bank === "P") return true;
    const value = registerText(machine, name);
    if (value === listed(testCase.initial, name)) return true;
    const exponent = ((1n << BigInt(format.exponentBits)) - 1n) << BigInt(format.fractionBits);
    return lanesOf(value, testCase.svl, size).every((lane) => (lane & exponent) !== exponent);
  });
}
