/** Runs seeded random programs twice: with `run`, which compiles them, and a step at a time. */
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import type { EncodingInfo } from "../../../runtime/definition.js";
import type { Machine } from "../../../runtime/machine.js";
import { BANKS, VECTOR_LENGTHS } from "../../../runtime/state/layout.js";
import { EXECUTE, READ, WRITE } from "../../../runtime/state/memory.js";
import type { Model } from "../../../src/model/model.js";
import { Random } from "../../../src/vectors/random.js";

export const CODE = 0x40_0000n;
/** Two neighbours that may be written, one that may only be read, and then nothing. */
export const DATA = 0x7fff_ffff_e000n;
const PART = 4096;
const TURNS = 160;
const MOST_IN_A_TURN = 120;

export const bytesOf = (words: number[]) => new Uint8Array(Uint32Array.from(words).buffer);

/** Counts the instructions that the machines of a model's folder have run in blocks. */
export function counterOf(folder: string): (machine: Machine) => number {
  return createRequire(pathToFileURL(folder))(join(folder, "runtime/run.js")).compiledCount;
}

/** Small fields are common, so that registers meet and branches stay near. */
export function wordOf(random: Random, { mask, value, fields }: EncodingInfo) {
  let word = 0;
  for (const [, low, width] of fields) {
    const near = width > 8 ? random.between(-3, 5) : random.below(width === 5 ? 6 : 1 << width);
    word |= ((random.chance(0.85) ? near : random.next()) & ((1 << width) - 1)) << low;
  }
  return ((word & ~mask) | value) >>> 0;
}

/** Numbers near 1 in every floating-point format, small integers, extremes, or anything. */
function fill(random: Random, bytes: Uint8Array) {
  bytes.set(random.bytes(bytes.length));
  const kind = random.below(5);
  for (let at = 0; at < bytes.length; at++) {
    if (kind < 2 && at & 1) bytes[at] = (bytes[at] & 0x80) | 0x3f;
    if (kind === 2) bytes[at] = at & 3 ? 0 : bytes[at] & 15;
    if (kind === 3) bytes[at] = [0, 0xff, 0x80, 0x7f][bytes[at & ~1] & 3];
  }
}

function integer(random: Random, words: number[], mayWriteCode: boolean) {
  const kind = random.below(20);
  if (kind < 7) return DATA + BigInt(random.below(2 * PART) & random.pick([-16, -16, -1]));
  if (kind < 9) return DATA + BigInt(PART * random.below(4) + random.between(-70, 16));
  if (kind < 14) return BigInt(random.between(-2, 40));
  if (kind < 16) return (1n << BigInt(random.pick([31, 32, 63]))) + BigInt(random.between(-2, 1));
  if (kind < 18 && mayWriteCode)
    return random.chance(0.5) ? CODE + BigInt(4 * random.below(words.length)) : BigInt(random.pick(words));
  return (BigInt(random.next()) << 32n) | BigInt(random.next());
}

function attempt(action: () => string) {
  try {
    return action();
  } catch (error) {
    if ((error as Error).name !== "PseudocodeError") throw error;
    return `error: ${(error as Error).message}`;
  }
}

/** What `run` must do. */
function stepped(machine: Machine, limit: number) {
  for (let count = 0; count < limit; count++) {
    const pc = machine.get("pc");
    if (pc & 3n || !machine.memory.allows(pc, 4, EXECUTE)) return "no instruction";
    const outcome = machine.step(Buffer.from(machine.memory.read(pc, 4)).readUInt32LE());
    if (outcome !== "ok") return `${outcome}: ${machine.detail}`;
    machine.retired++;
  }
  return "ok";
}

function ran(machine: Machine, limit: number) {
  const outcome = machine.run(limit);
  if (outcome === "ok") return outcome;
  const pc = machine.get("pc");
  const isThere = !(pc & 3n) && machine.memory.allows(pc, 4, EXECUTE);
  return outcome === "fault" && !isThere ? "no instruction" : `${outcome}: ${machine.detail}`;
}

export interface Tally {
  retired: number;
  compiled: number;
  faults: number;
  /** The turns in which the program changed its own code. */
  rewrites: number;
}

/**
 * Runs a program many times, each from new registers. An instruction that stops is skipped. After each run the two
 * machines must be alike.
 */
export function compare(
  { model, witness = model, compiled }: { model: Model; witness?: Model; compiled: (machine: Machine) => number },
  seed: number,
  words: number[],
  tally: Tally,
) {
  const random = new Random(seed, 1);
  const options = { svl: random.pick([512, ...VECTOR_LENGTHS]), vl: random.pick([512, ...VECTOR_LENGTHS]) };
  const [svcr, fpcr] = [random.pick([3, 3, 2, 0]), random.pick([0, 0, 0, 0x1c80000, 0x2400003])];
  const usual = Array.from({ length: 16 }, () => random.pick([0xff, 0xff, 0x55, 0x11, 0x01, 0]));
  const [subject, other] = [model, witness].map((each) => each.createMachine(options));
  const code = bytesOf(words);
  const data = new Uint8Array(3 * PART);
  for (let at = 0; at < data.length; at += 512) fill(random, data.subarray(at, at + 512));
  for (const { memory } of [subject, other]) {
    memory.map(CODE, code);
    for (const part of [0, 1, 2]) {
      memory.map(
        DATA + BigInt(part * PART),
        data.subarray(part * PART, (part + 1) * PART),
        part < 2 ? READ | WRITE : READ,
      );
    }
  }
  const state = new Uint8Array(subject.state.length);
  const view = new DataView(state.buffer);
  const rowsOf = (bank: "Z" | "ZAvector", count: number, bits: number) => {
    for (let row = 0, { offset, stride } = BANKS[bank]; row < count; row++) {
      fill(random, state.subarray(offset + row * stride, offset + row * stride + bits / 8));
    }
  };
  const length = svcr & 1 ? options.svl : options.vl;
  rowsOf("ZAvector", options.svl / 8, options.svl);
  rowsOf("Z", 32, length);

  for (let turn = 0; turn < TURNS; turn++) {
    for (let at = 0; at <= BANKS.SP.offset; at += 8)
      view.setBigInt64(at, integer(random, words, turn > 0.75 * TURNS), true);
    if (random.chance(0.9)) view.setBigUint64(BANKS.SP.offset, DATA + 2048n, true);
    rowsOf("Z", 6, length);
    for (const [index, byte] of usual.entries()) {
      const predicate = state.subarray(BANKS.P.offset + 32 * index).subarray(0, length / 64);
      predicate.fill(byte);
      if (byte === 0) predicate.set([4, 0x80]);
      if (random.chance(0.15)) predicate.set(random.bytes(predicate.length));
    }
    view.setUint32(BANKS.NZCV.offset, random.below(16) << 28, true);
    view.setUint32(BANKS.FPCR.offset, random.chance(0.97) ? fpcr : 0x800000, true);
    view.setUint32(BANKS.SVCR.offset, svcr, true);
    view.setBigUint64(BANKS.PC.offset, CODE, true);
    for (const machine of [subject, other]) machine.state.set(state);

    for (let left = MOST_IN_A_TURN; left > 0; left -= 4) {
      const limit = random.chance(0.1) ? random.below(8) : left;
      const before = other.retired;
      const [expected, found] = [attempt(() => stepped(other, limit)), attempt(() => ran(subject, limit))];
      const sight = (machine: Machine) => {
        const registers = expected.startsWith("error") ? [] : [machine.state];
        return Buffer.concat([
          ...registers,
          machine.memory.read(CODE, code.length),
          machine.memory.read(DATA, 2 * PART),
        ]);
      };
      const [wanted, seen] = [sight(other), sight(subject)];
      if (found !== expected || subject.retired !== other.retired || !seen.equals(wanted)) {
        const byte = seen.findIndex((each, at) => each !== wanted[at]);
        const listing = words.map((word) => `${word.toString(16)} ${model.encodingOf(word)?.name}`).join("\n");
        expect(
          [found, subject.retired, byte],
          `seed ${seed}, turn ${turn}, ${JSON.stringify({ ...options, svcr })}\n${listing}\n`,
        ).toEqual([expected, other.retired, -1]);
      }
      left -= other.retired - before;
      if (expected.startsWith("fault")) tally.faults++;
      if (expected === "no instruction" || expected.startsWith("error")) break;
      if (expected !== "ok") for (const machine of [subject, other]) machine.set("pc", machine.get("pc") + 4n);
    }
    if (!Buffer.from(code).equals(other.memory.read(CODE, code.length))) {
      tally.rewrites++;
      if (random.chance(0.5)) for (const { memory } of [subject, other]) memory.write(CODE, code);
    }
  }
  tally.retired += subject.retired;
  tally.compiled += compiled(subject);
}
