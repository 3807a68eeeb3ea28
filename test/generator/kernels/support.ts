import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, vi } from "vitest";
import { HOT } from "../../../runtime/blocks/profile.js";
import { VECTOR_LENGTHS } from "../../../runtime/state/layout.js";
import { loadModel } from "../../../src/index.js";
import { Random } from "../../../src/vectors/random.js";
import { tempDir } from "../../support/index.js";
import { modelOf, newFolder } from "../generate/support.js";

/** What every program starts with. `a`, `b` and `result` may all come from one register. */
export interface Inputs {
  VL: number;
  a: bigint;
  b: bigint;
  result: bigint;
  mask: bigint;
  x: bigint;
  k: number;
}

export interface Program {
  /** It leaves its answer in `result`. */
  asl: string;
  /** The answer, by BigInt arithmetic. It throws a `Failure` where the pseudocode must fail. */
  run(inputs: Inputs): bigint;
}

export class Failure extends Error {}

export const unsigned = (vector: bigint, index: number, width: number) =>
  BigInt.asUintN(width, vector >> BigInt(index * width));
export const signed = (vector: bigint, index: number, width: number) =>
  BigInt.asIntN(width, vector >> BigInt(index * width));

export function withBits(vector: bigint, low: number, width: number, value: bigint) {
  return vector ^ (BigInt.asUintN(width, (vector >> BigInt(low)) ^ value) << BigInt(low));
}

export function vectorOf(VL: number, width: number, lane: (index: number) => bigint) {
  let vector = 0n;
  for (let index = 0; index < VL / width; index++) vector = withBits(vector, index * width, width, lane(index));
  return vector;
}

const page = (number: number, { asl }: Program) => `@instruction P${number}
@dialect asl1
@encoding p${number}
@bits ${number.toString(2).padStart(20, "0")} imm:6 Zm:2 Zn:2 Zd:2
@syntax P${number} <Zd>, <Zn>, <Zm>, #<imm>
@decode
let d = UInt(Zd);
let n = UInt(Zn);
let m = UInt(Zm);
let k = UInt(imm);
@symbols
<Zd> = Z[Zd]
<Zn> = Z[Zn]
<Zm> = Z[Zm]
<imm> = imm
@operation
CheckStreamingSVEEnabled();
let VL = CurrentVL();
let a = Z{VL}(n);
let b = Z{VL}(m);
let mask = P{VL DIV 8}(0);
let x = X{64}(0);
var result = Z{VL}(d);
${asl}
Z{VL}(d) = result;
`;

/** Random bytes, with many runs that make a lane of any size its least or its greatest value. */
function edgy(random: Random, bits: number) {
  const size = random.pick([8, 16, 32, 64]);
  const top = 1n << BigInt(size - 1);
  const anything = () => (BigInt(random.next()) << 32n) | BigInt(random.next());
  const lane = () => (random.chance(0.5) ? anything() : random.pick([0n, top]) + BigInt(random.between(-2, 1)));
  return BigInt.asUintN(bits, vectorOf(Math.max(bits, size), size, lane));
}

type Model = Awaited<ReturnType<typeof loadModel>>;

/** The answer, or the message of the failure. */
function step(model: Model, svl: number, word: number, registers: Record<string, bigint>) {
  const machine = model.createMachine({ svl });
  for (const [name, value] of Object.entries(registers)) machine.set(name, value);
  try {
    expect(machine.step(word)).toBe("ok");
  } catch (error) {
    if ((error as Error).name !== "PseudocodeError") throw error;
    return (error as Error).message;
  }
  return machine.get(`z${word & 3}`);
}

/** The same, once the word has run often enough from these registers to be compiled into a block. */
function inBlock(model: Model, svl: number, word: number, registers: Record<string, bigint>) {
  const machine = model.createMachine({ svl });
  machine.memory.map(0n, new Uint8Array(Uint32Array.of(word).buffer));
  for (const [name, value] of Object.entries(registers)) machine.set(name, value);
  const before = machine.state.slice();
  try {
    for (let turn = 0; turn <= HOT; turn++) {
      machine.state.set(before);
      machine.run(1);
    }
  } catch (error) {
    if ((error as Error).name !== "PseudocodeError") throw error;
    return (error as Error).message;
  }
  return machine.get(`z${word & 3}`);
}

/** As on a page whose policy forbids WebAssembly. */
function forbidden(): never {
  throw new WebAssembly.CompileError("forbidden");
}

export function withoutWebAssembly<T>(action: () => T) {
  const compile = vi.spyOn(WebAssembly, "Module").mockImplementation(forbidden);
  try {
    return action();
  } finally {
    compile.mockRestore();
  }
}

/** Generates the programs as a tuned model and as a reference one. */
export async function build(programs: Program[]) {
  const source = tempDir(Object.fromEntries(programs.map((each, number) => [`p${number}.asl`, page(number, each)])));
  const { out, model } = await modelOf([source]);
  const { model: reference } = await modelOf([source], { reference: true });
  const copy = newFolder();
  cpSync(out, copy, { recursive: true });
  const fallback = await loadModel(copy);
  const text = (number: number) => readFileSync(join(out, `pages/p${number}.ts`), "utf8");

  return {
    out,

    /** How a program's loop runs. Only a vectorised one has locals that are vectors. */
    kindOf(number: number) {
      const base64 = /new Kernels\("(.*?)"/.exec(text(number))?.[1];
      if (!base64 || /^ {2}for /m.test(text(number))) return "JavaScript";
      const bytes = Buffer.from(base64, "base64");
      expect(WebAssembly.validate(bytes)).toBe(true);
      return bytes.includes(Buffer.of(1, 0x7b, 1)) ? "vector" : "scalar";
    },

    /** Runs a program in each way at every length, and gives how many runs ended without a failure. */
    check(number: number, rounds: number) {
      const random = new Random(number);
      let answers = 0;
      for (const [turn, VL] of VECTOR_LENGTHS.flatMap((length) => Array(rounds).fill(length)).entries()) {
        const [d, n, m, k] = [random.below(4), random.below(4), random.below(4), random.below(64)];
        const word = (number << 12) | (k << 6) | (m << 4) | (n << 2) | d;
        const z = [0, 1, 2, 3].map(() => edgy(random, VL));
        const [mask, x] = [edgy(random, VL / 8), edgy(random, 64)];
        const registers = { z0: z[0], z1: z[1], z2: z[2], z3: z[3], p0: mask, x0: x };
        const context = `${programs[number].asl}\nVL=${VL} d=${d} n=${n} m=${m} k=${k}`;
        const plain = step(reference, VL, word, registers);
        try {
          expect(plain, context).toBe(programs[number].run({ VL, a: z[n], b: z[m], result: z[d], mask, x, k }));
          answers++;
        } catch (error) {
          if (!(error instanceof Failure)) throw error;
          expect(plain, context).toMatch(/\.asl:\d+: /);
        }
        expect(
          withoutWebAssembly(() => step(fallback, VL, word, registers)),
          `in TypeScript:\n${context}`,
        ).toBe(plain);
        expect(step(model, VL, word, registers), `with kernels:\n${context}`).toBe(plain);
        if (turn % rounds === 0) expect(inBlock(model, VL, word, registers), `in a block:\n${context}`).toBe(plain);
      }
      return answers;
    },
  };
}
